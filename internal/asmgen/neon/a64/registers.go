package a64

import (
	"fmt"
	"slices"
)

// VectorBytes is the size of a vector register.
const VectorBytes = 16

// R is a general register. Only R0 to R15 are used, which leaves alone all that
// the linker, the runtime and Apple's systems reserve.
type R int

const scratch R = 15

func (r R) String() string { return fmt.Sprintf("R%d", int(r)) }

// NewR takes a general register for the rest of the kernel.
func NewR() R {
	if R(kernel.scalars) == scratch {
		panic("out of general registers")
	}
	kernel.scalars++
	return R(kernel.scalars - 1)
}

// V is a vector. It holds a register from its first use to its last, or to the
// end of the loop if it was made outside one that uses it.
type V struct {
	group *group
	index int
}

// group is vectors in consecutive registers.
type group struct {
	size          int
	made, lastUse int // lines
	placed        bool
	first         int // register
}

// NewV returns a vector with nothing in it yet.
func NewV() V { return Consecutive(1)[0] }

// Consecutive returns new vectors that an instruction can take as a list.
func Consecutive(n int) []V {
	g, vectors := &group{size: n, made: len(kernel.lines)}, make([]V, n)
	for i := range vectors {
		vectors[i] = V{g, i}
	}
	return vectors
}

func mustBeConsecutive(vectors []V) {
	for i, v := range vectors {
		if v != (V{vectors[0].group, i}) {
			panic("a list of vectors must come from Consecutive")
		}
	}
}

// keepThroughLoop is called at the end of a loop that began at line start.
func keepThroughLoop(start int) {
	for _, l := range kernel.lines[start:] {
		for _, v := range l.vectors {
			if v.group.made <= start {
				v.group.lastUse = len(kernel.lines)
			}
		}
	}
}

// registerFile has the latest holder of each vector register.
type registerFile [32]*group

// assign returns the registers of the vectors on a line.
func (f *registerFile) assign(at int, vectors []V) (registers []any) {
	busy := func(holder *group) bool { return holder != nil && holder.lastUse >= at }
	for _, v := range vectors {
		g := v.group
		for !g.placed {
			if g.first+g.size > len(f) {
				panic("out of vector registers: keep fewer vectors alive")
			}
			if place := f[g.first:][:g.size]; slices.ContainsFunc(place, busy) {
				g.first++
			} else {
				copy(place, slices.Repeat([]*group{g}, g.size))
				g.placed = true
			}
		}
		registers = append(registers, g.first+v.index)
	}
	return registers
}
