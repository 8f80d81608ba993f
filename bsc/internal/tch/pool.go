package tch

import "slices"

// Codes is how many Walsh codes can carry traffic: all but the pilot's, the paging channel's and the sync channel's.
const Codes = 61

// Pool hands out Walsh codes and frame offsets.
type Pool struct {
	free    []int   // the longest unused first, so that a straggler does not find its code on the air again
	offsets [16]int // channels on each
}

// NewPool returns a pool with every code free.
func NewPool() *Pool {
	p := new(Pool)
	for _, span := range [][2]int{{8, 31}, {33, 63}, {2, 7}} {
		for code := span[0]; code <= span[1]; code++ {
			p.free = append(p.free, code)
		}
	}
	return p
}

// Take returns a code, of which one must be free, and the least used frame
// offset, which spreads the work of decoding over the frame.
func (p *Pool) Take() (walsh, frameOffset int) {
	walsh = p.free[0]
	p.free = slices.Delete(p.free, 0, 1)
	frameOffset = slices.Index(p.offsets[:], slices.Min(p.offsets[:]))
	p.offsets[frameOffset]++
	return walsh, frameOffset
}

// Return undoes Take.
func (p *Pool) Return(walsh, frameOffset int) {
	p.free = append(p.free, walsh)
	p.offsets[frameOffset]--
}
