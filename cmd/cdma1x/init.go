package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/config"
)

func init() { register(newInitCommand) }

func newInitCommand(g *globals) *cobra.Command {
	var radio string
	command := &cobra.Command{
		Use:     "init [FILE]",
		Short:   "Write a commented configuration",
		Long:    "Write a commented configuration to FILE, which is cdma1x.toml by default and - for\nstandard output. A file that exists is never replaced.",
		Example: "  cdma1x init --radio b210 lab.toml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			text, next := config.Template, "Run it with: cdma1x run"
			if radio != "" {
				if text, err = config.TemplateFor(radio); err != nil {
					return badInput(err)
				}
				next = "Choose its band_class and channel. Nothing is sent until you set transmit = true.\nCheck it with: cdma1x doctor"
			}
			path, out := append(args, "cdma1x.toml")[0], cmd.OutOrStdout()
			if path == "-" && g.json {
				return printJSON(out, map[string]string{"config": text})
			}
			if path == "-" {
				_, err := io.WriteString(out, text)
				return err
			}
			if err := writeNewFile(path, text); err != nil {
				return err
			}
			if g.json {
				return printJSON(out, map[string]string{"file": path})
			}
			_, err = fmt.Fprintf(out, "Wrote %s. %s --config %s\n", path, next, path)
			return err
		},
	}
	command.Flags().StringVar(&radio, "radio", "", "fill in the settings of this `model`: "+strings.Join(config.Presets(), ", "))
	return command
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
