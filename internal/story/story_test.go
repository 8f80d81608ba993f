package story_test

import (
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/story"
	"github.com/cdma1x/cdma1x/l3/ident"
)

func TestLines(t *testing.T) {
	number, _ := ident.ParseMIN("2025550101")
	who := ident.Identity{MIN: number}
	const start = 1_800_000_000_000_000
	var out strings.Builder
	teller := story.Teller{Out: &out}
	for _, e := range []event.Event{
		{TimeChips: start, Node: event.Radio, Text: "on the air \x1b[2J\n\u202eé"},
		{TimeChips: start + 1, Level: event.Detail, Text: "hidden"},
		{TimeChips: start + 614400, Node: event.Handset, Identity: who, Text: "Registration", Message: &event.Message{To: event.BSC}},
		{TimeChips: start + 1228800, Kind: event.Denied, Node: event.MSC, Identity: who, Text: "denied", Reason: "wrong MEID"},
	} {
		if err := teller.Tell(e); err != nil {
			t.Fatal(err)
		}
	}
	want := `   0.00 s              BTS        on the air \x1b[2J\n\u202eé
   0.50 s  2025550101  MS  > BSC  Registration
   1.00 s  2025550101  MSC        denied: wrong MEID
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}
