package longcode_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
)

func Example() {
	state := longcode.StateAt(1_800_000_000_000_000)
	chips := longcode.NewGenerator(state, longcode.PagingMask(1, 301))
	fmt.Printf("%011X %016X\n", state, chips.Next())
	// Output: 2D7FE22CBBE 0D33C9D73CF063DC
}

type hexNumber uint64

func (h *hexNumber) UnmarshalText(text []byte) error {
	value, err := strconv.ParseUint(string(text), 16, 64)
	*h = hexNumber(value)
	return err
}

func TestVectors(t *testing.T) {
	type entry struct {
		Time               systime.Chips
		ACN, PCN           int
		BaseID             int `json:"base_id"`
		PilotPN            int `json:"pilot_pn"`
		State, Mask, Chips hexNumber
		Every64th          hexNumber `json:"every_64th"`
	}
	var vectors struct {
		States  []entry `json:"long_code_state"`
		Paging  []entry `json:"paging_mask"`
		Access  []entry `json:"access_mask"`
		Outputs []entry `json:"long_code_output"`
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	check := func(entries []entry, holds func(entry) bool) {
		t.Helper()
		if len(entries) == 0 {
			t.Error("vectors are missing")
		}
		for _, v := range entries {
			if !holds(v) {
				t.Errorf("%+v", v)
			}
		}
	}
	check(vectors.States, func(v entry) bool { return longcode.StateAt(v.Time) == longcode.State(v.State) })
	check(vectors.Paging, func(v entry) bool { return longcode.PagingMask(v.PCN, v.PilotPN) == longcode.Mask(v.Mask) })
	check(vectors.Access, func(v entry) bool {
		return longcode.AccessMask(v.ACN, v.PCN, v.BaseID, v.PilotPN) == longcode.Mask(v.Mask)
	})
	check(vectors.Outputs, func(v entry) bool {
		generator := longcode.NewGenerator(longcode.StateAt(v.Time), longcode.Mask(v.Mask))
		first := generator
		var decimated uint64
		for range 64 {
			decimated = decimated<<1 | generator.Next()>>63
		}
		return first.Next() == uint64(v.Chips) && decimated == uint64(v.Every64th)
	})
}

func TestWordsAndJumpsAgreeWithTheRegister(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		at, mask := systime.Chips(random.Int64N(2e15)), random.Uint64N(1<<42)
		register := uint64(longcode.StateAt(at))
		generator := longcode.NewGenerator(longcode.State(register), longcode.Mask(mask))
		for range 20 {
			var want uint64
			for range 64 {
				want = want<<1 | uint64(bits.OnesCount64(register&mask)%2)
				if register <<= 1; register>>42 != 0 {
					register ^= 0x40A8E6F04EF
				}
			}
			if got := generator.Next(); got != want {
				t.Fatalf("time %d, mask %x: got %x, want %x", at, mask, got, want)
			}
		}
		if back := longcode.State(register).Advance(-at - 20*64); back != 1<<41 {
			t.Fatalf("going back from %d gives %x", at, back)
		}
	}
}

func BenchmarkFrame(b *testing.B) {
	generator := longcode.NewGenerator(longcode.StateAt(1_800_000_000_000_000), longcode.PagingMask(1, 301))
	for b.Loop() {
		for range systime.Frame / 64 {
			generator.Next()
		}
	}
}
