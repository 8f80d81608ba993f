// Package emit holds the pieces of assembly that several generators write.
package emit

import (
	"log"
	"os"
	"regexp"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// VectorBytes is the size of an AVX2 register.
const VectorBytes = 32

// Kernel starts a function whose arguments do not escape.
func Kernel(name, signature, doc string) {
	TEXT(name, NOSPLIT, signature)
	Doc(name + " " + doc)
	Pragma("noescape")
}

// Leave ends a kernel.
func Leave() {
	VZEROUPPER()
	RET()
}

// Base loads the address of a slice argument's first element.
func Base(name string) Mem { return Mem{Base: Load(Param(name).Base(), GP64())} }

// Len loads the length of a slice argument.
func Len(name string) reg.Register { return Load(Param(name).Len(), GP64()) }

// Address returns where a part of an argument lies.
func Address(part gotypes.Component) Mem {
	basic, err := part.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// Vector returns the ith vector from an address.
func Vector(m Mem, i int) Mem { return m.Offset(i * VectorBytes) }

// Fetch loads a vector into a new register.
func Fetch(m Mem) reg.VecVirtual {
	v := YMM()
	VMOVUPS(m, v)
	return v
}

// Broadcast fills a new register with a 32-bit value.
func Broadcast(m Mem) reg.VecVirtual {
	v := YMM()
	VBROADCASTSS(m, v)
	return v
}

// Zeros returns n cleared registers.
func Zeros(n int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, n)
	for i := range vectors {
		vectors[i] = YMM()
		VXORPS(vectors[i], vectors[i], vectors[i])
	}
	return vectors
}

// Constants declares read-only data, repeated to fill a vector if it is shorter.
func Constants[T Constant](name string, values ...T) Mem {
	m := GLOBL(name, RODATA|NOPTR)
	size := values[0].Bytes()
	for i := range max(len(values), VectorBytes/size) {
		DATA(i*size, values[i%len(values)])
	}
	return m
}

// Advance moves addresses on.
func Advance(bytes int, addresses ...Mem) {
	for _, m := range addresses {
		ADDQ(U32(bytes), m.Base)
	}
}

// Copy returns an address in a register of its own.
func Copy(m Mem) Mem {
	r := GP64()
	LEAQ(m, r)
	return Mem{Base: r}
}

// While repeats body as long as it can take stride from count.
func While(label string, count reg.Register, stride int, body func()) {
	CMPQ(count, U32(stride))
	JLT(LabelRef(label + "_done"))
	Label(label)
	body()
	SUBQ(U32(stride), count)
	CMPQ(count, U32(stride))
	JGE(LabelRef(label))
	Label(label + "_done")
}

// SumPairs adds up vectors of complex numbers, leaving the sum in the low 64
// bits of the register that it returns. It spoils the vectors.
func SumPairs(vectors []reg.VecVirtual) reg.Register {
	for ; len(vectors) > 1; vectors = vectors[:len(vectors)/2] {
		for i, v := range vectors[len(vectors)/2:] {
			VADDPS(v, vectors[i], vectors[i])
		}
	}
	sum, high := XMM(), XMM()
	VEXTRACTF128(U8(1), vectors[0], high)
	VADDPS(high, vectors[0].AsX(), sum)
	VUNPCKHPD(sum, sum, high)
	VADDPS(high, sum, sum)
	return sum
}

// GenerateAVX2 writes the output that the flags name. It fails if avo ran out
// of the 16 AVX2 registers, since it then quietly takes those of AVX-512.
func GenerateAVX2() {
	Generate()
	text, err := os.ReadFile(os.Args[slices.Index(os.Args, "-out")+1])
	if err != nil {
		log.Fatal(err)
	}
	if name := regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b`).Find(text); name != nil {
		log.Fatalf("register %s needs AVX-512: keep fewer vectors alive", name)
	}
}
