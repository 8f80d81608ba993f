package cell

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// counting is a talker whose packets carry its name and a number, at every rate in turn.
type counting struct {
	name, next byte
	heard      []a1.Packet
}

func packetOf(name, number byte) a1.Packet {
	return a1.Packet{Rate: a1.Eighth + a1.Rate(number%4), Bits: [34]byte{name, number}}
}

func (c *counting) Speak(a1.ServiceOption, a1.Rate) a1.Packet {
	c.next++
	return packetOf(c.name, c.next)
}

func (c *counting) Hear(p a1.Packet) {
	if p.Rate != a1.Erased && p.Rate != a1.Blank {
		c.heard = append(c.heard, p)
	}
}

// check wants at least so many packets of that speaker, untouched, and no others.
func (c *counting) check(t *testing.T, speaker byte, least int) {
	t.Helper()
	if len(c.heard) < least || slices.ContainsFunc(c.heard, func(p a1.Packet) bool { return p != packetOf(speaker, p.Bits[1]) }) {
		t.Errorf("%c heard %d packets, or some that %c did not say", c.name, len(c.heard), speaker)
	}
	c.heard = nil
}

func chatty(h handset.Config, name byte) (handset.Config, *counting) {
	talker := &counting{name: name}
	h.Name, h.Talker, h.Slotted = string(name), talker, false
	return h, talker
}

var bob = meidHandset(102, "A1000000000001")

func TestCallsOutAndInOverIQ(t *testing.T) {
	for _, c := range []struct {
		name   string
		rc     int
		rev    uint8
		option a1.ServiceOption
	}{{"RC1 at P_REV 3", 1, 3, a1.EVRC}, {"RC2", 2, 6, a1.Voice13kOldCode}, {"RC3", 3, 6, a1.EVRC}} {
		t.Run(c.name, func(t *testing.T) {
			one, other := alice, bob
			if c.rev == 3 {
				one, other = esnHandset(101, 0x11223344), esnHandset(102, 0x55667788)
			}
			one.VoiceOption, other.VoiceOption = c.option, c.option
			one, a := chatty(one, 'a')
			other, z := chatty(other, 'z')
			b, phones := newAirBench(t, "", one, other)
			b.register(one, other)
			connected := fmt.Sprintf("is connected: service option %d, RC%d", c.option, c.rc)

			for _, ends := range []struct {
				by   int
				text string
			}{{0, "the caller hung up"}, {1, "hung up"}} {
				phones[0].Dial("2025550102")
				b.then("MS>BSC Origination to 2025550102", `MS "a" `+connected, "BSC>MS General Page", "MS>BSC Page Response", `MS "z" `+connected,
					`MS "z" rings: a call from 2025550101`, "MS>BSC Order: Connect", "MSC call from 2025550101 to 2025550102 answered")
				phones[0].SendDigits("5#")
				b.run(1)
				a.check(t, 'z', 35)
				z.check(t, 'a', 35)
				phones[ends.by].HangUp()
				b.run(1)
				b.follows(`MS "z" hears the keys`, "MS>BSC Order: Release", "MSC call from * ended * "+ends.text, "BSC>MS Order: Release")
				if phones[0].InCall() || phones[1].InCall() || len(b.bsc.Channels()) > 0 {
					t.Fatal("a channel is still up")
				}
			}
			b.never("*dropped its call")
		})
	}
}

func (b *bench) place(h handset.Config, request msc.CallRequest) (ended *msc.Call) {
	b.t.Helper()
	request.To, ended = ident.Identity{IMSI: h.IMSI, MIN: h.IMSI.MIN()}, new(msc.Call)
	b.loop.Go(func(t *task.Task) {
		call, err := b.network.PlaceCall(t, request)
		if err == nil {
			call, _ = b.network.AwaitCall(t, call.ID, task.Forever)
		}
		*ended = call
	})
	return ended
}

func TestLoopbackOverIQ(t *testing.T) {
	h, _ := chatty(alice, 'a')
	b, _ := newAirBench(t, "", h)
	b.register(h)
	for _, request := range []msc.CallRequest{{Option: a1.Loopback8k, RC: 1}, {Option: a1.Loopback13k}, {Option: a1.LoopbackAnyRC, RC: 3}} {
		request.Duration = 2 * time.Second
		call := b.place(h, request)
		b.run(4)
		if m := call.Loopback; call.Cause != store.CallNormal || m == nil || !m.Locked || m.Forward.Frames < 70 || m.Forward.Errors > 3 || m.Reverse.Errors > 5 {
			t.Errorf("option %d: %+v, %+v", request.Option, call, m)
		}
	}
}

func TestLoopbackTellsTheTwoDirectionsApart(t *testing.T) {
	b := newBench(t, "")
	b.attach(alice)
	every := func(n int) func() bool { count := 0; return func() bool { count++; return count%n == 0 } }
	b.wire.LoseForward, b.wire.LoseReverse = every(20), every(47)
	call := b.place(alice, msc.CallRequest{Loopback: true, Duration: time.Minute})
	b.run(66)
	if forward, reverse := call.Loopback.Forward.ErrorRate(), call.Loopback.Reverse.ErrorRate(); forward < 0.04 || forward > 0.06 || reverse < 0.019 || reverse > 0.024 {
		t.Errorf("%v", call.Loopback)
	}
}

func TestEveryPairOfHandsetsCanTalk(t *testing.T) {
	for _, band := range []string{"", "cell = {band_class = 1, channel = 25}", "cell.p_rev = 3"} {
		for rev := uint8(1); rev <= 7; rev++ {
			for _, option := range []a1.ServiceOption{a1.EVRC, a1.Voice13kOldCode} {
				if option.RateSet2() && rev < 3 && !strings.Contains(band, "band_class") {
					continue // there is no such handset: in band class 0, 13k voice came with P_REV 3
				}
				t.Run(fmt.Sprint(band, " P_REV ", rev, " option ", option), func(t *testing.T) {
					one := esnHandset(101, 0x11223344)
					one.MobPRev, one.VoiceOption = rev, option
					one, a := chatty(one, 'a')
					other, z := chatty(bob, 'z')
					b := newBench(t, band)
					phone := b.attach(one)
					b.attach(other)
					phone.Dial("2025550102")
					b.then("MSC call from 2025550101 to 2025550102 answered")
					b.run(1)
					a.check(t, 'z', 35)
					z.check(t, 'a', 35)
				})
			}
		}
	}
}

func TestEchoReturnsWhatIsSaid(t *testing.T) {
	h, a := chatty(alice, 'a')
	b := newBench(t, "access.max_cap_sz = 1")
	b.attach(h).Dial("7000")
	b.run(4)
	a.check(t, 'a', 80)
}

func TestDigitsThatDoNotFitFollowOnTheChannel(t *testing.T) {
	b := newBench(t, "access.max_cap_sz = 1")
	number := strings.Repeat("123456789", 3) + "00000"
	b.attach(alice).Dial(number)
	b.then("MS>BSC Origination to 1234", "MS>BSC Origination Continuation", "MSC *"+number)
}

func TestCallsThatFailSayWhy(t *testing.T) {
	for name, c := range map[string]struct {
		toml  string
		spoil func(*bench)
		want  string
	}{
		"unheard forward channel": {"", func(b *bench) { b.wire.LoseForward = func() bool { return true } }, "preamble"},
		"unheard preamble":        {"", func(b *bench) { b.wire.LoseReverse = func() bool { return true } }, "preamble"},
		"newer cell":              {"cell.p_rev = 11", func(*bench) {}, "P_REV"},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, c.toml)
			phone := b.attach(alice)
			c.spoil(b)
			phone.Dial("7000")
			b.then("MSC call *" + c.want)
			if b.run(10); b.wire.Channels() > 0 || phone.InCall() {
				t.Error("the channel is still up")
			}
		})
	}
}

func TestDeadCallFreesItsChannel(t *testing.T) {
	b := newBench(t, "")
	phone := b.attach(alice)
	phone.Dial("7000")
	b.then("MSC call * answered")
	b.wire.Remove(phone)
	b.run(8)
	if records := must(b.db.CallRecords(9)); b.wire.Channels() > 0 || len(records) != 1 || records[0].Cause != store.CallDropped || records[0].Caller.MEID != alice.MEID {
		t.Errorf("%d channels; %+v", b.wire.Channels(), records)
	}
}

func TestHandsetsWithOnePESNNeverHearEachOtherOverIQ(t *testing.T) {
	for _, ownMask := range []bool{false, true} {
		t.Run(fmt.Sprint("own mask ", ownMask), func(t *testing.T) {
			one, a := chatty(meidHandset(101, "A0000A1B000C36"), 'a')
			other, z := chatty(meidHandset(102, "A0000A1B000DC2"), 'z')
			b, phones := newAirBench(t, fmt.Sprint("calls = {echo_delay_s = 0.1, experimental_meid_assignment = ", ownMask, "}"), one, other)
			b.register(one, other)
			phones[0].Dial("7000")
			b.then("MSC call from 2025550101 to 7000 answered")
			phones[1].Dial("7000")
			if ownMask {
				b.then("BSC>MS MEID Extended Channel Assignment", "MSC call from 2025550102 to 7000 answered")
				b.run(1)
				z.check(t, 'z', 25)
			} else {
				b.then("MSC call from 2025550102 * same pESN")
				b.run(1)
				z.check(t, 0, 0)
			}
			a.check(t, 'a', 35)
		})
	}
}

func TestAThousandCallsLeaveNothingBehind(t *testing.T) {
	b := newBench(t, "calls.echo_delay_s = 0.02")
	var phones []*handset.Phone
	for i := range 10 {
		phones = append(phones, b.attach(meidHandset(i, fmt.Sprintf("A00000000000%02d", i))))
	}
	answered := 0
	rounds := func(count int) (heap uint64, goroutines int) {
		for range count {
			for _, phone := range phones {
				phone.Dial("7000")
			}
			b.run(2.5)
			for _, phone := range phones {
				phone.HangUp()
			}
			b.run(1)
			answered += len(b.find("MSC call * answered"))
			b.story.events, b.read = nil, 0
		}
		b.run(70)
		return footprint()
	}
	heap, goroutines := rounds(20)
	laterHeap, laterGoroutines := rounds(80)
	if answered != 1000 || b.wire.Channels() > 0 || len(b.bsc.Channels()) > 0 || laterGoroutines > goroutines || laterHeap > heap+200<<10 {
		t.Errorf("%d answered, %d channels open; goroutines %d to %d, heap %d to %d", answered, b.wire.Channels(), goroutines, laterGoroutines, heap, laterHeap)
	}
}
