package trial

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/cell"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/virtual"
)

// The lab's handsets are not those of any trial, and only the first is a subscriber's.
const labConfig = `
calls.emergency_route = "7000"
[[virtual.handset]]
imsi = "001013035550111"
meid = "A2000000000111"
power_on_s = 9999
answer_after_s = -1
[[virtual.handset]]
imsi = "001012025550102"
meid = "A1000012345678"
subscription = "none"
power_on_s = 9999
answer_after_s = -1
`

// bench is a cell that runs behind its API, and an operator who obeys prompts on its virtual handsets.
type bench struct {
	Lab
	t          *testing.T
	air        *virtual.Air
	answers    bytes.Buffer
	transcript strings.Builder
	reply      func(prompt string) string // outranks the operator's own, unless it is empty
}

func newBench(t *testing.T) *bench {
	t.Parallel()
	b, ports, opened := &bench{t: t, reply: func(string) string { return "" }}, make(chan float64, 1), make(chan *virtual.Air)
	options := cell.Options{Config: must(config.Parse(labConfig)), Listen: "127.0.0.1:0", Events: func(e event.Event) error {
		if e.Kind == "listening" {
			ports <- e.Values["port"]
		}
		return nil
	}}
	var running sync.WaitGroup
	running.Go(func() {
		defer close(opened)
		if err := cell.Drive(t.Context(), options, func(d *cell.Driven) (err error) {
			for opened <- d.Air; err == nil && t.Context().Err() == nil; time.Sleep(5 * time.Millisecond) {
				err = d.Advance(20 * time.Millisecond)
			}
			return err
		}); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(running.Wait)
	if b.air = <-opened; b.air == nil {
		t.FailNow()
	}
	b.Lab = Lab{
		Client:   must(api.NewClient(api.Endpoint{URL: fmt.Sprintf("http://127.0.0.1:%.0f", <-ports)}, "")),
		Operator: NewOperator(&b.answers, b), Handsets: map[string]string{"alice": "a2000000000111"},
	}
	return b
}

var instruction = regexp.MustCompile(`^> (\w+) (\S*)`)

// Write takes a prompt.
func (b *bench) Write(text []byte) (int, error) {
	prompt, index := string(text), 0
	if b.transcript.WriteString(prompt + "\n"); strings.Contains(prompt, "bob") {
		index = 1
	}
	words := instruction.FindStringSubmatch(prompt)
	if words == nil {
		return len(text), nil
	}
	switch words[1] {
	case "See", "Switch":
		b.air.Switch(index, strings.Contains(prompt, " on,"))
	case "Dial":
		b.air.Do(index, func(p *handset.Phone) { p.Dial(words[2]) })
	case "Answer":
		for rang := make(chan bool, 1); ; {
			if b.air.Do(index, func(p *handset.Phone) { rang <- p.Answer() }); <-rang {
				break
			}
		}
	case "Press":
		b.air.Do(index, func(p *handset.Phone) { p.SendDigits(words[2]) })
	case "Hang":
		b.air.Do(index, (*handset.Phone).HangUp)
	}
	if reply := b.reply(prompt); reply != "" {
		b.answers.WriteString(reply)
	} else if strings.Contains(prompt, "[y/n]") && !strings.Contains(prompt, "play speech?") {
		b.answers.WriteString("Y\n")
	} else {
		b.answers.WriteString("n\n")
	}
	return len(text), nil
}

func (b *bench) call(method, path string, in any) (out any) {
	if err := b.Client.Call(b.t.Context(), method, path, in, &out); err != nil {
		b.t.Fatal(err)
	}
	return out
}

// run checks that the trial leaves the network as it found it.
func (b *bench) run(ctx context.Context, trial *Trial, verdict string) *Result {
	b.t.Helper()
	state := func() []any {
		return []any{b.call(http.MethodGet, "/subscribers", nil), b.call(http.MethodGet, "/equipment", nil), b.call(http.MethodGet, "/calls", nil)}
	}
	before := state()
	result := b.Run(ctx, trial)
	if result.Verdict() != verdict {
		b.t.Fatalf("%s, not %s:\n%s\n%s", result.Verdict(), verdict, strings.Join(result.Explanation(), "\n"), &b.transcript)
	}
	if after := state(); !reflect.DeepEqual(before, after) {
		b.t.Errorf("found %v\nleft  %v", before, after)
	}
	return result
}

func (b *bench) prompted(parts ...string) {
	b.t.Helper()
	if !inOrder(b.transcript.String(), parts...) {
		b.t.Errorf("no %q in\n%s", parts, &b.transcript)
	}
}

func TestLiveCallBetweenASubscriberAndAGuest(t *testing.T) {
	b := newBench(t)
	b.call(http.MethodPatch, "/subscribers/3035550111", api.SubscriberChange{MDN: new("4444")})
	result := b.run(t.Context(), must(Builtin("call-rc3")), "passed")
	b.prompted("See that alice (4444) is off", "Switch bob on", "Dial 2025550102 on alice", "Did bob ring from 4444?", "Answer the call on bob",
		"Did bob play speech from alice?", "Press 5# on alice", "Hang up on alice")
	if len(result.record.traces) != 2 || result.Seed != nil {
		t.Errorf("%d handsets' channels were read", len(result.record.traces))
	}
}

func TestLiveListsAreRestored(t *testing.T) {
	b := newBench(t)
	b.call(http.MethodPost, "/equipment", api.EquipmentEntry{List: "track", ID: "A2000000000111", Note: "the lab's own"})
	b.run(t.Context(), must(Builtin("meid-blocked-in-call")), "passed") // whose unlist takes the lab's entry too
}

func TestLiveEmergencyCallComesWithACaution(t *testing.T) {
	b := newBench(t)
	b.run(t.Context(), must(Builtin("meid-blocked")), "passed")
	b.prompted(`calls.emergency_route = "7000"`, "suit it?", "Dial 7000", "Did alice play speech?", "CAUTION", "Dial 911")
}

func TestLiveNetworkActions(t *testing.T) {
	b := newBench(t)
	b.run(t.Context(), must(Parse("t.toml", registered+`do = "page"
expect = [{ message = "General Page", slot_num = { modulo = 16, is = "alice.pgslot" } }, { order = "Release" }]
[[step]]
do = "request_status"
expect = [{ message = "Extended Status Response", MEID = "A2000000000111" }]
[[step]]
do = "deliver_sms"
text = "hello"
expect = [{ event = "sms_delivered" }, { observe = "sms", sms_text = "hello" }]
[[step]]
do = "loopback"
rc = 3
duration_s = 600
within_s = 60
expect = [{ event = "call_answered", service_option = 55 }]
`)), "passed")
	b.prompted(`Did alice show a text that reads "hello"?`)
	refused := b.run(t.Context(), must(Parse("t.toml", registered+"do = 'call'\nrc = 2\nservice_option = 3")), "failed")
	if refused.Failure.Line != 8 {
		t.Error(refused.Explanation())
	}
}

func TestLiveSubscriberIsRestoredAfterAnInterrupt(t *testing.T) {
	b := newBench(t)
	ctx, stop := context.WithCancel(t.Context())
	b.reply = func(prompt string) string {
		if strings.Contains(prompt, "Dial") {
			stop()
		}
		return ""
	}
	text := alice + "subscription = 'other-equipment'\n[[step]]\ndo = 'power_on'\nexpect = [{ message = 'regnot', AuthorizationDenied = 2 }]\n" +
		"[[step]]\ndo = 'block'\n[[step]]\ndo = 'power_off'\n[[step]]\ndo = 'power_on'\n[[step]]\ndo = 'dial'\nto = '1'"
	if result := b.run(ctx, must(Parse("t.toml", text)), "error"); result.Error != "interrupted" || len(result.record.met) != 1 {
		t.Errorf("%+v", result)
	}
}

func TestLiveOperatorDecidesWhatOnlyAPersonCanKnow(t *testing.T) {
	b := newBench(t)
	replies := []string{"\n", "maybe\n", "no\n"}
	b.reply = func(prompt string) (reply string) {
		if strings.Contains(prompt, "[y/n]") {
			reply = replies[0]
			replies = replies[min(1, len(replies)-1):]
		}
		return reply
	}
	failure := b.run(t.Context(), must(Builtin("registration")), "failed").Failure
	if failure.Seen[0] != "the operator answered no to: Did alice show that it has service?" || strings.Count(b.transcript.String(), "has service?") != 3 {
		t.Errorf("%+v\n%s", failure, &b.transcript)
	}
	b.run(t.Context(), must(Builtin("xs0008-2.4")), "skipped")
	b.prompted("checks.authenticate = true")
	if result := b.run(t.Context(), must(Builtin("registration-unknown")), "skipped"); !strings.Contains(result.Skipped, "subscriber 3035550111") {
		t.Error(result.Skipped)
	}
	b.Handsets = map[string]string{"": "5550000"}
	if result := b.run(t.Context(), must(Builtin("registration")), "error"); !strings.Contains(result.Error, `"5550000" is no subscriber`) {
		t.Error(result.Error)
	}
}
