package vec_test

import (
	"fmt"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

func ExampleFIR() {
	average := vec.NewFIR([]float32{0.5, 0.5})
	for _, block := range [][]complex64{{2, 4}, {6i, 0}} {
		average.Filter(block, block)
		fmt.Println(block)
	}
	// Output:
	// [(1+0i) (3+0i)]
	// [(2+3i) (0+3i)]
}
