// Package tone makes the tones that a switch plays.
package tone

import (
	"math"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/msc/evrc"
)

// zeroDBm0 is the peak of a sine wave of 0 dBm0, 3.17 dB below the limit of G.711 mu-law.
const zeroDBm0 = 22657

// Keys lists the keys in the order of their RFC 4733 events.
const Keys = "0123456789*#"

// Sum returns sine waves that each have the given level. With none it is silence.
func Sum(length time.Duration, dBm0 float64, hertz ...float64) []int16 {
	samples := make([]int16, length*evrc.SampleRate/time.Second)
	peak := zeroDBm0 * math.Pow(10, dBm0/20)
	for n := range samples {
		sum := 0.0
		for _, f := range hertz {
			sum += math.Sin(2 * math.Pi * f * float64(n) / evrc.SampleRate)
		}
		samples[n] = int16(math.Round(peak * sum))
	}
	return samples
}

// Test returns one second of the test tone, which repeats without a click.
func Test() []int16 { return Sum(time.Second, -16, 1004) }

// Key returns the two tones of one of Keys, and a pause as long.
func Key(key byte) []int16 {
	const length = 100 * time.Millisecond
	place := strings.IndexByte("123456789*0#", key)
	if place < 0 {
		return nil
	}
	rows, columns := [...]float64{697, 770, 852, 941}, [...]float64{1209, 1336, 1477}
	return append(Sum(length, -10, rows[place/3], columns[place%3]), Sum(length, 0)...)
}
