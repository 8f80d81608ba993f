package a64

import (
	"fmt"
	"strings"
)

// Op is a vector instruction, less its registers.
type Op struct {
	bits   uint32
	syntax string // with a %d for each register, the destination first
}

// Arithmetic on four float32 lanes.
var (
	Fadd   = Op{0x4E20D400, "fadd v%d.4s, v%d.4s, v%d.4s"}
	Fsub   = Op{0x4EA0D400, "fsub v%d.4s, v%d.4s, v%d.4s"}
	Fmul   = Op{0x6E20DC00, "fmul v%d.4s, v%d.4s, v%d.4s"}
	Fdiv   = Op{0x6E20FC00, "fdiv v%d.4s, v%d.4s, v%d.4s"}
	Fmla   = Op{0x4E20CC00, "fmla v%d.4s, v%d.4s, v%d.4s"} // adds the product to the destination
	Fmls   = Op{0x4EA0CC00, "fmls v%d.4s, v%d.4s, v%d.4s"} // subtracts it
	Fmax   = Op{0x4E20F400, "fmax v%d.4s, v%d.4s, v%d.4s"}
	Fmin   = Op{0x4EA0F400, "fmin v%d.4s, v%d.4s, v%d.4s"}
	Faddp  = Op{0x6E20D400, "faddp v%d.4s, v%d.4s, v%d.4s"} // sums of neighbours
	Fmaxv  = Op{0x6E30F800, "fmaxv s%d, v%d.4s"}            // the greatest lane
	Fabs   = Op{0x4EA0F800, "fabs v%d.4s, v%d.4s"}
	Fneg   = Op{0x6EA0F800, "fneg v%d.4s, v%d.4s"}
	Fsqrt  = Op{0x6EA1F800, "fsqrt v%d.4s, v%d.4s"}
	Scvtf  = Op{0x4E21D800, "scvtf v%d.4s, v%d.4s"}  // from int32
	Fcvtns = Op{0x4E21A800, "fcvtns v%d.4s, v%d.4s"} // to the nearest int32, and NaN to 0
)

// Arithmetic on integer lanes of the size in the name.
var (
	Add16   = Op{0x4E608400, "add v%d.8h, v%d.8h, v%d.8h"}
	Add32   = Op{0x4EA08400, "add v%d.4s, v%d.4s, v%d.4s"}
	Sub16   = Op{0x6E608400, "sub v%d.8h, v%d.8h, v%d.8h"}
	Sub32   = Op{0x6EA08400, "sub v%d.4s, v%d.4s, v%d.4s"}
	Mul16   = Op{0x4E609C00, "mul v%d.8h, v%d.8h, v%d.8h"}
	Mul32   = Op{0x4EA09C00, "mul v%d.4s, v%d.4s, v%d.4s"}
	Smax16  = Op{0x4E606400, "smax v%d.8h, v%d.8h, v%d.8h"}
	Addp8   = Op{0x4E20BC00, "addp v%d.16b, v%d.16b, v%d.16b"} // sums of neighbours
	Addp32  = Op{0x4EA0BC00, "addp v%d.4s, v%d.4s, v%d.4s"}
	Cmgt16  = Op{0x4E603400, "cmgt v%d.8h, v%d.8h, v%d.8h"}  // ones where the first is greater
	Cmtst16 = Op{0x4E608C00, "cmtst v%d.8h, v%d.8h, v%d.8h"} // ones where they share a bit
	Cmtst32 = Op{0x4EA08C00, "cmtst v%d.4s, v%d.4s, v%d.4s"}
)

// Arithmetic from int16 to int32, on the low four lanes and on the high four.
var (
	Sxtl  = [2]Op{{0x0F10A400, "sxtl v%d.4s, v%d.4h"}, {0x4F10A400, "sxtl2 v%d.4s, v%d.8h"}}
	Saddl = widening(0x0E600000, "saddl")
	Ssubl = widening(0x0E602000, "ssubl")
	Smull = widening(0x0E60C000, "smull")
	Smlal = widening(0x0E608000, "smlal") // adds the product to the destination
	Smlsl = widening(0x0E60A000, "smlsl") // subtracts it
)

func widening(bits uint32, name string) [2]Op {
	return [2]Op{{bits, name + " v%d.4s, v%d.4h, v%d.4h"}, {bits | 1<<30, name + "2 v%d.4s, v%d.8h, v%d.8h"}}
}

// Logic.
var (
	And  = Op{0x4E201C00, "and v%d.16b, v%d.16b, v%d.16b"}
	Orr  = Op{0x4EA01C00, "orr v%d.16b, v%d.16b, v%d.16b"}
	Eor  = Op{0x6E201C00, "eor v%d.16b, v%d.16b, v%d.16b"}
	Bit  = Op{0x6EA01C00, "bit v%d.16b, v%d.16b, v%d.16b"} // copies the first where the second has ones
	zero = Op{0x6F00E400, "movi v%d.2d, #0"}
)

// Shuffles. Zip interleaves the low halves of two vectors, or the high halves.
// Uzp takes their even lanes, or their odd ones.
var (
	Zip16 = permutations(0x4E403800, "zip", "8h")
	Zip32 = permutations(0x4E803800, "zip", "4s")
	Uzp8  = permutations(0x4E001800, "uzp", "16b")
	Uzp16 = permutations(0x4E401800, "uzp", "8h")
	Uzp32 = permutations(0x4E801800, "uzp", "4s")

	HighHalf = Op{0x4E180400, "dup v%d.2d, v%d.d[1]"}
)

func permutations(bits uint32, name, lanes string) [2]Op {
	operands := strings.ReplaceAll(" v%d.T, v%d.T, v%d.T", "T", lanes)
	return [2]Op{{bits, name + "1" + operands}, {bits | 1<<14, name + "2" + operands}}
}

// Dup fills a vector with one 32-bit lane of another.
func Dup(lane uint32) Op {
	return Op{0x4E040400 | lane<<19, "dup v%d.4s, v%d.s[" + fmt.Sprint(lane) + "]"}
}

// FmlaLane is Fmla with one lane of the second source for all four.
func FmlaLane(lane uint32) Op {
	return Op{0x4F801000 | lane&1<<21 | lane>>1<<11, "fmla v%d.4s, v%d.4s, v%d.s[" + fmt.Sprint(lane) + "]"}
}

// Shl shifts 32-bit lanes left.
func Shl(by uint32) Op { return shift(0x4F005400|(32+by)<<16, "shl", by) }

// Ushr shifts 32-bit lanes right, bringing in zeros.
func Ushr(by uint32) Op { return shift(0x6F000400|(64-by)<<16, "ushr", by) }

// Sshr shifts 32-bit lanes right, keeping their signs.
func Sshr(by uint32) Op { return shift(0x4F000400|(64-by)<<16, "sshr", by) }

func shift(bits uint32, name string, by uint32) Op {
	return Op{bits, name + " v%d.4s, v%d.4s, #" + fmt.Sprint(by)}
}

// Into writes the instruction and returns its destination.
func (op Op) Into(dst V, sources ...V) V {
	if strings.Count(op.syntax, "%d") != 1+len(sources) {
		panic("wrong number of operands for " + op.syntax)
	}
	add(append([]V{dst}, sources...), func(registers []any) string {
		word := op.bits
		for i, register := range registers {
			word |= uint32(register.(int)) << [...]int{0, 5, 16}[i]
		}
		return fmt.Sprintf("\tWORD $0x%08x // ", word) + fmt.Sprintf(op.syntax, registers...)
	})
	return dst
}

// Of returns the result in a new vector.
func (op Op) Of(sources ...V) V { return op.Into(NewV(), sources...) }

// Update combines v with another vector, in place.
func (op Op) Update(v, with V) V { return op.Into(v, v, with) }

// Tree combines neighbours until one vector is left, of a power of two.
func (op Op) Tree(vectors ...V) V {
	if len(vectors) == 1 {
		return vectors[0]
	}
	half := len(vectors) / 2
	return op.Of(op.Tree(vectors[:half]...), op.Tree(vectors[half:]...))
}

// Copy returns a new vector equal to v.
func Copy(v V) V { return Orr.Of(v, v) }

// Zeros returns n cleared vectors.
func Zeros(n int) []V {
	vectors := make([]V, n)
	for i := range vectors {
		vectors[i] = zero.Of()
	}
	return vectors
}

// Lookup returns the bytes of a table of consecutive vectors that indices names.
func Lookup(table []V, indices V) V {
	mustBeConsecutive(table)
	v := NewV()
	emit("\tVTBL V%d.B16, "+list(B16, len(table))+", V%d.B16", append(append([]V{indices}, table...), v)...)
	return v
}
