package orthogonal

import "github.com/cdma1x/cdma1x/sdr/isa"

func addMetric(metric *perCode, z *Spectrum, k *[3]float32) {
	if isa.Has(isa.NEON) {
		addMetricNEON(metric, &z.Re[0], k)
		return
	}
	addMetricGo(metric, z, k)
}

func weigh(weights *perCode, sums *square, metric *perCode, prior *square) {
	if isa.Has(isa.NEON) {
		weighNEON(weights, &sums.low[0], metric, &prior.low[0])
		return
	}
	weighGo(weights, sums, metric, prior)
}

func blend(weights *perCode, z *Spectrum) (re, im float32) {
	if isa.Has(isa.NEON) {
		return blendNEON(weights, &z.Re[0])
	}
	return blendGo(weights, z)
}

func summarise(metric *perCode) (most, sum float32) {
	if isa.Has(isa.NEON) {
		return summariseNEON(metric)
	}
	return summariseGo(metric)
}

func delayQ(samples []complex64, held *[2]complex64) {
	if isa.Has(isa.NEON) {
		delayQNEON(samples, held)
		return
	}
	delayQGo(samples, held)
}
