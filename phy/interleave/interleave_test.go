package interleave_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/interleave"
)

// positions returns 0, 1, 2 and so on, before and after interleaving.
func positions(block interleave.Block) (before, after []int) {
	before, after = make([]int, block.Size()), make([]int, block.Size())
	for i := range before {
		before[i] = i
	}
	interleave.Apply(block, after, before)
	return before, after
}

func Example() {
	for i := range 8 {
		fmt.Print(interleave.Paging.Source(i), " ")
	}
	// Output: 0 64 128 192 256 320 32 96
}

var bySize = map[int]interleave.Block{128: interleave.Sync, 384: interleave.Paging, 576: interleave.Access}

func TestVectors(t *testing.T) {
	var vectors struct{ Interleaver []struct{ Order []int } }
	testenv.Vectors(t, "phy-common.json", &vectors)
	if len(vectors.Interleaver) != len(bySize) {
		t.Fatalf("%d vectors", len(vectors.Interleaver))
	}
	for _, v := range vectors.Interleaver {
		if _, got := positions(bySize[len(v.Order)]); !slices.Equal(got, v.Order) {
			t.Errorf("size %d: got %v", len(v.Order), got)
		}
	}
}

func TestUndoRestoresTheOrder(t *testing.T) {
	for size, block := range bySize {
		before, after := positions(block)
		restored := make([]int, size)
		interleave.Undo(block, restored, after)
		if !slices.Equal(restored, before) {
			t.Errorf("size %d: got %v", size, restored)
		}
	}
}
