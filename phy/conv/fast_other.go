//go:build !amd64 && !arm64

package conv

func advanceFast(*metrics, Code, []decisions, []int16) (removed int, done bool) { return 0, false }
