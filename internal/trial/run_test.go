package trial

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/mac/lac"
)

// inOrder reports whether text has the parts, each after the one before.
func inOrder(text string, parts ...string) (found bool) {
	for _, part := range parts {
		if _, text, found = strings.Cut(text, part); !found {
			return false
		}
	}
	return true
}

func TestWrongExpectationsFailWhereAndWhy(t *testing.T) {
	expect := func(items string) string { return switchedOn + "within_s = 2\nexpect = [\n" + items + "\n]" } // from line 9
	for name, c := range map[string]struct {
		text string
		line int
		want []string
	}{
		"field": {expect("{ message = 'Registration', REG_TYPE = 3 }"), 9,
			[]string{"expected: Registration message with REG_TYPE = 3, within 2 s of the step's start", "seen:", "REG_TYPE was 1 (power-up)"}},
		"identity": {expect("{ message = 'REGNOT', MEID = 'A1000000000001' }"), 9, []string{"MEID was A0000A1B2C3D4E"}},
		"absent":   {expect("{ message = 'regnot', has = ['AuthorizationDenied'] }"), 9, []string{"AuthorizationDenied was absent"}},
		"present":  {expect("{ message = 'regnot', lacks = ['MEIDValidated'] }"), 9, []string{"with no MEIDValidated", "MEIDValidated was present"}},
		"mask":     {expect("{ message = 'Registration', SCM = { mask = 0x10, is = 0 } }"), 9, []string{"SCM was", "has an MEID"}},
		"route":    {expect("{ message = 'REGNOT', to = 'EIR' }"), 9, []string{"it went from MSC to VLR"}},
		"order":    {expect("{ event = 'registered' },\n{ message = 'Registration' }"), 10, []string{"that was before line 9 was met"}},
		"twice":    {expect("{ event = 'registered' },\n{ event = 'registered' }"), 10, []string{"that one met line 9"}},
		"late": {expect("{ message = 'Registration' },\n{ event = 'registered', within_s = 0.1 }"), 10,
			[]string{"within 0.1 s of line 9", "no registered event came", "Status Request"}},
		"second ladder": {expect("[{ event = 'registered' }],\n[{ event = 'denied' }]"), 10, []string{"no denied event came"}},
		"denied": {alice + "subscription = 'none'\n[[step]]\ndo = 'power_on'\nexpect = [{ observe = 'service', within_s = 3 }]", 8,
			[]string{"no service observation came", "denied"}},
		"never": {expect("{ event = 'registered' }") + "\nnever = [{ message = 'Status Request', RECORD_TYPE = 0x27 }]", 11,
			[]string{"expected: no Status Request message with RECORD_TYPE = 39", "seen:     at 1.", "BSC > MS Status Request"}},
		"never while waiting": {expect("{ message = 'Registration' }") + "\nwait_s = 1\nnever = [{ observe = 'service' }]", 12, []string{"no service observation"}},
		"never at all":        {"never = [{ message = 'regnot' }]\n" + registered + "wait_s = 1", 1, []string{"HLR > VLR regnot"}},
		"before the action":   {registered + "do = 'page'\nexpect = [{ event = 'registered', within_s = 0.1 }]", 10, []string{"in step 2", "that was before this step"}},
		"slot":                {registered + "do = 'page'\nexpect = [{ message = 'General Page', slot_num = { modulo = 16, is = 0 }, within_s = 1.5 }]", 10, []string{"slot_num was"}},
		"another handset": {alice + bob + "[[step]]\ndo = 'power_on'\nhandset = 'bob'\nexpect = [{ handset = 'alice', event = 'registered', within_s = 2 }]\n" +
			"[[step]]\ndo = 'power_on'\nhandset = 'alice'", 12, []string{"it was for bob"}},
		"not registered":    {switchedOn + "[[step]]\ndo = 'page'\nexpect = [{ event = 'page_failed' }]", 7, []string{"Page alice", "alice is not registered"}},
		"impossible call":   {registered + "do = 'call'\nrc = 2\nservice_option = 3", 8, []string{"Call alice", "RC2"}},
		"nothing to unlist": {registered + "do = 'unlist'", 8, []string{"no such entry"}},
		"frame errors": {registered + "do = 'loopback'\nduration_s = 1\nwithin_s = 3\nexpect = [{ event = 'call_ended', reverse_fer = { min = 0.5 } }]", 12,
			[]string{"reverse_fer was 0"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := must(Parse("t.toml", c.text)).Run(t.Context(), 1)
			if got := strings.Join(result.Explanation(), "\n"); result.Passed || result.Failure == nil || result.Failure.Line != c.line || !inOrder(got, c.want...) {
				t.Errorf("got\n%s\nwant line %d, and %q", got, c.line, c.want)
			}
		})
	}
}

func TestNeverHoldsOnlyInItsOwnStep(t *testing.T) {
	text := switchedOn + "expect = [{ event = 'registered' }]\nnever = [{ order = 'Registration Accepted' }]\n" +
		"[[step]]\nexpect = [{ order = 'Registration Accepted' }]\nnever = [{ message = 'REGNOT' }]"
	if result := must(Parse("t.toml", text)).Run(t.Context(), 1); !result.Passed {
		t.Error(result.Explanation())
	}
}

func TestACallWithNoFramesMeetsNoErrorLimit(t *testing.T) {
	p := must(Parse("t.toml", switchedOn+"expect = [{ event = 'call_ended', forward_fer = { max = 0.01 } }]")).steps[0].ladders[0][0]
	for counts, want := range map[[2]float64]bool{{0, 0}: false, {100, 1}: true, {100, 2}: false} {
		e := event.Event{Kind: "call_ended", Values: map[string]float64{"forward_frames": counts[0], "forward_errors": counts[1]}}
		if p.matches(newHappening(e, "", lac.Cell{}), nil) != want {
			t.Errorf("%v frames and errors: want %v", counts, want)
		}
	}
}

func TestOneSeedGivesOneRun(t *testing.T) {
	t.Parallel()
	trial := must(Builtin("access-fading"))
	twice := slices.Collect(RunAll(t.Context(), []*Trial{trial, trial}, 5))
	if first := twice[0].Events(); !reflect.DeepEqual(first, twice[1].Events()) || reflect.DeepEqual(first, trial.Run(t.Context(), 6).Events()) {
		t.Error("the events do not follow the seed")
	}
}

// Whatever a report shows of a happening, a trial can ask for.
func TestEveryFieldThatIsSeenCanBeNamed(t *testing.T) {
	t.Parallel()
	var trials []*Trial
	for _, name := range []string{"authentication", "call-rc1", "meid-blocked", "msid-tmsi", "sms", "sms-stored", "xs0008-2.1", "xs0008-2.5"} {
		trials = append(trials, must(Builtin(name)))
	}
	checked := 0
	for result := range RunAll(t.Context(), trials, 2) {
		if !result.Passed {
			t.Error(result.Explanation())
		}
		for _, h := range result.record.happenings {
			known := events[h.names[anEvent]].and(formsOfIdentity).and(formsOfWords).and(observations[h.names[anObservation]])
			if h.Message != nil {
				known = airMessages()[h.Message.Name][h.Message.Protocol].and(operations()[h.Message.Name]).and(formsOfWords)
			}
			for _, f := range h.fields {
				form, ok := known[f.name]
				numeric := form.kind == figureForm || form.kind == codeForm
				if checked++; f.name != "RESERVED" && f.name != "PADDING" && h.Kind != handset.Observed && (!ok || numeric != f.isNumber) {
					t.Errorf("%s: %s = %v of %q is not known as that", result.Name, f.name, f, h.Text)
				}
			}
		}
	}
	if checked < 3000 {
		t.Errorf("only %d fields were seen", checked)
	}
}

func TestEventsFindTheirHandset(t *testing.T) {
	id := func(number, esn string) (id ident.Identity) {
		_, _ = id.MIN.UnmarshalText([]byte(number)), id.ESN.UnmarshalText([]byte(esn))
		return id
	}
	c := cast{{name: "a", Identity: id("2025550101", "11111111")}, {name: "clone", Identity: id("2025550101", "22222222")}, {name: "twin", Identity: id("2025550103", "22222222")}}
	for who, want := range map[ident.Identity]string{
		id("2025550101", "11111111"): "a", id("2025550101", "22222222"): "clone", id("2025550103", "33333333"): "twin", id("", "11111111"): "a",
		id("2025550101", ""): "", id("", "22222222"): "", {}: "", id("2025550109", "11111111"): "foreign", id("", "33333333"): "foreign",
	} {
		if name, foreign := c.owner(who); foreign != (want == "foreign") || !foreign && name != want {
			t.Errorf("%v: %q, foreign %v; want %q", who, name, foreign, want)
		}
	}
}

func TestInterruptedTrialDoesNotPass(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	if result := must(Builtin("registration")).Run(ctx, 1); result.Passed || result.Error != "interrupted" {
		t.Errorf("%+v", result)
	}
}
