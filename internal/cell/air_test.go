package cell

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"reflect"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
)

// overIQ runs a whole cell on the virtual air.
func overIQ(t *testing.T, toml string, duration time.Duration, seed uint64) *story {
	t.Helper()
	s := &story{t: t}
	err := Run(t.Context(), Options{
		Config: must(config.Parse(toml)), Duration: duration, Fast: true, Seed: seed,
		Events: func(e event.Event) error { s.events = append(s.events, e); return nil },
	})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func virtualAlice(keys string) string {
	return "\n[[virtual.handset]]\nimsi = '001012025550101'\nmeid = 'AF0123450ABCDE'\n" + keys
}

func TestRegistrationAndPageOverIQ(t *testing.T) {
	for name, toml := range map[string]string{
		"4800 bit/s, band class 1": "cell = {paging_rate = 4800, band_class = 1, channel = 25, pilot_pn = 511}" + virtualAlice(""),
		"equaliser":                "cell = {phase_equaliser = true, pilot_pn = 1}" + virtualAlice(""),
		"extended identity":        "cell.p_rev = 11" + virtualAlice("kind = 'extended'"),
		"TMSI":                     "cell.assign_tmsi = true" + virtualAlice(""),
		"far and off frequency":    "access.probe_pn_ran = 0" + virtualAlice("delay_chips = 505.3\nfreq_hz = -950"),
		"fading paths":             virtualAlice("doppler_hz = 25\npaths = [{}, {delay_chips = 2.5, gain_db = -2}, {delay_chips = 11, gain_db = -4}]"),
		"weak":                     virtualAlice("ebn0_db = -3\nforward_snr_db = -5"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := overIQ(t, toml+"\npage_at_s = 8", 14*time.Second, 1)
			s.one("MSC registered as 2025550101, MEID validated")
			s.one("MSC page answered")
			if stopped := s.one("BTS stopped"); stopped.Values["late_frames"] != 0 {
				t.Errorf("%v", stopped.Values)
			}
		})
	}
}

func TestProbeIsMeasuredAsItWasSent(t *testing.T) {
	s := overIQ(t, virtualAlice("delay_chips = 100.5\nfreq_hz = 210\nebn0_db = 15"), 3*time.Second, 1)
	got := s.one("MS>BSC Registration").Values
	for key, want := range map[string][2]float64{
		"delay_chips": {100.5 + float64(alice.ESN.ProbeDelayChips(6)), 0.4}, "freq_hz": {210, 10}, "ebn0_db": {15, 1},
	} {
		if math.Abs(got[key]-want[0]) > want[1] {
			t.Errorf("%s is %v, want %v", key, got[key], want[0])
		}
	}
}

func TestHandsetsThatStartTogetherAllRegister(t *testing.T) {
	var toml string
	for i := range 6 {
		toml += fmt.Sprintf("[[virtual.handset]]\nimsi = '00101202555020%d'\nmeid = 'A000000000000%d'\ndelay_chips = %d\npower_off_s = 7\n", i, i, 40*i)
	}
	s := overIQ(t, toml, 11*time.Second, 2)
	if validated, detached := len(s.find("MSC registered*MEID validated")), len(s.find("MSC detached: it powered down")); validated != 6 || detached != 6 {
		t.Errorf("%d validated, %d detached", validated, detached)
	}
}

func TestOneSeedGivesOneSequenceOfEvents(t *testing.T) {
	run := func(seed uint64) []event.Event {
		return overIQ(t, virtualAlice("ebn0_db = 3"), 4*time.Second, seed).events
	}
	if first := run(5); !reflect.DeepEqual(first, run(5)) || reflect.DeepEqual(first, run(6)) {
		t.Error("the events do not follow the seed")
	}
}

func TestRealTimeRunServesItsHealthAndStopsWhenAsked(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	s := &story{t: t}
	var health struct{ Status string }
	err := Run(ctx, Options{
		Config: must(config.Parse(virtualAlice(""))), Duration: time.Minute, Listen: "127.0.0.1:0",
		Events: func(e event.Event) error {
			s.events = append(s.events, e)
			if e.Kind != event.Registered {
				return nil
			}
			defer stop()
			client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
			answer, err := client.Get(fmt.Sprintf("http://127.0.0.1:%.0f/api/v1/health", s.find("BTS dashboard")[0].Values["port"]))
			if err != nil {
				return err
			}
			return errors.Join(json.NewDecoder(answer.Body).Decode(&health), answer.Body.Close())
		},
	})
	if err != nil || health.Status != "ok" || s.one("BTS stopped").Values["registered"] != 1 {
		t.Errorf("health %+v, error %v", health, err)
	}
}

func TestFailedOutputEndsTheRun(t *testing.T) {
	closed := errors.New("broken pipe")
	err := Run(t.Context(), Options{Config: config.Default(), Fast: true, Events: func(event.Event) error { return closed }})
	if err == nil || err.Error() != closed.Error() {
		t.Errorf("got %v", err)
	}
}
