//go:build !amd64 && !arm64

package orthogonal

func addMetric(metric *perCode, z *Spectrum, k *[3]float32) {
	addMetricGo(metric, z, k)
}

func weigh(weights *perCode, sums *square, metric *perCode, prior *square) {
	weighGo(weights, sums, metric, prior)
}

func blend(weights *perCode, z *Spectrum) (re, im float32) {
	return blendGo(weights, z)
}

func summarise(metric *perCode) (most, sum float32) { return summariseGo(metric) }

func delayQ(samples []complex64, held *[2]complex64) { delayQGo(samples, held) }
