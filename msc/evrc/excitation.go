package evrc

const (
	interpolatorReach = 8
	pastSamples       = maxDelay + interpolatorReach
)

// contour is the delay at the start and at the end of a subframe. It is single
// precision because other decoders' is, and ties in the phase should fall alike.
type contour struct{ from, to float32 }

// glide returns subframe m of the way from one frame's delay to the next's.
func glide(previous, current, m int) contour {
	if jumps(previous, current) {
		previous = current
	}
	at := func(edge int) float32 {
		f := [...]float32{0, 0.3313, 0.6625, 1}[edge]
		return float32((1-f)*float32(previous)) + float32(f*float32(current))
	}
	return contour{at(m), at(m + 1)}
}

func jumps(previous, current int) bool { return max(current-previous, previous-current) > maxDelayStep }

func (c contour) lag() int { return int((c.from+c.to)/2 + 0.5) }

// excitation is the adaptive codebook: what drove the synthesis filter lately,
// and then room for one subframe.
type excitation [pastSamples + maxSubframe]float64

// predict fills the room by repeating the past along c, and returns it.
func (e *excitation) predict(c contour, length int) []float64 {
	slope := (c.to - c.from) / float32(length)
	for n := range length {
		delay := c.from + float32(float32(n)*slope)
		whole := int(delay + 0.5)
		phase := int(float32((float32(whole)-delay+0.5)*8) + 0.5)
		if phase == len(delayInterpolator) {
			phase, whole = 0, whole-1
		}
		e[pastSamples+n] = dot(delayInterpolator[phase][:], e[pastSamples+n-whole-interpolatorReach:])
	}
	return e.room(length)
}

func (e *excitation) room(length int) []float64 { return e[pastSamples:][:length] }

// advance makes the subframe in the room part of the past.
func (e *excitation) advance(length int) {
	flushTiny(e.room(length))
	copy(e[:pastSamples], e[length:])
}

// excite scales the prediction in the room and adds a subframe's pulses to it.
func (e *excitation) excite(rate Rate, f *subframeFields, lag, length int) []float64 {
	pitchGain, pulseGain := pitchGains[f.pitchGain], pulseGainsOf(rate)[f.pulseGain]
	c := placePulses(rate, f.shape)
	sharpen(c[:length], lag, pitchGain)
	x := e.room(length)
	for n := range x {
		x[n] = pitchGain*x[n] + pulseGain*c[n]
	}
	return x
}

func pulseGainsOf(rate Rate) []float64 {
	if rate == Full {
		return fullPulseGains
	}
	return halfPulseGains
}

// sharpen repeats pulses at the pitch.
func sharpen(c []float64, lag int, pitchGain float64) {
	gain := min(max(pitchGain, 0.2), 0.9)
	for n := lag; n < len(c); n++ {
		c[n] += gain * c[n-lag]
	}
}

// At full rate, position 5p+k is place p of track k. At half rate it is 7p+2k.
const (
	tracks, trackPlaces = 5, 11
	halfPlaces          = 8
	// positions includes those that a packet can name beyond the subframe's end.
	positions = 60
)

func placePulses(rate Rate, shape [4]uint16) (c [positions]float64) {
	sign := func(word uint16, bit int) float64 { return 1 - 2*float64(word>>bit&1) }
	if rate == Half {
		s := sign(shape[0], 9)
		c[7*(shape[0]>>6&7)] += s
		c[7*(shape[0]>>3&7)+2] -= s
		c[7*(shape[0]&7)+4] += s
		return c
	}
	firstTrack := int(shape[3] >> 9)
	for j, word := range shape {
		a, b := int(word&127)/trackPlaces, int(word&127)%trackPlaces
		track := (firstTrack + j) % tracks
		if j == 3 {
			c[tracks*a+track] += sign(word, 8)
			c[tracks*b+(track+1)%tracks] += sign(word, 7)
			break
		}
		// Two pulses share a sign bit: their order says whether they agree.
		s := sign(word, 7)
		c[tracks*a+track] += s
		if b < a {
			s = -s
		}
		c[tracks*b+track] += s
	}
	return c
}
