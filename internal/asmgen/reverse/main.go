// Command reverse writes the AVX2 kernels of the reverse link receivers, for the
// package under phy/internal that -pkg names. Each has a plain twin there that
// says what it computes.
package main

import (
	"flag"
	"log"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/cdma1x/cdma1x/internal/asmgen/emit"
)

//go:generate go run . -out ../../../phy/internal/frontend/avx2_amd64.s -stubs ../../../phy/internal/frontend/avx2_amd64.go -pkg frontend
//go:generate go run . -out ../../../phy/internal/despread/avx2_amd64.s -stubs ../../../phy/internal/despread/avx2_amd64.go -pkg despread
//go:generate go run . -out ../../../phy/internal/search/avx2_amd64.s -stubs ../../../phy/internal/search/avx2_amd64.go -pkg search
//go:generate go run . -out ../../../phy/internal/siso/avx2_amd64.s -stubs ../../../phy/internal/siso/avx2_amd64.go -pkg siso
//go:generate go run . -out ../../../phy/internal/orthogonal/avx2_amd64.s -stubs ../../../phy/internal/orthogonal/avx2_amd64.go -pkg orthogonal

var kernels = map[string][]func(){
	"frontend":   {split},
	"despread":   {symbol, separate},
	"search":     {correlate, join, addEnergy},
	"siso":       {forward, backward},
	"orthogonal": {addMetric, weigh, blend, summarise, delayQ},
}

func main() {
	flag.Parse()
	name := flag.Lookup("pkg").Value.String()
	if kernels[name] == nil {
		log.Fatalf("there are no kernels for -pkg %q", name)
	}
	for _, kernel := range kernels[name] {
		kernel()
	}
	emit.GenerateAVX2()
}

// pointer loads a pointer argument.
func pointer(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

// repeat runs body in a loop so many times.
func repeat(label string, times int, body func()) {
	count := GP64()
	MOVQ(U32(times), count)
	Label(label)
	body()
	DECQ(count)
	JNZ(LabelRef(label))
}

// into returns a new register that holds the result of a two-operand instruction.
func into[F func(...Op) | func(Op, Op, Op)](instruction F, a, b Op) reg.VecVirtual {
	v := YMM()
	switch instruction := any(instruction).(type) {
	case func(...Op):
		instruction(a, b, v)
	case func(Op, Op, Op):
		instruction(a, b, v)
	}
	return v
}

// fold leaves in every lane of v the result of combining all eight. It returns v.
func fold(combine func(...Op), v reg.VecVirtual) reg.VecVirtual {
	other := YMM()
	VPERM2F128(U8(1), v, v, other)
	combine(other, v, v)
	for _, swap := range []U8{0x4E, 0xB1} {
		VPERMILPS(swap, v, other)
		combine(other, v, v)
	}
	return v
}
