package capacity

import (
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const spurtFrames = 50

// stream is one direction of a call: a talker of random bits, and what became of each frame.
type stream struct {
	config  Config
	random  *rand.Rand
	talking bool

	sent, received map[systime.Chips]traffic.Frame
	started        bool // a frame has come through
}

func newStream(config Config, seed uint64) stream {
	random := rand.New(rand.NewPCG(seed, 1))
	return stream{
		config: config, random: random, talking: random.Float64() < config.Activity,
		sent: map[systime.Chips]traffic.Frame{}, received: map[systime.Chips]traffic.Frame{},
	}
}

func (s *stream) nextRate() traffic.Rate {
	if s.config.EveryRate {
		return traffic.Eighth + traffic.Rate(s.random.IntN(4))
	}
	// The state is drawn anew just often enough for a spurt to end once in spurtFrames.
	if s.random.Float64()*spurtFrames*(1-s.config.Activity) < 1 {
		s.talking = s.random.Float64() < s.config.Activity
	}
	if s.talking {
		return traffic.Full
	}
	return traffic.Eighth
}

func (s *stream) send(start systime.Chips) traffic.Frame {
	frame := traffic.Frame{Rate: s.nextRate()}
	for i := range s.config.RC.InfoBits(frame.Rate) {
		frame.Bits[i/8] |= byte(s.random.Uint32()) & (0x80 >> (i % 8))
	}
	s.sent[start] = frame
	return frame
}

func (s *stream) receive(start systime.Chips, frame traffic.Frame) {
	s.received[start] = frame
	s.started = s.started || frame.Rate != traffic.Erased && frame == s.sent[start]
}

// judge counts a frame that was never sent as an error too.
func (s *stream) judge(start systime.Chips) Tally {
	sent, received, t := s.sent[start], s.received[start], Tally{Frames: 1}
	if sent.Rate == traffic.Full {
		t.Full++
	}
	switch {
	case received.Rate == traffic.Erased:
		t.Errors++
	case received != sent:
		t.Errors++
		t.Wrong++
	}
	return t
}
