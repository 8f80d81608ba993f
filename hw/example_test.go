package hw_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/bladerf"
)

// Every driver's Open takes the same Config. This one listens, and sends nothing.
func Example() {
	radio, err := bladerf.Open(context.Background(), hw.Config{
		Library:    "testdata/not-here.so", // leave it out for the installed library
		SampleRate: 4_915_200,
		RX:         hw.Chain{CentreHz: 836.52e6, GainDB: 30},
	})
	if errors.Is(err, hw.ErrNoLibrary) {
		fmt.Println("install libbladeRF")
	}
	if err != nil {
		return
	}
	n, at, err := radio.Read(make([]complex64, 4096))
	fmt.Println(n, at, errors.Join(err, radio.Close()))
	// Output: install libbladeRF
}
