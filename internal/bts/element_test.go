package bts

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	today     systime.Chips = 1_821_000_000_000_000 / systime.Frame * systime.Frame
	testBlock               = 2 * systime.PowerGroup
)

// deaf is a radio with handsets that send at one level whatever they are told.
type deaf struct {
	handsets   []*reverse.Modulator
	noise      *channel.Noise
	noisePower float64
	scratch    []complex64
	now        sdr.Timestamp
}

func (r *deaf) Read(samples []complex64) (int, sdr.Timestamp, error) {
	clear(samples)
	for _, handset := range r.handsets {
		handset.Modulate(r.scratch)
		vec.AddScaled(samples, r.scratch, 0.002)
	}
	r.noise.Add(samples, r.noisePower)
	r.now += sdr.Timestamp(len(samples))
	return len(samples), r.now - sdr.Timestamp(len(samples)), nil
}

func (*deaf) Write([]complex64, sdr.Timestamp) error { return nil }
func (*deaf) Close() error                           { return nil }
func (*deaf) SyncFrame(systime.Chips) uint32         { return 0 }
func (*deaf) PagingFrame(systime.Chips, []byte)      {}

// witness is a link that notes what it is asked and told.
type witness struct {
	asked        []systime.Chips
	acquisitions int
	frames, good int
	onFrame      func()
}

func (w *witness) ForwardFrame(start systime.Chips) traffic.Frame {
	w.asked = append(w.asked, start)
	return traffic.Frame{Rate: traffic.Half}
}

func (w *witness) Acquired() { w.acquisitions++ }

func (w *witness) ReverseFrame(_ systime.Chips, frame traffic.Frame, _ abis.Quality) {
	if w.frames++; frame.Rate != traffic.Erased && w.acquisitions == 1 {
		w.good++
	}
	if w.onFrame != nil {
		w.onFrame()
	}
}

func assignment(rc traffic.RC, code int) abis.Assignment {
	return abis.Assignment{Channel: traffic.Channel{RC: rc, Mask: traffic.ESNMask(0x12345678 + uint32(code)), FrameOffset: code % 16, Walsh: code}}
}

type bench struct {
	*Station
	t     *testing.T
	radio *deaf
}

func newBench(t *testing.T, slack systime.Chips) bench {
	radio := &deaf{noise: channel.NewNoise(1), noisePower: 1e-4, scratch: make([]complex64, testBlock.Samples())}
	station, err := New(radio, Config{
		Forward: forward.Config{PilotPN: 301}, Access: access.ReceiverConfig{Config: access.Config{PilotPN: 301, PCN: 1}, WindowChips: 16},
		Start: today, Block: testBlock, Lead: 3 * testBlock, Slack: slack, Amplitude: 0.25,
		Cores: 1, // or a slow machine would take more, and the runtime would allocate for their first wait
	})
	if err != nil {
		t.Fatal(err)
	}
	return bench{station, t, radio}
}

func (b bench) open(a abis.Assignment) (abis.Element, *witness) {
	b.t.Helper()
	w := new(witness)
	element, err := b.Open(a, w)
	if err != nil {
		b.t.Fatal(err)
	}
	return element, w
}

// call opens a channel whose handset sends ten frames of preamble, and then every rate in turn.
func (b bench) call(a abis.Assignment) (abis.Element, *witness) {
	opened := b.Now()
	handset, err := reverse.NewModulator(reverse.ModulatorConfig{Channel: a.Channel, Source: func(start systime.Chips) (traffic.Frame, reverse.Sending) {
		if start < opened+10*systime.Frame {
			return traffic.Frame{}, reverse.Preamble
		}
		return traffic.Frame{Rate: traffic.Eighth + traffic.Rate(start/systime.Frame%4)}, reverse.Frames
	}}, opened)
	if err != nil {
		b.t.Fatal(err)
	}
	b.radio.handsets = append(b.radio.handsets, handset)
	return b.open(a)
}

func (b bench) run(frames systime.Chips, signalling bool) {
	for range frames * systime.Frame / testBlock {
		if signalling {
			b.Feed(b.radio)
		}
		if err := b.Step(); err != nil {
			b.t.Fatal(err)
		}
		if signalling {
			b.Capsules(func(access.Capsule) {})
		}
	}
}

func TestRadioLoopAllocatesNothingForCalls(t *testing.T) {
	b := newBench(t, 45*systime.Frame)
	b.run(5, true)
	var links []*witness
	for rc := traffic.RC1; rc <= traffic.RC3; rc++ {
		_, w := b.call(assignment(rc, 8+int(rc)))
		links = append(links, w)
	}
	leaving, _ := b.call(assignment(traffic.RC1, 40))
	b.Feed(b.radio)
	// AllocsPerRun does not count its first run, and taking the channels is to be counted.
	var frames systime.Chips
	allocations := testing.AllocsPerRun(1, func() {
		if b.run(frames, false); frames > 0 {
			leaving.Close()
		}
		b.run(frames, false)
		frames = 20
	})
	b.Capsules(func(access.Capsule) {})
	if allocations != 0 || b.Counts() != (Counts{}) {
		t.Errorf("%v allocations; %+v", allocations, b.Counts())
	}
	for _, w := range links {
		if w.good < 27 {
			t.Errorf("%d good frames of %d", w.good, w.frames)
		}
	}
}

func TestStalledSignallingCostsACallFramesOnly(t *testing.T) {
	b := newBench(t, 0)
	_, w := b.call(assignment(traffic.RC2, 11))
	b.run(15, true)
	if first := today + 11*systime.PowerGroup; b.Counts() != (Counts{}) || !slices.Equal(w.asked[:2], []systime.Chips{first, first + systime.Frame}) {
		t.Errorf("asked for %v; %+v", w.asked, b.Counts())
	}
	b.run(60, false)
	if late, dropped := b.traffic.late.Load(), b.Counts().DroppedFrames; late < 59 || late > 60 || dropped != 60-maxQueuedReports {
		t.Errorf("%d frames late and %d dropped", late, dropped)
	}
	if frame := b.traffic.up[0].TrafficFrame(w.asked[len(w.asked)-1] + 70*systime.Frame); frame != (traffic.Frame{Rate: traffic.Eighth, Bits: [34]byte{0x7F, 0xFF, 0xF8}}) {
		t.Errorf("a late frame goes out as %+v", frame)
	}
	w.good = 0
	if b.run(10, true); w.good != maxQueuedReports+10 {
		t.Errorf("%d good frames after the stall", w.good)
	}
}

func TestClosedChannelsAreSilentAndLeaveNothing(t *testing.T) {
	b := newBench(t, 0)
	element, w := b.call(assignment(traffic.RC3, 9))
	b.run(15, true)
	b.run(5, false)
	// A link may close its channel, and open another on the same code, from inside a call.
	var next abis.Element
	w.onFrame = func() {
		element.Close()
		next, _ = b.open(assignment(traffic.RC1, 9))
	}
	frames, asked := w.frames, len(w.asked)
	b.Capsules(func(access.Capsule) {})
	b.run(3, true)
	if w.frames != frames+1 || len(w.asked) != asked || len(b.traffic.up) != 1 || b.traffic.up[0].rc != traffic.RC1 {
		t.Errorf("%d frames after the close; %d channels", w.frames-frames-1, len(b.traffic.up))
	}
	next.Close()
	for i := range 300 {
		element, _ := b.open(assignment(traffic.RC1+traffic.RC(i%3), 2+i%7))
		if i%2 == 0 && b.Step() != nil {
			t.Fatal("no step")
		}
		element.Close()
	}
	if b.run(1, true); len(b.elements)+len(b.traffic.up)+len(b.traffic.opened) != 0 {
		t.Errorf("%d elements and %d calls are left", len(b.elements), len(b.traffic.up))
	}
}

func TestOpenNamesWhatIsWrong(t *testing.T) {
	b := newBench(t, 0)
	b.open(assignment(traffic.RC1, 9))
	lossy := assignment(traffic.RC1, 10)
	lossy.TargetFER = 2
	for want, a := range map[string]abis.Assignment{
		"channel 9 is in use": assignment(traffic.RC2, 9), "channel 1 is in use": assignment(traffic.RC1, 1),
		"channel 32 cannot": assignment(traffic.RC1, 32), "configuration 0": assignment(0, 10), "error rate of 2": lossy,
	} {
		if _, err := b.Open(a, new(witness)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
	// With the radio loop stopped, Open refuses and does not wait.
	for range maxOpening - 1 {
		element, _ := b.open(assignment(traffic.RC1, 10))
		element.Close()
	}
	if _, err := b.Open(assignment(traffic.RC1, 10), new(witness)); err == nil {
		t.Error("the queue has no bound")
	}
}

// obeyed sums the next bits as a handset at the given rate would.
func (b bench) obeyed(rate traffic.Rate, groups int) (sum, peak float64) {
	c := b.traffic.up[0]
	for i := range groups {
		group := b.cursor + systime.Chips(i+1)*systime.PowerGroup
		if step := c.PowerControl(group); c.gating.lowestRate(group-answerDelay) <= rate {
			sum += float64(step)
			peak = max(peak, math.Abs(sum))
		}
	}
	return sum, peak
}

func TestUnheardHandsetsClimbSlowlyAtAnyRate(t *testing.T) {
	for rate := traffic.Eighth; rate <= traffic.Full; rate++ {
		b := newBench(t, 0)
		b.open(assignment(traffic.RC1, 9))
		b.run(1, true)
		if sum, peak := b.obeyed(rate, 800); sum < 8 || peak > 16 {
			t.Errorf("at rate %d a second of bits moves a handset %v dB, and at most %v", rate, sum, peak)
		}
	}
}

func TestNearClippingEveryBitLowers(t *testing.T) {
	b := newBench(t, 0)
	b.open(assignment(traffic.RC3, 9))
	for _, v := range []struct{ noisePower, least, most float64 }{{0.01, -1, 3}, {0.25, -32, -32}, {0.01, -1, 3}} {
		b.radio.noisePower = v.noisePower
		b.run(1, true)
		if sum, _ := b.obeyed(traffic.Full, 32); sum < v.least || sum > v.most {
			t.Errorf("at a power of %v, 32 bits add up to %v", v.noisePower, sum)
		}
	}
}
