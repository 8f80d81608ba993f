package fake

import (
	"context"
	"math"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/resample"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// NoisePower is that of a looped board's receiver, or of one with no air.
const NoisePower = 1e-6

// antenna takes samples from where the board is tuned to the carriers, and back.
type antenna struct {
	sent, heard    []complex64 // at the board's rate
	delayed        []complex64
	air            []complex64 // at the cell's
	up, down, leak *vec.Rotator
	inTune         bool
	toAir, fromAir *resample.Resampler
	noise          *channel.Noise

	handsets sdr.Radio
	airTime  sdr.Timestamp // of the handsets
	elapsed  int64         // at the cell's rate
	sight    *Sight
}

// centreHz follows UHD's signs for the mixer in the FPGA.
func (b *Board) centreHz(way int64) float64 {
	return b.settings[setting{"RF", way}] + float64(2*way-1)*b.settings[setting{"BB", way}]
}

func (b *Board) tune() {
	rate, forwardHz, reverseHz := b.rate(), float64(b.config.Carrier.ForwardHz), float64(b.config.Carrier.ReverseHz)
	if b.config.Loop != 0 {
		reverseHz = forwardHz
	}
	above, below := (b.centreHz(TX)-forwardHz)/rate, (reverseHz-b.centreHz(RX))/rate
	b.inTune = math.Abs(below) < 0.5
	b.up, b.down, b.leak = vec.NewRotator(above), vec.NewRotator(below), vec.NewRotator((b.settings[setting{"RF", TX}]-forwardHz)/rate)
	b.sent, b.delayed, b.noise = make([]complex64, 12288), make([]complex64, b.config.Delay), channel.NewNoise(1)
	if math.Abs(above) >= 0.5 && b.enabled[TX] {
		b.t.Errorf("the transmitter is at %.0f Hz, off the carrier", b.centreHz(TX))
	}
	// Only a rate that a driver has checked gets this far.
	b.toAir, _ = resample.New(resample.Config{InputRate: rate, OutputRate: float64(systime.SampleRate), PassbandHz: 1.5e6})
	b.fromAir, _ = resample.New(resample.Config{InputRate: float64(systime.SampleRate), OutputRate: rate, PassbandHz: 1.5e6})
}

// radiate returns what the receiver hears while the transmitter sends these samples.
func (b *Board) radiate(sent []complex64) []complex64 {
	b.up.Rotate(sent, sent)
	if b.config.Leak != 0 {
		b.heard = append(b.heard[:0], sent...)
		for i := range b.heard {
			b.heard[i] = complex(b.config.Leak, 0)
		}
		b.leak.Add(sent, b.heard, 1, 0)
	}
	if b.config.Loop != 0 {
		vec.Scale(sent, sent, complex(0, b.config.Loop))
		b.noise.Add(sent, NoisePower)
		b.delayed = append(b.delayed, sent...)
		b.elapsed += int64(len(sent))
	} else {
		b.air = b.toAir.Process(b.air[:0], sent)
		b.exchange(b.air)
		b.delayed = b.fromAir.Process(b.delayed, b.air) // the delay covers what the resamplers hold back
	}
	b.heard = append(b.heard[:0], b.delayed[:len(sent)]...)
	b.delayed = b.delayed[:copy(b.delayed, b.delayed[len(sent):])]
	if b.down.Rotate(b.heard, b.heard); !b.inTune {
		clear(b.heard)
	}
	return b.heard
}

// exchange replaces the forward link with the reverse link of the same time.
func (b *Board) exchange(samples []complex64) {
	if len(samples) == 0 {
		return
	}
	marking := b.sight != nil && len(b.sight.Forward) == 0
	if s := b.sight; s != nil {
		s.Forward = append(s.Forward, samples...)
	}
	if b.handsets == nil {
		clear(samples)
		b.noise.Add(samples, NoisePower)
	} else if err := b.handsets.Write(samples, b.airTime); err != nil {
		b.t.Error(err)
	} else if _, _, err := b.handsets.Read(samples); err != nil {
		b.t.Error(err)
	}
	if marking {
		samples[0], b.sight.At = MarkerLevel, b.elapsed
	}
	b.airTime, b.elapsed = b.airTime+sdr.Timestamp(len(samples)), b.elapsed+int64(len(samples))
}

// SetAir puts handsets at the antenna, whose time starts now, and closes any that were there.
func (b *Board) SetAir(handsets sdr.Radio) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.handsets != nil {
		_ = b.handsets.Close()
	}
	b.handsets, b.airTime = handsets, 0
}

// MarkerLevel is the height of the one sample that Watch puts on the reverse link.
const MarkerLevel = 0.9

// Sight is the forward link at the antenna, from the instant of a marker on.
type Sight struct {
	Forward []complex64
	At      int64 // the antenna's count of samples, which no fault disturbs
}

func (b *Board) await(ctx context.Context, done func() bool) {
	defer context.AfterFunc(ctx, func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.changed.Broadcast()
	})()
	for !done() && ctx.Err() == nil {
		b.changed.Wait()
	}
}

// Watch returns at least n samples, unless ctx ends first.
func (b *Board) Watch(ctx context.Context, n int) Sight {
	b.mu.Lock()
	defer b.mu.Unlock()
	sight := new(Sight)
	b.sight = sight
	b.await(ctx, func() bool { return len(sight.Forward) >= n })
	b.sight = nil
	return *sight
}

// Wait returns once the board has run for so long with no fault pending, or ctx has ended.
func (b *Board) Wait(ctx context.Context, d systime.Chips) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.await(ctx, func() bool { return b.next == "" })
	until := b.elapsed + d.Samples()
	b.await(ctx, func() bool { return b.elapsed >= until })
}
