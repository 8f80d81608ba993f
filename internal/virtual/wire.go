package virtual

import (
	"bytes"
	"slices"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Cell is a base station above its physical layer.
type Cell interface {
	forward.Source
	Receive(access.Capsule)
}

// Wire joins handsets to a cell frame by frame, with no samples. It runs
// procedures hundreds of times faster than the air does.
type Wire struct {
	// LosePaging and LoseProbe, if set, choose messages that never arrive.
	LosePaging, LoseProbe func(octets []byte) bool
	// LoseForward and LoseReverse, if set, choose frames of traffic channels that are erased.
	LoseForward, LoseReverse func() bool

	cell     Cell
	config   forward.Config
	notify   func(event.Event)
	phones   []*handset.Phone
	probes   []handset.Probe
	tuned    []*wiredModem
	elements []*wiredElement
	now      systime.Chips
	nextSync systime.Chips
	sync     capsule.SyncReassembler
	paging   capsule.PagingReassembler
}

// NewWire returns a wire whose first frame is the first at or after start.
func NewWire(cell Cell, config forward.Config, start systime.Chips, notify func(event.Event)) *Wire {
	now, offset := start.Ceil(systime.Frame), systime.Chips(config.PilotPN)*systime.WalshSymbol
	return &Wire{cell: cell, config: config, notify: notify, now: now, nextSync: (now - offset).Ceil(systime.PNPeriod) + offset}
}

// Add switches a handset on.
func (w *Wire) Add(config handset.Config) *handset.Phone {
	modem := &wiredModem{wire: w}
	phone := handset.New(config, modem, w.notify)
	modem.phone = phone
	w.phones = append(w.phones, phone)
	return phone
}

// Remove takes a handset away without a word to the cell.
func (w *Wire) Remove(phone *handset.Phone) {
	phone.Close()
	w.phones = slices.DeleteFunc(w.phones, func(other *handset.Phone) bool { return other == phone })
}

// Close removes every handset.
func (w *Wire) Close() {
	for len(w.phones) > 0 {
		w.Remove(w.phones[0])
	}
}

// Step passes one frame each way, and returns the time at its end.
func (w *Wire) Step() systime.Chips {
	start := w.now
	w.now += systime.Frame
	for ; w.nextSync+systime.PNPeriod <= w.now; w.nextSync += systime.PNPeriod {
		if m, ok := w.sync.Add(w.nextSync, w.cell.SyncFrame(w.nextSync)); ok {
			for _, phone := range w.phones {
				phone.Sync(w.now, m.Octets)
			}
		}
	}
	bits := make([]byte, w.config.PagingRate.FrameBits())
	w.cell.PagingFrame(start, bits)
	w.paging.Add(start, w.config.PagingRate, bits, func(m capsule.Message) {
		if w.LosePaging != nil && w.LosePaging(m.Octets) {
			return
		}
		for _, phone := range w.phones {
			phone.Paging(m.Start, m.Octets)
		}
	})
	w.passTraffic(start)
	w.probes = slices.DeleteFunc(w.probes, w.deliver)
	for _, phone := range w.phones {
		phone.Advance(w.now)
	}
	return w.now
}

// deliver gives the cell a probe whose last frame is in, and reports whether it was.
func (w *Wire) deliver(probe handset.Probe) bool {
	const octetsPerFrame = 11
	frames := 1 + probe.Channel.PamSz + (len(probe.Message)+octetsPerFrame-1)/octetsPerFrame
	if probe.SlotStart+systime.Chips(frames)*systime.Frame > w.now {
		return false
	}
	if w.LoseProbe == nil || !w.LoseProbe(probe.Message) {
		w.cell.Receive(access.Capsule{SlotStart: probe.SlotStart, Message: bytes.Clone(probe.Message), DelayChips: float64(probe.DelayChips)})
	}
	return true
}
