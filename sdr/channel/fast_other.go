//go:build !amd64 && !arm64

package channel

func gaussianFast([]complex64, *noiseState) int { return 0 }
