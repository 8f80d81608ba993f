package band_test

import (
	"fmt"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/band"
)

func Example() {
	fmt.Println(band.Cellular.Carrier(384))
	fmt.Println(band.Cellular.Validate(320))
	// Output:
	// {881520000 836520000} <nil>
	// channel 320 is not valid in band class 0 (valid: 1-311, 356-644, 689-779, 1013-1023)
}

func TestVectors(t *testing.T) {
	var vectors struct {
		Frequency []struct {
			Class     band.Class `json:"band_class"`
			Channel   int
			ReverseHz int64 `json:"reverse_hz"`
			ForwardHz int64 `json:"forward_hz"`
		}
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	if len(vectors.Frequency) == 0 {
		t.Fatal("no vectors")
	}
	for _, v := range vectors.Frequency {
		got, err := v.Class.Carrier(v.Channel)
		if err != nil || v.Class.Validate(v.Channel) != nil || got != (band.Carrier{ForwardHz: v.ForwardHz, ReverseHz: v.ReverseHz}) {
			t.Errorf("%+v: got %+v, %v", v, got, err)
		}
	}
}

func TestEdges(t *testing.T) {
	for _, test := range []struct {
		class     band.Class
		channel   int
		valid     bool
		reverseHz int64 // 0 for no such channel
	}{
		{0, 0, false, 0}, {0, 1, true, 825_030_000}, {0, 311, true, 834_330_000}, {0, 312, false, 834_360_000},
		{0, 800, false, 0}, {0, 1012, false, 824_670_000}, {0, 1023, true, 825_000_000}, {0, 1024, false, 815_040_000},
		{1, 24, false, 1_851_200_000}, {1, 300, false, 1_865_000_000}, {1, 1175, true, 1_908_750_000}, {1, 1200, false, 0},
		{2, 25, false, 0},
	} {
		carrier, err := test.class.Carrier(test.channel)
		if valid := test.class.Validate(test.channel) == nil; valid != test.valid || carrier.ReverseHz != test.reverseHz || (err != nil) != (test.reverseHz == 0) {
			t.Errorf("%+v: valid %v, %+v, %v", test, valid, carrier, err)
		}
	}
}
