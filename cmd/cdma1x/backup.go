package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/store"
)

func init() { register(newBackupCommand) }

func newBackupCommand(g *globals) *cobra.Command {
	return &cobra.Command{
		Use:     "backup FOLDER",
		Short:   "Copy the state to a new folder, even while the network runs",
		Long:    "Copy the state to a new folder, even while the network runs. The copy is a state folder\nitself, keys included: to go back to it, name it with --state.",
		Example: "  cdma1x backup --state lab lab-monday",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if g.state == "" {
				if g.state, err = defaultStateDir(); err != nil {
					return err
				}
			}
			if _, err := os.Stat(filepath.Join(g.state, store.FileName)); err != nil {
				return badInput(fmt.Errorf("there is no state to back up: %w", err))
			}
			if err := withStore(cmd, g, func(db *store.DB) error { return db.Backup(args[0]) }); err != nil {
				return err
			}
			if g.json {
				return printJSON(cmd.OutOrStdout(), map[string]string{"state": args[0]})
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Backed up to %s.\n", args[0])
			return err
		},
	}
}
