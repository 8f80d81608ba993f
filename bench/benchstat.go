package bench

import (
	"fmt"
	"io"
	"strings"
)

// WriteBenchstat writes the times in Go's benchmark format: ten samples of each kernel, and one of each load.
func (r *Report) WriteBenchstat(w io.Writer) error {
	var text strings.Builder
	m := r.results.Machine
	fmt.Fprintf(&text, "goos: %s\ngoarch: %s\npkg: cdma1x\ncpu: %s\n", m.OS, m.Arch, m.CPU)
	// benchstat would take a last "-64" for a count of processors.
	name := func(path string) string {
		return "Benchmark" + strings.ToUpper(path[:1]) + strings.ReplaceAll(path[1:], "-", "_")
	}
	for _, k := range r.results.Kernels {
		for _, timing := range k.Timings {
			for _, ns := range timing.Samples {
				fmt.Fprintf(&text, "%s 1 %.5g ns/op\n", name(k.Name+"/by="+timing.Name), ns)
			}
		}
	}
	for _, l := range r.results.Loads {
		fmt.Fprintf(&text, "%s 1 %.5g %%core\n", name(l.Name), 100*l.CoreShare)
	}
	_, err := io.WriteString(w, text.String())
	return err
}
