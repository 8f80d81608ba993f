package walsh_test

import (
	"fmt"
	"math/bits"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/walsh"
)

func Example() {
	fmt.Printf("%016X %016X\n", walsh.Code(1), walsh.Code(walsh.Sync))
	// Output: 5555555555555555 00000000FFFFFFFF
}

func TestVectors(t *testing.T) {
	var vectors struct {
		Walsh []struct {
			Index int
			Chips string
		}
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	if len(vectors.Walsh) == 0 {
		t.Fatal("no vectors")
	}
	for _, v := range vectors.Walsh {
		if got := fmt.Sprintf("%016x", walsh.Code(v.Index)); got != v.Chips {
			t.Errorf("%+v: got %s", v, got)
		}
	}
}

func TestCodesAreOrthogonal(t *testing.T) {
	for a := range walsh.Length {
		for b := range a {
			if differing := bits.OnesCount64(walsh.Code(a) ^ walsh.Code(b)); differing != walsh.Length/2 {
				t.Errorf("codes %d and %d differ in %d chips", a, b, differing)
			}
		}
	}
}
