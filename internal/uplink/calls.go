package uplink

import (
	"math"
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

const (
	// LinkStart is the time of a link's first sample.
	LinkStart = Today / systime.Slot * systime.Slot
	// PreambleFrames is how long a handset sends its preamble, unless told otherwise.
	PreambleFrames = 4

	groupSamples = int(systime.PowerGroup) * systime.SamplesPerChip
)

var (
	// LinkAccess is the access channel of a link's receiver.
	LinkAccess = access.Config{PilotPN: 37, BaseID: 4321, PCN: 1}

	// FullRate is the rates of a handset that always talks.
	FullRate = []traffic.Rate{traffic.Full}
	// Speech has 40% voice activity.
	Speech = []traffic.Rate{traffic.Full, traffic.Full, traffic.Eighth, traffic.Eighth, traffic.Eighth}
)

// Call describes one handset on a traffic channel.
type Call struct {
	RC     traffic.RC
	EbN0dB float64        // at full rate, with RC3's pilot
	Rates  []traffic.Rate // drawn from at random; none means all
	Air    channel.Config // its gain follows from EbN0dB
	// Patient sends the preamble until the cell finds it, as a real handset does, for up to two seconds.
	Patient bool
	Tweak   func(*reverse.ChannelConfig)
}

func (c Call) gainDB() float64 {
	bitRate, power := 9600.0, 1.0
	switch c.RC {
	case traffic.RC2:
		bitRate = 14400
	case traffic.RC3:
		power += math.Pow(10, 0.375)
	}
	return c.EbN0dB + decibels(bitRate/float64(systime.SampleRate)/power)
}

// Log is a sink that keeps all that it hears.
type Log struct {
	Acquisitions []reverse.Acquisition
	Groups       []reverse.Group
	Reports      []reverse.Report
}

// Acquired implements reverse.Sink.
func (l *Log) Acquired(a reverse.Acquisition) { l.Acquisitions = append(l.Acquisitions, a) }

// Group implements reverse.Sink.
func (l *Log) Group(g reverse.Group) { l.Groups = append(l.Groups, g) }

// Frame implements reverse.Sink.
func (l *Log) Frame(r reverse.Report) { l.Reports = append(l.Reports, r) }

// Handset sends random frames, and keeps what the cell heard of them.
type Handset struct {
	Call
	Log
	Config    reverse.ChannelConfig // what the cell was told
	Channel   *reverse.Channel
	Modulator *reverse.Modulator
	Preamble  int // frames still to send
	Muted     bool
	Sent      map[systime.Chips]traffic.Frame

	random *rand.Rand
	path   *channel.Channel
}

func (h *Handset) next(start systime.Chips) (traffic.Frame, reverse.Sending) {
	switch {
	case h.Muted:
		return traffic.Frame{}, reverse.Silent
	case h.Preamble > 0 || h.waiting(start):
		h.Preamble--
		return traffic.Frame{}, reverse.Preamble
	}
	frame := traffic.Frame{Rate: h.Rates[h.random.IntN(len(h.Rates))], ErasureIndicator: h.RC == traffic.RC2 && h.random.IntN(2) == 1}
	for i := range h.RC.InfoBits(frame.Rate) {
		frame.Bits[i/8] |= byte(h.random.IntN(2)) << (7 - i%8)
	}
	h.Sent[start] = frame
	return frame, reverse.Frames
}

func (h *Handset) waiting(now systime.Chips) bool {
	return h.Patient && len(h.Acquisitions) == 0 && now < LinkStart+2*systime.Second
}

// Move gives the handset another path.
func (h *Handset) Move(air channel.Config) {
	air.SampleRate, air.GainDB = float64(systime.SampleRate), h.gainDB()
	h.path = must(channel.New(air))
}

// Tally covers the frames that were sent from one time until well before another.
func (h *Handset) Tally(from, to systime.Chips) (t Tally) {
	heard := map[systime.Chips]traffic.Frame{}
	for _, r := range h.Reports {
		heard[r.Start] = r.Frame
	}
	for start, frame := range h.Sent {
		if start < from || start+systime.Frame+systime.PowerGroup > to {
			continue
		}
		switch t.Sent++; heard[start] {
		case frame:
		case traffic.Frame{}:
			t.Lost++
		default:
			t.Wrong++
		}
	}
	return t
}

// Link is some handsets, and the cell's receiver of them.
type Link struct {
	Now      systime.Chips
	Random   *rand.Rand
	Handsets []*Handset
	Receiver *reverse.Receiver

	noise    *channel.Noise
	one, sum [groupSamples]complex64
}

// NewReceiver returns a receiver that spends next to nothing on its access channel.
func NewReceiver(workers int) *reverse.Receiver {
	return must(reverse.NewReceiver(reverse.ReceiverConfig{Access: access.ReceiverConfig{Config: LinkAccess, WindowChips: 8}, Workers: workers}))
}

// NewLink returns a link with no handset.
func NewLink(seed uint64) *Link {
	return &Link{Now: LinkStart, Random: rand.New(rand.NewPCG(seed, 1)), noise: channel.NewNoise(seed), Receiver: NewReceiver(1)}
}

// NewCrowd returns a link of calls that start at once, with preambles long enough for each to be found.
func NewCrowd(calls int, c Call) *Link {
	const foundEachFrame = 6
	l := NewLink(7)
	for range calls {
		l.Dial(c).Preamble += calls / foundEachFrame
	}
	return l
}

// Dial adds a handset. Unless the call says otherwise it is up to 100 chips away
// and 300 Hz off. The cell is told the delay to within 10 chips, and no frequency.
func (l *Link) Dial(c Call) *Handset {
	if c.Rates == nil {
		c.Rates = []traffic.Rate{traffic.Eighth, traffic.Quarter, traffic.Half, traffic.Full}
	}
	if c.Air.DelaySamples == 0 {
		c.Air.DelaySamples = 10 + 400*l.Random.Float64()
	}
	if c.Air.FreqHz == 0 {
		c.Air.FreqHz = 600*l.Random.Float64() - 300
	}
	c.Air.Seed = l.Random.Uint64()
	h := &Handset{Call: c, random: rand.New(rand.NewPCG(l.Random.Uint64(), 2)), Preamble: PreambleFrames, Sent: map[systime.Chips]traffic.Frame{}}
	assigned := traffic.Channel{RC: c.RC, Mask: traffic.ESNMask(l.Random.Uint32()), FrameOffset: l.Random.IntN(16)}
	h.Config = reverse.ChannelConfig{Channel: assigned, DelayChips: c.Air.DelaySamples/systime.SamplesPerChip + 20*l.Random.Float64() - 10, Sink: h}
	if c.Tweak != nil {
		c.Tweak(&h.Config)
	}
	h.Modulator = must(reverse.NewModulator(reverse.ModulatorConfig{Channel: h.Config.Channel, Source: h.next}, l.Now))
	h.Move(c.Air)
	h.open(l.Receiver)
	l.Handsets = append(l.Handsets, h)
	return h
}

func (h *Handset) open(receiver *reverse.Receiver) {
	h.Channel = must(reverse.NewChannel(h.Config))
	if err := receiver.Open(h.Channel); err != nil {
		panic(err)
	}
}

// Twin opens another channel to the handset, with so many fingers, and returns what that hears.
func (h *Handset) Twin(receiver *reverse.Receiver, fingers int) *Handset {
	twin := &Handset{Call: h.Call, Config: h.Config, Sent: h.Sent}
	twin.Config.Sink, twin.Config.Fingers = twin, fingers
	twin.open(receiver)
	return twin
}

// Group returns the next 1.25 ms on the air, valid until the next call, and its time.
func (l *Link) Group() (samples []complex64, first int64) {
	clear(l.sum[:])
	for _, h := range l.Handsets {
		if h.Modulator.Modulate(l.one[:]) {
			h.path.Add(l.sum[:], l.one[:])
		} else {
			h.path.Drain(l.sum[:])
		}
	}
	l.noise.Add(l.sum[:], 1)
	l.Now += systime.PowerGroup
	return l.sum[:], (l.Now - systime.PowerGroup).Samples()
}

// Record returns the next frames on the air, which the receiver does not hear.
func (l *Link) Record(frames int) []complex64 {
	air := make([]complex64, 0, frames*int(systime.Frame.Samples()))
	for len(air) < cap(air) {
		samples, _ := l.Group()
		air = append(air, samples...)
	}
	return air
}

// Run gives the receiver the next frames.
func (l *Link) Run(frames int) {
	for end := l.Now + systime.Chips(frames)*systime.Frame; l.Now < end; {
		samples, first := l.Group()
		l.Receiver.Process(samples, first, func(*access.Capsule) {})
	}
}

// SendFrames makes calls of one kind, one after another, and counts their frames.
func SendFrames(seed uint64, c Call, calls, frames int) (total Tally) {
	for n := range calls {
		l := NewLink(seed + uint64(n))
		h := l.Dial(c)
		l.Run(PreambleFrames + 2)
		for h.waiting(l.Now) {
			l.Run(1)
		}
		l.Run(frames)
		total = total.Plus(h.Tally(0, l.Now))
	}
	return total
}
