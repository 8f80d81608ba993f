package orthogonal

import "github.com/cdma1x/cdma1x/sdr/isa"

func addMetric(metric *perCode, z *Spectrum, k *[3]float32) {
	if isa.Has(isa.AVX2) {
		addMetricAVX2(metric, &z.Re[0], k)
		return
	}
	addMetricGo(metric, z, k)
}

func weigh(weights *perCode, sums *square, metric *perCode, prior *square) {
	if isa.Has(isa.AVX2) {
		weighAVX2(weights, &sums.low[0], metric, &prior.low[0])
		return
	}
	weighGo(weights, sums, metric, prior)
}

func blend(weights *perCode, z *Spectrum) (re, im float32) {
	if isa.Has(isa.AVX2) {
		return blendAVX2(weights, &z.Re[0])
	}
	return blendGo(weights, z)
}

func summarise(metric *perCode) (most, sum float32) {
	if isa.Has(isa.AVX2) {
		return summariseAVX2(metric)
	}
	return summariseGo(metric)
}

func delayQ(samples []complex64, held *[2]complex64) {
	if isa.Has(isa.AVX2) {
		delayQAVX2(samples, held)
		return
	}
	delayQGo(samples, held)
}
