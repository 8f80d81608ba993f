package resample_test

import (
	"fmt"
	"log"

	"github.com/cdma1x/cdma1x/sdr/resample"
)

func Example() {
	r, err := resample.New(resample.Config{InputRate: 6.144e6, OutputRate: 4.9152e6})
	if err != nil {
		log.Fatal(err)
	}
	ramp := make([]complex64, 100)
	for i := range ramp {
		ramp[i] = complex(float32(i), 0)
	}
	out := r.Flush(r.Process(nil, ramp))
	fmt.Printf("%d outputs; output 41 lies at input %.2f\n", len(out), real(out[41]))
	// Output: 80 outputs; output 41 lies at input 51.25
}
