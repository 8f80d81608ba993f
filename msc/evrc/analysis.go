package evrc

import "math"

var analysisWindow = func() (w [FrameSamples]float64) {
	for n := range w {
		w[n] = 0.54 - 0.46*math.Cos(2*math.Pi*float64(n)/FrameSamples)
	}
	return w
}()

// lagWindow smooths the spectrum, and lays a floor of noise under it.
var lagWindow = func() (w [order + 1]float64) {
	for k := range w {
		x := 40 * math.Pi * float64(k) / SampleRate
		w[k] = math.Exp(-0.5 * x * x)
	}
	w[0] = 1.00003
	return w
}()

// fitPredictor solves for the predictor of a frame's worth of speech, by Levinson's recursion.
func fitPredictor(speech []float64) (a predictor) {
	x := analysisWindow
	for n := range x {
		x[n] *= speech[n]
	}
	r := lagWindow
	for k := range r {
		r[k] *= dot(x[k:], x[:])
	}
	residual := r[0] + 1e-6 // for digital silence
	for i := range order {
		sum := r[i+1]
		for k := range i {
			sum += a[k] * r[i-k]
		}
		reflection, before := -sum/residual, a
		for k := range i {
			a[k] += reflection * before[i-1-k]
		}
		a[i] = reflection
		residual *= 1 - reflection*reflection
	}
	return a
}

// weighting is the filter that measures error as the ear does: it forgives
// what lies under a formant.
type weighting struct{ zeros, poles predictor }

type weightingMemory struct{ zeros, poles memory }

func newWeighting(a predictor) weighting { return weighting{a.widened(0.9), a.widened(0.5)} }

func (w *weighting) filter(x []float64, past *weightingMemory) {
	w.zeros.analyse(x, &past.zeros)
	w.poles.synthesise(x, &past.poles)
}

// weightedSpeech is a frame of speech through the weighting, after its past.
type weightedSpeech [pastSamples + FrameSamples]float64

// bestDelay tries every delay along the contour that a decoder would give it.
func (s *weightedSpeech) bestDelay(previous int) int {
	best, bestScore := previous, 0.0
	for delay := minDelay; delay <= maxDelay; delay++ {
		score := 0.0
		for m := range subframes {
			start, end := subframe(m)
			score += s.predictable(pastSamples+start, pastSamples+end, glide(previous, delay, m), jumps(previous, delay), delay)
		}
		if score > bestScore {
			best, bestScore = delay, score
		}
	}
	return best
}

// predictable returns how much of a subframe's energy its own past accounts for.
func (s *weightedSpeech) predictable(start, end int, c contour, flat bool, delay int) float64 {
	var buffer [maxSubframe]float64
	prediction := s[start-delay : end-delay]
	if !flat {
		prediction = buffer[:end-start]
		at, step := float64(start)-float64(c.from), 1-float64(c.to-c.from)/float64(end-start)
		for n := range prediction {
			whole := int(at)
			prediction[n] = s[whole] + (at-float64(whole))*(s[whole+1]-s[whole])
			at += step
		}
	}
	correlation := dot(prediction, s[start:])
	if correlation <= 0 {
		return 0
	}
	return correlation * correlation / dot(prediction, prediction)
}
