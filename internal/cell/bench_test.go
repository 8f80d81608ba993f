package cell

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/internal/virtual"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// story collects events, and checks them as a ladder.
type story struct {
	t      *testing.T
	events []event.Event
	read   int
}

func rung(e event.Event) string {
	line := string(e.Node)
	if e.Message != nil {
		line += ">" + string(e.Message.To)
	}
	return strings.TrimSuffix(line+" "+e.Text+": "+e.Reason, ": ")
}

// expect checks every line of the story since the last call. Each must start
// with its rung, in which * stands for any text. What handsets say to
// themselves, and what the VLR merely relays to and from the HLR, is left out.
func (s *story) expect(ladder ...string) {
	s.t.Helper()
	var got []string
	for _, e := range s.events[s.read:] {
		if line := rung(e); e.Kind != handset.Observed && !strings.HasPrefix(line, "VLR>HLR") && !strings.HasPrefix(line, "HLR>VLR") {
			got = append(got, line)
		}
	}
	s.read = len(s.events)
	if !slices.EqualFunc(got, ladder, matches) {
		s.t.Fatalf("got\n\t%s\nwant\n\t%s", strings.Join(got, "\n\t"), strings.Join(ladder, "\n\t"))
	}
}

func matches(line, pattern string) bool {
	for i, part := range strings.Split(pattern, "*") {
		at := strings.Index(line, part)
		if at < 0 || i == 0 && at > 0 {
			return false
		}
		line = line[at+len(part):]
	}
	return true
}

// follows checks that the story since the last check has these rungs in this order, among others.
func (s *story) follows(ladder ...string) {
	s.t.Helper()
	var got []string
	for _, e := range s.events[s.read:] {
		if got = append(got, rung(e)); len(ladder) > 0 && matches(rung(e), ladder[0]) {
			ladder = ladder[1:]
		}
	}
	if s.skip(); len(ladder) > 0 {
		s.t.Fatalf("no %q in its place in\n\t%s", ladder[0], strings.Join(got, "\n\t"))
	}
}

// never checks the whole story.
func (s *story) never(patterns ...string) {
	s.t.Helper()
	for _, pattern := range patterns {
		if found := s.find(pattern); len(found) > 0 {
			s.t.Fatalf("%q came: %s", pattern, rung(found[0]))
		}
	}
}

func (s *story) skip() { s.read = len(s.events) }

func (s *story) find(pattern string) (found []event.Event) {
	for _, e := range s.events {
		if matches(rung(e), pattern) {
			found = append(found, e)
		}
	}
	return found
}

// one returns the only event that matches.
func (s *story) one(pattern string) event.Event {
	s.t.Helper()
	found := s.find(pattern)
	if len(found) != 1 {
		var all []string
		for _, e := range s.events {
			all = append(all, rung(e))
		}
		s.t.Fatalf("%d events match %q in\n\t%s", len(found), pattern, strings.Join(all, "\n\t"))
	}
	return found[0]
}

// bench is the BSC and the network, joined to handsets above the physical layer.
type bench struct {
	story
	*signalling
	wire     *virtual.Wire // nil over IQ
	air      *airBench
	db       *store.DB
	settings settings
	now      systime.Chips
}

func newBench(t *testing.T, toml string) *bench {
	b := newNetwork(t, toml)
	b.wire = virtual.NewWire(wiredCell{b}, b.settings.forward(), b.now, func(e event.Event) { b.signalling.events.Emit(e) })
	b.attachStation(b.wire)
	t.Cleanup(b.wire.Close)
	return b
}

func newNetwork(t *testing.T, toml string) *bench {
	return newNetworkAt(t, toml, systime.FromTime(time.Date(2026, 12, 1, 9, 30, 0, 0, time.UTC)))
}

func newNetworkAt(t *testing.T, toml string, start systime.Chips) *bench {
	b := &bench{story: story{t: t}, db: must(store.Open(t.TempDir())), settings: settings{File: must(config.Parse(toml)), pcn: 1}}
	b.now = start
	b.start()
	t.Cleanup(func() {
		if err := errors.Join(b.stop(), b.db.Close()); err != nil {
			t.Error(err)
		}
	})
	return b
}

func (b *bench) start() {
	b.signalling = must(newSignalling(b.settings, b.now, task.Lockstep, b.db, nil))
	b.signalling.events.Listen(func(e event.Event) { b.story.events = append(b.story.events, e) })
}

// restart replaces the cell and its network, and keeps only the store. The handsets do not notice.
func (b *bench) restart() {
	b.loop.Close()
	b.start()
	b.attachStation(b.wire)
}

func (b *bench) run(seconds float64) {
	for end := b.now + systime.Chips(seconds*float64(systime.Second)); b.now < end; {
		if b.air != nil {
			b.now = b.air.step()
			continue
		}
		b.now = b.wire.Step()
		b.loop.Advance(b.now.Time())
	}
}

func (b *bench) subscribe(h handset.Config) {
	b.t.Helper()
	s := store.Subscriber{IMSI: h.IMSI, MIN: h.IMSI.MIN(), MDN: h.IMSI.MIN().String(), MEID: h.MEID}
	if h.AKey != 0 {
		s.AKey = must(store.ParseAKey(fmt.Sprintf("%016X", uint64(h.AKey))))
	}
	if h.MEID.IsZero() {
		s.ESN = h.ESN
	}
	if err := b.db.AddSubscribers(s); err != nil {
		b.t.Fatal(err)
	}
}

// attach provisions a handset, switches it on, and skips its registration.
func (b *bench) attach(h handset.Config) *handset.Phone {
	b.t.Helper()
	b.subscribe(h)
	phone := b.wire.Add(h)
	b.run(5)
	b.skip()
	return phone
}

func (b *bench) page(h handset.Config) {
	b.loop.Go(func(t *task.Task) {
		_ = b.signalling.page(t, ident.Identity{IMSI: h.IMSI, MIN: h.IMSI.MIN(), ESN: h.ESN})
	})
}

// losePaging loses the next count directed messages or pages for which lost is true.
func (b *bench) losePaging(count int, lost func(lac.PagingPDU) bool) {
	b.wire.LosePaging = func(octets []byte) bool {
		if count > 0 && lost(must(lac.DecodePaging(octets, lac.DefaultCell()))) {
			count--
			return true
		}
		return false
	}
}

func is[M message.Message](pdu lac.PagingPDU) bool {
	_, ok := pdu.First().(M)
	return ok
}

func hasPages(pdu lac.PagingPDU) bool { return len(pdu.Pages) > 0 }

func meidHandset(number int, meid string) handset.Config {
	h := handset.Config{IMSI: must(ident.ParseIMSI(fmt.Sprintf("00101202555%04d", number))), MobPRev: 6, Slotted: true, Seed: uint64(number)}
	h.MEID = must(ident.ParseMEID(meid))
	h.ESN = h.MEID.PseudoESN()
	return h
}

func esnHandset(number int, esn uint32) handset.Config {
	h := meidHandset(number, "A0000000000000")
	h.MEID, h.ESN, h.MobPRev = ident.MEID{}, ident.NewESN(esn), 3
	return h
}

func seconds(from, to event.Event) float64 {
	return systime.Chips(to.TimeChips - from.TimeChips).Duration().Seconds()
}

// wiredCell follows the bench across a restart.
type wiredCell struct{ *bench }

func (w wiredCell) SyncFrame(start systime.Chips) uint32         { return w.bsc.SyncFrame(start) }
func (w wiredCell) PagingFrame(start systime.Chips, bits []byte) { w.bsc.PagingFrame(start, bits) }
func (w wiredCell) Receive(capsule access.Capsule)               { w.bsc.Receive(capsule) }
