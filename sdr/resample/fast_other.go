//go:build !amd64 && !arm64

package resample

func filterFast(_, _ []complex64, _ *bank, _, _ position) int { return 0 }
