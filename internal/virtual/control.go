package virtual

import (
	"fmt"
	"slices"

	"github.com/cdma1x/cdma1x/internal/handset"
)

// Do, Switch and Adjust are safe on any goroutine, and never wait for the air.
// They take effect before the next block, in the order of the calls. An index is
// a place in Config.Handsets.

// Do runs f on the goroutine that calls Read. A scripted handset has no Phone, and ignores it.
func (a *Air) Do(index int, f func(*handset.Phone)) {
	t := a.terminals[index]
	a.post(func() {
		if phone, ok := t.phone.(*handset.Phone); ok {
			f(phone)
		}
	})
}

// Switch turns a handset on or off, and cancels its PowerOn and PowerOff. One
// that was off starts afresh, with a new Phone.
func (a *Air) Switch(index int, on bool) {
	t := a.terminals[index]
	a.post(func() { t.turn(on) })
}

// Adjust changes a handset's path to the cell: the fields from DelayChips to
// ReverseLossDB. It calls change at once, and change may not call the Air.
func (a *Air) Adjust(index int, change func(*Handset)) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	old, t := a.handsets[index], a.terminals[index]
	h := old
	h.Paths = slices.Clone(h.Paths)
	change(&h)
	h.Config, h.Script = old.Config, old.Script
	p, err := newPath(h, t.forwardPower)
	if err != nil {
		return fmt.Errorf("virtual handset %q: %w", h.Name, err)
	}
	a.handsets[index] = h
	// New levels alone must not break the carrier's phase or the fading.
	sameRoute := h.DelayChips == old.DelayChips && h.FreqHz == old.FreqHz && h.DopplerHz == old.DopplerHz && slices.Equal(h.Paths, old.Paths)
	a.posted = append(a.posted, func() {
		if sameRoute {
			p.down, p.up = t.path.down, t.path.up
		}
		t.path = p
	})
	return nil
}

func (a *Air) post(f func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.posted = append(a.posted, f)
}

func (a *Air) runPosted() {
	a.mu.Lock()
	posted := a.posted
	a.posted = nil
	a.mu.Unlock()
	for _, f := range posted {
		f()
	}
}
