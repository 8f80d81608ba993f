package evrc

import "math"

// Encoder turns one stream of speech into packets. It is not safe for concurrent use.
type Encoder struct {
	highpass highpass
	speech   [FrameSamples + LookaheadSamples]float64
	rate     rateDecision

	exactLSPs     lsps
	predictorGain float64
	weighted      weightedSpeech
	weightedPast  weightingMemory
	errorPast     weightingMemory
	search        pulseSearch

	// These follow the decoder's.
	lsps       lsps
	delay      int
	excitation excitation
	synthesis  memory
}

// NewEncoder returns an encoder at the start of a stream.
func NewEncoder() *Encoder {
	return &Encoder{rate: rateDecision{noise: startNoise}, exactLSPs: startLSPs(), lsps: startLSPs(), delay: startDelay}
}

// EncodeAll codes a whole recording, with no lag: packet n stands for the
// samples from n*FrameSamples on. Silence fills the last.
func EncodeAll(speech []int16, limits Limits) []Packet {
	e := NewEncoder()
	packets := make([]Packet, (len(speech)+FrameSamples-1)/FrameSamples)
	var frame Frame
	speech = speech[copy(frame[:LookaheadSamples], speech):]
	e.highpass.filter(e.speech[FrameSamples:], frame[:LookaheadSamples])
	for i := range packets {
		frame = Frame{}
		speech = speech[copy(frame[:], speech):]
		packets[i] = e.Encode(&frame, limits)
	}
	return packets
}

// Encode takes the next frame, and codes the one that ends LookaheadSamples earlier.
func (e *Encoder) Encode(src *Frame, limits Limits) Packet {
	copy(e.speech[:], e.speech[FrameSamples:])
	e.highpass.filter(e.speech[LookaheadSamples:], src[:])
	rate := e.rate.decide(e.speech[:], limits)

	var f fields
	weightings := e.analyse(&f)
	book := codebookOf(rate)
	f.lsp = book.quantise(&e.exactLSPs)
	w := book.lookUp(f.lsp)
	var predictors [subframes]predictor
	for m := range predictors {
		predictors[m] = interpolate(&e.lsps, &w, m)
	}
	e.lsps = w

	if rate == Eighth {
		e.encodeNoise(&f, &predictors)
	} else {
		delay := e.weighted.bestDelay(e.delay)
		f.delay = uint16(delay - minDelay)
		if !jumps(e.delay, delay) {
			f.delayStep = uint16(delay - e.delay + delayStepBias)
		}
		for m := range f.subframes {
			start, end := subframe(m)
			f.subframes[m] = e.encodeSubframe(e.speech[start:end], rate, &predictors[m], &weightings[m], glide(e.delay, delay, m))
		}
		e.delay = delay
	}

	// A decoder erases these two.
	switch f.pack(rate) {
	case NullTraffic():
		f.energy = 127
	case Packet{Rate: rate}:
		f.energy, f.subframes[subframes-1].pulseGain = 128, 1
	}
	return f.pack(rate)
}

// analyse finds the frame's spectrum, and weights its speech by that.
func (e *Encoder) analyse(f *fields) (weightings [subframes]weighting) {
	a := fitPredictor(e.speech[LookaheadSamples:])
	gain := a.gain()
	if gain > 10*e.predictorGain {
		f.transition = 1
	}
	e.predictorGain = gain

	previous := e.exactLSPs
	a = a.widened(0.994)
	if w, ok := a.toLSPs(); ok {
		e.exactLSPs = w
	}
	copy(e.weighted[:], e.weighted[FrameSamples:])
	weighted := e.weighted[pastSamples:]
	copy(weighted, e.speech[:])
	for m := range weightings {
		start, end := subframe(m)
		weightings[m] = newWeighting(interpolate(&previous, &e.exactLSPs, m))
		weightings[m].filter(weighted[start:end], &e.weightedPast)
	}
	return weightings
}

func (e *Encoder) encodeSubframe(speech []float64, rate Rate, a *predictor, w *weighting, c contour) (f subframeFields) {
	length := len(speech)
	var buffers [3][maxSubframe]float64
	target, response, pitch := buffers[0][:length], buffers[1][:length], buffers[2][:length]
	// weigh turns excitation into the weighted error that it leaves, given the filters' past.
	weigh := func(x []float64, synthesis *memory, past *weightingMemory) {
		a.synthesise(x, synthesis)
		for n := range x {
			x[n] = speech[n] - x[n]
		}
		w.filter(x, past)
	}
	fromRest := func(x []float64) {
		a.synthesise(x, new(memory))
		w.filter(x, new(weightingMemory))
	}

	synthesis, past := e.synthesis, e.errorPast
	weigh(target, &synthesis, &past)

	copy(pitch, e.excitation.predict(c, length))
	fromRest(pitch)
	f.pitchGain = nearest(pitchGains[:], match{dot(target, pitch), dot(pitch, pitch)})
	pitchGain := pitchGains[f.pitchGain]
	for n := range target {
		target[n] -= pitchGain * pitch[n]
	}

	response[0] = 1
	fromRest(response)
	sharpen(response, c.lag(), pitchGain)
	e.search.prepare(target, response)
	var found match
	if rate == Full {
		f.shape, found = e.search.full()
	} else {
		f.shape, found = e.search.half()
	}
	f.pulseGain = nearest(pulseGainsOf(rate), found)

	copy(target, e.excitation.excite(rate, &f, c.lag(), length))
	e.excitation.advance(length)
	weigh(target, &e.synthesis, &e.errorPast)
	return f
}

// nearest picks from rising gains the one that leaves the least error.
func nearest(gains []float64, m match) (index uint16) {
	for int(index) < len(gains)-1 && 2*m.correlation > (gains[index]+gains[index+1])*m.energy {
		index++
	}
	return index
}

// encodeNoise sends only the level of the background.
func (e *Encoder) encodeNoise(f *fields, predictors *[subframes]predictor) {
	var levels [subframes]float64
	for m := range levels {
		start, end := subframe(m)
		power := dot(e.speech[start:end], e.speech[start:]) / float64(end-start)
		levels[m] = math.Log10(max(power/predictors[m].gain(), 1e-2)) / 2
	}
	least := math.Inf(1)
	for index, row := range &noiseLevels {
		sum := 0.0
		for m, level := range row {
			sum += (level - levels[m]) * (level - levels[m])
		}
		if sum < least {
			least, f.energy = sum, uint16(index)
		}
	}
	// The far end's noise is unknown, so nothing can be predicted from it.
	e.excitation, e.errorPast = excitation{}, weightingMemory{}
	copy(e.synthesis[:], e.speech[FrameSamples-order:])
}
