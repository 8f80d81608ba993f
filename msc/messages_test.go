package msc

import (
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

func submitted(to string, replySeq uint8, text string) sms.Transport {
	bearer := must(sms.Split(text, sms.SplitOptions{}))[0]
	bearer.Type, bearer.ID = sms.Submit, 7
	return sms.Transport{Teleservice: new(bearer.Teleservice()), Destination: sms.NewAddress(to), ReplySeq: &replySeq, BearerData: must(bearer.Encode())}
}

func (p *phone) text(to string, replySeq uint8, text string) {
	p.send(submitted(to, replySeq, text))
	p.lab.wait(5 * time.Second)
}

func TestAMessageOnTheCommonChannelsAndItsRepeats(t *testing.T) {
	l := callLab(t, Config{})
	a, b := l.attached(1), l.attached(2)
	a.send(submitted("102", 4, "hello"))
	a.text("102", 5, "hello") // while the first is being screened
	a.text("102", 6, "hello") // and after it
	l.expect(`
		MSC>BSC RequestMEID
		MSC>MC SMDPP MIN 2025550101 ESN 801D0FC7 to 102 from 101
		MC sms_accepted: message from 101 to 102 accepted
		MC>MSC smdpp
		MC>MSC SMDPP MIN 2025550102 ESN 801EACD0 from 101
		MSC>101 SMS acknowledge {ReplySeq:5 Class:0 Code:0}
		MSC>102 SMS from 101 "hello"
		MSC>MC smdpp
		MC sms_delivered: message from 101 to 102 delivered
		MSC>101 SMS acknowledge {ReplySeq:6 Class:0 Code:0}`)
	if a.text("102", 7, "again"); strings.Join(b.texts, " ") != "hello again" {
		t.Errorf("received %q", b.texts)
	}
}

func TestALongMessageTakesTrafficChannels(t *testing.T) {
	l := callLab(t, Config{})
	a, b := l.attached(1), l.attached(2)
	a.originate("", a1.SMS)
	l.wait(airTime)
	a.text("102", 1, strings.Repeat("long ", 32)) // before its channel has been screened
	l.wait(7 * time.Second)
	l.expectOnly("MSC> call_ sms_", `
		MSC>101 Connect 6
		MSC>BSC RequestMEID
		MSC>MC SMDPP MIN 2025550101 ESN 801D0FC7 to 102 from 101
		MC sms_accepted: message from 101 to 102 accepted
		MSC>101 SMS acknowledge {ReplySeq:1 Class:0 Code:0}
		MSC>102 Summon 6
		MSC>102 Connect 6 at once
		MSC>BSC RequestMEID
		MSC>102 SMS from 101 "long long long long long long long long long long long long "
		MSC>MC smdpp
		MC sms_delivered: message from 101 to 102 delivered
		MSC>102 Release
		MSC>101 Release`)
	if len(b.texts) != 1 || len(b.texts[0]) != 160 || len(l.records()) != 0 {
		t.Errorf("received %q", b.texts)
	}
}

func TestMessagesDuringACall(t *testing.T) {
	l := callLab(t, Config{})
	a, b := l.attached(1), l.attached(2)
	a.dial("102")
	b.party.Answered()
	l.ladder = nil
	a.text("102", 1, strings.Repeat("long ", 32))
	l.wait(time.Minute)
	l.expectOnly("MSC>1 MSC>BSC call_ sms_", `
		MC sms_accepted: message from 101 to 102 accepted
		MSC>101 SMS acknowledge {ReplySeq:1 Class:0 Code:0}
		MSC>102 SMS from 101 "long long long long long long long long long long long long "
		MC sms_delivered: message from 101 to 102 delivered`)
}

func TestAMessageWaitsForAHandsetThatIsOutOfReach(t *testing.T) {
	l := callLab(t, Config{})
	a, b := l.attached(1), l.attached(2)
	b.unheard = a1.ErrNoAnswer
	a.text("102", 1, "hello")
	b.unheard = nil
	b.dial("7000")
	l.expectOnly("MSC>102 MSC>MC sms_", `
		MSC>MC SMDPP MIN 2025550101 ESN 801D0FC7 to 102 from 101
		MC sms_accepted: message from 101 to 102 accepted
		MSC>102 SMS from 101 "hello"
		MSC>MC smdpp SMS_CauseCode 32 (no page response)
		MC sms_postponed: message from 101 to 102 is waiting: the handset did not answer its page
		MSC>102 Connect 3
		MSC>MC SMSNOT MIN 2025550102 ESN 801EACD0 MEID A0000000000002 MDN 102
		MSC>102 SMS from 101 "hello"
		MSC>MC smdpp
		MC sms_delivered: message from 101 to 102 delivered`)
}

func TestMessagesThatAreRefused(t *testing.T) {
	const refused = "MSC sms_refused: a message from the handset was refused: "
	l := callLab(t, Config{})
	a := l.attached(1)
	a.text("555", 1, "hello")
	l.newPhone(2).text("101", 2, "hello")
	a.send(sms.Transport{ReplySeq: new(uint8(3))})
	l.wait(2 * time.Second)
	l.Access(a1.Access{Kind: a1.DataBurst, Handset: a.Handset, Burst: "\x00\x08\x09"})
	l.expectOnly("acknowledge sms_refused", `
		MC sms_refused: message from 101 to 555 refused: no subscriber has that number
		MSC sms_refused: a message from the handset was refused: no subscriber has the number "555"
		MSC>101 SMS acknowledge {ReplySeq:1 Class:3 Code:0}
		MSC sms_refused: a message from the handset was refused: the handset was denied service
		MSC>102 SMS acknowledge {ReplySeq:2 Class:3 Code:97}
		MSC sms_refused: a message from the handset was refused: it has no destination or no teleservice
		MSC>101 SMS acknowledge {ReplySeq:3 Class:3 Code:103}
		MSC sms_refused: a message from the handset was refused: it could not be read: bad transport message: parameter 8 runs past the end of the message`)
	l.replace(ansi41.MC, 0, "") // SMT
	a.text("101", 4, "hello")
	l.wait(time.Minute)
	l.expectOnly("acknowledge sms_", refused+`the MC did not answer SMSDeliveryPointToPoint within 1m0s
		MSC>101 SMS acknowledge {ReplySeq:4 Class:2 Code:3}`)
}

func TestTheCauseOfADeliveryThatFails(t *testing.T) {
	short, long := submitted("1", 0, "hello").BearerData, submitted("1", 0, strings.Repeat("long ", 32)).BearerData
	for name, test := range map[string]struct {
		spoil  func(*phone)
		bearer []byte
		extra  ansi41.Set
		want   string
	}{
		"gone":                {func(p *phone) { p.lab.access(a1.PowerDownRegistration, p.Handset) }, short, nil, "38 "},
		"unheard":             {func(p *phone) { p.unheard = a1.ErrNoAnswer }, short, nil, "32 "},
		"unheard when paged":  {func(p *phone) { p.unheard = a1.ErrNoAnswer }, long, nil, "32 "},
		"notification wanted": {func(p *phone) { p.unheard = a1.ErrNoAnswer }, short, ansi41.Set{ansi41.SMSNotificationIndicator.Of(ansi41.SMSNotify)}, "36 "},
		"paging channel full": {func(p *phone) { p.unheard = a1.ErrBusy }, short, nil, "2"},
		"no channel":          {func(p *phone) { p.connectErr = a1.ErrNoChannel }, long, nil, "2"},
		"rejected":            {func(p *phone) { p.unheard = a1.ErrRefused }, short, nil, "33 "},
		"not acknowledged":    {func(p *phone) { p.smsCause = nil }, long, nil, "34 "},
		"memory full":         {func(p *phone) { p.smsCause = &sms.Cause{Class: sms.TemporaryError, Code: 35} }, short, nil, "35"},
		"barred": {func(p *phone) {
			p.lab.askSwitch(ansi41.VLR, ansi41.QualificationDirective, directive(p, ansi41.SMSTerminationRestrictions.Of([]byte{0})))
		}, short, nil, "98 "},
	} {
		l := callLab(t, Config{})
		p := l.attached(1)
		test.spoil(p)
		got := l.askSwitch(ansi41.MC, ansi41.SMSDeliveryPointToPoint,
			append(test.extra, ansi41.MIN.Of(p.MIN), ansi41.SMSTeleserviceIdentifier.Of(sms.TeleserviceText), ansi41.SMSBearerData.Of(test.bearer)))
		if l.wait(2 * time.Second); !strings.HasPrefix(got, "smdpp SMS_CauseCode "+test.want) || p.party != nil {
			t.Errorf("%s: answered %q, want cause %s", name, got, test.want)
		}
	}
}

func TestThePendingFlagOutlivesAFailedNotificationAndGoesHomeWithTheHandset(t *testing.T) {
	l := callLab(t, Config{})
	a, b := l.attached(1), l.attached(2)
	b.unheard = a1.ErrNoAnswer
	a.text("102", 1, "hello")
	l.replace(ansi41.MC, 0, "") // SNT
	l.ladder = nil
	check(l.page(b.Identity))
	l.wait(5 * time.Second)
	l.expectOnly("told", `
		MSC network_fault: the message centre was not told that the handset is back: the MC did not answer SMSNotification within 6s`)
	l.access(a1.PowerDownRegistration, b.Handset)
	l.expectOnly("MSC>VLR", `
		MSC>VLR MSINACT MIN 2025550102 ESN 801EACD0 DeregistrationType 3 (power-down) MEID A0000000000002 SMS_MessageWaitingIndicator`)
}

func FuzzBurst(f *testing.F) {
	f.Add(must(submitted("101", 1, "hello").Encode()))
	f.Add(must(submitted("+1@example", 63, "é").Encode()))
	f.Add(octets("020701FC"))
	l := callLab(f, Config{})
	p := l.attached(1)
	f.Fuzz(func(t *testing.T, burst []byte) {
		l.ladder, l.events, p.texts = nil, nil, nil
		l.Access(a1.Access{Kind: a1.DataBurst, Handset: p.Handset, Burst: string(burst)})
		l.wait(3 * time.Second)
		transport, err := sms.DecodeTransport(burst)
		wanted := err == nil && transport.Type == sms.PointToPoint && transport.ReplySeq != nil
		if got := strings.Contains(strings.Join(l.ladder, "\n"), "MSC>101 SMS acknowledge"); got != wanted {
			t.Errorf("%x acknowledged: %v", burst, got)
		}
	})
}
