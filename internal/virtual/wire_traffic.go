package virtual

import (
	"slices"

	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// wiredModem is a handset's end of the wire.
type wiredModem struct {
	wire    *Wire
	phone   *handset.Phone
	channel traffic.Channel
}

func (m *wiredModem) SendProbe(probe handset.Probe) { m.wire.probes = append(m.wire.probes, probe) }

func (m *wiredModem) Tune(tuning handset.Tuning) {
	m.Leave()
	m.channel, m.wire.tuned = tuning.Channel, append(m.wire.tuned, m)
}

func (m *wiredModem) Leave() {
	m.wire.tuned = slices.DeleteFunc(m.wire.tuned, func(other *wiredModem) bool { return other == m })
}

// wiredElement is the cell's end of a traffic channel.
type wiredElement struct {
	wire             *Wire
	channel          traffic.Channel
	link             abis.Link
	acquired, closed bool
}

// Open implements abis.Station.
func (w *Wire) Open(assignment abis.Assignment, link abis.Link) (abis.Element, error) {
	if err := assignment.Validate(); err != nil {
		return nil, err
	}
	e := &wiredElement{wire: w, channel: assignment.Channel, link: link}
	w.elements = append(w.elements, e)
	return e, nil
}

// Channels returns how many traffic channels the cell has open.
func (w *Wire) Channels() int { return len(w.elements) }

func (e *wiredElement) SetForwardGainDB(float64) {} // a wire has no noise to overcome

func (e *wiredElement) Close() {
	e.closed = true
	e.wire.elements = slices.DeleteFunc(e.wire.elements, func(other *wiredElement) bool { return other == e })
}

type reverseFrame struct {
	frame   traffic.Frame
	sending handset.Sending
}

// passTraffic passes the frame that starts in the 20 ms from start, on every channel.
func (w *Wire) passTraffic(start systime.Chips) {
	startOn := func(c traffic.Channel) systime.Chips { return start + systime.Chips(c.FrameOffset)*systime.PowerGroup }
	forward := map[traffic.Channel]traffic.Frame{}
	for _, e := range slices.Clone(w.elements) {
		if !e.closed {
			forward[e.channel] = e.link.ForwardFrame(startOn(e.channel))
		}
	}
	// The reverse link has no Walsh code: whoever has a channel's mask is heard on it.
	reverse := map[traffic.Channel]reverseFrame{}
	withoutWalsh := func(c traffic.Channel) traffic.Channel { c.Walsh = 0; return c }
	for _, m := range slices.Clone(w.tuned) {
		if frame, sending := m.phone.ReverseFrame(startOn(m.channel)); sending != handset.Silent {
			reverse[withoutWalsh(m.channel)] = reverseFrame{frame, sending}
		}
		frame := forward[m.channel]
		if w.LoseForward != nil && w.LoseForward() {
			frame = traffic.Frame{}
		}
		m.phone.ForwardFrame(startOn(m.channel), frame)
	}
	for _, e := range slices.Clone(w.elements) {
		got := reverse[withoutWalsh(e.channel)]
		if w.LoseReverse != nil && w.LoseReverse() {
			got = reverseFrame{}
		}
		switch {
		case e.closed:
		case e.acquired:
			e.link.ReverseFrame(startOn(e.channel), got.frame, abis.Quality{Fingers: 1})
		case got.sending == handset.Preamble:
			e.acquired = true
			e.link.Acquired()
		}
	}
}
