package orthogonal

import "math"

// floor is the lowest log-weight of a code, next to the likeliest. It keeps
// every sum above zero and every product a normal float32.
const floor = -50

type perCode = [codes]float32

// square holds a value for each low three bits of a code, and for each high three.
type square struct{ low, high octet }

type octet [8]float32

// addMetricGo adds k[0] Re + k[1] Im + k[2] |z|² for each code.
func addMetricGo(metric *perCode, z *Spectrum, k *[3]float32) {
	for w := range metric {
		metric[w] += z.Re[w]*(k[0]+k[2]*z.Re[w]) + z.Im[w]*(k[1]+k[2]*z.Im[w])
	}
}

// weighGo sets weights to exp(metric + prior), scaled so that the greatest is 1,
// and adds them up by low and by high bits.
func weighGo(weights *perCode, sums *square, metric *perCode, prior *square) {
	top := float32(-math.MaxFloat32)
	for w := range weights {
		weights[w] = metric[w] + prior.low[w%8] + prior.high[w/8]
		top = max(top, weights[w])
	}
	*sums = square{}
	for w := range weights {
		weights[w] = float32(math.Exp(float64(max(weights[w]-top, floor))))
		sums.low[w%8] += weights[w]
		sums.high[w/8] += weights[w]
	}
}

// blendGo returns the sum of the codes' values, each times its weight.
func blendGo(weights *perCode, z *Spectrum) (re, im float32) {
	for w, weight := range weights {
		re += weight * z.Re[w]
		im += weight * z.Im[w]
	}
	return re, im
}

func summariseGo(metric *perCode) (most, sum float32) {
	most = metric[0]
	for _, value := range metric {
		most, sum = max(most, value), sum+value
	}
	return most, sum
}
