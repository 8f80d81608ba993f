package emit

import (
	"flag"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// WideBytes is the size of an AVX-512 register.
const WideBytes = 64

// WantAVX512 parses the command line, and reports whether it asks for the AVX-512 kernels.
func WantAVX512() bool {
	wide := flag.Bool("avx512", false, "write the AVX-512 kernels")
	flag.Parse()
	return *wide
}

// Wide returns the ith AVX-512 vector from an address.
func Wide(m Mem, i int) Mem { return m.Offset(i * WideBytes) }

// FetchWide loads a new AVX-512 register.
func FetchWide(m Mem) reg.VecVirtual {
	v := ZMM()
	VMOVUPS(m, v)
	return v
}

// WideZeros returns n cleared AVX-512 registers.
func WideZeros(n int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, n)
	for i := range vectors {
		vectors[i] = ZMM()
		VPXORD(vectors[i], vectors[i], vectors[i])
	}
	return vectors
}
