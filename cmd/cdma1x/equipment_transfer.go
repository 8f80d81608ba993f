package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/transfer"
)

func newEquipmentImportCommand(g *globals) *cobra.Command {
	var list string
	command := newImportCommand(g, "Entries", transfer.ImportEquipment, func(options *transfer.Options) (err error) {
		if list != "" {
			options.List, err = store.ParseEquipmentList(list)
		}
		return badInput(err)
	})
	command.Short = "Add the entries of a CSV or xlsx file: all of them, or none"
	command.Long = command.Short + `.

Its columns are list and id (or meid, imei, first), and may be last,
software_version and note. With --list, a bare list of identities will do.`
	command.Flags().StringVar(&list, "list", "", "allow, block or track: the `list` for rows that name none")
	return command
}

func newEquipmentExportCommand(g *globals) *cobra.Command {
	command := newExportCommand(g, "Entries", func(db *store.DB, w io.Writer) (int, error) { return transfer.ExportEquipment(db, w) })
	command.Short = "Write the lists as CSV"
	return command
}
