package evrc

import (
	"math"
	"math/rand/v2"
)

// DecoderConfig describes a decoder. The zero value is the standard's.
type DecoderConfig struct {
	// NoPostfilter leaves the speech as it was synthesised, for comparing waveforms.
	NoPostfilter bool
}

// Decoder turns one stream of packets into speech. It is not safe for concurrent use.
type Decoder struct {
	config DecoderConfig
	noise  *rand.Rand

	lsps       lsps
	delay      int
	excitation excitation
	synthesis  memory
	postfilter postfilter

	lastGood goodFrame
	erased   bool // the frame before was
	fade     float64
	nulls    int // packets of null traffic in a row
	muted    bool
}

// goodFrame is what concealment and repair go by.
type goodFrame struct {
	rate                 Rate
	pitchGain, pulseGain float64 // means
	noiseAmplitude       float64
	excitation           excitation
}

const (
	startDelay  = 40
	nullsToMute = 3
)

// NewDecoder returns a decoder at the start of a stream.
func NewDecoder(config DecoderConfig) *Decoder {
	return &Decoder{
		config: config, noise: rand.New(rand.NewPCG(3, 14)),
		lsps: startLSPs(), delay: startDelay, fade: 1, lastGood: goodFrame{rate: Eighth},
	}
}

// Decode gives the next frame, whatever the packet holds. It reports false if
// the packet was of no use, and the frame was made up from those before it.
func (d *Decoder) Decode(dst *Frame, p Packet) bool {
	clear(p.Bits[p.Rate.Octets():])
	if p == NullTraffic() {
		d.nulls++
	} else {
		d.nulls = 0
	}
	f, w, good := d.read(p)
	if good {
		d.decode(dst, p.Rate, &f, &w)
	} else {
		d.conceal(dst)
	}
	d.erased = !good
	if d.muted = !good && (d.muted || d.nulls >= nullsToMute); d.muted {
		*dst = Frame{}
	}
	return good
}

// read applies the checks that catch a packet whose rate was mistaken.
func (d *Decoder) read(p Packet) (f fields, w lsps, good bool) {
	switch {
	case p.Rate != Full && p.Rate != Half && p.Rate != Eighth,
		p == Packet{Rate: p.Rate},
		p == NullTraffic(),
		p.Rate == Eighth && !d.erased && d.lastGood.rate == Full:
		return f, w, false
	}
	f = unpack(p)
	w = codebookOf(p.Rate).lookUp(f.lsp)
	inRange := func(delay int) bool { return minDelay <= delay && delay <= maxDelay }
	return f, w, w.rising() && inRange(f.currentDelay()) && (f.delayStep == 0 || inRange(f.previousDelay()))
}

func (f *fields) currentDelay() int  { return int(f.delay) + minDelay }
func (f *fields) previousDelay() int { return f.currentDelay() - (int(f.delayStep) - delayStepBias) }

func (d *Decoder) decode(dst *Frame, rate Rate, f *fields, w *lsps) {
	if d.erased && f.delayStep != 0 {
		d.repair(f.previousDelay())
	}
	good := goodFrame{rate: rate, pitchGain: d.lastGood.pitchGain, pulseGain: d.lastGood.pulseGain}
	if rate != Eighth {
		good.pitchGain, good.pulseGain = 0, 0
	}
	for m := range subframes {
		start, end := subframe(m)
		a := interpolate(&d.lsps, w, m)
		if d.erased && f.transition == 1 {
			a = a.widened(0.75)
		}
		lag := 0
		if rate == Eighth {
			amplitude := math.Pow(10, noiseLevels[f.energy][m])
			good.noiseAmplitude += amplitude / subframes
			d.exciteWithNoise(amplitude, end-start)
		} else {
			s, c := &f.subframes[m], glide(d.delay, f.currentDelay(), m)
			lag = c.lag()
			d.excitation.predict(c, end-start)
			d.excitation.excite(rate, s, lag, end-start)
			good.pitchGain += pitchGains[s.pitchGain] / subframes
			good.pulseGain += pulseGainsOf(rate)[s.pulseGain] / subframes
			d.fade = min(1, d.fade+0.2)
		}
		d.sound(dst[start:end], rate, &a, lag, 0)
	}
	d.lsps = *w
	if rate != Eighth {
		d.delay = f.currentDelay()
	}
	good.excitation = d.excitation
	d.lastGood = good
}

func (d *Decoder) exciteWithNoise(amplitude float64, length int) {
	x := d.excitation.room(length)
	for n := range x {
		x[n] = amplitude * d.noise.NormFloat64()
	}
}

// sound turns the newest subframe of excitation into speech. The hiss that it
// adds stays out of the adaptive codebook.
func (d *Decoder) sound(dst []int16, rate Rate, a *predictor, lag int, hiss float64) {
	var buffer [maxSubframe]float64
	s := buffer[:copy(buffer[:], d.excitation.room(len(dst)))]
	d.excitation.advance(len(dst))
	if hiss > 0 {
		for n := range s {
			s[n] += hiss * d.noise.NormFloat64()
		}
	}
	a.synthesise(s, &d.synthesis)
	if !d.config.NoPostfilter {
		d.postfilter.filter(s, rate, a, lag)
	}
	for n, v := range s {
		dst[n] = int16(saturate(math.Floor(v+0.5), math.MinInt16, math.MaxInt16))
	}
	// A pitch gain above 1, kept up by a stream that no encoder made, would grow without bound.
	const limit = 1e9
	for n, v := range d.excitation[pastSamples-len(dst) : pastSamples] {
		d.excitation[pastSamples-len(dst)+n] = saturate(v, -limit, limit)
	}
}

func saturate(v, low, high float64) float64 {
	switch {
	case v < low:
		return low
	case v > high:
		return high
	}
	return v
}
