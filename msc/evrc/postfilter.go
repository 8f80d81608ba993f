package evrc

import "math"

// postfilter deepens the valleys between formants and between harmonics, where
// the coding noise is heard most.
type postfilter struct {
	lastSample   float64
	zeros, poles memory
	residual     [pastSamples + maxSubframe]float64
}

func (p *postfilter) filter(s []float64, rate Rate, a *predictor, lag int) {
	tilt, zeroWidth, poleWidth := 0.0, 0.57, 0.57
	switch rate {
	case Full:
		tilt, poleWidth = 0.20, 0.75
	case Half:
		tilt, zeroWidth, poleWidth = 0.35, 0.50, 0.75
	}
	if dot(s[1:], s) < 0 {
		tilt = 0
	}
	energy := dot(s, s)

	r := p.residual[pastSamples:][:len(s)]
	for n, v := range s {
		r[n], p.lastSample = v-tilt*p.lastSample, v
	}
	zeros, poles := a.widened(zeroWidth), a.widened(poleWidth)
	zeros.analyse(r, &p.zeros)
	copy(s, r)
	if rate != Eighth {
		p.stressPitch(s, lag)
	}
	copy(p.residual[:pastSamples], p.residual[len(s):])

	var buffer [maxSubframe]float64
	trial, past := buffer[:copy(buffer[:], s)], p.poles
	poles.synthesise(trial, &past)
	if filtered := dot(trial, trial); filtered > energy {
		scale(s, math.Sqrt(energy/filtered))
	}
	poles.synthesise(s, &p.poles)
}

func (p *postfilter) stressPitch(r []float64, lag int) {
	var period []float64
	best := 0.0
	for k := lag - 3; k <= lag+3; k++ {
		earlier := p.residual[pastSamples-k:][:len(r)]
		if correlation := dot(r, earlier); correlation > best {
			best, period = correlation, earlier
		}
	}
	if period == nil {
		return
	}
	if gain := best / dot(period, period); gain >= 0.5 {
		gain = 0.5 * min(gain, 1)
		for n, v := range period {
			r[n] += gain * v
		}
	}
}
