package a64

import (
	"fmt"
	"strings"
)

// Lanes is a way to divide a vector.
type Lanes struct {
	name  string
	bytes int // of a lane
}

// The arrangements, as Go's assembler names them.
var (
	B16 = Lanes{"B16", 1}
	H8  = Lanes{"H8", 2}
	S4  = Lanes{"S4", 4}
	D2  = Lanes{"D2", 8}
)

// Load returns the ith vector from the address in r.
func (r R) Load(i int) V {
	v := NewV()
	emit(fmt.Sprintf("\tFMOVQ %d(%v), F%%d", i*VectorBytes, r), v)
	return v
}

// Store stores vectors as the ith from the address in r and those after it.
func (r R) Store(i int, vectors ...V) {
	for ; len(vectors) >= 2; i, vectors = i+2, vectors[2:] {
		emit(fmt.Sprintf("\tFSTPQ (F%%d, F%%d), %d(%v)", i*VectorBytes, r), vectors[:2]...)
	}
	if len(vectors) == 1 {
		emit(fmt.Sprintf("\tFMOVQ F%%d, %d(%v)", i*VectorBytes, r), vectors[0])
	}
}

// LoadMany returns an even number of vectors, the ith from the address in r and those after it.
func (r R) LoadMany(i, n int) (vectors []V) {
	for ; len(vectors) < n; i += 2 {
		pair := []V{NewV(), NewV()}
		emit(fmt.Sprintf("\tFLDPQ %d(%v), (F%%d, F%%d)", i*VectorBytes, r), pair...)
		vectors = append(vectors, pair...)
	}
	return vectors
}

// StoreFloat stores the first lane of v as the ith float32 from the address in r.
func (r R) StoreFloat(i int, v V) { emit(fmt.Sprintf("\tFMOVS F%%d, %d(%v)", 4*i, r), v) }

// The rest move r past what they load or store.

// PutHalf stores the low half of v.
func (r R) PutHalf(v V) { emit(fmt.Sprintf("\tFMOVD.P F%%d, 8(%v)", r), v) }

// Broadcast fills a vector with one element.
func (r R) Broadcast(lanes Lanes) V {
	v := NewV()
	emit(fmt.Sprintf("\tVLD1R.P %d(%v), %s", lanes.bytes, r, list(lanes, 1)), v)
	return v
}

// Deal fills n vectors, giving an element to each in turn.
func (r R) Deal(n int, lanes Lanes) []V {
	vectors := Consecutive(n)
	emit(fmt.Sprintf("\tVLD%d.P %d(%v), %s", n, n*VectorBytes, r, list(lanes, n)), vectors...)
	return vectors
}

// Interleave undoes Deal.
func (r R) Interleave(lanes Lanes, vectors ...V) {
	mustBeConsecutive(vectors)
	n := len(vectors)
	emit(fmt.Sprintf("\tVST%d.P %s, %d(%v)", n, list(lanes, n), n*VectorBytes, r), vectors...)
}

func list(lanes Lanes, n int) string {
	return "[" + strings.TrimSuffix(strings.Repeat("V%d."+lanes.name+", ", n), ", ") + "]"
}

// Table loads n consecutive vectors, for Lookup.
func (r R) Table(n int) []V {
	vectors := Consecutive(n)
	emit(fmt.Sprintf("\tVLD1.P %d(%v), %s", n*VectorBytes, r, list(B16, n)), vectors...)
	return vectors
}
