package manual

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/radio/isolate"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/internal/wav"
)

const binVariable = "CDMA1X_TEST_BIN"

// The pages name fixed ports and real radios, so their commands run in a network namespace of their own.
func TestMain(m *testing.M) { os.Exit(buildAndIsolate(m)) }

func buildAndIsolate(m *testing.M) int {
	if os.Getenv(binVariable) == "" {
		bin, err := os.MkdirTemp("", "cdma1x-")
		if err != nil {
			fmt.Fprintln(os.Stderr, err)
			return 1
		}
		defer func() { _ = os.RemoveAll(bin) }()
		if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", bin, "../../cmd/cdma1x").CombinedOutput(); err != nil {
			fmt.Fprintf(os.Stderr, "%v\n%s", err, out)
			return 1
		}
		_ = os.Setenv(binVariable, bin)
	}
	return isolate.Main(m)
}

var (
	serves      = regexp.MustCompile(`cdma1x (run|handsets)\b`)
	ends        = regexp.MustCompile(`--(fast|replay)\b`)
	takesLong   = regexp.MustCompile(`cdma1x (bench|trial .*--all)\b`)
	needsCell   = regexp.MustCompile(`cdma1x trial .*--live\b`)
	opensRadio  = regexp.MustCompile(`cdma1x (run|doctor|calibrate)\b`)
	varies      = regexp.MustCompile(`[-+]?\b(\d+\.\d+|\d{1,4})\b`) // times and measurements, but not identities
	namesDevice = regexp.MustCompile(`init --radio (b2|x3|blade|lime)`)
)

type process struct {
	t       *testing.T
	command string
	*exec.Cmd
	output string // its file
	done   chan struct{}
}

func start(t *testing.T, dir, command string) *process {
	p := &process{t, command, exec.Command("sh", "-c", "exec env "+command), filepath.Join(t.TempDir(), "output"), make(chan struct{})}
	output, err := os.Create(p.output)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = output.Close() }()
	p.Dir, p.Stdout, p.Stderr = dir, output, output
	p.Env = append(os.Environ(), "PATH="+os.Getenv(binVariable)+":"+os.Getenv("PATH"), "XDG_STATE_HOME="+dir, "TMPDIR="+t.TempDir())
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() { _ = p.Wait(); close(p.done) }()
	t.Cleanup(p.stop)
	return p
}

func (p *process) endsWithin(d time.Duration) bool {
	select {
	case <-p.done:
		return true
	case <-time.After(d):
		return false
	}
}

func (p *process) stop() {
	_ = p.Process.Signal(syscall.SIGTERM)
	if !p.endsWithin(20 * time.Second) {
		_ = p.Process.Kill()
	}
}

// missing returns the first of these lines that the output lacks, in this order.
func (p *process) missing(lines []string) string {
	plain := func(text string) string { return strings.Join(strings.Fields(varies.ReplaceAllString(text, "#")), " ") }
	rest := plain(read(p.t, p.output))
	for _, line := range lines {
		if line == "..." {
			continue
		}
		var found bool
		if _, rest, found = strings.Cut(rest, plain(line)); !found {
			return line
		}
	}
	return ""
}

func (p *process) fail(why string) {
	p.t.Fatalf("%s\n%s; it printed\n%s", p.command, why, read(p.t, p.output))
}

func (p *process) mustSucceed() {
	if !p.endsWithin(3*time.Minute) || !p.ProcessState.Success() {
		p.fail("it did not succeed")
	}
}

// serve waits for what the page shows of a command that runs until it is stopped.
func (p *process) serve(lines []string) {
	for deadline := time.Now().Add(2 * time.Minute); read(p.t, p.output) == "" || p.missing(lines) != ""; {
		if p.endsWithin(50*time.Millisecond) || time.Now().After(deadline) {
			break
		}
	}
	if p.endsWithin(300 * time.Millisecond) {
		p.mustSucceed()
	}
}

func TestThePagesCommandsDoWhatTheyShow(t *testing.T) {
	isolate.Require(t)
	for _, page := range pages(t) {
		t.Run(page.name, func(t *testing.T) {
			dir, wantsRadio := t.TempDir(), false
			writeSpeech(t, filepath.Join(dir, "speech.wav"))
			for _, s := range page.steps() {
				if s.file != "" {
					if err := os.WriteFile(filepath.Join(dir, s.file), []byte(strings.Join(s.lines, "\n")+"\n"), 0o600); err != nil {
						t.Fatal(err)
					}
					continue
				}
				if strings.Contains(s.command, "init --radio") {
					wantsRadio = namesDevice.MatchString(s.command)
				}
				try(t, dir, s, wantsRadio)
			}
		})
	}
}

func try(t *testing.T, dir string, s step, wantsRadio bool) {
	command, background := strings.CutSuffix(strings.Replace(s.command, "go run ./cmd/cdma1x", "cdma1x", 1), " &")
	switch words := strings.Fields(command); {
	case slices.Contains(words, "go") || words[0] == "make":
		return // they would run this test again: TestWhatThePagesNameExists checks their arguments
	case words[0] == "tshark" || words[0] == "curl":
		testenv.Tool(t, words[0], words[0])
	}
	p := start(t, dir, command)
	switch {
	case wantsRadio && opensRadio.MatchString(command):
		if !p.endsWithin(3*time.Minute) || p.ProcessState.Success() || p.missing([]string{"for usage"}) == "" {
			p.fail("it should have failed for want of a radio")
		}
	case needsCell.MatchString(command): // and an operator; the trials' own tests play both
		if !p.endsWithin(time.Minute) || p.ProcessState.Success() || p.missing([]string{"no network answers"}) != "" {
			p.fail("it should have failed for want of a cell")
		}
	case takesLong.MatchString(command): // their own tests run them to the end
		if p.endsWithin(time.Second) {
			p.mustSucceed()
		}
		p.stop()
		return
	case serves.MatchString(command) && !ends.MatchString(command):
		if p.serve(s.lines); !background {
			p.stop()
			p.mustSucceed()
		}
	default:
		p.mustSucceed()
	}
	if line := p.missing(s.lines); line != "" {
		p.fail("it did not print: " + line)
	}
}

func writeSpeech(t *testing.T, path string) {
	samples := make([]int16, 8000)
	for i := range samples {
		samples[i] = int16(5000 * math.Sin(float64(i)/5))
	}
	if err := os.WriteFile(path, wav.Marshal(samples), 0o600); err != nil {
		t.Fatal(err)
	}
}
