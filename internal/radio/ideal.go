package radio

import (
	"context"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// InSoftware returns the same settings on a perfect 12-bit radio that hears
// only itself. It touches no device, and runs as fast as it is read.
func (c Config) InSoftware() Config {
	c = c.Looped()
	c.Transmit, c.DelaySamples = true, 0
	c.Open = func(_ context.Context, config hw.Config) (hw.Device, error) {
		return &ideal{ring: make([]int16, 2*(config.SampleRate/8))}, nil
	}
	return c
}

type ideal struct {
	ring []int16 // what is written ahead, by timestamp
	now  int
}

const idealScale = 2048

// at returns the ring's words for up to n samples, stopping where it wraps.
func (d *ideal) at(timestamp, n int) []int16 {
	words := d.ring[2*timestamp%len(d.ring):]
	return words[:min(2*n, len(words))]
}

func (d *ideal) Read(samples []complex64) (int, sdr.Timestamp, error) {
	words := d.at(d.now, len(samples))
	n := len(words) / 2
	vec.FromInt16(samples[:n], words, 1.0/idealScale)
	clear(words)
	d.now += n
	return n, sdr.Timestamp(d.now - n), nil
}

func (d *ideal) Write(samples []complex64, at sdr.Timestamp) error {
	for done := max(d.now-int(at), 0); done < len(samples); {
		words := d.at(int(at)+done, len(samples)-done)
		vec.Quantise(words, vec.Floats(samples[done:][:len(words)/2]), idealScale, idealScale-1)
		done += len(words) / 2
	}
	return nil
}

func (d *ideal) Info() hw.Info         { return hw.Info{Name: "a loop in software", Lockstep: true} }
func (d *ideal) Faults() hw.Faults     { return hw.Faults{} }
func (d *ideal) Locked() (bool, error) { return true, nil }
func (d *ideal) Close() error          { return nil }
