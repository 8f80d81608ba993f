// Package interleave holds the bit-reversal block interleavers of C.S0002.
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
