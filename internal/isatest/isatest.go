// Package isatest repeats a test or a benchmark on every instruction set.
package isatest

import (
	"testing"

	"github.com/cdma1x/cdma1x/sdr/isa"
)

// Each runs f as a subtest or sub-benchmark for each set that the processor has.
// The set is that of the whole process, so no test may run in parallel with it.
func Each[T interface{ Run(string, func(T)) bool }](t T, f func(T)) {
	for _, set := range isa.Available() {
		t.Run("isa="+set.String(), func(t T) {
			defer isa.Use(set)()
			f(t)
		})
	}
}

// Benchmark times f on each set, and also reports the time for each of the count
// units of work that f does.
func Benchmark(b *testing.B, count int, unit string, f func()) {
	Each(b, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			f()
		}
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(count), "ns/"+unit)
	})
}
