package interleave

import (
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

func TestTrafficInterleaversBeginAsTheStandardSays(t *testing.T) {
	for name, c := range map[string]struct {
		block Block
		want  []uint16
	}{
		"forward RC3": {ForwardRC3, []uint16{0, 767, 64, 703, 128, 639}},
		"reverse RC3": {ReverseRC3, []uint16{0, 64, 128, 192, 256, 320, 384}},
	} {
		if got := c.block.order[:len(c.want)]; !slices.Equal(got, c.want) {
			t.Errorf("%s begins %v, want %v", name, got, c.want)
		}
	}
	for copies, rows := range map[int][]int{1: {0, 1, 2, 3}, 2: {0, 2, 1, 3, 4}, 4: {0, 4, 1, 5}, 8: {0, 8, 1, 9}} {
		for r, want := range rows {
			if got := ReverseRC1(copies).Source(18 * r); got != want {
				t.Errorf("with %d copies, row %d is read in place of %d", copies, got, want)
			}
		}
	}
}

func TestBothOrdersMatchTheirTestTables(t *testing.T) {
	var vectors struct{ Interleaver []struct{ All []uint16 } }
	testenv.Vectors(t, "phy-traffic.json", &vectors)
	for i, block := range []Block{bitReversal(4, 3), forwardBackward(4, 3)} {
		if !slices.Equal(block.order, vectors.Interleaver[i].All) {
			t.Errorf("got %v, want %v", block.order, vectors.Interleaver[i].All)
		}
	}
}
