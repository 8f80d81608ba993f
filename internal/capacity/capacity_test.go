package capacity_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/cdma1x/cdma1x/internal/capacity"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

var (
	seconds = flag.Int("capacity", 0, "measure the cell's capacity for so many seconds of air time")
	extra   = flag.Int("extra", 0, "calls beyond the target")
)

func TestCapacity(t *testing.T) {
	if *seconds == 0 {
		t.Skip("takes minutes: run with -capacity 10")
	}
	for _, config := range []capacity.Config{{RC: traffic.RC1, Calls: 50}, {RC: traffic.RC3, Calls: 45}} {
		t.Run(fmt.Sprintf("RC%d", config.RC), func(t *testing.T) {
			config.Calls += *extra
			config.Activity, config.Seed = 0.4, 1
			result, err := capacity.Run(config, systime.Chips(*seconds)*systime.Second)
			if err != nil {
				t.Fatal(err)
			}
			t.Log(result)
			if fer := result.Reverse.FER(); !(fer <= 0.02) {
				t.Errorf("%.2f%% of reverse frames were lost", 100*fer)
			}
		})
	}
}

func TestBadConfig(t *testing.T) {
	for want, config := range map[string]capacity.Config{
		"62 calls are not valid (valid: 1-61)":             {RC: traffic.RC1, Calls: 62},
		"a voice activity of 40 is not valid (valid: 0-1)": {RC: traffic.RC1, Calls: 1, Activity: 40},
	} {
		if _, err := capacity.Run(config, systime.Second); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
