package evrc

// Limits bounds the rate of a packet. The zero value leaves it to the speech.
type Limits struct {
	// Min is Full for tones and music, which would pass for background noise.
	Min Rate
	// Max is Half to leave room for signalling. It outranks Min. Eighth takes
	// effect a frame late after Full, since a decoder would erase it.
	Max Rate
}

// rateDecision tells speech from the background by its power.
type rateDecision struct {
	noise    float64
	hangover int
	last     Rate
}

const startNoise = 1e4

// decide takes a frame with its lookahead.
func (r *rateDecision) decide(speech []float64, limits Limits) Rate {
	frame, ahead := speech[:FrameSamples], speech[LookaheadSamples:]
	power := max(dot(frame, frame), dot(ahead, ahead)) / FrameSamples
	r.noise = max(4, min(power, 1.01*r.noise, 1e5))

	rate := Eighth
	switch {
	case power > 10*r.noise:
		rate, r.hangover = Full, 2
	case r.hangover > 0:
		rate = Full
		r.hangover--
	case power > 4*r.noise:
		rate = Half
	}
	rate = max(rate, min(limits.Min, Full))
	if limits.Max != Blank {
		rate = min(rate, limits.Max)
	}
	if rate == Quarter || rate == Eighth && r.last == Full {
		rate = Half
	}
	r.last = rate
	return rate
}
