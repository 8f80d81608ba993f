package api

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	maxStreams       = 100
	streamKeepAlive  = 5 * time.Second
	defaultEventList = 1000
)

var afterParameter = parameter{"after", "Start after the event with this seq"}

func (s *Server) eventRoutes() []route {
	return []route{
		costly(s, "GET /events", fmt.Sprintf("The latest events, oldest first, of the %d that are held", historySize), s.listEvents).
			with(afterParameter, parameter{"limit", "At most this many; 1000 by default"}, parameter{"handset", "Only those with this text in their IMSI, MIN, ESN or MEID"}),
		{
			pattern: "GET /events/stream", summary: "Events as they happen, as server-sent events whose data is an Event. A gap in seq is what the client missed",
			query: []parameter{afterParameter}, responseMedia: "text/event-stream", serve: s.streamEvents, isStream: true,
		},
	}
}

// listEvents gives the first events after a seq, or with none given the last events.
func (s *Server) listEvents(r *http.Request) ([]Event, error) {
	limit, err := integer(r, "limit", defaultEventList, historySize)
	if err != nil {
		return nil, err
	}
	seq, err := integer(r, "after", -1, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	fromEnd, end := seq < 0, s.history.latest()
	handset := strings.ToUpper(strings.TrimSpace(r.URL.Query().Get("handset")))
	if fromEnd && handset == "" {
		seq = end - limit
	}
	events := []Event{}
	for seq < end && (fromEnd || len(events) < int(limit)) {
		more, _ := s.history.after(seq)
		if len(more) == 0 {
			break
		}
		seq = more[len(more)-1].Seq
		events = append(events, slices.DeleteFunc(more, func(e Event) bool { return !e.concerns(handset) })...)
	}
	if fromEnd {
		return events[max(len(events)-int(limit), 0):], nil
	}
	return events[:min(len(events), int(limit))], nil
}

func (e Event) concerns(handset string) bool {
	return handset == "" || slices.ContainsFunc([]fmt.Stringer{e.IMSI, e.MIN, e.ESN, e.MEID}, func(id fmt.Stringer) bool {
		return strings.Contains(id.String(), handset)
	})
}

func (s *Server) streamEvents(w http.ResponseWriter, r *http.Request) error {
	seq, err := integer(r, "after", s.history.latest(), math.MaxInt64)
	if err != nil {
		return err
	}
	if resumed, err := strconv.ParseInt(r.Header.Get("Last-Event-ID"), 10, 64); err == nil {
		seq = resumed
	}
	if seq > s.history.latest() {
		seq = 0 // the client knew an earlier run
	}
	defer s.streams.Add(-1)
	if s.streams.Add(1) > maxStreams {
		return s.shed(maxStreams, "event streams are open")
	}

	w.Header().Set("Content-Type", "text/event-stream")
	control := http.NewResponseController(w)
	for text := []byte("retry: 1000\n\n"); ; {
		if _, err := (patient{w}).Write(text); cmp.Or(err, control.Flush(), r.Context().Err()) != nil {
			return nil //nolint:nilerr // the client has gone, which ends any stream
		}
		events, changed := s.history.after(seq)
		if len(events) == 0 {
			select {
			case <-changed:
			case <-time.After(streamKeepAlive):
			case <-r.Context().Done():
				return nil
			}
			events, _ = s.history.after(seq)
		}
		text = append(text[:0], ":\n"...)
		if len(events) > 0 {
			// A crowd of streams that catch up at once would starve the signalling loop.
			text, _ = sparingly(r.Context(), s.telling, func() ([]byte, error) { return appendEvents(text, events), nil })
			seq = events[len(events)-1].Seq
		}
	}
}

func appendEvents(text []byte, events []Event) []byte {
	for _, e := range events {
		if data, err := json.Marshal(e); err == nil {
			text = fmt.Appendf(text, "id: %d\ndata: %s\n\n", e.Seq, data)
		}
	}
	return text
}
