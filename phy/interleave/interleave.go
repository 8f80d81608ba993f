// Package interleave holds the block interleavers of C.S0002.
package interleave

import "math/bits"

// Block is the order in which one frame's symbols are sent.
type Block struct{ order []uint16 }

// The interleavers of the common channels.
var (
	Sync   = bitReversal(7, 1)
	Paging = bitReversal(6, 6)
	Access = bitReversal(5, 18)
)

// The interleavers of the fundamental channels.
var (
	ForwardRC1 = Paging // and RC2
	ForwardRC3 = forwardBackward(6, 12)
	ReverseRC3 = bitReversal(6, 24)
)

// ReverseRC1 returns the interleaver of a reverse RC1 or RC2 frame that has 1, 2,
// 4 or 8 copies of each symbol. The copies fall in successive power control groups.
func ReverseRC1(copies int) Block {
	const rows, columns = 32, 18
	order := make([]uint16, rows*columns)
	for i := range order {
		r := i / columns
		u := r % (2 * copies)
		order[i] = uint16(rows*(i%columns) + r - u + u/2 + copies*(u%2))
	}
	return Block{order}
}

// forwardBackward reads a bit-reversal order from its two ends in turn.
func forwardBackward(m, j int) Block {
	plain := bitReversal(m, j).order
	order := make([]uint16, len(plain))
	for i := range len(order) / 2 {
		order[2*i], order[2*i+1] = plain[i], plain[len(plain)-1-i]
	}
	return Block{order}
}

// bitReversal takes the standard's parameters m and J.
func bitReversal(m, j int) Block {
	order := make([]uint16, j<<m)
	for i := range order {
		order[i] = uint16(i%j)<<m + bits.Reverse16(uint16(i/j))>>(16-m)
	}
	return Block{order}
}

// Size returns the number of symbols in a frame.
func (b Block) Size() int { return len(b.order) }

// Source returns the position, before interleaving, of the i-th symbol sent.
func (b Block) Source(i int) int { return int(b.order[i]) }

// Apply puts one frame of src into dst in sending order. They must not overlap.
func Apply[T any](b Block, dst, src []T) {
	for i, source := range b.order {
		dst[i] = src[source]
	}
}

// Undo is the inverse of Apply.
func Undo[T any](b Block, dst, src []T) {
	for i, source := range b.order {
		dst[source] = src[i]
	}
}
