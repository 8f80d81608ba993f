// Package virtual is the air between a cell and virtual handsets.
package virtual

import (
	"fmt"
	"sync"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	// NoisePower is the cell's noise floor, 40 dB under full scale.
	NoisePower = 1e-4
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
	// Workers is how many goroutines share the handsets; 0 means Read's alone. The
	// samples and events are the same, but two handsets' Talkers may then run at once.
	Workers int
}

// Handset is a virtual handset and its path to the cell.
type Handset struct {
	handset.Config
	PowerOn, PowerOff systime.Chips // after the air's start; a PowerOff of 0 is never

	DelayChips   float64 // there and back
	FreqHz       float64 // of its transmitter
	EbN0DB       float64 // of a first probe, before any ReverseLossDB
	ForwardSNRDB float64 // before any PathLossDB
	DopplerHz    float64
	Paths        []channel.Path

	// PathLossDB weakens both directions. The open loop is ideal: the handset
	// makes up for all of it, as far as its greatest power allows.
	PathLossDB float64
	// ReverseLossDB weakens the reverse link alone, or below 0 strengthens it. The
	// open loop cannot see it, so it is left to further probes and the closed loop.
	ReverseLossDB float64

	// Script, if set, makes the signalling that stands in for a handset.Phone.
	Script func(handset.Modem) Signalling
}

// Signalling is what a handset has above its modem. *handset.Phone says what each method does.
type Signalling interface {
	Sync(now systime.Chips, octets []byte)
	Paging(start systime.Chips, octets []byte)
	ForwardFrame(start systime.Chips, frame traffic.Frame)
	ReverseFrame(start systime.Chips) (traffic.Frame, handset.Sending)
	Advance(now systime.Chips)
	Awake(now systime.Chips) bool
	Lost()
	PowerOff()
	Off() bool
	Close()
}

// Air is an sdr.Radio with handsets at its antenna. They reach the cell only
// through samples. Its clock starts at 0, and runs as fast as it is read.
type Air struct {
	terminals []*terminal
	noise     *channel.Noise
	now       int64
	ring      []complex64 // the forward link, by timestamp
	forward   []complex64
	workers   int
	notify    func(event.Event)

	mu       sync.Mutex
	handsets []Handset // with every change that Adjust has accepted
	posted   []func()
}

// NewAir returns air that is silent until the cell writes.
func NewAir(config Config) (*Air, error) {
	a := &Air{noise: channel.NewNoise(config.Seed), ring: make([]complex64, forwardSamples)}
	a.workers, a.notify = max(config.Workers, 1), config.Notify
	for i, h := range config.Handsets {
		h.Seed = seedOf(config.Seed, i)
		t, err := newTerminal(h, config.ForwardPower)
		if err != nil {
			return nil, fmt.Errorf("virtual handset %q: %w", h.Name, err)
		}
		a.terminals, a.handsets = append(a.terminals, t), append(a.handsets, h)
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
		a.forward = make([]complex64, n)
	}
	for done := 0; done < n; {
		part := a.ringAt(a.now+int64(done), n-done)
		done += copy(a.forward[done:], part)
		clear(part)
	}
	a.runPosted()
	a.stepTerminals()
	clear(samples)
	for _, t := range a.terminals {
		if len(t.arriving) > 0 {
			vec.AddScaled(samples, t.arriving, 1)
		}
		t.tell(a.notify)
	}
	a.noise.Add(samples, NoisePower)
	at := a.now
	a.now += int64(n)
	return n, sdr.Timestamp(at), nil
}

// stepTerminals leaves each handset's samples and events apart, to be taken in order.
func (a *Air) stepTerminals() {
	if a.workers == 1 {
		a.stepShare(0)
		return
	}
	var workers sync.WaitGroup
	for first := 1; first < a.workers; first++ {
		workers.Go(func() { a.stepShare(first) })
	}
	a.stepShare(0)
	workers.Wait()
}

func (a *Air) stepShare(first int) {
	for i := first; i < len(a.terminals); i += a.workers {
		a.terminals[i].step(a.now, a.forward)
	}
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
