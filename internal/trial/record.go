package trial

import (
	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const maxHappenings = 50000

// Kinds of happening that a trial adds to the cell's.
const (
	stepBegan  event.Kind = "trial_step"
	actionLost event.Kind = "trial_action_failed"
)

// record is all that a run has seen.
type record struct {
	cast       cast
	cell       lac.Cell
	start      systime.Chips
	happenings []*happening
	traces     []trace
	met        map[*pattern]*happening // nil for what the operator confirmed
}

// trace is one handset's traffic channel through one call.
type trace struct {
	handset  string
	call     int64
	readings []api.Reading
}

// add leaves out what concerns handsets that are not the trial's.
func (r *record) add(e event.Event) {
	if name, foreign := r.cast.owner(e.Identity); !foreign {
		r.happenings = append(r.happenings, newHappening(e, name, r.cell))
	}
}

func (r *record) note(at systime.Chips, kind event.Kind, level event.Level, handset, text string) {
	r.happenings = append(r.happenings, &happening{handset: handset, Event: event.Event{TimeChips: int64(at), Kind: kind, Level: level, Text: text}})
}

// noteOutcome tells of an action that the network took up, but could not finish.
func (r *record) noteOutcome(at systime.Chips, s *step, err error) {
	if err != nil {
		r.note(at, actionLost, event.Warning, s.Handset, string(s.Do)+" failed: "+err.Error())
	}
}

func (r *record) seconds(chips int64) float64 {
	return (systime.Chips(chips) - r.start).Duration().Seconds()
}
