package call

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// Measurement is the outcome of a loopback call.
type Measurement struct {
	// Locked says that a packet has come back. Until one has, Forward is empty.
	Locked bool `json:"locked"`
	// DelayFrames is the round trip, and ShiftBits how far the handset moves a packet: 0 or 2.
	DelayFrames int `json:"delay_frames"`
	ShiftBits   int `json:"shift_bits"`
	// Forward counts the good reverse frames that should have held a packet, and those that did not.
	Forward store.FrameCount `json:"forward"`
	Reverse store.FrameCount `json:"reverse"`
}

func (m Measurement) String() string {
	reverse := fmt.Sprintf("%.2f%% reverse (%d of %d)", 100*m.Reverse.ErrorRate(), m.Reverse.Errors, m.Reverse.Frames)
	if !m.Locked {
		return "no packet was looped back; frame errors " + reverse
	}
	return fmt.Sprintf("frame errors %.2f%% forward (%d of %d), %s", 100*m.Forward.ErrorRate(), m.Forward.Errors, m.Forward.Frames, reverse)
}

const (
	// memory is the longest round trip that can be found, in frames.
	memory = 64
	// lead is how many packets wait at the BSC, so that a late reverse frame leaves no forward one empty.
	lead = 2
	// qualityBits is the length of the code that a handset may put first. That it does is recalled.
	qualityBits = 2
)

// loopback sends full-rate noise to a handset that returns it (C.S0013), and
// assumes neither the delay nor the shift.
type loopback struct {
	end    *End
	bits   int // in a packet
	noise  *rand.PCG
	recent [memory]a1.Packet
	sent   int

	result        Measurement
	lastMatched   int // the number of the latest packet to come back
	wrong, unseen int // reverse frames since then: with something else in them, and with nothing to judge
	blankedAtLock int
}

// JoinLoopback makes the end one that measures the frame errors of the other, a handset.
func (e *End) JoinLoopback() {
	e.Join(&loopback{end: e, noise: rand.NewPCG(uint64(e.ID()), 0)})
}

func (l *loopback) channel() a1.CallStats {
	if radio, ok := l.end.other.leg.(Radio); ok {
		return radio.Stats()
	}
	return a1.CallStats{}
}

func (l *loopback) Progress(state State) {
	if state != Connected {
		return
	}
	if l.bits = 171; l.channel().RC == 2 {
		l.bits = 266
	}
	for range lead {
		l.send()
	}
}

func (l *loopback) send() {
	var octets []byte
	p := a1.Packet{Rate: a1.Full}
	for len(octets) < len(p.Bits) {
		octets = binary.BigEndian.AppendUint64(octets, l.noise.Uint64())
	}
	last := l.bits / 8
	copy(p.Bits[:], octets[:last+1])
	p.Bits[last] &^= 0xFF >> (l.bits % 8)
	l.recent[l.sent%memory] = p
	l.sent++
	l.end.Speech(p)
}

func (l *loopback) Speak(p a1.Packet) {
	l.judge(p)
	l.send()
}

func (l *loopback) judge(p a1.Packet) {
	r := &l.result
	r.Reverse.Frames++
	if p.Rate == a1.Erased {
		r.Reverse.Errors++
	}
	if p.Rate == a1.Erased || p.Rate == a1.Blank {
		l.unseen++
		return
	}
	number, shift, found := l.find(p)
	if !found {
		l.wrong++
		return
	}
	if r.Locked {
		// Filler that stands for no missing packet answers a frame that had none to carry.
		lost := min(l.wrong, max(number-l.lastMatched-1-l.unseen, 0))
		r.Forward.Frames += lost
		r.Forward.Errors += lost
	} else {
		r.Locked, r.ShiftBits, l.blankedAtLock = true, shift, l.channel().ForwardBlanked
	}
	r.Forward.Frames++
	r.DelayFrames = l.sent - number
	l.lastMatched, l.wrong, l.unseen = number, 0, 0
}

// find looks for p among the packets that may yet come back.
func (l *loopback) find(p a1.Packet) (number, shift int, found bool) {
	oldest, shifts := max(l.sent-memory, 0), []int{0, qualityBits}
	if l.result.Locked {
		oldest, shifts = max(oldest, l.lastMatched+1), []int{l.result.ShiftBits}
	}
	for number = oldest; p.Rate == a1.Full && number < l.sent; number++ {
		for _, shift = range shifts {
			if l.matches(&l.recent[number%memory], &p, shift) {
				return number, shift, true
			}
		}
	}
	return 0, 0, false
}

func (l *loopback) matches(sent, returned *a1.Packet, shift int) bool {
	bit := func(p *a1.Packet, i int) byte { return p.Bits[i/8] >> (7 - i%8) & 1 }
	for i := range l.bits - shift {
		if bit(sent, i) != bit(returned, i+shift) {
			return false
		}
	}
	return true
}

func (l *loopback) measurement() Measurement {
	m := l.result
	if m.Locked {
		// A packet that gave way to our own signalling was never sent.
		errors := max(m.Forward.Errors+l.wrong-(l.channel().ForwardBlanked-l.blankedAtLock), 0)
		m.Forward = store.FrameCount{Frames: m.Forward.Frames - m.Forward.Errors + errors, Errors: errors}
	}
	return m
}

func (*loopback) Digit(byte)              {}
func (*loopback) Release(store.CallCause) {}
