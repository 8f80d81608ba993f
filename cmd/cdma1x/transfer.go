package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/transfer"
)

type (
	importFunc func(*store.DB, io.Reader, transfer.Options) (transfer.Report, error)
	exportFunc func(*store.DB, io.Writer) (int, error)
)

// newImportCommand returns what the import commands have in common. complete reads the flags of each.
func newImportCommand(g *globals, things string, run importFunc, complete func(*transfer.Options) error) *cobra.Command {
	var options transfer.Options
	command := &cobra.Command{
		Use:  "import FILE",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := complete(&options); err != nil {
				return err
			}
			input := cmd.InOrStdin()
			if args[0] != "-" {
				file, err := os.Open(args[0])
				if err != nil {
					return badInput(err)
				}
				defer func() { _ = file.Close() }()
				input = file
			}
			return withStore(cmd, g, func(db *store.DB) error {
				report, err := run(db, input, options)
				if err != nil {
					return err
				}
				return printImport(cmd, g, things, report)
			})
		},
	}
	command.Flags().BoolVar(&options.DryRun, "dry-run", false, "check the file and say what would be done, but change nothing")
	command.Flags().StringVar(&options.CodePage, "encoding", "", "the `code page` of a file that is not Unicode, such as windows-1251")
	return command
}

func printImport(cmd *cobra.Command, g *globals, things string, report transfer.Report) error {
	const mostShown = 20
	for _, warning := range report.Warnings[:min(len(report.Warnings), mostShown)] {
		fmt.Fprintln(cmd.ErrOrStderr(), "Warning:", warning)
	}
	if more := report.WarningCount - mostShown; more > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "There are %d more warnings; --json lists the first thousand.\n", more)
	}
	if g.json {
		return printJSON(cmd.OutOrStdout(), report)
	}
	ending := ""
	if report.DryRun {
		ending = ". That was a dry run: nothing was changed"
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s: %d added, %d updated, %d unchanged%s\n", things, report.Added, report.Updated, report.Unchanged, ending)
	return err
}

func newExportCommand(g *globals, things string, run exportFunc) *cobra.Command {
	return &cobra.Command{
		Use:  "export [FILE]",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			toOutput := len(args) == 0 || args[0] == "-"
			switch {
			case toOutput && g.json:
				return badInput(errors.New("an export is CSV: name a file for it, or use list for JSON"))
			case !toOutput && strings.HasPrefix(strings.ToLower(filepath.Ext(args[0])), ".xls"):
				return badInput(errors.New("an export is CSV, which spreadsheets open: end its name in .csv"))
			case !toOutput && strings.HasPrefix(filepath.Base(args[0]), store.FileName):
				return badInput(errors.New("that is the name of the database: choose another"))
			}
			return withStore(cmd, g, func(db *store.DB) (err error) {
				if toOutput {
					_, err = run(db, cmd.OutOrStdout())
					return err
				}
				count, err := exportToFile(db, args[0], run)
				switch {
				case err != nil:
				case g.json:
					err = printJSON(cmd.OutOrStdout(), map[string]any{"rows": count, "file": args[0]})
				default:
					_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: %d written to %s\n", things, count, args[0])
				}
				return err
			})
		},
	}
}

// exportToFile replaces a file only with a whole export, which is private. A pipe or a device is written as it is.
func exportToFile(db *store.DB, path string, run exportFunc) (count int, err error) {
	var file *os.File
	if info, statErr := os.Lstat(path); statErr == nil && !info.Mode().IsRegular() {
		file, err = os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	} else {
		file, err = os.CreateTemp(filepath.Dir(path), ".export-*")
	}
	if err != nil {
		return 0, badInput(fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err)))
	}
	count, err = run(db, file)
	if err = errors.Join(err, file.Close()); file.Name() == path {
		return count, err
	}
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first error is the cause
	}
	return count, err
}
