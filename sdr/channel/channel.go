// Package channel models what the air does to a signal: delay, gain, frequency
// offset, multipath, Rayleigh fading and white noise.
//
// One seed gives one result, but for rounding, however the stream is cut into
// calls. Nothing allocates after construction, and no type is safe for
// concurrent use.
package channel

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

// Limits of a [Config].
const (
	maxDelaySamples = 1 << 20
	maxPaths        = 64
	maxGainDB       = 200
)

// chunk is how many samples are filtered at a time, to stay in the first-level cache.
const chunk = 1024

// Config describes a channel. With only SampleRate set, it changes nothing.
type Config struct {
	SampleRate float64 // samples a second

	// DelaySamples is the whole delay, from 0 to 2^20: the channel adds none of
	// its own. A whole number is exact. A fraction is interpolated for signals
	// within ±SampleRate/6, as cdma2000 is at four samples a chip, with an error
	// 70 dB down. Below 3 samples the interpolator has fewer later samples than
	// earlier ones to work from, and its error is 50 dB down at worst.
	DelaySamples float64

	// GainDB is the gain in mean power, over all paths together. -Inf mutes.
	GainDB float64

	// FreqHz is the offset of the carrier. The sample clock has none.
	FreqHz float64

	// Paths lists up to 64 echoes. None means one path with no further delay.
	// Paths that do not fade arrive in phase.
	Paths []Path

	// DopplerHz, if not zero, makes each path fade on its own with a Rayleigh
	// envelope and the classical spectrum of this greatest Doppler shift.
	DopplerHz float64

	Seed uint64 // chooses the fading
}

// Path is one way through a channel.
type Path struct {
	DelaySamples float64 // added to the channel's delay
	GainDB       float64 // relative to the other paths: their powers are scaled to add up to 1
}

// Channel passes a stream of samples.
type Channel struct {
	paths   []path
	gain    float32
	rotator *vec.Rotator
	now     int64 // samples passed so far

	// line holds the last Tail() samples, then room for as many new ones.
	line    []complex64
	ringing int // samples until the last input has left the line
	scratch [chunk]complex64
}

type path struct {
	delay
	amplitude float32
	fading    *fading // nil if steady
}

// New returns a channel that has heard only silence.
func New(config Config) (*Channel, error) {
	if len(config.Paths) == 0 {
		config.Paths = []Path{{}}
	}
	if err := config.check(); err != nil {
		return nil, err
	}
	c := &Channel{rotator: vec.NewRotator(config.FreqHz / config.SampleRate)}
	c.SetGainDB(config.GainDB)
	var power float64
	for _, p := range config.Paths {
		power += math.Pow(10, p.GainDB/10)
	}
	random := rand.New(rand.NewChaCha8(expandSeed(config.Seed, "fading")))
	tail := 0
	for _, p := range config.Paths {
		next := path{
			delay:     newDelay(config.DelaySamples + p.DelaySamples),
			amplitude: float32(math.Sqrt(math.Pow(10, p.GainDB/10) / power)),
		}
		if config.DopplerHz > 0 {
			next.fading = newFading(config.DopplerHz/config.SampleRate, random)
		}
		c.paths = append(c.paths, next)
		tail = max(tail, next.oldest)
	}
	c.line = make([]complex64, 2*tail)
	return c, nil
}

// check is written so that NaN fails every test.
func (c Config) check() error {
	switch {
	case !(c.SampleRate > 0 && c.SampleRate <= math.MaxFloat64):
		return fmt.Errorf("the sample rate of a channel must be above 0, not %v", c.SampleRate)
	case !(c.GainDB <= maxGainDB):
		return fmt.Errorf("a channel gain of %v dB is not valid (at most %d)", c.GainDB, maxGainDB)
	case !(math.Abs(c.FreqHz) <= c.SampleRate/2):
		return fmt.Errorf("a frequency offset of %v Hz is not valid (within ±%.0f, half the sample rate)", c.FreqHz, c.SampleRate/2)
	case !(c.DopplerHz >= 0 && c.DopplerHz <= c.SampleRate/knotsPerCycle):
		return fmt.Errorf("a Doppler shift of %v Hz is not valid (0 to %.0f)", c.DopplerHz, c.SampleRate/knotsPerCycle)
	case len(c.Paths) > maxPaths:
		return fmt.Errorf("a channel has at most %d paths, not %d", maxPaths, len(c.Paths))
	}
	for i, p := range c.Paths {
		if total := c.DelaySamples + p.DelaySamples; !(total >= 0 && total <= maxDelaySamples) {
			return fmt.Errorf("a delay of %v samples on path %d is not valid (0 to %d)", total, i+1, maxDelaySamples)
		}
		if !(math.Abs(p.GainDB) <= maxGainDB) {
			return fmt.Errorf("a gain of %v dB on path %d is not valid (within ±%d)", p.GainDB, i+1, maxGainDB)
		}
	}
	return nil
}

// SetGainDB changes the gain from the next output sample on.
func (c *Channel) SetGainDB(gainDB float64) { c.gain = float32(math.Pow(10, gainDB/20)) }

// Tail returns for how many samples the output goes on after the input ends.
func (c *Channel) Tail() int { return len(c.line) / 2 }

// Add passes src through the channel and adds what comes out to dst. It panics
// unless they have one length. They must not overlap.
func (c *Channel) Add(dst, src []complex64) {
	if len(dst) != len(src) {
		panic("channel: the lengths of the slices do not match")
	}
	if len(src) == 0 {
		return
	}
	// Only the first outputs reach back into the line. The rest read src in place.
	tail := c.Tail()
	head := copy(c.line[tail:], src)
	c.emit(dst[:head], c.line)
	c.emit(dst[head:], src)
	if len(src) > tail {
		copy(c.line, src[len(src)-tail:])
	} else {
		copy(c.line[:tail], c.line[head:])
	}
	c.ringing = tail
}

// Drain passes len(dst) samples of silence, and adds to dst what was still on
// its way. Once that is out it costs as little as Skip.
func (c *Channel) Drain(dst []complex64) {
	n := min(len(dst), c.ringing)
	clear(c.line[c.Tail():][:n])
	c.emit(dst[:n], c.line)
	c.shiftInSilence(n)
	c.Skip(len(dst) - n)
}

// Skip passes n samples of silence and discards the output. Fading and the
// carrier's phase move on. The cost does not grow with n.
func (c *Channel) Skip(n int) {
	if n < 0 {
		panic("channel: cannot skip backwards")
	}
	c.shiftInSilence(min(n, c.ringing))
	c.rotator.Skip(n)
	c.now += int64(n)
}

func (c *Channel) shiftInSilence(n int) {
	if n > 0 {
		past := c.line[:c.Tail()]
		clear(past[copy(past, past[n:]):])
		c.ringing -= n
	}
}

// emit adds the next outputs to dst. input starts Tail() samples before the first.
func (c *Channel) emit(dst, input []complex64) {
	for start := 0; start < len(dst); start += chunk {
		out := dst[start:min(start+chunk, len(dst))]
		for i := range c.paths {
			p := &c.paths[i]
			c.addPath(out, p.apply(c.scratch[:len(out)], input[start+c.Tail()-p.oldest:]), p)
			c.rotator.Skip(-len(out))
		}
		c.rotator.Skip(len(out))
		c.now += int64(len(out))
	}
}

func (c *Channel) addPath(dst, delayed []complex64, p *path) {
	amplitude := complex(c.gain*p.amplitude, 0)
	if p.fading == nil {
		c.rotator.Add(dst, delayed, amplitude, 0)
		return
	}
	for done := 0; done < len(dst); {
		gain, slope, n := p.fading.segment(c.now + int64(done))
		n = min(n, len(dst)-done)
		c.rotator.Add(dst[done:][:n], delayed[done:][:n], amplitude*gain, amplitude*slope)
		done += n
	}
}
