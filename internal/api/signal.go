package api

import (
	"maps"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Signal is how a handset's latest probe arrived.
type Signal struct {
	TimeChips  int64   `json:"time_chips"`
	DelayChips float64 `json:"delay_chips" doc:"The round trip plus the handset's PN randomisation"`
	FreqHz     float64 `json:"freq_hz"`
	EbN0DB     float64 `json:"ebn0_db"`
}

const maxSignals = 40000

type signals map[a1.Key]Signal

func isProbe(e event.Event) bool { return e.Message != nil && e.Message.Protocol == "access" }

func (s signals) note(e event.Event) {
	if !isProbe(e) {
		return
	}
	// At its limit it keeps only the last few minutes, which are far fewer.
	if len(s) >= maxSignals {
		maps.DeleteFunc(s, func(_ a1.Key, old Signal) bool { return systime.Chips(e.TimeChips-old.TimeChips) > 300*systime.Second })
	}
	if len(s) < maxSignals {
		s[a1.Key{MIN: e.MIN, ESN: e.ESN}] = Signal{e.TimeChips, e.Values["delay_chips"], e.Values["freq_hz"], e.Values["ebn0_db"]}
	}
}
