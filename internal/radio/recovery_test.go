package radio_test

import (
	"fmt"
	"math"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/internal/cell"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/radio"
	"github.com/cdma1x/cdma1x/internal/radio/fake"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/waveform"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	tenDays   = 10 * 24 * time.Hour
	pathChips = 40
)

// lab is a cell on a board, and a row of subscribed handsets that have yet to be switched on.
type lab struct {
	*run
	file     config.File
	board    *fake.Board
	handsets []config.Handset
	marked   atomic.Int64 // the System Time at which the cell last heard the board's marker
}

func subscribedHandsets(t *testing.T, count int) (handsets []config.Handset, stateDir string) {
	var text string
	for i := range count {
		text += fmt.Sprintf("[[virtual.handset]]\nimsi = '0010120255502%02d'\nmeid = 'A00000000001%02d'\ndelay_chips = %d\nebn0_db = 15\n", i, i, pathChips)
	}
	handsets, stateDir = must(config.Parse(text)).Virtual.Handsets, t.TempDir()
	db := must(store.Open(stateDir))
	for _, h := range handsets {
		if err := db.AddSubscribers(store.Subscriber{IMSI: h.IMSI, MIN: h.IMSI.MIN(), MDN: h.IMSI.MIN().String(), MEID: h.MEID}); err != nil {
			t.Fatal(err)
		}
	}
	if err := db.Close(); err != nil {
		t.Fatal(err)
	}
	return handsets, stateDir
}

func newLab(t *testing.T, route fake.Route, file config.File, board fake.Config) *lab {
	file.Access.ProbePNRan = 0
	l := &lab{board: attach(t, route, &file, board), file: file}
	var stateDir string
	l.handsets, stateDir = subscribedHandsets(t, 12)
	l.run = start(t, cell.Options{Config: file, StateDir: stateDir, Duration: 3 * time.Minute, Received: func(samples []complex64, at int64) {
		var peak float32 = fake.MarkerLevel * fake.MarkerLevel / 6
		for i, s := range samples {
			if power := real(s)*real(s) + imag(s)*imag(s); power > peak {
				peak = power
				l.marked.Store(at + int64(i))
			}
		}
	}})
	return l
}

// checkPilot finds the pilot's phase at the antenna, and compares it with the
// time that the cell gives to a marker from there. It returns that time less the antenna's own.
func (l *lab) checkPilot(after string) int64 {
	l.t.Helper()
	l.board.Wait(l.ctx, 3*systime.Slot)
	l.marked.Store(0)
	sight := l.board.Watch(l.ctx, 2*waveform.BlockSamples)
	quality, err := waveform.Measure(sight.Forward, l.marked.Load(), waveform.Cell{PilotPN: l.file.Cell.PilotPN})
	if err != nil || math.Abs(quality.DelaySamples) > 0.7 || math.Abs(quality.FreqHz) > 20 || math.Abs(quality.Rho-0.459) > 0.01 {
		l.t.Fatalf("after %s the pilot is %.2f samples and %.0f Hz off, with %.3f of the power: %v", after, quality.DelaySamples, quality.FreqHz, quality.Rho, err)
	}
	return l.marked.Load() - sight.At
}

// register switches the next handset on, and takes it away once its MEID is validated.
func (l *lab) register(after string) {
	l.t.Helper()
	h, file := l.handsets[0], l.file
	l.handsets, file.Virtual.Handsets = l.handsets[1:], l.handsets[:1]
	l.board.SetAir(must(cell.NewHandsets(file, 1, func(event.Event) {})))
	l.await("registration after "+after, func(e event.Event) bool { return e.Kind == event.Registered && e.MEID == h.MEID })
	l.board.SetAir(nil)
	probe := l.await("probe", func(e event.Event) bool { return e.ESN == h.ESN && e.Values["delay_chips"] != 0 })
	if got := probe.Values["delay_chips"]; math.Abs(got-pathChips) > 0.5 {
		l.t.Errorf("after %s a handset %d chips away seems %.2f away", after, pathChips, got)
	}
}

func TestEveryFaultIsFollowedByATruePilotAndARegistration(t *testing.T) {
	eachRoute(t, func(t *testing.T, route fake.Route) {
		t.Parallel()
		l := newLab(t, route, preset(presetOf[route]), fake.Config{Age: tenDays})
		clock := l.checkPilot("the start")
		if lead := l.board.FirstLead(); lead < 100*time.Millisecond {
			t.Errorf("the burst was opened only %v ahead", lead)
		}
		l.register("the start")
		faults := []fake.Fault{
			fake.Overflow, fake.LongOverflow, fake.Stall, fake.ShortWrite, fake.LostPacket,
			fake.Timeout, fake.StampAhead, fake.StampBehind, fake.CounterJump, fake.Unplug,
		}
		if testing.Short() {
			faults = nil
		}
		for _, fault := range faults {
			l.board.Inject(fault)
			now := l.checkPilot(string(fault))
			reopened := fault == fake.CounterJump || fault == fake.Unplug || fault == fake.ShortWrite && route.IsBladeRF()
			// The board's time stands still while it is closed, and System Time must not.
			if moved := now - clock; reopened && moved < systime.Second.Samples()/3 || !reopened && moved != 0 {
				t.Errorf("%s moved System Time by %d samples against the antenna", fault, moved)
			}
			clock = now
			l.register(string(fault))
		}
		totals := l.finish()
		checkOff(t, l.board)
		if totals["registered"] != float64(1+len(faults)) {
			t.Errorf("the network forgot handsets: %v", totals)
		}
		if faults != nil {
			checkTotals(t, route, totals)
			l.awaitKind(radio.EventLost)
			l.awaitKind(radio.EventBack)
			l.checkFaultsAreSummedUp()
		}
	})
}

func checkTotals(t *testing.T, route fake.Route, totals map[string]float64) {
	t.Helper()
	exactly := map[string]float64{"overflows": 2, "timeouts": 1, "wild_timestamps": 3, "short_writes": 1, "lost_packets": 1, "outages": 2, "clipped_tx_samples": 0}
	if route.IsBladeRF() {
		exactly["lost_packets"], exactly["outages"] = 0, 3
	}
	for key, want := range exactly {
		if totals[key] != want {
			t.Errorf("%s: %v, want %v", key, totals[key], want)
		}
	}
	if totals["underflows"] < 3 || totals["late_writes"] < 2 {
		t.Errorf("the stalls went uncounted: %v", totals)
	}
}

func (l *lab) checkFaultsAreSummedUp() {
	var times []systime.Chips
	for _, e := range l.events {
		if e.Kind == "radio_faults" {
			times = append(times, systime.Chips(e.TimeChips))
		}
	}
	if len(times) < 2 {
		l.t.Errorf("faults were reported %d times", len(times))
	}
	for i := 1; i < len(times)-1; i++ { // the last is the run's end
		if apart := times[i] - times[i-1]; apart < 5*systime.Second-1 {
			l.t.Errorf("two reports of faults came %v apart", apart.Duration())
		}
	}
}

func TestResampledRadioRegistersAndRecovers(t *testing.T) {
	t.Parallel()
	file := preset("x310")
	file.Radio.DelaySamples = 80
	// The bridge of this route reports no events if its module has none.
	l := newLab(t, fake.UHD, file, fake.Config{Age: tenDays, Quirks: []string{"no events"}})
	clock := l.checkPilot("the start")
	l.board.Inject(fake.LongOverflow)
	if now := l.checkPilot("an overflow"); now != clock {
		t.Errorf("System Time moved by %d samples", now-clock)
	}
	l.register("an overflow")
	if rate := l.board.Setting("rate", fake.TX); rate != 6144000 {
		t.Errorf("the radio ran at %v", rate)
	}
}

func TestGPSGivesSystemTime(t *testing.T) {
	for _, route := range []fake.Route{fake.UHD, fake.Soapy} {
		file := preset(presetOf[route])
		file.Radio.Clock = hw.GPS
		l := newLab(t, route, file, fake.Config{})
		// The board's time stood still until it was first read, so its pulse is the antenna's 0.
		if got, want := l.checkPilot("the start"), systime.FromTime(l.board.PulseTime()).Samples(); got != want || l.board.Setting("time gpsdo", fake.RX) != 1 {
			t.Errorf("%s: System Time is %d samples from GPS", route, got-want)
		}
		l.finish()
	}
}

func TestLockIsWatched(t *testing.T) {
	eachRoute(t, func(t *testing.T, route fake.Route) {
		file := preset(presetOf[route])
		file.Radio.Clock = hw.External
		board := attach(t, route, &file, fake.Config{})
		r := start(t, cell.Options{Config: file})
		r.awaitKind("started")
		board.SetLocked(false)
		r.awaitKind(radio.EventUnlocked)
		board.SetLocked(true)
		r.awaitKind(radio.EventLocked)
		if losses := r.finish()["lock_losses"]; losses != 1 {
			t.Errorf("%v losses", losses)
		}
	})
}
