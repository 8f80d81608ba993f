package msc

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/internal/link"
)

const (
	imsi      = "001012025550123"
	bareMIN   = "2025550123"
	goodMEID  = "AF0123450ABCDE" // pESN 8016B128
	otherMEID = "A0000000002329"
	period    = time.Minute
)

var start = time.Date(2026, 12, 21, 12, 0, 0, 0, time.UTC)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// lab is a network with a scripted BSC, and the ladder of what has passed.
type lab struct {
	*Network
	t         testing.TB
	loop      *task.Loop
	db        *store.DB
	transport *link.Local
	ladder    []string
	events    []event.Event

	meid       ident.MEID // what a handset answers with, after a second
	statusErr  error
	pageErr    error
	lastPaged  a1.Handset
	hideRelays bool // leave out what the VLR only passes on
	phones     map[a1.Key]*phone
}

func newLab(t testing.TB) *lab {
	return labIn(t, t.TempDir(), task.Lockstep, Config{SID: 4321, RegistrationPeriod: period})
}

func labIn(t testing.TB, dir string, mode task.Mode, config Config) *lab {
	l := &lab{t: t, loop: task.NewLoop(start, mode), db: must(store.Open(dir)), meid: must(ident.ParseMEID(goodMEID)), hideRelays: true, phones: map[a1.Key]*phone{}}
	t.Cleanup(l.close)
	events := event.NewStream(func() int64 { return 0 })
	events.Listen(l.record)
	l.transport = link.NewLocal(l.loop, config.Trace)
	l.Network = must(assemble(l.loop, events, l.transport, l.db, config))
	l.Attach(fakeBSC{l})
	return l
}

func (l *lab) close() {
	l.loop.Close()
	check(l.Close())
	check(l.db.Close())
}

func (l *lab) record(e event.Event) {
	l.events = append(l.events, e)
	switch {
	case e.Message == nil:
		l.note("%s %s: %s", e.Node, e.Kind, strings.TrimSuffix(e.Text+": "+e.Reason, ": "))
	case !l.hideRelays || e.Node != event.HLR && e.Message.To != event.HLR:
		l.note("%s>%s %s", e.Node, e.Message.To, e.Text)
	}
}

func (l *lab) note(format string, args ...any) {
	l.ladder = append(l.ladder, fmt.Sprintf(format, args...))
}

func (l *lab) wait(d time.Duration) { l.loop.Advance(l.loop.Now().Add(d)) }

// access makes an access, and lets its procedure end.
func (l *lab) access(kind a1.AccessKind, handset a1.Handset) {
	l.Access(a1.Access{Kind: kind, Handset: handset})
	l.wait(20 * time.Second)
}

// attach registers a handset, leaving nothing on the ladder.
func (l *lab) attach(handset a1.Handset) {
	l.t.Helper()
	l.access(a1.PowerUpRegistration, handset)
	if last := l.ladder[len(l.ladder)-1]; last != "MSC>BSC Accept" {
		l.t.Fatalf("not registered:\n%s", strings.Join(l.ladder, "\n"))
	}
	l.ladder = nil
}

func (l *lab) page(who ident.Identity) (err error) {
	l.loop.Go(func(t *task.Task) { err = l.Page(t, who) })
	l.wait(2 * time.Second)
	return err
}

// expect checks the whole ladder since the last check.
func (l *lab) expect(ladder string) {
	l.t.Helper()
	want := strings.TrimSpace(strings.ReplaceAll(ladder, "\t", ""))
	if got := strings.Join(l.ladder, "\n"); got != want {
		l.t.Errorf("got:\n%s\n\nwant:\n%s", got, want)
	}
	l.ladder = nil
}

// expectOnly checks those lines of the ladder that hold any of the words.
func (l *lab) expectOnly(words, ladder string) {
	l.t.Helper()
	l.ladder = slices.DeleteFunc(l.ladder, func(line string) bool {
		return !slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.Contains(line, word) })
	})
	l.expect(ladder)
}

// run does something that gives way, and lets it end.
func (l *lab) run(procedure func(*task.Task)) {
	l.t.Helper()
	done := false
	l.loop.Go(func(t *task.Task) {
		procedure(t)
		done = true
	})
	for range 3000 {
		if l.wait(100 * time.Millisecond); done {
			return
		}
	}
	l.t.Fatalf("still waiting after:\n%s", strings.Join(l.ladder, "\n"))
}

// expectRegistered checks how many handsets the switch, its store and the HLR hold to be here.
func (l *lab) expectRegistered(want int) {
	l.t.Helper()
	if got := [3]int{len(l.Registered()), len(must(l.db.Registrations())), len(must(l.db.Locations()))}; got != [3]int{want, want, want} {
		l.t.Errorf("registered in memory, store and HLR: %v, want %d", got, want)
	}
}

func (l *lab) provision(msid, mdn, meid, esn string) {
	s := store.Subscriber{MDN: mdn}
	check(s.SetMSID(msid))
	check(s.MEID.UnmarshalText([]byte(meid)))
	check(s.ESN.UnmarshalText([]byte(esn)))
	check(l.db.AddSubscribers(s))
}

// esnHandset is of P_REV 3, and has no MEID.
func esnHandset(msid, esn string) a1.Handset {
	var s store.Subscriber
	check(s.SetMSID(msid))
	return a1.Handset{Identity: ident.Identity{IMSI: s.IMSI, MIN: s.MIN, ESN: must(ident.ParseESN(esn))}, MobPRev: 3}
}

// meidHandset is of P_REV 6, and must be asked for its MEID.
func meidHandset(msid, meid string) a1.Handset {
	h := esnHandset(msid, must(ident.ParseMEID(meid)).PseudoESN().String())
	h.MobPRev, h.HasMEID, h.Slotted, h.SlotCycleIndex = 6, true, true, 2
	return h
}

// extendedHandset is of P_REV 11, and sends its MEID unasked.
func extendedHandset(msid, meid string) a1.Handset {
	h := meidHandset(msid, meid)
	h.MobPRev, h.MEID = 11, must(ident.ParseMEID(meid))
	return h
}

func withESN(h a1.Handset, esn string) a1.Handset {
	h.ESN = must(ident.ParseESN(esn))
	return h
}
