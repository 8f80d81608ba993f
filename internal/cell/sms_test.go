package cell

import (
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/l3/message"
)

func wantInbox(t *testing.T, phone *handset.Phone, texts ...string) {
	t.Helper()
	if got := phone.Inbox(); !slices.EqualFunc(got, texts, func(got handset.Text, text string) bool { return got == handset.Text{From: "2025550101", Text: text} }) {
		t.Errorf("the inbox holds %q, want %q", got, texts)
	}
}

func sendText(t *testing.T, phone *handset.Phone, to, text string) {
	t.Helper()
	if err := phone.SendSMS(to, text); err != nil {
		t.Fatal(err)
	}
}

// protocolsOfBursts returns the channels on which Data Bursts have crossed since the last check.
func (b *bench) protocolsOfBursts() (protocols []string) {
	for _, e := range b.story.events[b.read:] {
		if e.Message != nil && e.Message.Name == "Data Burst" && !slices.Contains(protocols, e.Message.Protocol) {
			protocols = append(protocols, e.Message.Protocol)
		}
	}
	slices.Sort(protocols)
	return protocols
}

func TestSMSOnEveryChannelOverIQ(t *testing.T) {
	one, _ := chatty(alice, 'a')
	other, _ := chatty(bob, 'z')
	b, phones := newAirBench(t, "", one, other)
	b.register(one, other)
	var sent []string
	send := func(message, channels string) {
		t.Helper()
		sendText(t, phones[0], "2025550102", message)
		b.until(`MS "z" shows a text from 2025550101`)
		b.run(1.2)
		if sent = append(sent, message); strings.Join(b.protocolsOfBursts(), " ") != channels {
			t.Errorf("%q went on %v", message, b.protocolsOfBursts())
		}
		b.follows(`MS "a" has sent its text`)
		wantInbox(t, phones[1], sent...)
	}
	send("Grüße", "access paging")
	send(strings.Repeat("0123456789", 16), "forward-traffic reverse-traffic")
	b.run(2.5)
	if phones[0].InCall() || phones[1].InCall() {
		t.Fatal("a channel that was opened for a text is still up")
	}
	phones[0].Dial("2025550102")
	b.then("MSC call * answered")
	send(strings.Repeat("Привет 😀 ", 12), "forward-traffic reverse-traffic")
	if len(b.network.Calls()) != 1 {
		t.Error("the text ended the call")
	}
}

func TestLongTextsReachEveryRevision(t *testing.T) {
	for _, to := range []handset.Config{bob, esnHandset(102, 0x55667788)} {
		for _, toml := range []string{"", "cell.paging_rate = 4800"} {
			b := newBench(t, toml)
			sender, recipient := b.attach(alice), b.attach(to)
			long := strings.Repeat("The quick brown fox. ", 70)
			sendText(t, sender, "2025550102", long)
			sendText(t, sender, "2025550102", "and one more")
			b.run(60)
			wantInbox(t, recipient, long, "and one more")
		}
	}
}

func TestTextWaitsForAnAbsentHandsetAcrossARestart(t *testing.T) {
	b := newBench(t, "")
	b.subscribe(bob)
	sendText(t, b.attach(alice), "2025550102", "Are you there?")
	b.then("MC message from 2025550101 to 2025550102 accepted")
	b.run(2)
	b.restart()
	phone := b.wire.Add(bob)
	b.then("MSC registered as 2025550102", "MC message * delivered")
	wantInbox(t, phone, "Are you there?")
}

func TestLostBurstsAreRepeatedAndShownOnce(t *testing.T) {
	b := newBench(t, "")
	sender, recipient := b.attach(alice), b.attach(bob)
	b.losePaging(3, is[*message.DataBurst])
	sendText(t, sender, "2025550102", "once")
	b.run(120)
	wantInbox(t, recipient, "once")
	b.one("MC message * accepted")
}

func TestTextToAnUnknownNumberIsRefused(t *testing.T) {
	b := newBench(t, "")
	sendText(t, b.attach(alice), "5550000", "anyone?")
	b.then("MS * had its text to 5550000 refused, with cause 0")
}
