package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/story"
	"github.com/cdma1x/cdma1x/internal/transfer"
	"github.com/cdma1x/cdma1x/l3/ident"
)

func init() { register(newEquipmentCommand) }

func newEquipmentCommand(g *globals) *cobra.Command {
	command := &cobra.Command{
		Use:   "equipment",
		Short: "Keep the EIR: the allow, block and track lists of handsets",
		Long: `Keep the EIR: the allow, block and track lists of MEIDs, IMEIs and ranges.

Block outranks all. Once the allow list has an entry, whatever is outside it is
No Entry, even if tracked. This works whether or not the network is running.`,
	}
	command.AddCommand(newEquipmentAddCommand(g), newEquipmentListCommand(g), newEquipmentRemoveCommand(g), newEquipmentCheckCommand(g),
		newEquipmentImportCommand(g), newEquipmentExportCommand(g))
	return command
}

type equipmentJSON struct {
	List            store.EquipmentList `json:"list"`
	ID              string              `json:"id"`
	First           ident.MEID          `json:"first"`
	Last            ident.MEID          `json:"last"`
	SoftwareVersion string              `json:"software_version"`
	Note            string              `json:"note"`
}

func newEquipmentJSON(e store.EquipmentEntry) equipmentJSON {
	return equipmentJSON{e.List, e.ID(), e.First, e.Last, e.Version.String(), e.Note}
}

func describeEquipment(e store.EquipmentEntry) string {
	if e.Version.IsZero() {
		return e.ID()
	}
	return fmt.Sprintf("%s (software version %v)", e.ID(), e.Version)
}

func addVersionFlag(command *cobra.Command, usage string) {
	command.Flags().String("software-version", "", usage)
}

// parseEquipment reads an identity, which may have been typed as several words, and --software-version.
func parseEquipment(cmd *cobra.Command, words []string) (entry store.EquipmentEntry, err error) {
	version, err := store.ParseSoftwareVersion(cmd.Flag("software-version").Value.String())
	entry.Version = version
	if err = cmp.Or(err, entry.SetID(strings.Join(words, " "))); err == nil && !version.IsZero() && version != entry.Version {
		err = fmt.Errorf("the IMEISV has software version %v, and --software-version is %v: give one", entry.Version, version)
	}
	return entry, badInput(err)
}

func parseEquipmentLists(words ...string) (lists []store.EquipmentList, err error) {
	for _, word := range words {
		list, err := store.ParseEquipmentList(word)
		if err != nil {
			return nil, badInput(err)
		}
		lists = append(lists, list)
	}
	return lists, nil
}

func newEquipmentAddCommand(g *globals) *cobra.Command {
	var note string
	command := &cobra.Command{
		Use:     "add allow|block|track ID|FIRST..LAST",
		Short:   "Put a handset or a range on a list",
		Example: "  cdma1x equipment add block AF0123450ABCDE --note stolen\n  cdma1x equipment add allow A1000000000000..A1000000FFFFFF",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			list, listErr := store.ParseEquipmentList(args[0])
			entry, err := parseEquipment(cmd, args[1:])
			entry.List, entry.Note = list, note
			if err := cmp.Or(listErr, err, entry.Validate()); err != nil {
				return badInput(err)
			}
			return withStore(cmd, g, func(db *store.DB) error { return addEquipment(cmd, g, db, entry) })
		},
	}
	addVersionFlag(command, "block or track only this `version` of the software, 00 to 99")
	command.Flags().StringVar(&note, "note", "", "a note, for people")
	return command
}

func addEquipment(cmd *cobra.Command, g *globals, db *store.DB, entry store.EquipmentEntry) error {
	inUse, err := db.HasAllowList()
	if err != nil {
		return err
	}
	changed, err := db.AddEquipment(entry)
	if err != nil {
		return err
	}
	if entry.List == store.AllowList && !inUse {
		fmt.Fprintln(cmd.ErrOrStderr(), "Warning:", transfer.AllowListWarning)
	}
	if !entry.Version.IsZero() {
		fmt.Fprintln(cmd.ErrOrStderr(), "Warning: CheckMEID carries no software version, so this entry counts in `equipment check` and not in the running network")
	}
	switch out := cmd.OutOrStdout(); {
	case g.json:
		err = printJSON(out, newEquipmentJSON(entry))
	case changed == 0:
		_, err = fmt.Fprintf(out, "%s is on the %s list already\n", describeEquipment(entry), entry.List)
	default:
		_, err = fmt.Fprintf(out, "Put %s on the %s list\n", describeEquipment(entry), entry.List)
	}
	return err
}

func newEquipmentRemoveCommand(g *globals) *cobra.Command {
	command := &cobra.Command{
		Use:   "remove [allow|block|track] ID|FIRST..LAST",
		Short: "Take an entry off a list, or off every list that has it",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			list, err := store.ParseEquipmentList(args[0])
			if err == nil {
				args = args[1:]
			}
			entry, err := parseEquipment(cmd, args)
			if err != nil {
				return err
			}
			entry.List = list
			return withStore(cmd, g, func(db *store.DB) error { return removeEquipment(cmd, g, db, entry) })
		},
	}
	addVersionFlag(command, "the `version` that the entry names")
	return command
}

func removeEquipment(cmd *cobra.Command, g *globals, db *store.DB, entry store.EquipmentEntry) error {
	removed, err := db.RemoveEquipment(entry)
	if err != nil {
		return err
	}
	var rows []equipmentJSON
	var text strings.Builder
	for _, gone := range removed {
		rows = append(rows, newEquipmentJSON(gone))
		fmt.Fprintf(&text, "Took %s off the %s list\n", describeEquipment(gone), gone.List)
		if inUse, err := db.HasAllowList(); gone.List == store.AllowList && err == nil && !inUse {
			fmt.Fprintln(cmd.ErrOrStderr(), "Warning: the allow list is empty now, and so not in use: no handset is No Entry")
		}
	}
	if g.json {
		return printJSON(cmd.OutOrStdout(), rows)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), text.String())
	return err
}

func newEquipmentCheckCommand(g *globals) *cobra.Command {
	command := &cobra.Command{
		Use:   "check ID",
		Short: "Say what the lists make of a handset: normal, block, track or no-entry",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			asked, err := parseEquipment(cmd, args)
			if err != nil {
				return err
			}
			if asked.First != asked.Last {
				return badInput(errors.New("a range cannot be checked: give one MEID or IMEI"))
			}
			return withStore(cmd, g, func(db *store.DB) error {
				status, err := db.CheckEquipmentVersion(asked.First, asked.Version)
				switch {
				case err != nil:
				case g.json:
					err = printJSON(cmd.OutOrStdout(), map[string]string{"status": status.String()})
				default:
					_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: %v\n", describeEquipment(asked), status)
				}
				return err
			})
		},
	}
	addVersionFlag(command, "the `version` of the handset's software")
	return command
}

func newEquipmentListCommand(g *globals) *cobra.Command {
	return &cobra.Command{
		Use:   "list [allow|block|track]...",
		Short: "Show the entries of some lists, or of all",
		RunE: func(cmd *cobra.Command, args []string) error {
			lists, err := parseEquipmentLists(args...)
			if err != nil {
				return err
			}
			return withStore(cmd, g, func(db *store.DB) error { return listEquipment(cmd.OutOrStdout(), g, db, lists) })
		},
	}
}

// listEquipment prints as it reads, since there may be millions of entries.
func listEquipment(w io.Writer, g *globals, db *store.DB, lists []store.EquipmentList) error {
	const format = "%-5s  %-30s  %-8s  %s\n"
	out, count := bufio.NewWriter(w), 0
	start, between, end, none := fmt.Sprintf(format, "LIST", "MEID, IMEI OR RANGE", "SOFTWARE", "NOTE"), "", "", "No entries. Add one with: cdma1x equipment add block MEID\n"
	if g.json {
		start, between, end, none = "[", ",", "]\n", "[]\n"
	}
	for entry, err := range db.Equipment(lists...) {
		if err != nil {
			return err
		}
		fmt.Fprint(out, start)
		if start, count = between, count+1; g.json {
			err = printJSON(out, newEquipmentJSON(entry))
		} else {
			_, err = fmt.Fprintf(out, format, entry.List, entry.ID(), cmp.Or(entry.Version.String(), "any"), cmp.Or(story.Printable(entry.Note), "-"))
		}
		if err != nil {
			return err
		}
	}
	if count == 0 {
		end = none
	}
	fmt.Fprint(out, end)
	return out.Flush()
}
