package access_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	today        = uplink.Today
	frameSamples = int(systime.Frame) * systime.SamplesPerChip
	bitSamples   = systime.SampleRate / 4800
)

var cell = uplink.ShortSlots

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// record returns a slot with the given probes, and a frame more.
func record(a *uplink.Slots, probes ...uplink.Probe) ([]complex64, int64) {
	samples, first := a.Next(probes...)
	samples = slices.Clone(samples)
	rest, _ := a.Next()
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
