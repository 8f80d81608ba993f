package bench

import (
	"cmp"
	"os"
	"runtime"
	"strings"

	"github.com/cdma1x/cdma1x/bench/internal/kernel"
	"github.com/cdma1x/cdma1x/sdr/isa"
)

type machine struct {
	CPU   string `json:"cpu"`
	Cores int    `json:"cores"`
	OS    string `json:"os"`
	Arch  string `json:"arch"`
	Go    string `json:"go"`
	ISA   string `json:"isa"` // of all but the kernels, which run on each
	Peers bool   `json:"peers"`
}

func thisMachine() machine {
	return machine{
		cmp.Or(processor(), "unknown processor"), runtime.GOMAXPROCS(0), runtime.GOOS, runtime.GOARCH, runtime.Version(), isa.Active().String(), kernel.HasPeers,
	}
}

// processor returns the name that Linux gives, if any.
func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		key, value, _ := strings.Cut(line, ":")
		if key = strings.TrimSpace(key); key == "model name" || key == "Model" {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
