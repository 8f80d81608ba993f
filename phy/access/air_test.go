package access_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

const (
	today        systime.Chips = 1_820_000_000_000_000
	frameSamples               = int(systime.Frame) * systime.SamplesPerChip
	bitSamples                 = systime.SampleRate / 4800
	threeFrames                = 30 // octets
)

// cell has the shortest slot, and so the least preamble to go by.
var cell = access.Config{PilotPN: 301, BaseID: 4660, PCN: 1, ACN: 3}

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

func randomMessage(random *rand.Rand, octets int) []byte {
	message := make([]byte, octets)
	for i := range message {
		message[i] = byte(random.Uint32())
	}
	return seal(message)
}

// seal sets a message's MSG_LENGTH and CRC.
func seal(message []byte) []byte {
	message[0] = byte(len(message))
	last := message[len(message)-4:]
	binary.BigEndian.PutUint32(last, uint32(last[0]>>6)<<30|crc.Message30.Sum(message, 8*len(message)-30))
	return message
}

// sending is one probe and its way to the cell. Its Eb/N0 is against noise of unit power.
type sending struct {
	message    []byte
	delayChips float64
	freqHz     float64
	ebN0dB     float64
	paths      []channel.Path
	dopplerHz  float64
}

// air makes one slot after another. Its samples run from lead before each slot's
// start, so that all of a slot's probes but their very ends lie in one buffer.
type air struct {
	tb      testing.TB
	config  access.Config
	slot    systime.Chips
	random  *rand.Rand
	noise   *channel.Noise // nil for none
	samples []complex64
	probe   []complex64
}

const (
	lead  = 32 * systime.SamplesPerChip
	spill = (access.MaxWindowChips + 256) * systime.SamplesPerChip
)

func newAir(tb testing.TB, config access.Config, seed uint64) *air {
	length := int(config.Slot().Samples()) + spill
	return &air{
		tb: tb, config: config, slot: today.Ceil(config.Slot()), random: newRandom(seed), noise: channel.NewNoise(seed),
		samples: make([]complex64, length), probe: make([]complex64, length),
	}
}

// next returns the samples of the next slot, valid until the next call, and the time of the first.
func (a *air) next(sendings ...sending) ([]complex64, int64) {
	a.tb.Helper()
	length, first := int(a.config.Slot().Samples()), a.slot.Samples()-lead
	clear(a.samples[copy(a.samples, a.samples[length:]):])
	for _, s := range sendings {
		probe, err := access.NewProbe(a.config, s.message, a.slot)
		if err != nil {
			a.tb.Fatal(err)
		}
		way, err := channel.New(channel.Config{
			SampleRate:   float64(systime.SampleRate),
			DelaySamples: float64(probe.FirstSample()-first) + s.delayChips*systime.SamplesPerChip,
			GainDB:       s.ebN0dB - 10*math.Log10(float64(bitSamples)),
			FreqHz:       s.freqHz, Paths: s.paths, DopplerHz: s.dopplerHz, Seed: a.random.Uint64(),
		})
		if err != nil {
			a.tb.Fatal(err)
		}
		n, _ := probe.Read(a.probe)
		way.Add(a.samples[:n], a.probe[:n])
		way.Drain(a.samples[n:])
	}
	if a.noise != nil {
		a.noise.Add(a.samples[:length], 1)
	}
	a.slot += a.config.Slot()
	return a.samples[:length], first
}

// record returns a slot with the given probes, and a frame more.
func (a *air) record(sendings ...sending) ([]complex64, int64) {
	samples, first := a.next(sendings...)
	samples = slices.Clone(samples)
	rest, _ := a.next()
	return append(samples, rest[:frameSamples]...), first
}

// log keeps what a receiver finds.
type log []access.Capsule

func (l *log) add(c *access.Capsule) {
	*l = append(*l, *c)
	(*l)[len(*l)-1].Message = slices.Clone(c.Message)
}

func (l log) String() (text string) {
	for _, c := range l {
		text += fmt.Sprintf("\n%x at %.2f chips and %.1f Hz", c.Message, c.DelayChips, c.FreqHz)
	}
	return text
}

func (l log) has(message []byte) bool {
	return slices.ContainsFunc(l, func(c access.Capsule) bool { return bytes.Equal(c.Message, message) })
}

func newReceiver(tb testing.TB, config access.ReceiverConfig) *access.Receiver {
	tb.Helper()
	receiver, err := access.NewReceiver(config)
	if err != nil {
		tb.Fatal(err)
	}
	return receiver
}

func receive(tb testing.TB, config access.ReceiverConfig, samples []complex64, first int64) (found log) {
	receiver := newReceiver(tb, config)
	receiver.Process(samples, first, found.add)
	receiver.Flush(found.add)
	return found
}

// trial sends what draw returns in each of so many slots, and returns the share
// of the probes decoded. A duplicate or a message never sent fails the test.
func trial(tb testing.TB, config access.Config, slots int, draw func(*rand.Rand) []sending) float64 {
	tb.Helper()
	a, receiver := newAir(tb, config, 1), newReceiver(tb, access.ReceiverConfig{Config: config})
	waiting, sent := map[string]bool{}, 0
	found := func(c *access.Capsule) {
		if !waiting[string(c.Message)] {
			tb.Errorf("%+v is a duplicate, or was never sent", *c)
		}
		delete(waiting, string(c.Message))
	}
	for slot := range slots + 1 {
		var sendings []sending
		if slot < slots {
			sendings = draw(a.random)
		}
		for _, s := range sendings {
			waiting[string(s.message)] = true
			sent++
		}
		samples, first := a.next(sendings...)
		receiver.Process(samples, first, found)
	}
	return 1 - float64(len(waiting))/float64(sent)
}

// anywhere returns a three-frame probe up to 500 chips late and 300 Hz off.
func anywhere(random *rand.Rand, ebN0dB float64) sending {
	return sending{
		message:    randomMessage(random, threeFrames),
		delayChips: 500 * random.Float64(),
		freqHz:     600*random.Float64() - 300,
		ebN0dB:     ebN0dB,
	}
}
