package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// subscriberEdit is one flag's change to a subscriber.
type subscriberEdit func(*store.Subscriber) error

// subscriberFields are the flags of add and set. They are plain strings, so that no error repeats an A-key.
var subscriberFields = []struct {
	flag, usage string
	parse       func(text string) (subscriberEdit, error)
}{
	{"imsi", "the IMSI, or a ten-digit MIN", func(text string) (subscriberEdit, error) {
		var parsed store.Subscriber
		err := parsed.SetMSID(text)
		return always(func(s *store.Subscriber) { s.IMSI, s.MIN = parsed.IMSI, parsed.MIN }), err
	}},
	{"mdn", "the telephone number", func(text string) (subscriberEdit, error) {
		mdn, err := store.ParseMDN(text)
		return always(func(s *store.Subscriber) { s.MDN = mdn }), err
	}},
	{"meid", "the MEID or IMEI of the handset that may be used", func(text string) (subscriberEdit, error) {
		meid, err := parseUnlessEmpty(text, ident.ParseMEID)
		return always(func(s *store.Subscriber) { s.MEID = meid }), err
	}},
	{"esn", "the ESN of the handset that may be used, or the UIMID of its card", func(text string) (subscriberEdit, error) {
		esn, err := parseUnlessEmpty(text, ident.ParseESN)
		return always(func(s *store.Subscriber) { s.ESN = esn }), err
	}},
	{"a-key", "the A-key, as 16 hex digits or the 26 digits typed on the handset; it is never shown again", func(text string) (subscriberEdit, error) {
		if store.IsKeypadAKey(text) { // it comes after the MEID and ESN, which its check digits depend on
			return func(s *store.Subscriber) error { return s.SetKeypadAKey(text) }, nil
		}
		key, err := parseUnlessEmpty(text, store.ParseAKey)
		return always(func(s *store.Subscriber) { s.AKey = key }), err
	}},
	{"name", "a name, for people", func(text string) (subscriberEdit, error) {
		return always(func(s *store.Subscriber) { s.Name = text }), nil
	}},
}

func always(change func(*store.Subscriber)) subscriberEdit {
	return func(s *store.Subscriber) error {
		change(s)
		return nil
	}
}

func parseUnlessEmpty[T any](text string, parse func(string) (T, error)) (absent T, err error) {
	if text == "" {
		return absent, nil
	}
	return parse(text)
}

func addSubscriberFlags(command *cobra.Command) {
	for _, field := range subscriberFields {
		command.Flags().String(field.flag, "", field.usage)
	}
}

// subscriberEdits reads the flags that were given, other than the one named by except.
func subscriberEdits(cmd *cobra.Command, except string) (all subscriberEdit, count int, err error) {
	var edits []subscriberEdit
	for _, field := range subscriberFields {
		if flag := cmd.Flag(field.flag); flag.Changed && field.flag != except {
			edit, err := field.parse(flag.Value.String())
			if err != nil {
				return nil, 0, badInput(fmt.Errorf("--%s: %w", field.flag, err))
			}
			edits = append(edits, edit)
		}
	}
	return func(s *store.Subscriber) error {
		for _, edit := range edits {
			if err := edit(s); err != nil {
				return err
			}
		}
		return nil
	}, len(edits), nil
}

func newSubscriberAddCommand(g *globals) *cobra.Command {
	command := &cobra.Command{
		Use:     "add --imsi IMSI --mdn NUMBER",
		Short:   "Add a subscriber",
		Example: "  cdma1x subscriber add --state lab --imsi 001012025550123 --mdn 2025550145 --meid AF0123450ABCDE",
		Args:    noStrayWords(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			edit, _, err := subscriberEdits(cmd, "")
			if err != nil {
				return err
			}
			var s store.Subscriber
			if err := cmp.Or(edit(&s), s.Validate()); err != nil {
				return badInput(err)
			}
			return withStore(cmd, g, func(db *store.DB) error {
				if err := db.AddSubscribers(s); err != nil {
					return err
				}
				return errors.Join(reportSubscriber(cmd, g, "Added", s), warnAboutSubscriber(cmd, db, s))
			})
		},
	}
	addSubscriberFlags(command)
	cobra.CheckErr(errors.Join(command.MarkFlagRequired("imsi"), command.MarkFlagRequired("mdn")))
	return command
}

// noStrayWords refuses extra arguments without repeating them: they may be the rest of an unquoted A-key.
func noStrayWords(most int) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) > most {
			return fmt.Errorf("%d words too many: put quotes round a value that has spaces", len(args)-most)
		}
		return nil
	}
}

const subscriberSelectorHelp = `WHO is the subscriber's IMSI, MIN or MDN. If that fits several, write mdn:NUMBER.
Without WHO, --imsi names the subscriber.`

// subscriberSelector reads which subscriber is meant, from the argument or else from --imsi.
func subscriberSelector(cmd *cobra.Command, args []string) (store.Selector, error) {
	if len(args) == 0 {
		if !cmd.Flag("imsi").Changed {
			return store.Selector{}, badInput(errors.New("name the subscriber, by IMSI, MIN or MDN"))
		}
		return store.Selector{MSID: cmd.Flag("imsi").Value.String()}, nil
	}
	if mdn, ok := strings.CutPrefix(strings.ToLower(args[0]), "mdn:"); ok {
		return store.Selector{MDN: mdn}, nil
	}
	return store.Selector{MSID: args[0], MDN: args[0]}, nil
}

func newSubscriberSetCommand(g *globals) *cobra.Command {
	command := &cobra.Command{
		Use:     "set [WHO]",
		Short:   "Change a subscriber",
		Long:    "Change a subscriber. An empty value clears the MEID, ESN, A-key or name.\n\n" + subscriberSelectorHelp,
		Example: `  cdma1x subscriber set --state lab 2025550145 --meid A0000000002329 --esn ""`,
		Args:    noStrayWords(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			who, err := subscriberSelector(cmd, args)
			if err != nil {
				return err
			}
			selecting := ""
			if len(args) == 0 {
				selecting = "imsi"
			}
			edit, count, err := subscriberEdits(cmd, selecting)
			if err != nil {
				return err
			}
			if count == 0 {
				return badInput(errors.New("nothing to change: give --mdn, --meid, --esn, --a-key or --name"))
			}
			return withStore(cmd, g, func(db *store.DB) error {
				s, err := db.EditSubscriber(who, edit)
				if err != nil {
					return err
				}
				return errors.Join(reportSubscriber(cmd, g, "Changed", s), warnAboutSubscriber(cmd, db, s))
			})
		},
	}
	addSubscriberFlags(command)
	return command
}

func newSubscriberRemoveCommand(g *globals) *cobra.Command {
	command := &cobra.Command{
		Use:   "remove [WHO]",
		Short: "Remove a subscriber",
		Long:  "Remove a subscriber.\n\n" + subscriberSelectorHelp,
		Args:  noStrayWords(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 && cmd.Flag("imsi").Changed {
				return badInput(errors.New("name the subscriber once: as an argument, or with --imsi"))
			}
			who, err := subscriberSelector(cmd, args)
			if err != nil {
				return err
			}
			return withStore(cmd, g, func(db *store.DB) error {
				s, err := db.RemoveSubscriber(who)
				if err != nil {
					return err
				}
				return reportSubscriber(cmd, g, "Removed", s)
			})
		},
	}
	command.Flags().String("imsi", "", "the subscriber's IMSI or MIN")
	return command
}

func reportSubscriber(cmd *cobra.Command, g *globals, verb string, s store.Subscriber) error {
	if g.json {
		return printJSON(cmd.OutOrStdout(), newSubscriberJSON(s))
	}
	text := fmt.Sprintf("%s subscriber %s, MDN %s", verb, s.MSID(), s.MDN)
	if !s.MEID.IsZero() {
		text += fmt.Sprintf(", MEID %v (pESN %v)", s.MEID, s.MEID.PseudoESN())
	}
	if !s.ESN.IsZero() {
		text += fmt.Sprintf(", ESN %v", s.ESN)
	}
	_, err := fmt.Fprintln(cmd.OutOrStdout(), text)
	return err
}

func warnAboutSubscriber(cmd *cobra.Command, db *store.DB, s store.Subscriber) error {
	cautions, err := db.Cautions(s)
	for _, caution := range cautions {
		fmt.Fprintln(cmd.ErrOrStderr(), "Warning:", caution)
	}
	return err
}
