package evrc_test

import (
	"fmt"
	"math"

	"github.com/cdma1x/cdma1x/msc/evrc"
)

func Example() {
	encoder, decoder := evrc.NewEncoder(), evrc.NewDecoder(evrc.DecoderConfig{})
	var spoken, heard evrc.Frame
	for n := range spoken {
		spoken[n] = int16(8000 * math.Sin(2*math.Pi*400*float64(n)/evrc.SampleRate))
	}
	for _, limits := range []evrc.Limits{{}, {Max: evrc.Half}} {
		packet := encoder.Encode(&spoken, limits)
		fmt.Println(packet.Rate.Octets(), "octets, good:", decoder.Decode(&heard, packet))
	}
	fmt.Println("lost, good:", decoder.Decode(&heard, evrc.Packet{Rate: evrc.Erased}))
	// Output:
	// 22 octets, good: true
	// 10 octets, good: true
	// lost, good: false
}
