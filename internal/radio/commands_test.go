package radio_test

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/doctor"
	"github.com/cdma1x/cdma1x/internal/radio/fake"
	"github.com/cdma1x/cdma1x/internal/radio/isolate"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/systime"
)

var buildOnce sync.Once

// program builds the command, which the tests here run as a user would.
func program(t *testing.T) string {
	path := filepath.Join(isolate.Require(t), "cdma1x")
	buildOnce.Do(func() { testenv.Run(t, "go", "build", "-buildvcs=false", "-o", path, "../../cmd/cdma1x") })
	return path
}

func saved(t *testing.T, radio config.Radio, more string) string {
	path := filepath.Join(t.TempDir(), "lab.toml")
	text := "[cell]\nband_class = 0\nchannel = 384\n[radio]\n" + string(must(toml.Marshal(radio))) + more
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

type process struct {
	*exec.Cmd
	t     *testing.T
	out   io.Closer
	lines *bufio.Scanner
}

type line struct {
	TimeChips         int64 `json:"time_chips"`
	Event, MEID, Text string
	Values            map[string]float64
}

func launch(t *testing.T, args ...string) *process {
	path := program(t)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	command := exec.CommandContext(ctx, path, append(args, "--json")...)
	out := must(command.StdoutPipe())
	if command.Stderr = t.Output(); command.Start() != nil {
		t.Fatalf("%q did not start", args)
	}
	t.Cleanup(func() { cancel(); _ = command.Wait() })
	return &process{command, t, out, bufio.NewScanner(out)}
}

// until returns the events up to and including the next of a kind.
func (p *process) until(kind string) (lines []line) {
	p.t.Helper()
	for p.lines.Scan() {
		lines = append(lines, testenv.JSONLines[line](p.t, p.lines.Bytes())...)
		if lines[len(lines)-1].Event == kind {
			return lines
		}
	}
	p.t.Fatalf("no %s event after %+v", kind, lines)
	return nil
}

func (p *process) finish() {
	p.t.Helper()
	p.until("stopped")
	if err := p.Wait(); err != nil {
		p.t.Error(err)
	}
}

func TestZeroMQBetweenTwoProcessesOutlivesItsPeer(t *testing.T) {
	t.Parallel()
	meid := func(i int) string { return fmt.Sprint("A0000A1B2C3D4", i) }
	handset := func(i int) string {
		return fmt.Sprintf("[[virtual.handset]]\nimsi = '00101202555010%d'\nmeid = '%s'\ndelay_chips = 40\n", i, meid(i))
	}
	radio := preset("zmq").Radio
	cell := launch(t, "run", "--fast", "--duration", "60s", "--config", saved(t, radio, "[access]\nprobe_pn_ran = 0\n"+handset(0)+handset(1)))
	cell.until("radio_waiting")
	for i, ending := range []string{"killed", "left alone"} {
		handsets := launch(t, "handsets", "--config", saved(t, radio, handset(i)))
		lines := cell.until("registered")
		var delay float64
		for _, l := range lines {
			delay = max(delay, l.Values["delay_chips"])
		}
		if last := lines[len(lines)-1]; last.MEID != meid(i) || math.Abs(delay-40) > 0.5 {
			t.Errorf("%+v, from %v chips away", last, delay)
		}
		if ending == "killed" {
			_ = handsets.Process.Kill()
			cell.until("radio_lost")
			cell.until("radio_faults")
			continue
		}
		_ = cell.Process.Signal(os.Interrupt)
		cell.finish()
		handsets.finish()
	}
}

func TestTheTransmitterIsOffAfterEverySignal(t *testing.T) {
	for i, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGPIPE} {
		route := fake.Routes[i%len(fake.Routes)]
		file := preset(presetOf[route])
		board := attach(t, route, &file, fake.Config{})
		cell := launch(t, "run", "--config", saved(t, file.Radio, ""))
		if started := cell.until("started"); !strings.Contains(started[len(started)-1].Text, "881.52 MHz down, 836.52 up") {
			t.Errorf("%+v", started)
		}
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		board.Wait(ctx, 2*systime.Slot)
		cancel()
		if signal == syscall.SIGPIPE {
			_ = cell.out.Close()
			board.Inject(fake.Unplug) // so that it has something to say
			if _ = cell.Wait(); cell.ProcessState.ExitCode() != 1 {
				t.Errorf("with its output closed: %v", cell.ProcessState)
			}
		} else {
			_ = cell.Process.Signal(signal)
			for _, l := range cell.until("stopped") {
				if l.Event == "provisioned" {
					t.Error("a real radio's HLR was given the virtual handsets")
				}
			}
			if err := cell.Wait(); err != nil {
				t.Errorf("%v: %v", signal, err)
			}
		}
		checkOff(t, board)
	}
}

func TestCalibrateCommandPrintsTheSetting(t *testing.T) {
	file := preset("b210")
	board := attach(t, fake.UHD, &file, fake.Config{Delay: 71, Loop: 0.01})
	out := testenv.Run(t, program(t), "calibrate", "--config", saved(t, file.Radio, ""))
	if !strings.HasSuffix(string(out), "\ndelay_samples = 71\n") || board.Setting("gain", fake.RX) != 20 {
		t.Errorf("%s", out)
	}
}

func examine(t *testing.T, status int, args ...string) map[string]doctor.Finding {
	t.Helper()
	command := exec.CommandContext(t.Context(), program(t), append([]string{"doctor", "--json"}, args...)...)
	out, _ := command.Output()
	var report struct{ Checks []doctor.Finding }
	if err := json.Unmarshal(out, &report); command.ProcessState.ExitCode() != status || err != nil && status != 2 {
		t.Fatalf("doctor %q: %v\n%s", args, command.ProcessState, out)
	}
	findings := map[string]doctor.Finding{}
	for _, f := range report.Checks {
		findings[f.Check] = f
	}
	return findings
}

func expect(t *testing.T, findings map[string]doctor.Finding, verdict doctor.Verdict, checks ...string) {
	t.Helper()
	for _, check := range checks {
		if f := findings[check]; f.Verdict != verdict || verdict == doctor.Warning && f.Cure == "" {
			t.Errorf("%s: %+v, want %s", check, f, verdict)
		}
	}
}

func TestDoctorWithNoRadio(t *testing.T) {
	t.Parallel()
	findings := examine(t, 0)
	expect(t, findings, doctor.OK, "rho", "pilot timing", "code-domain power", "decoding", "back-off")
	expect(t, findings, doctor.Skipped, "radio")
	if findings["rho"].Values["rho"] < 0.97 || findings["DSP headroom"].Values["load"] <= 0 || findings["scheduling jitter"].Text == "" || findings["UHD"].Text == "" {
		t.Errorf("%+v", findings)
	}
	examine(t, 2, "--loopback")
}

func TestDoctorWithARadio(t *testing.T) {
	t.Parallel()
	file := preset("bladerf")
	board := attach(t, fake.BladeRF26, &file, fake.Config{Quirks: []string{"usb 2"}})
	findings := examine(t, 0, "--config", saved(t, file.Radio, ""))
	expect(t, findings, doctor.OK, "libbladeRF", "radio", "clock lock", "noise floor", "clipping", "receive stream")
	expect(t, findings, doctor.Warning, "USB speed")
	// A quarter of the board's noise is in the channel.
	if keyed, _, _ := board.State(); keyed || math.Abs(findings["noise floor"].Values["noise_dbfs"]+66) > 0.5 {
		t.Errorf("transmitted %v: %+v", keyed, findings["noise floor"])
	}

	board = attach(t, fake.BladeRF26, &file, fake.Config{Loop: 30, Delay: 200})
	findings = examine(t, 1, "--loopback", "--config", saved(t, file.Radio, ""))
	expect(t, findings, doctor.Warning, "loopback clipping", "loopback pilot timing")
	expect(t, findings, doctor.Failed, "loopback code-domain power")
	checkOff(t, board)

	file.Radio.Library = "/absent.so"
	expect(t, examine(t, 1, "--config", saved(t, file.Radio, "")), doctor.Failed, "libbladeRF", "radio")
}
