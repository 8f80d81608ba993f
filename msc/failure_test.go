package msc

import (
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

func octets(text string) []byte { return must(hex.DecodeString(strings.ReplaceAll(text, " ", ""))) }

// replace puts in a node's place one that answers every query after a delay, with its id for ID. With no answer it is silent.
func (l *lab) replace(subsystem ansi41.Subsystem, delay time.Duration, answer string) {
	l.transport.Bind(addressOf(subsystem), func(from ansi41.Address, query []byte) {
		id := hex.EncodeToString(must(tcap.Decode(query)).TransactionID())
		if answer != "" {
			l.loop.After(delay, func() {
				check(l.transport.Send(addressOf(subsystem), from, octets(strings.Replace(answer, "ID", id, 1))))
			})
		}
	})
}

const granted = "E412 C704 ID E80A EA08 CF0101 F203 960100"

func TestFailuresOfTheVLRDenyWithTheirCause(t *testing.T) {
	const answered = "the VLR answered RegistrationNotification with "
	for _, test := range []struct {
		delay          time.Duration
		answer, reason string
	}{
		{0, "", "the VLR did not answer RegistrationNotification within 12s"},
		{13 * time.Second, granted, "the VLR did not answer RegistrationNotification within 12s"},
		{0, "E412 C704 FFFFFFFF E80A EA08 CF0101 F203 960100", "the VLR did not answer RegistrationNotification within 12s"},
		{0, "E412 C704 ID E80A EB08 CF0101 D40185 F200", answered + "error ResourceShortage"},
		{0, "E412 C704 ID E80A EC08 CF00 D5020103 F000", answered + "reject: badly structured component portion"},
		{0, "F609 C704 ID D70106", answered + "an abort: resource unavailable"},
		{0, "E40F C704 ID E807 EA05 CF0101 F200", answered + "a result that cannot be used: reject: incorrect parameter in a result (SystemMyTypeCode is missing)"},
		{0, "E412 C704 ID E80A EA08 CF0102 F203 960100", answered + "a response that holds no answer"},
		{0, "E40A C704 ID E802 EF00", answered + "a malformed package: component 1: component type EF is unknown"},
	} {
		l := newLab(t)
		l.replace(ansi41.VLR, test.delay, test.answer)
		l.access(a1.PowerUpRegistration, esnHandset(bareMIN, "12345678"))
		got := l.ladder[len(l.ladder)-2] + "\n" + l.ladder[len(l.ladder)-1]
		if want := "MSC denied: denied: the subscription could not be checked: " + test.reason + "\nMSC>BSC Reject"; got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
		l.expectRegistered(0)
	}
}

// X.S0008 2.7.
func TestAnHLRThatKnowsNothingOfMEIDs(t *testing.T) {
	l := newLab(t)
	l.replace(ansi41.HLR, 11*time.Second, granted)
	l.access(a1.PowerUpRegistration, extendedHandset(bareMIN, goodMEID))
	l.expect(`
		MSC>VLR REGNOT MIN 2025550123 ESN 8016B128 MEID AF0123450ABCDE
		VLR>MSC regnot
		MSC registered: registered
		MSC>BSC Accept`)
}

func TestTheVLRRelaysErrorsButNotRejects(t *testing.T) {
	l := newLab(t)
	l.replace(ansi41.HLR, 0, "E412 C704 ID E80A EB08 CF0101 D40183 F200")
	l.access(a1.PowerUpRegistration, esnHandset(bareMIN, "12345678"))
	l.replace(ansi41.HLR, 0, "E413 C704 ID E80B EC09 CF0101 D5020202 F000")
	l.access(a1.PowerUpRegistration, esnHandset(bareMIN, "12345678"))
	l.expect(`
		MSC>VLR REGNOT MIN 2025550123 ESN 12345678
		VLR>MSC regnot error MSID/HLRMismatch
		MSC denied: denied: the subscription could not be checked: the VLR answered RegistrationNotification with error MSID/HLRMismatch
		MSC>BSC Reject
		MSC>VLR REGNOT MIN 2025550123 ESN 12345678
		VLR network_fault: RegistrationNotification failed: the HLR answered RegistrationNotification with reject: unknown operation
		VLR>MSC regnot error SystemFailure
		MSC denied: denied: the subscription could not be checked: the VLR answered RegistrationNotification with error SystemFailure
		MSC>BSC Reject`)
}

func TestASilentHLRUnderConfiguredTimers(t *testing.T) {
	l := labIn(t, t.TempDir(), task.Lockstep, Config{Timers: map[ansi41.Operation]time.Duration{ansi41.MSInactive: time.Second}})
	l.provision(bareMIN, "145", "", "")
	l.attach(esnHandset(bareMIN, "12345678"))
	l.replace(ansi41.HLR, 0, "")
	l.access(a1.PowerDownRegistration, esnHandset(bareMIN, "12345678"))
	l.expect(`
		MSC detached: detached: it powered down
		MSC>VLR MSINACT MIN 2025550123 ESN 12345678 DeregistrationType 3 (power-down)
		MSC network_fault: the HLR may not know that the handset has left: the VLR did not answer MSInactive within 1s
		VLR network_fault: MSInactive failed: the HLR did not answer MSInactive within 1s
		VLR>MSC msinact error SystemFailure`)

	if _, err := New(l.loop, nil, l.db, Config{Timers: map[ansi41.Operation]time.Duration{ansi41.MSInactive: 0}}); err == nil {
		t.Error("a timer of zero was taken")
	}
}

func TestAFailedStoreIsASystemFailure(t *testing.T) {
	l := newLab(t)
	check(l.db.Close())
	l.access(a1.PowerUpRegistration, esnHandset(bareMIN, "12345678"))
	if fault := l.events[2]; fault.Kind != node.Fault || fault.Node != event.HLR || !strings.Contains(fault.Reason, "cdma1x.db") {
		t.Errorf("the operator is told %+v", fault)
	}
	if rejected := l.Rejected(); len(rejected) != 1 || !strings.HasSuffix(rejected[0].Reason, "error SystemFailure") {
		t.Errorf("rejected: %+v", rejected)
	}
}

// peer returns a node of another make, which sends octets and hears what comes back.
func (l *lab) peer() (send func(to ansi41.Subsystem, query []byte), heard *[]string) {
	heard = new([]string)
	l.transport.Bind(addressOf(ansi41.MC), func(_ ansi41.Address, answer []byte) { *heard = append(*heard, hex.EncodeToString(answer)) })
	return func(to ansi41.Subsystem, query []byte) {
		check(l.transport.Send(addressOf(ansi41.MC), addressOf(to), query))
	}, heard
}

func TestAnswersToWhatCannotBeServed(t *testing.T) {
	const id = " C704 00000007 "
	l := newLab(t)
	send, heard := l.peer()
	for name, test := range map[string][2]string{
		"unknown operation": {"E213" + id + "E80B E909 CF0105 D10209FE F200", "E413" + id + "E80B EC09 CF0105 D5020202 F000"},
		"another family":    {"E213" + id + "E80B E909 CF0105 D002090D F200", "E413" + id + "E80B EC09 CF0105 D5020202 F000"},
		"not served here":   {"E213" + id + "E80B E909 CF0105 D1020968 F200", "E412" + id + "E80A EB08 CF0105 D40186 F200"},
		"missing parameter": {"E213" + id + "E80B E909 CF0105 D102090D F200", "E413" + id + "E80B EC09 CF0105 D5020203 F000"},
		"MIN that is not BCD": {"E220" + id + "E818 E916 CF0105 D1020916 F20D 890412345678 880502525510A2",
			"E415" + id + "E80D EB0B CF0105 D40188 F203 9A0188"},
		"no such visitor": {"E220" + id + "E818 E916 CF0105 D1020916 F20D 890412345678 88050252551032",
			"E412" + id + "E80A EB08 CF0105 D40181 F200"},
		"duplicate invoke id": {"E21E" + id + "E816 E909 CF0105 D1020968 F200 E909 CF0105 D1020968 F200",
			"E41D" + id + "E815 EB08 CF0105 D40186 F200 EC09 CF0105 D5020201 F000"},
		"result in a query":  {"E20F" + id + "E807 EA05 CF0105 F200", "E413" + id + "E80B EC09 CF0105 D5020301 F000"},
		"broken component":   {"E20D" + id + "E805 E903 CF0105", "E413" + id + "E80B EC09 CF0105 D5020102 F000"},
		"broken transaction": {"E208" + id + "E700", "F609" + id + "D70103"},
		"no permission":      {"E306" + id, "F609" + id + "D70105"},
		"conversation":       {"E50A C708 00000007 00000009", "F609" + id + "D70104"},
		"stray response":     {"E40F" + id + "E807 EA05 CF0105 F200", ""},
		"unidirectional":     {"E10F C700 E80B E909 CF0105 D1020968 F200", ""},
		"noise":              {"0102", ""},
	} {
		*heard = nil
		send(ansi41.VLR, octets(test[0]))
		l.wait(time.Second)
		if got, want := strings.Join(*heard, " "), hex.EncodeToString(octets(test[1])); got != want {
			t.Errorf("%s: answered with %q, want %q", name, got, want)
		}
	}
}

const regnot = "E22B C704 00000007 E823 E921 CF0101 D102090D F218 89048016B128 88050252551032 9503000101 910103 960100"

func TestOverloadIsAbortedAndPasses(t *testing.T) {
	l := newLab(t)
	send, heard := l.peer()
	l.replace(ansi41.HLR, 0, "")
	for range 2 {
		*heard = nil
		for range node.MaxServing + 1 {
			send(ansi41.VLR, octets(regnot))
		}
		l.wait(time.Second)
		if len(*heard) != 1 || (*heard)[0] != "f609c70400000007d70106" {
			t.Fatalf("%d answers at once", len(*heard))
		}
		l.wait(time.Minute)
	}
}

func FuzzPeer(f *testing.F) {
	f.Add(octets(regnot))
	f.Add(octets("E223 C704 00000007 E81B E919 CF0105 D1020916 F210 89048016B128 88050252551032 9F4900"))
	l := newLab(f)
	l.provision(imsi, "145", goodMEID, "")
	send, heard := l.peer()
	f.Fuzz(func(t *testing.T, query []byte) {
		*heard, l.ladder, l.events = nil, nil, nil
		send(ansi41.VLR, query)
		l.wait(time.Minute)
		if p, err := tcap.Decode(query); err == nil && p.Type == tcap.QueryWithPermission && len(query) < 4096 {
			if len(*heard) != 1 || must(tcap.Decode(octets((*heard)[0]))).RespondingID != p.OriginatingID {
				t.Fatalf("%x was answered with %q", query, *heard)
			}
		}
	})
}
