package traffic_test

import (
	"fmt"

	"github.com/cdma1x/cdma1x/phy/traffic"
)

// The decoder is not told the rate.
func Example() {
	frame := traffic.Frame{Rate: traffic.Quarter, Bits: [34]byte{'h', 'e', 'l', 'l', 'o'}}
	symbols := make([]byte, traffic.RC3.Symbols(traffic.Forward))
	traffic.NewEncoder(traffic.RC3, traffic.Forward).Encode(symbols, &frame)

	soft := make([]float32, len(symbols))
	for i, symbol := range symbols {
		soft[i] = 1 - 2*float32(symbol)
	}
	heard, _ := traffic.NewDecoder(traffic.RC3, traffic.Forward).Decode(soft)
	fmt.Printf("%s, mask %X\n", heard.Bits[:traffic.RC3.InfoBits(heard.Rate)/8], traffic.ESNMask(0x12345678))
	// Output: hello, mask 3180878869B
}
