package listen

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// referenceLine is any line that the reference implementation prints.
type referenceLine struct {
	Channel     string
	Time        systime.Chips `json:"time_chips"`
	Hex         string
	Errors      int
	Equaliser   bool
	WalshDB     map[string]float64 `json:"walsh_db"`
	LateByChips float64            `json:"late_by_chips"`
}

func TestTheReferenceHandsetHearsOurCell(t *testing.T) {
	for _, config := range []forward.Config{
		{PilotPN: 301, PCN: 1, PagingRate: forward.Paging9600},
		{PilotPN: 511, PCN: 1, PagingRate: forward.Paging9600, Equaliser: true},
		{PilotPN: 77, PCN: 5, PagingRate: forward.Paging4800},
		{PilotPN: 1, PCN: 1, PagingRate: forward.Paging4800, Equaliser: true},
	} {
		t.Run(fmt.Sprint(config), func(t *testing.T) {
			t.Parallel()
			c := newCell(t, config, 45*int(config.PagingRate)/4800)
			data, err := binary.Append(nil, binary.LittleEndian, vec.Floats(c.send(make([]complex64, 30*frameSamples))))
			if err != nil {
				t.Fatal(err)
			}
			name := filepath.Join(t.TempDir(), "cell")
			meta := fmt.Appendf(nil, `{"global": {"core:datatype": "cf32_le", "core:sample_rate": 4915200, "cdma:system_time_chips": %d}}`, today)
			for path, content := range map[string][]byte{name + ".sigmf-data": data, name + ".sigmf-meta": meta} {
				if err := os.WriteFile(path, content, 0o600); err != nil {
					t.Fatal(err)
				}
			}
			seen := map[string]int{}
			for _, line := range testenv.JSONLines[referenceLine](t, testenv.ReferenceAir(t, "listen", name, "--pcn", fmt.Sprint(config.PCN))) {
				seen[line.Channel]++
				ok := line.Errors == 0
				switch line.Channel {
				case "pilot":
					ok = line.Equaliser == config.Equaliser && len(line.WalshDB) == 3
					for code, want := range map[int]float64{0: -3.4, 32: -9.7, config.PCN: -3.6} {
						ok = ok && math.Abs(line.WalshDB[fmt.Sprint(code)]-want) < 0.35
					}
				case "timing":
					ok = math.Abs(line.LateByChips) <= 0.1
				case "sync":
					ok = line.Hex == hex.EncodeToString(c.syncMessage(line.Time))
				case "paging":
					ok = line.Hex == hex.EncodeToString(c.page(line.Time))
				}
				if !ok {
					t.Errorf("%+v", line)
				}
			}
			if seen["pilot"] != 1 || seen["timing"] != 1 || seen["sync"] < 1 || seen["paging"] < 5 {
				t.Errorf("heard %v", seen)
			}
		})
	}
}

func TestHearsTheReferenceCell(t *testing.T) {
	const first systime.Chips = 1_800_000_000_001_000
	for _, test := range []struct {
		flags         string
		delay, freqHz float64
	}{
		{"--packed", 0, 0},
		{"--equaliser --snr 0", 10.3, 3900},
		{"--paging-rate 4800 --packed --snr -10", 200.6, -2222},
	} {
		t.Run(test.flags, func(t *testing.T) {
			t.Parallel()
			name := filepath.Join(t.TempDir(), "cell")
			args := fmt.Sprintf("--format cf32_le --seed 1 --seconds 0.8 --pilot-pn 301 --time %d --delay %v --freq %v %s --page body:0102030405 --page body:%s",
				first, test.delay, test.freqHz, test.flags, strings.Repeat("a157", 20))
			sent := testenv.JSONLines[referenceLine](t, testenv.ReferenceAir(t, append([]string{"forward", name}, strings.Fields(args)...)...))
			data, err := os.ReadFile(name + ".sigmf-data")
			if err != nil {
				t.Fatal(err)
			}
			samples := make([]complex64, len(data)/8)
			if _, err := binary.Decode(data, binary.LittleEndian, vec.Floats(samples)); err != nil {
				t.Fatal(err)
			}

			l, h := newListener(t, Config{})
			l.Process(samples)
			clock, _ := l.Clock()
			if late := float64(first.Samples()+int64(len(samples))-clock) / systime.SamplesPerChip; math.Abs(late-test.delay) > 0.3 {
				t.Errorf("the clock is %v chips late, want %v", late, test.delay)
			}
			if pilot, _ := l.Pilot(); math.Abs(pilot.FreqHz-test.freqHz) > 25 {
				t.Errorf("pilot %+v, want %v Hz", pilot, test.freqHz)
			}
			l.Skip(-l.Position())
			l.Process(samples)
			l.Flush()
			for _, line := range sent {
				lasts := map[string]systime.Chips{"sync": 3 * systime.Slot, "paging": systime.Slot + systime.Frame}[line.Channel]
				cutOff := line.Time+lasts > first+systime.Chips(len(samples)/systime.SamplesPerChip)
				if !cutOff && !h.messages[message{line.Channel, line.Time, line.Hex}] {
					t.Errorf("missed %+v", line)
				}
			}
			if len(sent) < 6 || h.found != 1 || h.lost != 0 {
				t.Errorf("%d messages sent, pilot found %d times and lost %d", len(sent), h.found, h.lost)
			}
		})
	}
}
