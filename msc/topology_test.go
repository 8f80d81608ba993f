package msc

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/site"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/link"
	"github.com/cdma1x/cdma1x/msc/internal/mc"
)

// linkedLab is a lab with a store and a loop of its own, whose links are real sockets.
func linkedLab(t *testing.T, topology Topology) *lab {
	l := &lab{t: t, loop: task.NewLoop(start, task.RealTime), db: must(store.Open(t.TempDir())), phones: map[a1.Key]*phone{}}
	events := event.NewStream(func() int64 { return 0 })
	events.Listen(l.record)
	l.Network = must(New(l.loop, events, l.db, Config{SID: 4321, Topology: topology}))
	t.Cleanup(l.close)
	if topology.Role == site.Cell {
		l.Attach(fakeBSC{l})
	}
	return l
}

func TestAMessageFollowsItsHandsetAcrossLinks(t *testing.T) {
	code := func(member uint8) ansi41.PointCode { return ansi41.PointCode{Network: 1, Cluster: 2, Member: member} }
	home := linkedLab(t, Topology{Role: site.Home, PointCode: code(1), Links: []site.Link{{Listen: ":0", Peers: []site.Peer{{PointCode: code(3)}, {PointCode: code(4)}}}}})
	sites := []*lab{home}
	await := func(l *lab, kind event.Kind, count int) event.Event {
		t.Helper()
		for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
			if found := slices.DeleteFunc(slices.Clone(l.events), func(e event.Event) bool { return e.Kind != kind }); len(found) >= count {
				return found[count-1]
			}
			for _, s := range sites {
				s.wait(2 * time.Millisecond)
			}
		}
		t.Fatalf("no %s in %q", kind, l.ladder)
		return event.Event{}
	}
	address := fmt.Sprint("127.0.0.1:", await(home, link.Listening, 1).Values["port"])
	for _, member := range []uint8{3, 4} {
		cell := linkedLab(t, Topology{Role: site.Cell, PointCode: code(member), Home: code(1), Links: []site.Link{{Connect: address}}})
		sites = append(sites, cell)
		await(cell, link.Up, 1)
	}
	first, second := sites[1], sites[2]
	home.subscribe(1)
	home.subscribe(2)
	sender, before, after := first.newPhone(1), first.newPhone(2), second.newPhone(2)
	arrive := func(p *phone) {
		p.lab.Access(p.signed(a1.Access{Kind: a1.PowerUpRegistration, Handset: p.Handset}, ""))
	}

	arrive(sender)
	arrive(before)
	await(first, event.Registered, 2)
	sender.send(submitted("102", 1, "here"))
	await(home, mc.Delivered, 1)

	arrive(after)
	await(second, event.Registered, 1)
	await(first, event.Detached, 1)
	sender.send(submitted("102", 2, "there"))
	await(home, mc.Delivered, 2)
	if got := fmt.Sprint(before.texts, after.texts, len(first.Registered())); got != "[here] [there] 1" {
		t.Error(got)
	}
}
