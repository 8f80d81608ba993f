package api

import (
	"sync"

	"github.com/cdma1x/cdma1x/internal/event"
)

// historySize is how many events a client can look back on, or fall behind by.
const historySize = 20000

// Event is an event with its place in the stream, which counts from 1.
type Event struct {
	Seq int64 `json:"seq"`
	event.Event
}

// history holds the latest events. Adding one never waits for a reader.
type history struct {
	mu      sync.Mutex
	ring    []Event
	last    int64
	changed chan struct{} // closed at the next add; nil while nobody waits
}

func (h *history) add(e event.Event) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.ring) < historySize {
		h.ring = append(h.ring, Event{})
	}
	h.ring[h.last%historySize] = Event{h.last + 1, e}
	h.last++
	if h.changed != nil {
		close(h.changed)
		h.changed = nil
	}
}

func (h *history) latest() int64 {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.last
}

// after returns the next few events that are still held. If there are none, the
// channel closes when there are. Taking few keeps the lock short.
func (h *history) after(seq int64) ([]Event, <-chan struct{}) {
	const batch = 128
	h.mu.Lock()
	defer h.mu.Unlock()
	var events []Event
	for seq = max(seq, h.last-historySize, 0); seq < h.last && len(events) < batch; seq++ {
		events = append(events, h.ring[seq%historySize])
	}
	if len(events) == 0 && h.changed == nil {
		h.changed = make(chan struct{})
	}
	return events, h.changed
}
