package forward

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

// talker's frames, of every rate, and its bits follow from their time alone.
type talker struct{ rc traffic.RC }

func (k talker) TrafficFrame(start systime.Chips) traffic.Frame {
	var random rand.PCG
	random.Seed(uint64(start), 1)
	frame := traffic.Frame{Rate: traffic.Eighth + traffic.Rate(start/systime.Frame%4)}
	for i := range k.rc.InfoBits(frame.Rate) {
		frame.Bits[i/8] |= byte(random.Uint64()) & (0x80 >> (i % 8))
	}
	return frame
}

func (talker) PowerControl(group systime.Chips) PowerCommand {
	var random rand.PCG
	random.Seed(uint64(group), 2)
	return PowerCommand(level(byte(random.Uint64() & 1)))
}

// link is a cell, a channel and a receiver, and counts what that hears of a talker.
type link struct {
	talker
	modulator *Modulator
	receiver  *Receiver
	traffic   *Traffic
	channel   *channel.Channel
	noise     *channel.Noise
	ebN0DB    float64 // of the traffic channel at full rate
	now       systime.Chips
	sent, got []complex64

	counts
}

type counts struct {
	frames, erased, wrong, groups, flipped, pagingBits, losses int
	ebNt                                                       float64
	delay                                                      systime.Chips // the longest, of a power control bit
}

func newLink(t *testing.T, rc traffic.RC, air channel.Config) *link {
	t.Helper()
	const blockSamples = groupChips * samplesPerChip
	cell := Config{PilotPN: 301}
	l := &link{
		talker: talker{rc}, modulator: mustModulator(t, cell, &script{}), noise: channel.NewNoise(uint64(rc)), ebN0DB: 20, now: today,
		sent: make([]complex64, blockSamples), got: make([]complex64, blockSamples),
	}
	air.SampleRate = float64(systime.SampleRate)
	var err error
	if l.channel, err = channel.New(air); err != nil {
		t.Fatal(err)
	}
	l.receiver = NewReceiver(ReceiverConfig{}, l)
	l.run(3)
	// The receiver's scale is right in its PN phase, and it is within a few groups of the cell.
	r := l.receiver
	correction := l.now - systime.Chips(shortpn.Index(l.now-r.now, cell.PilotPN)) - r.now
	config := TrafficConfig{sceneChannel(rc), 3}
	if err := r.Synchronise(Timing{Cell: cell, Correction: correction, LongCode: longcode.StateAt(today), LongCodeAt: today}); err != nil {
		t.Fatal(err)
	}
	l.traffic = mustOpen(t, l.modulator, config, l.talker)
	if err := r.Tune(config, l); err != nil {
		t.Fatal(err)
	}
	l.run(2)
	return l
}

// run returns what was heard in so many frames.
func (l *link) run(frames systime.Chips) counts {
	bitRate := 9600.0
	if l.rc == traffic.RC2 {
		bitRate = 14400
	}
	l.counts = counts{}
	for end := l.now + frames*systime.Frame; l.now < end; l.now += systime.PowerGroup {
		l.modulator.Modulate(l.sent, l.now)
		clear(l.got)
		l.channel.Add(l.got, l.sent)
		l.noise.Add(l.got, usualPower*float64(systime.SampleRate)/bitRate/math.Pow(10, l.ebN0DB/10))
		l.receiver.Process(l.got)
	}
	return l.counts
}

func (l *link) PilotFound(Pilot)                        {}
func (l *link) PilotLost()                              { l.losses++ }
func (l *link) SyncFrame(systime.Chips, uint32)         {}
func (l *link) PagingBits(_ systime.Chips, bits []byte) { l.pagingBits += len(bits) }

func (l *link) TrafficFrame(start systime.Chips, frame traffic.Frame) {
	switch l.frames++; {
	case frame.Rate == traffic.Erased:
		l.erased++
	case frame != l.talker.TrafficFrame(start):
		l.wrong++
	}
}

func (l *link) PowerControl(group Group) {
	l.groups++
	l.ebNt += group.EbNt
	if group.Command != l.talker.PowerControl(group.Start) {
		l.flipped++
	}
	clock, _ := l.receiver.Clock()
	l.delay = max(l.delay, systime.Chips(clock/samplesPerChip)-group.Start-systime.PowerGroup)
}

func TestTrafficInNoise(t *testing.T) {
	for rc, ebN0DB := range map[traffic.RC]float64{traffic.RC1: 5, traffic.RC2: 6, traffic.RC3: 4} {
		l := newLink(t, rc, channel.Config{DelaySamples: 41.3, FreqHz: 250})
		l.ebN0DB = ebN0DB
		c := l.run(200)
		measuredDB := 10 * math.Log10(c.ebNt/float64(c.groups))
		t.Logf("RC%d at %v dB: %+v, measured %.1f dB", rc, ebN0DB, c, measuredDB)
		if c.frames != 200 || c.erased+c.wrong > 4 || c.groups != 3200 || c.flipped > 70 || c.delay > 64 || c.pagingBits != 0 || math.Abs(measuredDB-ebN0DB) > 0.5 {
			t.Errorf("RC%d is not received well", rc)
		}
	}
}

func TestTrafficGainsFromASecondFadingPath(t *testing.T) {
	var lost [2]int
	for i, paths := range [][]channel.Path{nil, {{}, {DelaySamples: 14}}} {
		l := newLink(t, traffic.RC3, channel.Config{Paths: paths, DopplerHz: 10, Seed: 3})
		l.ebN0DB = 8
		lost[i] = l.run(300).erased
	}
	if 2*lost[1] >= lost[0] {
		t.Errorf("lost %d frames over one path and %d over two", lost[0], lost[1])
	}
}

func TestTrafficOutlastsAFadeAndGivesWayToPaging(t *testing.T) {
	l := newLink(t, traffic.RC1, channel.Config{})
	l.traffic.SetGainDB(math.Inf(-1))
	l.run(1)
	if c := l.run(20); c.erased != 20 {
		t.Errorf("with the channel muted: %+v", c)
	}
	l.traffic.SetGainDB(0)
	l.channel.SetGainDB(math.Inf(-1))
	if c := l.run(30); c.frames != 30 || c.erased < 29 || c.losses != 0 {
		t.Errorf("with no pilot: %+v", c)
	}
	l.channel.SetGainDB(0)
	l.run(2)
	if n := testing.AllocsPerRun(1, func() { l.run(8) }); n != 0 || l.frames != 8 || l.erased+l.wrong+l.flipped != 0 {
		t.Errorf("after the fade: %+v, with %v allocations", l.counts, n)
	}
	l.receiver.Leave()
	if c := l.run(5); c.frames+c.groups != 0 || c.pagingBits < 3*maxPagingBits {
		t.Errorf("after leaving: %+v", c)
	}
}
