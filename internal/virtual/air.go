// Package virtual is the air between a cell and virtual handsets.
package virtual

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

const (
	// The cell's noise floor, 40 dB under full scale.
	noisePower = 1e-4
	// Forward samples may be written this far ahead: 53 ms.
	forwardSamples = 1 << 18
)

// Config describes the air.
type Config struct {
	Handsets []Handset
	// ForwardPower is the mean power of the cell's common channels, against
	// which each handset's noise is set.
	ForwardPower float64
	Seed         uint64
	// Notify takes what the handsets observe, on the goroutine that calls Read.
	Notify func(event.Event)
}

// Handset is a virtual handset and its path to the cell.
type Handset struct {
	handset.Config
	PowerOn, PowerOff systime.Chips // after the air's start; a PowerOff of 0 is never

	DelayChips   float64 // there and back
	FreqHz       float64 // of its transmitter
	EbN0DB       float64 // of a first probe
	ForwardSNRDB float64
	DopplerHz    float64
	Paths        []channel.Path
}

// Air is an sdr.Radio with handsets at its antenna. They reach the cell only
// through samples. Its clock starts at 0, and runs as fast as it is read.
type Air struct {
	terminals []*terminal
	noise     *channel.Noise
	now       int64
	ring      []complex64 // the forward link, by timestamp
	forward   []complex64
	scratch   []complex64
}

// NewAir returns air that is silent until the cell writes.
func NewAir(config Config) (*Air, error) {
	a := &Air{noise: channel.NewNoise(config.Seed), ring: make([]complex64, forwardSamples)}
	for i, h := range config.Handsets {
		h.Seed = seedOf(config.Seed, i)
		t, err := newTerminal(h, config)
		if err != nil {
			return nil, fmt.Errorf("virtual handset %q: %w", h.Name, err)
		}
		a.terminals = append(a.terminals, t)
	}
	return a, nil
}

// seedOf leaves room after each handset's seed for those of its channels.
func seedOf(seed uint64, handset int) uint64 { return seed*0x9E3779B97F4A7C15 + uint64(handset+1)<<8 }

// Read lets the handsets live through len(samples), and returns what they send.
func (a *Air) Read(samples []complex64) (int, sdr.Timestamp, error) {
	n := min(len(samples), forwardSamples)
	samples = samples[:n]
	if len(a.forward) != n {
		a.forward, a.scratch = make([]complex64, n), make([]complex64, n)
	}
	for done := 0; done < n; {
		part := a.ringAt(a.now+int64(done), n-done)
		done += copy(a.forward[done:], part)
		clear(part)
	}
	clear(samples)
	for _, t := range a.terminals {
		t.step(a.now, a.forward, samples, a.scratch)
	}
	a.noise.Add(samples, noisePower)
	at := a.now
	a.now += int64(n)
	return n, sdr.Timestamp(at), nil
}

// Write implements sdr.Radio.
func (a *Air) Write(samples []complex64, at sdr.Timestamp) error {
	if int64(at)+int64(len(samples)) > a.now+forwardSamples {
		return fmt.Errorf("the virtual air holds only %d samples ahead", forwardSamples)
	}
	for done := max(a.now-int64(at), 0); done < int64(len(samples)); {
		done += int64(copy(a.ringAt(int64(at)+done, len(samples)-int(done)), samples[done:]))
	}
	return nil
}

// ringAt returns up to n samples of the ring, stopping where it wraps.
func (a *Air) ringAt(at int64, n int) []complex64 {
	first := int(at % forwardSamples)
	return a.ring[first:min(first+n, forwardSamples)]
}

// Close implements sdr.Radio.
func (a *Air) Close() error {
	for _, t := range a.terminals {
		t.phone.Close()
	}
	return nil
}
