package isa_test

import (
	"fmt"

	"github.com/cdma1x/cdma1x/sdr/isa"
)

func ExampleUse() {
	restore := isa.Use(isa.Go)
	defer restore()
	fmt.Println(isa.Active(), isa.Has(isa.AVX2))
	// Output: go false
}
