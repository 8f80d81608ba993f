// Package talker is the user of a virtual handset: it speaks a recording in EVRC, and passes on what it hears.
package talker

import (
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/evrc"
)

// Talker is a handset.Talker. In a call that is not in EVRC it is dumb and deaf.
type Talker struct {
	speech  []int16
	at      int
	heard   func(a1.Packet)
	option  a1.ServiceOption
	encoder *evrc.Encoder
}

// New returns a talker that says speech over and over, and carries on in each
// call from where it stopped. heard may be nil, and must not wait.
func New(speech []int16, heard func(a1.Packet)) *Talker {
	if len(speech) == 0 {
		speech = []int16{0}
	}
	return &Talker{speech: speech, heard: heard, encoder: evrc.NewEncoder()}
}

// Speak codes the next frame.
func (t *Talker) Speak(option a1.ServiceOption, limit a1.Rate) a1.Packet {
	if t.option = option; option != a1.EVRC {
		return a1.Packet{Rate: a1.Blank}
	}
	var frame evrc.Frame
	for n := range frame {
		frame[n], t.at = t.speech[t.at], (t.at+1)%len(t.speech)
	}
	var limits evrc.Limits
	if limit != a1.Full {
		limits.Max = evrc.Half
	}
	p := a1.PacketOf(t.encoder.Encode(&frame, limits))
	if limit == a1.Blank || p.Rate > limit {
		return a1.Packet{Rate: a1.Blank}
	}
	return p
}

// Hear takes a forward frame's packet.
func (t *Talker) Hear(p a1.Packet) {
	if t.option == a1.EVRC && t.heard != nil {
		t.heard(p)
	}
}
