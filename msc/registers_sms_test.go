package msc

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/mc"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

const storyOfMessages = "sms_"

func (c *scriptedCell) send(to, text string) (sent *SentSMS, err error) {
	c.rig.do(func(t *task.Task) { sent, err = c.SendSMS(t, "100", to, text) })
	return sent, err
}

func (r *rig) outcomeOf(sent *SentSMS, timeout time.Duration) (err error) {
	r.do(func(t *task.Task) { err = sent.Wait(t, timeout) })
	return err
}

func submitOf(text string) sms.Bearer {
	b := must(sms.Split(text, sms.SplitOptions{}))[0]
	b.Type, b.ID = sms.Submit, 77
	return b
}

// submit sends a message as phoneB's switch would.
func (c *scriptedCell) submit(to ansi41.Number, bearer []byte) {
	c.ask(ansi41.SMSDeliveryPointToPoint, node.Naming(phoneB,
		ansi41.SMSOriginalOriginatingAddress.Of(ansi41.PhoneNumber("146")), ansi41.SMSOriginalDestinationAddress.Of(to),
		ansi41.SMSTeleserviceIdentifier.Of(sms.TeleserviceText), ansi41.SMSBearerData.Of(bearer)), c.plan.mc)
}

// expectInbox checks the whole texts that the switch has delivered since the last check.
func (c *scriptedCell) expectInbox(want ...string) {
	c.rig.t.Helper()
	var joiner sms.Joiner
	var got []string
	for _, b := range c.inbox {
		if text, complete := joiner.Add("", b); complete {
			got = append(got, text)
		}
	}
	if fmt.Sprintf("%q", got) != fmt.Sprintf("%q", want) {
		c.rig.t.Errorf("delivered %q, want %q", got, want)
	}
	c.inbox = nil
}

func TestAMessageIsStoredAndForwarded(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.attach(phoneA)
	r.submit(ansi41.PhoneNumber("145"), must(submitOf("hello").Encode()))
	r.expect(`
		MSC>MC SMDPP B from 146 to 145
		MC>HLR SMSREQ MDN 145
		HLR>MC smsreq A
		MC sms_accepted: message from 146 to 145 accepted
		MC>MSC smdpp
		MC>MSC SMDPP A from 146
		MSC>MC smdpp
		MC sms_delivered: message from 146 to 145 delivered`)
	if b := r.inbox[0]; b.Type != sms.Deliver || b.ID == 77 || !b.Timestamp.Equal(r.loop.Now()) {
		t.Errorf("delivered %+v", b)
	}
	r.expectInbox("hello")
}

// Steps 1-5-12 and 1-13 of X.S0008 5.2.
func TestMessagesWaitThroughACrashAndComeInOrder(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	long := strings.Repeat("Grüße 🙂 ", 20)
	sent := must(r.send("145", "first"))
	must(r.send("145", long))
	must(r.send("145", "last"))
	if err := r.outcomeOf(sent, time.Minute); !errors.Is(err, ErrSMSWaiting) {
		t.Errorf("got %v", err)
	}
	r.expectOf("postponed:", "MC sms_postponed: message from 100 to 145 is waiting: the handset is not registered")

	// What a killed process leaves: the files as they stand, with nothing closed.
	dir := t.TempDir()
	for _, name := range []string{store.FileName, store.FileName + "-wal"} {
		check(os.WriteFile(filepath.Join(dir, name), must(os.ReadFile(filepath.Join(r.dir, name))), 0o600))
	}
	r = rigIn(t, dir, task.Lockstep, RegisterConfig{})
	r.pass(time.Second)
	r.ladder = nil
	r.register(phoneA)
	r.expectOf("HLR> sms_", `
		HLR>VLR regnot MDN 145 MEIDValidated SMS_MessageWaitingIndicator
		HLR>MC SMSNOT A MDN 145 MEID AF0123450ABCDE
		MC sms_delivered: message from 100 to 145 delivered
		MC sms_delivered: part 1 of 3 from 100 to 145 delivered
		MC sms_delivered: part 2 of 3 from 100 to 145 delivered
		MC sms_delivered: part 3 of 3 from 100 to 145 delivered
		MC sms_delivered: message from 100 to 145 delivered`)
	r.expectInbox("first", long, "last")
	r.register(phoneA)
	r.pass(time.Hour)
	r.expectOf("MC", ``)
	r.do(func(task *task.Task) {
		listed := must(r.ShortMessages(task, 2))
		if len(listed) != 2 || listed[0].Text != "last" || listed[0].State != store.MessageDelivered || listed[1].Part != 3 || listed[1].Parts != 3 {
			t.Errorf("listed %+v", listed)
		}
	})
}

func TestAMessageFollowsItsHandset(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	first, second := r.remoteCell(), r.remoteCell()
	first.attach(phoneA)
	first.answer(ansi41.SMSDeliveryPointToPoint, ansi41.SMSCauseCode.Of(uint8(mc.NoPageResponse)))
	sent := must(first.send("145", "after a failure"))
	second.register(phoneA)
	check(r.outcomeOf(sent, 0))
	second.expectInbox("after a failure")

	second.msc.Handle(ansi41.SMSDeliveryPointToPoint, func(t *task.Task, _ node.Request) (ansi41.Set, error) {
		must(r.msc.Invoke(t, r.plan.vlr, ansi41.RegistrationNotification, r.regnot(phoneA)))
		return ansi41.Set{ansi41.SMSCauseCode.Of(uint8(mc.MovedAway))}, nil
	})
	check(r.outcomeOf(must(r.send("145", "while it is paged")), 0))
	r.expectInbox("while it is paged")
}

func TestRetriesComeLessAndLessOften(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.attach(phoneA)
	var attempts []time.Duration
	began := r.loop.Now()
	r.msc.Handle(ansi41.SMSDeliveryPointToPoint, func(*task.Task, node.Request) (ansi41.Set, error) {
		attempts = append(attempts, r.loop.Now().Sub(began))
		return ansi41.Set{ansi41.SMSCauseCode.Of(uint8(mc.MemoryFull))}, nil
	})
	sent := must(r.send("145", "hello"))
	r.pass(100 * time.Second)
	r.deliverSMS()
	check(r.outcomeOf(sent, 50*time.Second+time.Millisecond))
	if got := fmt.Sprint(attempts); got != "[0s 10s 30s 1m10s]" {
		t.Errorf("tried at %s", got)
	}
	r.expectOf(storyOfMessages, `
		MC sms_accepted: message from 100 to 145 accepted
		MC sms_postponed: message from 100 to 145 is waiting: the handset's memory is full
		MC sms_delivered: message from 100 to 145 delivered`)
}

// SMT, SRT and SNT.
func TestTheTimersOfShortMessages(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.attach(phoneA)
	r.neverAnswer(ansi41.SMSDeliveryPointToPoint)
	must(r.send("145", "hello"))
	r.pass(65 * time.Second)
	r.silence(r.plan.hlr)
	r.pass(15 * time.Second)
	r.expectOf("postponed", `
		MC sms_postponed: message from 100 to 145 is waiting: the MSC did not answer SMSDeliveryPointToPoint within 1m0s
		MC sms_postponed: message from 100 to 145 is waiting: the HLR did not answer SMSRequest within 6s`)

	r = newRig(t, RegisterConfig{})
	must(r.send("145", "hello"))
	r.silence(r.plan.mc)
	r.register(phoneA)
	r.pass(7 * time.Second)
	r.register(phoneA)
	r.expectOf("SMSNOT fault", `
		HLR>MC SMSNOT A MDN 145 MEID AF0123450ABCDE
		HLR network_fault: the message centre may not know that the handset is back: the MC did not answer SMSNotification within 6s
		HLR>MC SMSNOT A MDN 145 MEID AF0123450ABCDE`)
}

func TestASwitchHandsItsPendingFlagToTheHLR(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.attach(phoneA)
	waiting := ansi41.SMSMessageWaitingIndicator.Of(ansi41.Present{})
	r.answer(ansi41.RegistrationCancellation, waiting)
	cell := r.remoteCell()
	cell.register(phoneA)
	cell.ask(ansi41.MSInactive, node.Naming(phoneA, waiting, ansi41.DeregistrationType.Of(ansi41.DeregisterPowerDown)))
	cell.register(phoneA)
	cell.register(phoneA)
	r.expectOf("SMSNOT", strings.Repeat("HLR>MC SMSNOT A MDN 145 MEID AF0123450ABCDE\n", 2))
}

func TestMessagesExpire(t *testing.T) {
	r := newRig(t, RegisterConfig{SMSValidity: 20 * time.Minute})
	local, remote := must(r.send("145", "slow")), must(r.remoteCell().send("145", "slow"))
	brief := submitOf("brief")
	brief.RelativeValidity = new(uint8(0)) // five minutes
	r.submit(ansi41.PhoneNumber("145"), must(brief.Encode()))
	r.pass(5*time.Minute - time.Second)
	r.expectOf("failed", ``)
	r.pass(time.Second)
	r.expectOf("failed", `MC sms_failed: message from 146 to 145 failed: it expired: the handset is not registered`)
	for _, sent := range []*SentSMS{local, remote} {
		if err := r.outcomeOf(sent, 15*time.Minute+time.Second); err == nil || !strings.HasPrefix(err.Error(), "it expired") {
			t.Errorf("got %v", err)
		}
	}
	r.register(phoneA)
	r.expectInbox()
}

func TestDeliveryIsAcknowledgedWhenAsked(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	cell := r.remoteCell()
	cell.attach(phoneB)
	r.attach(phoneA)
	b := submitOf("hello")
	cell.submit(ansi41.PhoneNumber("145"), must(b.Encode()))
	b.Reply = &sms.ReplyOption{DeliveryAck: true}
	cell.submit(ansi41.PhoneNumber("145"), must(b.Encode()))
	r.answer(ansi41.SMSDeliveryPointToPoint, ansi41.SMSCauseCode.Of(uint8(mc.BadTeleservice)))
	b.ID++
	cell.submit(ansi41.PhoneNumber("145"), must(b.Encode()))
	r.expectOf("failed", `MC sms_failed: message from 146 to 145 failed: the handset does not know that kind of message`)
	for _, report := range cell.inbox {
		r.ladder = append(r.ladder, fmt.Sprint(report.Type == sms.DeliveryAck, report.ID, *report.Status))
	}
	r.expect("true 77 {0 2}\ntrue 78 {3 5}")
}

func TestWhatTheCentreRefuses(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	good, cancel := must(submitOf("hello").Encode()), must(sms.Bearer{Type: sms.Cancel}.Encode())
	r.submit(ansi41.PhoneNumber("999"), good)
	r.submit(ansi41.Number{Encoding: ansi41.EncodingIA5, Digits: "a@b\x1b"}, good)
	r.submit(ansi41.PhoneNumber("145"), good[:len(good)-1])
	r.submit(ansi41.PhoneNumber("145"), cancel)
	r.submit(ansi41.PhoneNumber("145"), make([]byte, mc.MaxBearerOctets+1))
	if all := strings.Join(r.ladder, "\n"); strings.Contains(all, "\x1b") || strings.Count(all, "sms_refused") != 5 {
		t.Errorf("told:\n%q", all)
	}
	r.expectOf("MC>MSC", `
		MC>MSC smdpp SMS_CauseCode 0 (address vacant)
		MC>MSC smdpp SMS_CauseCode 1 (translation failure)
		MC>MSC smdpp SMS_CauseCode 96 (encoding problem)
		MC>MSC smdpp SMS_CauseCode 100
		MC>MSC smdpp SMS_CauseCode 106`)

	for _, cell := range []*scriptedCell{r.scriptedCell, r.remoteCell()} {
		for _, test := range []struct {
			to, text string
			want     error
		}{{"999", "hello", ErrUnknownNumber}, {"14x", "hello", ErrBadSMS}, {"145", strings.Repeat("x", 2000), ErrBadSMS}} {
			if _, err := cell.send(test.to, test.text); !errors.Is(err, test.want) {
				t.Errorf("to %s: got %v, want %v", test.to, err, test.want)
			}
		}
		if len(cell.registers.parts) != 0 {
			t.Error("a refused message is still waited for")
		}
	}
	for range mc.MaxWaitingEach / sms.MaxParts {
		must(r.send("145", strings.Repeat("x", 1500)))
	}
	if _, err := r.send("145", "one too many"); !errors.Is(err, mc.Congestion) {
		t.Errorf("got %v", err)
	}
	must(r.send("146", "another number has its own limit"))

	r.ladder = nil
	check(r.db.Close())
	r.submit(ansi41.PhoneNumber("146"), good)
	r.expectOf("MC>MSC", `MC>MSC smdpp SMS_CauseCode 3 (network failure)`)
}

func TestALeadingOneIsOptional(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.change("145", func(s *store.Subscriber) { s.MDN = "2025550145" })
	must(r.send("+12025550145", "hello"))
	r.register(ident.Identity{MIN: phoneA.MIN, ESN: phoneA.ESN})
	r.expectInbox("hello")
}

func TestMessagesInRealTimeKeepTheirOrder(t *testing.T) {
	r := rigIn(t, t.TempDir(), task.RealTime, RegisterConfig{})
	r.subscribe(phoneA, "145")
	var want []string
	done := false
	r.loop.Go(func(t *task.Task) {
		var last *SentSMS
		for i := range 50 {
			if want = append(want, fmt.Sprint(i)); i == 20 {
				r.loop.Go(func(t *task.Task) {
					must(r.msc.Invoke(t, r.plan.vlr, ansi41.RegistrationNotification, r.regnot(phoneA)))
				})
			}
			last = must(r.SendSMS(t, "100", "145", want[i]))
		}
		check(last.Wait(t, task.Forever))
		done = true
	})
	for r.pass(0); !done; r.pass(0) { // the clock stands still, so no retry covers a lost notification
		<-r.loop.Wake()
	}
	r.expectInbox(want...)
}
