//go:build unix

package isatest

import (
	"testing"
	"unsafe"
)

var sink byte

func TestAFenceCatchesAReadOneByteOutside(t *testing.T) {
	for _, n := range []int{0, 1, 100, 1 << 16} {
		for after, outside := range map[bool]int{false: -1, true: n} {
			faults := func(read func([]byte)) bool {
				return (&Fence{t: t, after: after}).run(func(f *Fence) { read(Make[byte](f, n)) }) != ""
			}
			if faults(func(b []byte) { clear(b) }) {
				t.Errorf("%d bytes: a fault within them", n)
			}
			if !faults(func(b []byte) { sink = *(*byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), outside)) }) {
				t.Errorf("%d bytes: no fault at %d", n, outside)
			}
		}
	}
}
