package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// subscriberJSON has every key for every subscriber. What is absent is the empty string.
type subscriberJSON struct {
	IMSI    string     `json:"imsi"`
	MDN     string     `json:"mdn"`
	MEID    ident.MEID `json:"meid"`
	ESN     ident.ESN  `json:"esn"`
	Name    string     `json:"name"`
	HasAKey bool       `json:"has_a_key"`
}

func newSubscriberJSON(s store.Subscriber) subscriberJSON {
	return subscriberJSON{s.MSID(), s.MDN, s.MEID, s.ESN, s.Name, !s.AKey.IsZero()}
}

func newSubscriberListCommand(g *globals) *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the subscribers, and say which are registered",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withStore(cmd, g, func(db *store.DB) error {
				subscribers, err := db.Subscribers()
				if err != nil {
					return err
				}
				locations, err := db.Locations()
				if err != nil {
					return err
				}
				latest := map[int64]*store.Location{}
				for i, location := range locations {
					latest[location.SubscriberID] = &locations[i]
				}
				if g.json {
					return printSubscribersJSON(cmd.OutOrStdout(), subscribers, latest)
				}
				return printSubscriberTable(cmd.OutOrStdout(), subscribers, latest)
			})
		},
	}
}

func printSubscribersJSON(w io.Writer, subscribers []store.Subscriber, locations map[int64]*store.Location) error {
	type row struct {
		subscriberJSON
		Registered bool `json:"registered"`
	}
	rows := make([]row, len(subscribers))
	for i, s := range subscribers {
		rows[i] = row{newSubscriberJSON(s), locations[s.ID] != nil}
	}
	return printJSON(w, rows)
}

func printSubscriberTable(w io.Writer, subscribers []store.Subscriber, locations map[int64]*store.Location) error {
	if len(subscribers) == 0 {
		_, err := fmt.Fprintln(w, "No subscribers yet. Add one with: cdma1x subscriber add --imsi IMSI --mdn NUMBER --meid MEID")
		return err
	}
	buffer := bufio.NewWriter(w)
	table := tabwriter.NewWriter(buffer, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "IMSI OR MIN\tMDN\tMEID\tESN\tA-KEY\tREGISTERED\tNAME")
	for _, s := range subscribers {
		key, registered := "-", "no"
		if !s.AKey.IsZero() {
			key = "set"
		}
		if location := locations[s.ID]; location != nil {
			registered = location.Registered.Format(time.DateTime) + " UTC"
			if location.MEIDValidated {
				registered += ", MEID validated"
			}
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n", s.MSID(), s.MDN,
			cmp.Or(s.MEID.String(), "-"), cmp.Or(s.ESN.String(), "-"), key, registered, cmp.Or(harmlessName(s.Name), "-"))
	}
	return errors.Join(table.Flush(), buffer.Flush())
}

// harmlessName spells out the characters with which a name could command a terminal or forge a row.
func harmlessName(name string) string {
	var shown strings.Builder
	for _, r := range name {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			shown.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			shown.WriteRune(r)
		}
	}
	return shown.String()
}
