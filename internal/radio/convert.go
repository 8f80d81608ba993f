package radio

import (
	"math"
	"math/big"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/resample"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	cellRate = int64(systime.SampleRate)
	// The most samples converted at a time.
	chunkSamples = 1 << 14
	passbandHz   = 1e6
)

// ratio is two sample rates in lowest terms: in samples last as long as out.
type ratio struct{ in, out int64 }

func newRatio(inRate, outRate int64) ratio {
	lowest := big.NewRat(inRate, outRate)
	return ratio{lowest.Num().Int64(), lowest.Denom().Int64()}
}

func mod(n, m int64) int64 { return (n%m + m) % m }

// convert returns the output's timestamp at or just before the input's.
func (r ratio) convert(at int64) int64 {
	past := mod(at, r.in)
	return (at-past)/r.in*r.out + past*r.out/r.in
}

// converter changes the rate of timestamped samples. After a jump it starts
// afresh where the two rates' samples coincide, so that no time is rounded.
type converter struct {
	ratio
	resampler       *resample.Resampler
	running         bool
	nextIn, nextOut int64
	buffer          []complex64
}

func newConverter(inRate, outRate int64) (*converter, error) {
	resampler, err := resample.New(resample.Config{InputRate: float64(inRate), OutputRate: float64(outRate), PassbandHz: passbandHz})
	if err != nil {
		return nil, err
	}
	return &converter{ratio: newRatio(inRate, outRate), resampler: resampler, buffer: make([]complex64, resampler.MaxOutput(chunkSamples))}, nil
}

// process takes up to chunkSamples. The samples that it returns are valid until the next call.
func (c *converter) process(samples []complex64, at int64) ([]complex64, int64) {
	if !c.running || at != c.nextIn {
		skip := mod(-at, c.in)
		if c.running = skip < int64(len(samples)); !c.running {
			return nil, 0
		}
		c.resampler.Reset()
		samples, at = samples[skip:], at+skip
		c.nextOut = c.convert(at)
	}
	converted, first := c.resampler.Process(c.buffer[:0], samples), c.nextOut
	c.nextIn, c.nextOut = at+int64(len(samples)), first+int64(len(converted))
	return converted, first
}

// mixer shifts samples in frequency. Its phase follows from the timestamp alone,
// so a gap does not turn the carrier.
type mixer struct {
	hz, rate int64
	rotator  *vec.Rotator
}

func newMixer(hz, rate int64) mixer {
	return mixer{hz, rate, vec.NewRotator(float64(hz) / float64(rate))}
}

func (m mixer) mix(samples []complex64, at int64) {
	if m.hz != 0 {
		m.rotator.SetPhase(float64(mod(mod(at, m.rate)*m.hz, m.rate)) / float64(m.rate))
		m.rotator.Rotate(samples, samples)
	}
}

// Bit patterns of float32 magnitudes, which compare as the numbers do. NaN's is above them all.
var (
	fullScale = math.Float32bits(1)
	// A 12-bit converter's last step is just under full scale.
	nearFullScale = math.Float32bits(0.999)
	absurd        = math.Float32bits(1e6)
)

func magnitude(v float32) uint32 { return math.Float32bits(v) &^ (1 << 31) }

// saturate holds each part within full scale, and returns how many samples were beyond it.
func saturate(samples []complex64) (clipped int64) {
	for i, s := range samples {
		if max(magnitude(real(s)), magnitude(imag(s))) > fullScale {
			samples[i] = complex(limit(real(s)), limit(imag(s)))
			clipped++
		}
	}
	return clipped
}

func limit(v float32) float32 {
	if math.IsNaN(float64(v)) {
		return 0
	}
	return max(-1, min(v, 1))
}

// inspect counts the samples at full scale, and zeroes those that would poison a filter.
func inspect(samples []complex64) (clipped int64) {
	for i, s := range samples {
		if peak := max(magnitude(real(s)), magnitude(imag(s))); peak >= nearFullScale {
			clipped++
			if peak > absurd {
				samples[i] = 0
			}
		}
	}
	return clipped
}
