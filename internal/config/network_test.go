package config

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

func TestNetworkFaultsNameTheirCause(t *testing.T) {
	const home, cell = "role = 'home'\npoint_code = '1-1-1'\n[[network.link]]\n", "role = 'cell'\npoint_code = '1-1-3'\nhome_point_code = '1-1-1'\n[[network.link]]\n"
	for text, want := range map[string]string{
		"role = 'hlr'":           "not all, cell or home",
		"role = 'home'":          "needs a link",
		"point_code = '1-1-256'": "not a point code",
		"point_code = '1-1'":     "not a point code",
		"timers.check_meid = 3":  `the nearest is "check_meid_s"`,
		"timers.check_meid_s=0":  "not within",
		home + "listen = ':1'":   "only listed peers",
		home + "listen = '0.0.0.0:1'\npeers = [{point_code = '1-1-3'}]": "beyond loopback",
		home + "listen = ':1'\npeers = [{point_code = '1-1-1'}]":        "own point code",
		cell:                                    "and not both",
		cell + "connect = 'lab'":                "a host and a port",
		cell + "connect='a:1'\naddresses='itu'": "14 bits",
		cell + "connect='a:1'\nid='vlr'":        "not a number",
		cell + "connect='a:1'\npeers=[{point_code='7'}]": "no link leads to 1-1-1",
	} {
		if _, err := Parse("[network]\n" + text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func TestTheTemplateShowsEachTimersDefault(t *testing.T) {
	for key, operation := range timerKeys {
		if line := fmt.Sprintf("# %s = %v\n", key, operation.Timer().Seconds()); !strings.Contains(Template, line) {
			t.Errorf("no %q", line)
		}
	}
	file, err := Parse("[network.timers]\ncheck_meid_s = 1.5")
	if timers := file.Network.OperationTimers(); err != nil || len(timers) != 1 || timers[ansi41.CheckMEID] != 1500*time.Millisecond {
		t.Error(timers, err)
	}
}
