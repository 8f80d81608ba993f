package main

import (
	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/transfer"
)

func newSubscriberImportCommand(g *globals) *cobra.Command {
	var update bool
	var configPath string
	command := newImportCommand(g, "Subscribers", transfer.ImportSubscribers, func(options *transfer.Options) error {
		file, err := loadConfig(configPath)
		options.Update, options.IMSIPrefix = update, file.Cell.MCC.String()+file.Cell.IMSI1112.String()
		return err
	})
	command.Short = "Add the subscribers of a CSV or xlsx file: all of them, or none"
	command.Long = command.Short + ".\n\nIts columns are imsi and mdn, and may be meid, esn, name and a_key."
	command.Flags().BoolVar(&update, "update", false, "let a row change a subscriber who is there already")
	command.Flags().StringVar(&configPath, "config", "", "the network's TOML `file`, by which to know its IMSIs if they have lost leading zeros")
	return command
}

func newSubscriberExportCommand(g *globals) *cobra.Command {
	command := newExportCommand(g, "Subscribers", transfer.ExportSubscribers)
	command.Short = "Write the subscribers as CSV, without their A-keys"
	return command
}
