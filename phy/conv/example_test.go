package conv_test

import (
	"fmt"

	"github.com/cdma1x/cdma1x/phy/conv"
)

func Example() {
	bits := append([]byte{1, 0, 1, 1}, make([]byte, conv.TailBits)...)
	symbols := make([]byte, len(bits)*conv.Third.SymbolsPerBit())
	conv.NewEncoder(conv.Third).Encode(symbols, bits)

	soft := make([]float32, len(symbols))
	for i, symbol := range symbols {
		soft[i] = 1 - 2*float32(symbol)
	}
	soft[2], soft[7] = -soft[2], -soft[7] // two of the 36 arrive wrong

	decoded := make([]byte, len(bits))
	metric := conv.NewDecoder(conv.Third).Decode(decoded, soft)
	fmt.Printf("%d %v\n", decoded[:4], metric)
	// Output: [1 0 1 1] 32
}
