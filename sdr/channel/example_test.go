package channel_test

import (
	"fmt"
	"log"

	"github.com/cdma1x/cdma1x/sdr/channel"
)

func Example() {
	air, err := channel.New(channel.Config{SampleRate: 4915200, DelaySamples: 2, GainDB: -20})
	if err != nil {
		log.Fatal(err)
	}
	sent := []complex64{10, 20, 30}
	received := make([]complex64, len(sent)+air.Tail())
	air.Add(received[:len(sent)], sent)
	air.Drain(received[len(sent):])
	channel.NewNoise(1).Add(received, 1e-6)
	for _, sample := range received[2:] {
		fmt.Printf("%.1f ", real(sample))
	}
	// Output: 1.0 2.0 3.0
}
