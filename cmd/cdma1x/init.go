package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/config"
)

func init() { register(newInitCommand) }

func newInitCommand(g *globals) *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented configuration",
		Long:  "Write a commented configuration to FILE, which is cdma1x.toml by default and - for\nstandard output. A file that exists is never replaced.",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path, out := append(args, "cdma1x.toml")[0], cmd.OutOrStdout()
			if path == "-" && g.json {
				return printJSON(out, map[string]string{"config": config.Template})
			}
			if path == "-" {
				_, err := io.WriteString(out, config.Template)
				return err
			}
			if err := writeNewFile(path, config.Template); err != nil {
				return err
			}
			if g.json {
				return printJSON(out, map[string]string{"file": path})
			}
			_, err := fmt.Fprintf(out, "Wrote %s. Run it with: cdma1x run --config %s\n", path, path)
			return err
		},
	}
}

func writeNewFile(path, text string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return badInput(fmt.Errorf("%s exists already: name another file, or remove it", path))
	}
	if err != nil {
		return err
	}
	_, err = io.WriteString(file, text)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
