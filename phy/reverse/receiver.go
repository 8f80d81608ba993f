package reverse

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cdma1x/cdma1x/phy/access"
)

// MaxChannels is the most channels that a receiver has open at once.
const MaxChannels = 128

const (
	peakStride   = 13
	infinityBits = 0x7F800000
)

// ReceiverConfig describes a cell's receiver.
type ReceiverConfig struct {
	Access access.ReceiverConfig
	// Workers is how many goroutines may share the traffic channels, up to MaxChannels.
	// Zero means one: that of Process. The results do not depend on it.
	Workers int
}

// Receiver is the whole reverse link of a cell: its access channel and the traffic
// channels that are open, behind one matched filter. It takes samples at any
// level, allocates nothing in steady state, and gives the same results however
// the samples are cut into blocks. It is not safe for concurrent use.
type Receiver struct {
	access *access.Receiver
	bank   *bank
	peak   uint32 // the bits of a magnitude, which order as it does
}

// NewReceiver returns a receiver that starts at the first samples it is given.
func NewReceiver(config ReceiverConfig) (*Receiver, error) {
	if config.Workers < 0 || config.Workers > MaxChannels {
		return nil, fmt.Errorf("%d workers are not valid (valid: 1-%d)", config.Workers, MaxChannels)
	}
	listener, err := access.NewReceiver(config.Access)
	if err != nil {
		return nil, err
	}
	r := &Receiver{access: listener, bank: newBank(max(config.Workers, 1))}
	listener.Share(r.bank)
	return r, nil
}

// SetWorkers changes how many goroutines are used, kept from 1 to the configuration's Workers.
func (r *Receiver) SetWorkers(workers int) {
	r.bank.crew.workers = min(max(workers, 1), len(r.bank.crew.tools))
}

// Open starts the search for a channel's handset. A channel can be opened once.
func (r *Receiver) Open(c *Channel) error {
	switch {
	case c.opened:
		return errors.New("the reverse traffic channel has been opened before: make a new one")
	case !slices.Contains(r.bank.channels[:], nil):
		return fmt.Errorf("%d reverse traffic channels are open already: close one first", MaxChannels)
	}
	c.opened = true
	r.bank.channels[slices.Index(r.bank.channels[:], nil)] = c
	return nil
}

// Close ends a channel, whose sink hears no more. One that is not open is ignored.
func (r *Receiver) Close(c *Channel) {
	if at := slices.Index(r.bank.channels[:], c); at >= 0 && c != nil {
		r.bank.channels[at], c.closed = nil, true
	}
}

// Process takes any number of samples, the first at System Time firstSample (in
// samples). It calls found for each access capsule, as [access.Receiver.Process]
// does, and the sinks of the open channels. Channels keep their fingers across a
// gap in time.
func (r *Receiver) Process(samples []complex64, firstSample int64, found func(*access.Capsule)) {
	for n := 0; n < len(samples); n += peakStride {
		if level := max(math.Float32bits(real(samples[n]))<<1, math.Float32bits(imag(samples[n]))<<1) >> 1; level <= infinityBits {
			r.peak = max(r.peak, level)
		}
	}
	r.access.Process(samples, firstSample, found)
	r.bank.catchUp()
}

// Flush reports the capsules that the end of the samples leaves waiting.
func (r *Receiver) Flush(found func(*access.Capsule)) {
	r.access.Flush(found)
	r.bank.catchUp()
}

// Peak returns the greatest I or Q magnitude since it was last called, out of
// every 13th sample. A radio clips at 1: from about 0.7, lower the handsets' power.
func (r *Receiver) Peak() float32 {
	peak := math.Float32frombits(r.peak)
	r.peak = 0
	return peak
}
