package api

import (
	"cmp"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// NewReading describes the channel of one party to a call. A loopback's count of forward frames outranks the handset's.
func NewReading(timeChips int64, party store.CallParty, stats a1.CallStats) Reading {
	reported := store.FrameCount{Frames: stats.ForwardFrames, Errors: stats.ForwardErrors}
	return Reading{timeChips, describeChannel(stats), cmp.Or(party.Forward, reported), store.FrameCount{Frames: stats.ReverseFrames, Errors: stats.ReverseErrors}}
}
