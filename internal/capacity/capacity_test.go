package capacity_test

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/capacity"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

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
