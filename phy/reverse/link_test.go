package reverse

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

const (
	today        systime.Chips = 1_820_000_000_000_000 / systime.Slot * systime.Slot
	groupSamples               = int(systime.PowerGroup) * systime.SamplesPerChip
	// preambleFrames is how long a test handset sends its preamble.
	preambleFrames = 4
)

var (
	everyRC   = []traffic.RC{traffic.RC1, traffic.RC2, traffic.RC3}
	everyRate = []traffic.Rate{traffic.Eighth, traffic.Quarter, traffic.Half, traffic.Full}
	fullOnly  = []traffic.Rate{traffic.Full}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func decibels(ratio float64) float64 { return 10 * math.Log10(ratio) }

// call describes one simulated handset.
type call struct {
	rc     traffic.RC
	ebN0dB float64        // at full rate, with RC3's pilot
	rates  []traffic.Rate // drawn from at random; none means all
	air    channel.Config // its gain follows from ebN0dB
	tweak  func(*ChannelConfig)
}

// handset sends random frames, and is the sink that checks them.
type handset struct {
	call
	random    *rand.Rand
	modulator *Modulator
	path      *channel.Channel
	channel   *Channel
	preamble  int
	muted     bool
	sent      map[systime.Chips]traffic.Frame

	acquisitions []Acquisition
	groups       []Group
	reports      []Report
}

func (h *handset) Acquired(a Acquisition) { h.acquisitions = append(h.acquisitions, a) }
func (h *handset) Group(g Group)          { h.groups = append(h.groups, g) }
func (h *handset) Frame(r Report)         { h.reports = append(h.reports, r) }

func randomFrame(random *rand.Rand, rc traffic.RC, rate traffic.Rate) traffic.Frame {
	frame := traffic.Frame{Rate: rate, ErasureIndicator: rc == traffic.RC2 && random.IntN(2) == 1}
	for i := range rc.InfoBits(rate) {
		frame.Bits[i/8] |= byte(random.IntN(2)) << (7 - i%8)
	}
	return frame
}

func (h *handset) next(start systime.Chips) (traffic.Frame, Sending) {
	switch {
	case h.muted:
		return traffic.Frame{}, Silent
	case h.preamble > 0:
		h.preamble--
		return traffic.Frame{}, Preamble
	}
	h.sent[start] = randomFrame(h.random, h.rc, h.rates[h.random.IntN(len(h.rates))])
	return h.sent[start], Frames
}

// gainDB returns the gain that gives the call's Eb/N0 against noise of unit power.
func (c call) gainDB() float64 {
	bitRate, power := 9600.0, 1.0
	switch c.rc {
	case traffic.RC2:
		bitRate = 14400
	case traffic.RC3:
		power += math.Pow(10, 0.375)
	}
	return c.ebN0dB + decibels(bitRate/float64(systime.SampleRate)/power)
}

// move gives the handset another path.
func (h *handset) move(air channel.Config) {
	air.SampleRate, air.GainDB = float64(systime.SampleRate), h.gainDB()
	h.path = must(channel.New(air))
}

// tally counts frames. Those never reported are lost.
type tally struct{ sent, lost, wrong int }

func (t tally) plus(u tally) tally { return tally{t.sent + u.sent, t.lost + u.lost, t.wrong + u.wrong} }

func (t tally) errorRate() float64 { return float64(t.lost+t.wrong) / float64(t.sent) }

// tally covers the frames that were sent from one time until well before another.
func (h *handset) tally(from, to systime.Chips) (t tally) {
	heard := map[systime.Chips]traffic.Frame{}
	for _, r := range h.reports {
		heard[r.Start] = r.Frame
	}
	for start, frame := range h.sent {
		if start < from || start+systime.Frame+systime.PowerGroup > to {
			continue
		}
		switch t.sent++; heard[start] {
		case frame:
		case traffic.Frame{}:
			t.lost++
		default:
			t.wrong++
		}
	}
	return t
}

// link is a simulated reverse link, and the cell's receiver of it.
type link struct {
	now      systime.Chips
	random   *rand.Rand
	noise    *channel.Noise
	handsets []*handset
	receiver *Receiver
	one, sum [groupSamples]complex64
}

var accessChannel = access.Config{PilotPN: 37, BaseID: 4321, PCN: 1}

func newReceiver(windowChips int) *Receiver {
	return must(NewReceiver(ReceiverConfig{access.ReceiverConfig{Config: accessChannel, WindowChips: windowChips}}))
}

func newLink(seed uint64) *link {
	return &link{now: today, random: rand.New(rand.NewPCG(seed, 1)), noise: channel.NewNoise(seed), receiver: newReceiver(8)}
}

// dial adds a handset. Unless the call says otherwise it is up to 100 chips away
// and 300 Hz off. The cell is told the delay to within 10 chips, and no frequency.
func (l *link) dial(c call) *handset {
	if c.rates == nil {
		c.rates = everyRate
	}
	if c.air.DelaySamples == 0 {
		c.air.DelaySamples = 10 + 400*l.random.Float64()
	}
	if c.air.FreqHz == 0 {
		c.air.FreqHz = 600*l.random.Float64() - 300
	}
	c.air.Seed = l.random.Uint64()
	h := &handset{call: c, random: rand.New(rand.NewPCG(l.random.Uint64(), 2)), preamble: preambleFrames, sent: map[systime.Chips]traffic.Frame{}}
	assigned := traffic.Channel{RC: c.rc, Mask: traffic.ESNMask(l.random.Uint32()), FrameOffset: l.random.IntN(16)}
	config := ChannelConfig{Channel: assigned, DelayChips: c.air.DelaySamples/systime.SamplesPerChip + 20*l.random.Float64() - 10, Sink: h}
	if c.tweak != nil {
		c.tweak(&config)
	}
	h.modulator = must(NewModulator(ModulatorConfig{Channel: config.Channel, Source: h.next}, l.now))
	h.move(c.air)
	h.channel = must(NewChannel(config))
	if err := l.receiver.Open(h.channel); err != nil {
		panic(err)
	}
	l.handsets = append(l.handsets, h)
	return h
}

// group returns the next 1.25 ms on the air, and its time.
func (l *link) group() (samples []complex64, first int64) {
	clear(l.sum[:])
	for _, h := range l.handsets {
		if h.modulator.Modulate(l.one[:]) {
			h.path.Add(l.sum[:], l.one[:])
		} else {
			h.path.Drain(l.sum[:])
		}
	}
	l.noise.Add(l.sum[:], 1)
	l.now += systime.PowerGroup
	return l.sum[:], (l.now - systime.PowerGroup).Samples()
}

func ignore(*access.Capsule) {}

func (l *link) run(frames int) {
	for range frames * frameGroups {
		samples, first := l.group()
		l.receiver.Process(samples, first, ignore)
	}
}

// measure makes calls of one kind, one after another, and counts their frames.
func measure(seed uint64, c call, calls, frames int) (total tally) {
	for n := range calls {
		l := newLink(seed + uint64(n))
		h := l.dial(c)
		l.run(frames + preambleFrames + 2)
		total = total.plus(h.tally(0, l.now))
	}
	return total
}

func eachRC(t *testing.T, test func(*testing.T, traffic.RC)) {
	for _, rc := range everyRC {
		t.Run(rcName(rc), func(t *testing.T) { test(t, rc) })
	}
}

func rcName(rc traffic.RC) string { return "RC" + string(rune('0'+rc)) }
