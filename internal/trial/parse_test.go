package trial

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"
	"golang.org/x/text/encoding/unicode"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const (
	alice = "[[handset]]\nname = 'alice'\nimsi = '001012025550101'\nmeid = 'A0000A1B2C3D4E'\n"
	bob   = "[[handset]]\nname = 'bob'\nimsi = '001012025550102'\nesn = '5A3C0F12'\n"
	// What follows begins at line 7.
	switchedOn = alice + "[[step]]\ndo = 'power_on'\n"
	// What follows begins at line 9.
	registered = switchedOn + "expect = [{ order = 'Registration Accepted' }]\n[[step]]\n"
)

func never(item string) string { return registered + "wait_s = 1\nnever = [" + item + "]" }

func TestFaultsNameTheirLineAndCure(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "a trial needs from 1 to 20 [[handset]] tables",
		alice:                           "line 1: alice is never switched on",
		switchedOn:                      "the trial expects nothing",
		switchedOn + "expect = []":      "the trial expects nothing",
		switchedOn + "expcet = []":      `line 7: unknown key "step.expcet"; the nearest is "step.expect"`,
		switchedOn + "expect = ['x']":   "line 7: each item is a table",
		switchedOn + "expect = [[], 1]": "line 7: an expect that begins with a list",
		switchedOn + "within_s = 3":     "line 7: within_s limits a step's expect",
		alice + "[step]\ndo = 'page'":   "line 5",
		alice + alice:                   `line 6: two handsets are named "alice"`,
		alice + "ebn0_db = 99":          `line 5: handset "alice": ebn0_db: 99 is not within`,
		alice + "call_at_s = 3":         `line 5: call_at_s has no place in a trial: use a step with do = "dial"`,
		alice + "record = 'x.wav'":      "line 5: record has no place",
		alice + "identity = 'meid'":     `line 5: handset "alice": identity: "meid" needs kind = "extended"`,
		"\ncell.sid = 0\n" + alice:      "line 2: cell.sid: 0 is not within",
		"radio.transmit = true":         `line 1: unknown key "radio`,

		"calls.echo_number = '911'\n" + alice:                            "line 1: the echo number 911 is an emergency number",
		alice + "[[step]]\ndo = 'dial'\nto = '1'":                        `line 6: alice is off`,
		bob + switchedOn:                                                 "line 10: the trial has several handsets",
		bob + "[[step]]\ndo = 'block'":                                   "line 6: the lists hold MEIDs, and bob has none",
		bob + "[[step]]\nexpect = [{message='REGNOT', MEID='bob.meid'}]": "line 6: bob has no MEID",
		switchedOn + "wait_s = 1\nnever = [{ event = 'denied' }]":        "the trial expects nothing",

		registered:                                       "line 8: the step is empty",
		registered + "do = 'dail'":                       `line 9: unknown action "dail"; the nearest is "dial"`,
		registered + "do = 'dial'":                       `line 9: do = "dial" needs the key to`,
		registered + "do = 'dial'\nto = 'alcie'":         `line 10: unknown handset or number "alcie"; the nearest is "alice"`,
		registered + "do = 'page'\nrc = 3":               `line 10: rc does not go with do = "page"`,
		registered + "do = 'call'\nrc = 4":               "line 10: rc is 1, 2 or 3",
		registered + "do = 'page'\nhandset = 'Alice'":    `line 10: unknown handset "Alice"; the nearest is "alice"`,
		registered + "do = 'power_on'":                   "line 9: alice is on already",
		registered + "do = 'block'\nmeid = 'A0'":         "line 10: meid: ",
		registered + "do = 'set_channel'":                "line 9: do = \"set_channel\" needs one or more of",
		registered + "do = 'set_channel'\nfreq_hz = 1e9": `line 10: handset "alice": freq_hz: 1e+09 is not within`,
		registered + "wait_s = nan":                      "line 9: wait_s must be above 0, and at most 3600",
		registered + "never = [{ event = 'denied' }]":    "line 9: the step would end at once",

		never("{ event = 'denied' }") + "\nNever = []":                                   `line 11: unknown key "Never"; the nearest is "never"`,
		never("{ event = 'deneid' }"):                                                    `line 10: unknown event "deneid"; the nearest is "denied"`,
		never("\n\n{ evnet = 'denied' }"):                                                "line 12: each item needs just one of the keys",
		never("{ event = 'denied', reason = 'blokced' }"):                                "line 10: never takes no reason",
		never("{ event = 'denied', within_s = 1 }"):                                      "line 10: never holds for the whole of its step",
		never("{ event = 'denied', handset = 'bob' }"):                                   `unknown handset "bob"`,
		never("{ event = 'denied', rc = 3 }"):                                            `unknown field of the denied event "rc"`,
		never("{ message = 'Regnot' }"):                                                  `unknown message "Regnot"; the nearest is "regnot"`,
		never("{ message = 'Release' }"):                                                 `"Release" is an order: write order = "Release"`,
		never("{ order = 'Registration Rejcted' }"):                                      `the nearest is "Registration Rejected"`,
		never("{ message = 'Registration', from = 'BSC' }"):                              "there is no Registration message from BSC: it goes on the access channel",
		never("{ message = 'Registration', REGTYPE = 1 }"):                               `unknown field of the Registration message "REGTYPE"; the nearest is "REG_TYPE"`,
		never("{ message = 'Registration', CODE_CHAN = 1 }"):                             `unknown field of the Registration message "CODE_CHAN"`,
		never("{ message = 'Registration', REG_TYPE = 16 }"):                             "REG_TYPE can never be 16",
		never("{ message = 'Registration', REG_TYPE = 0.5 }"):                            "REG_TYPE can never be 0.5",
		never("{ message = 'Registration', REG_TYPE = '1' }"):                            "REG_TYPE takes a number",
		never("{ message = 'Registration', MOB_TERM = true }"):                           "MOB_TERM takes a number",
		never("{ message = 'Registration', SCM = {min=2, max=1} }"):                      "SCM can never be",
		never("{ message = 'Registration', SCM = {mask=16, is=1} }"):                     "SCM can never be",
		never("{ message = 'Registration', SCM = {mask=16} }"):                           "SCM needs either is",
		never("{ message = 'Registration', SCM = {mxa=16} }"):                            `unknown key "mxa"`,
		never("{ message = 'Registration', ESN = 'alice.meid' }"):                        `unknown value "alice.meid"; the nearest is "alice.esn"`,
		never("{ message = 'Registration', MEID = 'A0000A1B2C3D4' }"):                    "line 10: MEID: ",
		never("{ message = 'REGNOT', has = ['MEIDValidated'] }"):                         `unknown field of the REGNOT message "MEIDValidated"`,
		never("{ message = 'regnot', MEIDValidated = true }"):                            `write has = ["MEIDValidated"]`,
		never("{ message = 'regnot', from = 'HRL' }"):                                    `unknown sender of regnot "HRL"; the nearest is "HLR"`,
		never("{ message = 'checkmeid', MEIDStatus = 'blocked' }"):                       `unknown value of MEIDStatus "blocked"; the nearest is "block"`,
		never("{ observe = 'speech', speaker = 'bob' }"):                                 `unknown handset "bob"`,
		registered + "[[step.expect]]\nevent = 'paging'\n\n[[step.expect]]\nevent = 'x'": `line 13: unknown event "x"`,
		registered + strings.Repeat("wait_s = 1\n[[step]]\n", maxSteps):                  "more than the limit of 500",
		never(strings.Repeat("{ event = 'x' },", 25)):                                    "t.toml: and 15 more",
	} {
		if _, err := Parse("t.toml", text); err == nil || !strings.HasPrefix(err.Error(), "t.toml: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.400s\n\tgave %v\n\twant %s", text, err, want)
		}
	}
}

var (
	// A key, or a name in quotes, on a line of a file.
	nameInFile = regexp.MustCompile(`(\w+) = |\b(?:do|handset|event|message|order|observe|on|speaker|kind|MEIDStatus) = "([^"]+)"|\["(\w+)"|"(\w+\.\w+)"`)
	comment    = regexp.MustCompile(`(?m)(^|\s)#.*$|^title.*$`)
)

// A slip in any name of any built-in trial is refused, at its line.
func TestNoSlipPassesSilently(t *testing.T) {
	t.Parallel()
	random, tried := rand.New(rand.NewPCG(1, 2)), 0
	for _, name := range BuiltinNames() {
		text := comment.ReplaceAllString(must(BuiltinText(name)), "$1")
		must(Parse(name, text))
		names := nameInFile.FindAllStringSubmatchIndex(text, -1)
		for range 25 {
			groups := names[random.IntN(len(names))][2:]
			first := slices.IndexFunc(groups, func(offset int) bool { return offset >= 0 })
			at := groups[first] + random.IntN(groups[first+1]-groups[first])
			slipped := text[:at] + "q" + text[at+random.IntN(2):]
			if slipped == text || text[at] == 'Q' {
				continue
			}
			tried++
			line := 1 + strings.Count(text[:at], "\n")
			if _, err := Parse(name, slipped); err == nil || !strings.Contains(err.Error(), fmt.Sprintf("line %d:", line)) {
				t.Errorf("%s, line %d, %q: %v", name, line, strings.Split(slipped, "\n")[line-1], err)
			}
		}
	}
	if tried < 500 {
		t.Errorf("only %d slips were tried", tried)
	}
}

func patternsOf(t *Trial) []*pattern {
	patterns := slices.Clone(t.never)
	for _, s := range t.steps {
		patterns = slices.Concat(patterns, slices.Concat(s.ladders...), s.never)
	}
	return patterns
}

func TestLinesHoldHoweverAFileIsSpacedAndSaved(t *testing.T) {
	random, path := rand.New(rand.NewPCG(3, 4)), filepath.Join(t.TempDir(), "saved.toml")
	for _, name := range BuiltinNames() {
		var text string
		for line := range strings.Lines(must(BuiltinText(name))) {
			text += strings.Repeat("# é\r\n", random.IntN(3)) + strings.Replace(strings.Replace(line, "\n", "\r\n", 1), " = ", "\u00a0= ", 1)
		}
		if err := os.WriteFile(path, must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes([]byte(text))), 0o600); err != nil {
			t.Fatal(err)
		}
		trial := must(Load(path))
		for _, p := range patternsOf(trial) {
			if line := trial.lines[p.line-1]; !strings.Contains(line, fmt.Sprintf("= %q", p.name)) {
				t.Errorf("%s: %s is not at %q", name, p.name, line)
			}
		}
	}
}

func TestFileOverTheLimitIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.toml")
	if err := os.WriteFile(path, []byte(registered+"wait_s = 1"+strings.Repeat("\n", maxFileBytes)), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Load(path); err == nil || !strings.Contains(err.Error(), "limit of 128 KiB") {
		t.Errorf("got %v", err)
	}
}

func TestEveryKindOfEventCanBeNamed(t *testing.T) {
	// These come before or after every trial, or have a form of their own.
	outside := []string{"started", "provisioned", "listening", "stopped", "radio_waiting", "sip_listening", "link_listening",
		"message", "virtual_handset", string(stepBegan), string(actionLost)}
	declaration, declared := regexp.MustCompile(`(?:event\.|\w\s+)Kind = "(\w+)"`), map[string]bool{}
	err := filepath.WalkDir(testenv.Root(t), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.Name() == "node_modules" || entry.Name() == ".git" {
			return fs.SkipDir
		}
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			for _, match := range declaration.FindAllSubmatch(must(os.ReadFile(path)), -1) {
				if strings.HasPrefix(string(match[0]), "event.") || entry.Name() == "event.go" {
					declared[string(match[1])] = true
				}
			}
		}
		return nil
	})
	if known := slices.Sorted(slices.Values(append(outside, sortedKeys(events)...))); err != nil || !slices.Equal(known, sortedKeys(declared)) {
		t.Errorf("vocabulary.go knows\n%v\nbut the tree declares\n%v (%v)", known, sortedKeys(declared), err)
	}
}

func TestTheManualsExampleIsATrial(t *testing.T) {
	manual := string(must(os.ReadFile(filepath.Join(testenv.Root(t), "docs", "trials.md"))))
	example := regexp.MustCompile("(?s)```toml\n(.*?)```").FindStringSubmatch(manual)[1]
	if result := must(Parse("example", example)).Run(t.Context(), 1); !result.Passed {
		t.Error(result.Explanation())
	}
	for v := range actions {
		if !strings.Contains(manual, "`"+string(v)+"`") {
			t.Errorf("the manual lacks the action %s", v)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range BuiltinNames() {
		f.Add(must(BuiltinText(name)))
	}
	f.Add(registered + "[[step.expect]]\nevent = 'paging'\n[step.expect.x]\ny.z = [[[1]]]")
	f.Add("step = [{ do = 'power_on', expect = [{ event = 'denied' }] }]\nhandset = [{ imsi = '001012025550101', esn = '11223344' }]")
	f.Fuzz(func(t *testing.T, text string) {
		trial, err := Parse("f.toml", text)
		if err != nil {
			return
		}
		patterns := patternsOf(trial)
		if len(patterns) == 0 {
			t.Fatal("a trial that expects nothing was accepted")
		}
		for _, p := range patterns {
			if p.line < 1 || p.line > len(trial.lines) || p.name == "" || p.describe(castOf(trial)) == "" {
				t.Errorf("%+v", p)
			}
		}
		for _, s := range trial.steps {
			if s.line < 1 || s.line > len(trial.lines) || s.describe(castOf(trial)) == "" {
				t.Errorf("%+v", s)
			}
		}
	})
}
