// Package pulse holds the baseband filter of both links, at 4 samples a chip,
// and the base station's phase equaliser.
package pulse

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/cdma1x/cdma1x/phy/systime"
)

// firstHalf is h(0) to h(23) of C.S0002; h(47-k) = h(k).
var firstHalf = [...]float32{
	-0.025288315, -0.034167931, -0.035752323, -0.016733702, 0.021602514, 0.064938487,
	0.091002137, 0.081894974, 0.037071157, -0.021998074, -0.060716277, -0.051178658,
	0.007874526, 0.084368728, 0.126869306, 0.094528345, -0.012839661, -0.143477028,
	-0.211829088, -0.140513128, 0.094601918, 0.441387140, 0.785875640, 1.0,
}

// Taps returns the standard's 48 taps. Their peak lies between two samples,
// 23.5 from the first.
func Taps() []float32 {
	secondHalf := firstHalf
	slices.Reverse(secondHalf[:])
	return slices.Concat(firstHalf[:], secondHalf[:])
}

// Shape is a pulse that peaks on a sample, a whole number of chips from its
// first tap, so that a transmitter can remove the delay exactly.
type Shape struct {
	// Taps are a whole number of chips long. Their energy is 4: uncorrelated
	// chips of unit power give samples of unit power.
	Taps []float32
	// Delay is the time from the first tap to the peak.
	Delay systime.Chips
}

// Centred returns the standard's pulse, moved by half a sample.
func Centred() Shape { return centred().clone() }

// Equalised returns the standard's pulse as it leaves the phase equaliser.
func Equalised() Shape { return equalised().clone() }

func (s Shape) clone() Shape { return Shape{slices.Clone(s.Taps), s.Delay} }

var centred = sync.OnceValue(func() Shape {
	return design(7, 14, func(float64) complex128 { return 1 })
})

// equaliserDelaySamples is how much later the pulse peaks after the equaliser.
const equaliserDelaySamples = 1.7 * systime.SamplesPerChip

var equalised = sync.OnceValue(func() Shape {
	return design(8, 18, func(cyclesPerSample float64) complex128 {
		const alpha, centreHz = 1.36, 315e3
		w := cyclesPerSample * float64(systime.SampleRate) / centreHz
		allPass := complex(1-w*w, -alpha*w) / complex(1-w*w, alpha*w)
		return allPass * cmplx.Rect(1, 2*math.Pi*cyclesPerSample*equaliserDelaySamples)
	})
})

// design samples the standard's pulse, passed through a further filter, by way
// of its spectrum.
func design(delay, length systime.Chips, filter func(cyclesPerSample float64) complex128) Shape {
	const points = 128 // from 0 to half the sample rate
	taps := make([]float64, length.Samples())
	for k := range points {
		f := (float64(k) + 0.5) / (2 * points)
		var gain float64
		for n, h := range firstHalf {
			gain += float64(h) * math.Cos(2*math.Pi*f*(23.5-float64(n)))
		}
		// Tapering far inside the stop band keeps the moved pulse short.
		if f > 0.25 {
			gain *= math.Pow(math.Sin(2*math.Pi*f), 2)
		}
		term := complex(gain, 0) * filter(f) * cmplx.Rect(1, -2*math.Pi*f*float64(delay.Samples()))
		turn := cmplx.Rect(1, 2*math.Pi*f)
		for n := range taps {
			taps[n] += real(term)
			term *= turn
		}
	}
	var energy float64
	for _, h := range taps {
		energy += h * h
	}
	shape := Shape{Taps: make([]float32, len(taps)), Delay: delay}
	for n, h := range taps {
		shape.Taps[n] = float32(h * math.Sqrt(systime.SamplesPerChip/energy))
	}
	return shape
}
