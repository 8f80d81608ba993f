// Package bts is the radio loop: frames to samples and back, paced by the
// radio's timestamps. It meets the signalling loop only through bounded queues,
// so it never waits for it, and it allocates nothing once it runs.
package bts

import (
	"errors"
	"io"
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// Tap sees samples, and the System Time of the first in samples. It must not
// wait, allocate or keep them.
type Tap func(samples []complex64, at int64)

// Config describes a station.
type Config struct {
	Forward forward.Config
	Access  access.ReceiverConfig

	Start systime.Chips // System Time of the first sample that the radio gives
	Block systime.Chips // of each read and write, in whole power groups
	Lead  systime.Chips // by which writing keeps ahead of reading; at least Block
	// Slack is how far Feed works ahead of that, and so how long the signalling
	// loop may stall before the forward link has a hole.
	Slack systime.Chips
	// Amplitude is the RMS level that a fully loaded cell would send.
	Amplitude float32

	// Cores is the most that the traffic receivers spread over; 0 means all, up to
	// eight. They take another while receiving lasts more than BusyShare of the
	// air time, or for 0 half of it. The results are the same on any number.
	Cores     int
	BusyShare float64

	Sent, Received Tap // optional
}

// latency returns how far the samples sent may be ahead of those received.
func (c *Config) latency() systime.Chips { return c.Lead + 2*c.Block + systime.WalshSymbol }

// ahead returns how far ahead of the samples received Feed works.
func (c *Config) ahead() systime.Chips { return c.latency() + c.Slack }

// Counts tells what a station lost.
type Counts struct {
	LateFrames      int64 // sync, paging and traffic frames that the signalling loop had not made in time
	DroppedCapsules int64 // access messages that it had not taken in time
	DroppedFrames   int64 // reverse traffic frames that it had not taken in time
}

// Station is one cell's physical layer. Step belongs to the radio loop, and
// Feed, Capsules and Open to the signalling loop; Now and Counts are safe anywhere.
type Station struct {
	config    Config
	radio     sdr.Radio
	modulator *forward.Modulator
	receiver  *reverse.Receiver
	spread    spread
	traffic   calls      // the radio loop's
	elements  []*element // the signalling loop's
	frames    *frameQueues
	capsules  chan queuedCapsule
	found     func(*access.Capsule) // made once: a method value allocates

	received, sent []complex64
	offset         int64 // System Time in samples, less the radio's timestamp
	started        bool
	cursor         systime.Chips // of the next sample to send
	now            atomic.Int64
	dropped        atomic.Int64
}

const (
	maxQueuedCapsules = 64
	maxOpening        = 2 * forward.MaxTraffic // channels that the radio loop has yet to take
	maxCapsuleOctets  = 110
)

type queuedCapsule struct {
	access.Capsule
	octets [maxCapsuleOctets]byte
	length int
}

// New returns a station that has not yet touched the radio.
func New(radio sdr.Radio, config Config) (*Station, error) {
	s := &Station{
		config:   config,
		radio:    radio,
		frames:   newFrameQueues(config),
		spread:   newSpread(config),
		capsules: make(chan queuedCapsule, maxQueuedCapsules),
		received: make([]complex64, config.Block.Samples()),
		sent:     make([]complex64, config.Block.Samples()),
	}
	s.found = s.queueCapsule
	s.now.Store(int64(config.Start))
	var err error
	if s.modulator, err = forward.NewModulator(config.Forward, s.frames); err != nil {
		return nil, err
	}
	if s.receiver, err = reverse.NewReceiver(reverse.ReceiverConfig{Access: config.Access, Workers: s.spread.most}); err != nil {
		return nil, err
	}
	s.traffic.modulator, s.traffic.receiver = s.modulator, s.receiver
	s.traffic.opened, s.traffic.up = make(chan *call, maxOpening), make([]*call, 0, reverse.MaxChannels)
	return s, nil
}

// Now returns the System Time up to which samples have been received.
func (s *Station) Now() systime.Chips { return systime.Chips(s.now.Load()) }

// Cores returns how many the traffic receivers are spread over. It belongs to the radio loop.
func (s *Station) Cores() int { return s.spread.cores }

// Counts returns the totals since New.
func (s *Station) Counts() Counts {
	return Counts{LateFrames: s.frames.late.Load() + s.traffic.late.Load(), DroppedCapsules: s.dropped.Load(), DroppedFrames: s.traffic.dropped.Load()}
}

// Step receives one block, and sends until the lead is made up.
func (s *Station) Step() error {
	n, at, err := s.radio.Read(s.received)
	if errors.Is(err, io.EOF) {
		s.receiver.Flush(s.found)
	}
	if err != nil {
		return err
	}
	if !s.started {
		s.offset, s.started = s.config.Start.Samples()-int64(at), true
	}
	first := int64(at) + s.offset
	now := systime.Chips((first + int64(n)) / systime.SamplesPerChip)
	s.now.Store(int64(now))
	s.traffic.prepare()
	// Sending comes first: it has a deadline, and receiving has none.
	if err := s.transmit(now); err != nil {
		return err
	}
	if s.config.Received != nil {
		s.config.Received(s.received[:n], first)
	}
	s.receiver.SetWorkers(s.Cores())
	began := time.Now()
	s.receiver.Process(s.received[:n], first, s.found)
	s.spread.note(time.Since(began), systime.Chips(n/systime.SamplesPerChip).Duration())
	return nil
}

func (s *Station) transmit(now systime.Chips) error {
	if s.cursor < now {
		// Samples whose time has passed are never sent: the pilot stays on its PN phase.
		s.cursor = (now + s.config.Lead).Floor(systime.PowerGroup)
	}
	for ; s.cursor < now+s.config.Lead; s.cursor += s.config.Block {
		s.modulator.Modulate(s.sent, s.cursor)
		vec.Scale(s.sent, s.sent, complex(s.config.Amplitude, 0))
		if s.config.Sent != nil {
			s.config.Sent(s.sent, s.cursor.Samples())
		}
		if err := s.radio.Write(s.sent, sdr.Timestamp(s.cursor.Samples()-s.offset)); err != nil {
			return err
		}
	}
	return nil
}

func (s *Station) queueCapsule(capsule *access.Capsule) {
	queued := queuedCapsule{Capsule: *capsule}
	queued.length, queued.Message = copy(queued.octets[:], capsule.Message), nil
	select {
	case s.capsules <- queued:
	default:
		s.dropped.Add(1)
	}
}

// Capsules hands over the access messages that have come in, and gives each
// traffic channel's link what was heard on it.
func (s *Station) Capsules(receive func(access.Capsule)) {
	for range len(s.capsules) {
		queued := <-s.capsules
		queued.Message = append([]byte(nil), queued.octets[:queued.length]...)
		receive(queued.Capsule)
	}
	s.forgetClosed()
	for _, e := range s.elements {
		e.deliver()
	}
}

// Feed takes from source, and from each traffic channel's link, the frames that Step will soon send.
func (s *Station) Feed(source forward.Source) {
	now := s.Now()
	s.frames.feed(source, now, now+s.config.ahead())
	for _, e := range s.elements {
		e.feed(now, now+s.config.ahead())
	}
}
