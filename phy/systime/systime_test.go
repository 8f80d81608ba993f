package systime_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/systime"
)

func Example() {
	now := systime.FromTime(time.Date(2026, 6, 15, 12, 34, 57, 0, time.UTC))
	fmt.Println(now, now.SlotNum(), (now.Ceil(systime.Slot) - now).Duration())
	// Output: 1800882726912000 549 40ms
}

func TestVectors(t *testing.T) {
	var vectors struct {
		Times []struct {
			UTC     time.Time
			Chips   systime.Chips
			SysTime systime.Chips `json:"sys_time_80ms"`
			Slot    int           `json:"paging_slot"`
		} `json:"system_time"`
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	if len(vectors.Times) == 0 {
		t.Fatal("no vectors")
	}
	for _, v := range vectors.Times {
		got := systime.FromTime(v.UTC)
		if got != v.Chips || !got.Time().Equal(v.UTC) || got/systime.Slot != v.SysTime || got.SlotNum() != v.Slot {
			t.Errorf("got %d, want %+v", got, v)
		}
	}
}

func TestConversionsKeepEveryChip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10000 {
		c := systime.Chips(random.Int64N(8e15)-4e15) >> random.IntN(50)
		if systime.FromTime(c.Time()) != c || systime.FromDuration(c.Duration()) != c {
			t.Fatalf("%d comes back as %d and %d", c, systime.FromTime(c.Time()), systime.FromDuration(c.Duration()))
		}
	}
}

func TestRounding(t *testing.T) {
	for _, want := range [][4]systime.Chips{{0, 0, 0, 0}, {1, 1, 0, 64}, {64, 0, 64, 64}, {-1, 63, -64, 0}, {-64, 0, -64, -64}, {-65, 63, -128, -64}} {
		c := want[0]
		if got := [4]systime.Chips{c, c.Mod(64), c.Floor(64), c.Ceil(64)}; got != want {
			t.Errorf("value, Mod, Floor and Ceil are %v, want %v", got, want)
		}
	}
}
