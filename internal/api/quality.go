package api

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const (
	qualityPeriod = time.Second / 2
	maxReadings   = 1200 // ten minutes
	maxQualities  = 200
)

// Quality is how each handset's channel has fared through a call.
type Quality struct {
	Caller []Reading `json:"caller"`
	Callee []Reading `json:"callee"`
}

// Reading is a traffic channel at one moment. Its frame counts are totals.
type Reading struct {
	TimeChips int64 `json:"time_chips"`
	Channel
	Forward store.FrameCount `json:"forward"`
	Reverse store.FrameCount `json:"reverse"`
}

// qualities holds the readings of the latest calls. It belongs to the loop.
type qualities struct {
	byCall map[int64]*Quality
	order  []int64 // the least lately read first
}

func (s *Server) readChannels() {
	s.backend.Loop.After(qualityPeriod, s.readChannels)
	now, q := chips(s.backend.Loop.Now()), &s.qualities
	add := func(readings []Reading, party store.CallParty, stats a1.CallStats) []Reading {
		if stats.Walsh == 0 || stats.ReverseFrames == 0 {
			return readings
		}
		return append(readings[max(len(readings)-maxReadings+1, 0):], Reading{
			TimeChips: now, Channel: describeChannel(stats),
			Forward: cmp.Or(party.Forward, store.FrameCount{Frames: stats.ForwardFrames, Errors: stats.ForwardErrors}),
			Reverse: store.FrameCount{Frames: stats.ReverseFrames, Errors: stats.ReverseErrors},
		})
	}
	for _, c := range s.backend.Network.Calls() {
		quality := cmp.Or(q.byCall[c.ID], &Quality{})
		quality.Caller, quality.Callee = add(quality.Caller, c.Caller, c.CallerChannel), add(quality.Callee, c.Callee, c.CalleeChannel)
		q.byCall[c.ID], q.order = quality, append(slices.DeleteFunc(q.order, func(id int64) bool { return id == c.ID }), c.ID)
	}
	for ; len(q.order) > maxQualities; q.order = q.order[1:] {
		delete(q.byCall, q.order[0])
	}
}

func callID(r *http.Request) (int64, error) {
	id, err := strconv.ParseInt(r.PathValue("id"), 10, 64)
	if err != nil {
		return 0, badRequest("a call's id is a whole number")
	}
	return id, nil
}

func (s *Server) callQuality(r *http.Request) (Quality, error) {
	id, err := callID(r)
	if err != nil {
		return Quality{}, err
	}
	return onLoop(r.Context(), s, func(*task.Task) (Quality, error) {
		q := cmp.Or(s.qualities.byCall[id], &Quality{}) // readings are only ever appended, so they need no copy
		return Quality{list(q.Caller), list(q.Callee)}, nil
	})
}
