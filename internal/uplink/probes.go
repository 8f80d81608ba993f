package uplink

import (
	"encoding/binary"
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

const (
	// ThreeFrames is the length in octets of a message such as a registration.
	ThreeFrames = 30
	// LeadSamples is how long before a slot its samples start.
	LeadSamples = 32 * systime.SamplesPerChip

	spillSamples = (access.MaxWindowChips + 256) * systime.SamplesPerChip
)

// ShortSlots has the shortest slot, and so the least preamble to go by.
var ShortSlots = access.Config{PilotPN: 301, BaseID: 4660, PCN: 1, ACN: 3}

// Probe is one access probe and its way to the cell.
type Probe struct {
	Message    []byte
	DelayChips float64
	FreqHz     float64
	EbN0dB     float64
	Paths      []channel.Path
	DopplerHz  float64
}

// RandomMessage returns random octets with a good MSG_LENGTH and CRC.
func RandomMessage(random *rand.Rand, octets int) []byte {
	message := make([]byte, octets)
	for i := range message {
		message[i] = byte(random.Uint32())
	}
	return Seal(message)
}

// Seal sets a message's MSG_LENGTH and CRC.
func Seal(message []byte) []byte {
	message[0] = byte(len(message))
	last := message[len(message)-4:]
	binary.BigEndian.PutUint32(last, uint32(last[0]>>6)<<30|crc.Message30.Sum(message, 8*len(message)-30))
	return message
}

// Anywhere returns a three-frame probe up to 500 chips late and 300 Hz off.
func Anywhere(random *rand.Rand, ebN0dB float64) Probe {
	return Probe{
		Message:    RandomMessage(random, ThreeFrames),
		DelayChips: 500 * random.Float64(),
		FreqHz:     600*random.Float64() - 300,
		EbN0dB:     ebN0dB,
	}
}

// Draw chooses the probes of one slot.
type Draw func(*rand.Rand) []Probe

// Some draws so many probes, each from anywhere. No paths means one.
func Some(count int, ebN0dB float64, paths []channel.Path, dopplerHz float64) Draw {
	return func(random *rand.Rand) []Probe {
		probes := make([]Probe, count)
		for i := range probes {
			probes[i] = Anywhere(random, ebN0dB)
			probes[i].Paths, probes[i].DopplerHz = paths, dopplerHz
		}
		return probes
	}
}

// Crowd draws four probes, the weakest at 10 dB and the others up to 10 dB above it.
func Crowd(random *rand.Rand) []Probe {
	probes := []Probe{Anywhere(random, 10), Anywhere(random, 20)}
	return append(probes, Anywhere(random, 10+10*random.Float64()), Anywhere(random, 10+10*random.Float64()))
}

// Slots makes one access slot after another. Its samples run from a little before each
// slot's start, so that all of a slot's probes but their very ends lie in one buffer.
type Slots struct {
	Random *rand.Rand
	Noise  *channel.Noise // nil for none

	config         access.Config
	slot           systime.Chips
	samples, probe []complex64
}

// NewSlots starts at the first slot of Today.
func NewSlots(config access.Config, seed uint64) *Slots {
	length := int(config.Slot().Samples()) + spillSamples
	return &Slots{
		Random: rand.New(rand.NewPCG(seed, 1)), Noise: channel.NewNoise(seed),
		config: config, slot: Today.Ceil(config.Slot()), samples: make([]complex64, length), probe: make([]complex64, length),
	}
}

// First returns the time of the first sample that Next will give.
func (s *Slots) First() int64 { return s.slot.Samples() - LeadSamples }

// Next returns the samples of the next slot, valid until the next call, and the time of the first.
func (s *Slots) Next(probes ...Probe) ([]complex64, int64) {
	length, first := int(s.config.Slot().Samples()), s.First()
	clear(s.samples[copy(s.samples, s.samples[length:]):])
	for _, p := range probes {
		probe := must(access.NewProbe(s.config, p.Message, s.slot))
		way := must(channel.New(channel.Config{
			SampleRate:   float64(systime.SampleRate),
			DelaySamples: float64(probe.FirstSample()-first) + p.DelayChips*systime.SamplesPerChip,
			GainDB:       p.EbN0dB - decibels(float64(systime.SampleRate)/4800),
			FreqHz:       p.FreqHz, Paths: p.Paths, DopplerHz: p.DopplerHz, Seed: s.Random.Uint64(),
		}))
		n := must(probe.Read(s.probe))
		way.Add(s.samples[:n], s.probe[:n])
		way.Drain(s.samples[n:])
	}
	if s.Noise != nil {
		s.Noise.Add(s.samples[:length], 1)
	}
	s.slot += s.config.Slot()
	return s.samples[:length], first
}

// NewListener returns a receiver of ShortSlots.
func NewListener(windowChips int) *access.Receiver {
	return must(access.NewReceiver(access.ReceiverConfig{Config: ShortSlots, WindowChips: windowChips}))
}

// SendProbes gives a receiver of ShortSlots so many slots. A message that is
// reported twice, or was never sent, counts as wrong.
func SendProbes(receiver *access.Receiver, seed uint64, slots int, draw Draw) (t Tally) {
	air, waiting := NewSlots(ShortSlots, seed), map[string]bool{}
	found := func(c *access.Capsule) {
		if !waiting[string(c.Message)] {
			t.Wrong++
		}
		delete(waiting, string(c.Message))
	}
	for slot := range slots + 1 {
		var probes []Probe
		if slot < slots {
			probes = draw(air.Random)
		}
		for _, p := range probes {
			waiting[string(p.Message)] = true
			t.Sent++
		}
		samples, first := air.Next(probes...)
		receiver.Process(samples, first, found)
	}
	t.Lost = len(waiting)
	return t
}
