package shortpn_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
)

func Example() {
	i, q := shortpn.Words(0, 0)
	fmt.Printf("%X %X %v\n", i>>32, q>>32, shortpn.Spreading(0, 0, 2))
	// Output: A93A3799 9EBAD38A [(-1+1i) (1-1i)]
}

func TestVectors(t *testing.T) {
	type start struct {
		Time    systime.Chips
		PilotPN int `json:"pilot_pn"`
	}
	var vectors struct {
		First struct{ Bits string } `json:"short_pn_first_i_chips"`
		Codes []struct {
			start
			I, Q string
		} `json:"short_pn"`
		Baseband struct {
			start
			Re, Im []float32
		} `json:"pilot_baseband"`
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	if len(vectors.Codes) == 0 || len(vectors.Baseband.Re) == 0 || vectors.First.Bits == "" {
		t.Fatal("vectors are missing")
	}
	if i, _ := shortpn.Words(0, 0); !strings.HasPrefix(fmt.Sprintf("%064b", i), vectors.First.Bits) {
		t.Errorf("I begins %064b", i)
	}
	for _, v := range vectors.Codes {
		if i, q := shortpn.Words(v.Time, v.PilotPN); fmt.Sprintf("%016x%016x", i, q) != v.I+v.Q {
			t.Errorf("%+v: got %x %x", v, i, q)
		}
	}
	v := vectors.Baseband
	for n, chip := range shortpn.Spreading(v.Time, v.PilotPN, len(v.Re)) {
		if chip != complex(v.Re[n], v.Im[n]) {
			t.Errorf("chip %d is %v", n, chip)
		}
	}
}

func TestEveryFormAgreesAtAnyTime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		at, pilotPN := systime.Chips(random.Int64N(2e15)), random.IntN(512)
		i, q := shortpn.Words(at-64*systime.Chips(pilotPN), 0)
		spreading, despreading := shortpn.Spreading(at, pilotPN, shortpn.Period), shortpn.Despreading(at, pilotPN, 64)
		for n := range 64 {
			pI, pQ := 1-2*float32(i>>(63-n)&1), 1-2*float32(q>>(63-n)&1)
			if spreading[n] != complex(pI, -pQ) || despreading[n] != complex(pI, pQ) {
				t.Fatalf("time %d, PILOT_PN %d: chip %d differs", at, pilotPN, n)
			}
		}
	}
}
