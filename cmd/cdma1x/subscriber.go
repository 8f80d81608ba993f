package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/store"
)

func init() { register(newSubscriberCommand) }

func newSubscriberCommand(g *globals) *cobra.Command {
	command := &cobra.Command{
		Use:   "subscriber",
		Short: "Keep the HLR: add, list, change and remove subscribers",
		Long: `Keep the HLR: add, list, change and remove subscribers.

This works whether or not the network is running. A change applies at the
handset's next access.`,
	}
	command.AddCommand(newSubscriberAddCommand(g), newSubscriberListCommand(g), newSubscriberSetCommand(g), newSubscriberRemoveCommand(g))
	command.AddCommand(newSubscriberImportCommand(g), newSubscriberExportCommand(g))
	return command
}

// defaultStateDir is the state folder of the commands that keep the registers, when none is named.
func defaultStateDir() (string, error) {
	if base := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(base) {
		return filepath.Join(base, "cdma1x"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("%w: name a state folder with --state", err)
	}
	return filepath.Join(home, ".local", "state", "cdma1x"), nil
}

// withStore runs work on the database of the state folder.
func withStore(cmd *cobra.Command, g *globals, work func(*store.DB) error) error {
	dir := g.state
	if dir == "" {
		var err error
		if dir, err = defaultStateDir(); err != nil {
			return badInput(err)
		}
		fmt.Fprintf(cmd.ErrOrStderr(), "Using the state folder %s. To serve its subscribers: cdma1x run --state %s\n", dir, shellWord(dir))
	}
	db, err := store.Open(dir)
	if err == nil {
		err = errors.Join(work(db), db.Close())
	}
	if errors.Is(err, store.ErrInvalid) || errors.Is(err, store.ErrUnusable) {
		return badInput(err)
	}
	return err
}

// shellWord quotes text if a shell would not take it as one word.
func shellWord(text string) string {
	if !strings.ContainsAny(text, " \t\n'\"\\$`&|;<>()*?[]{}#~!") {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
