package cell

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/bts"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/virtual"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// airBench joins a bench to its handsets through IQ samples alone.
type airBench struct {
	*bench
	station *bts.Station
	phones  []*handset.Phone
}

// newAirBench switches the handsets on. It provisions none of them.
func newAirBench(t *testing.T, toml string, handsets ...handset.Config) (*bench, []*handset.Phone) {
	t.Parallel()
	b := newNetwork(t, toml)
	return b, b.onTheAir(handsets...)
}

func (b *bench) onTheAir(handsets ...handset.Config) []*handset.Phone {
	config := virtual.Config{ForwardPower: forward.CommonPower * amplitude * amplitude, Seed: 1, Notify: b.notify}
	for i, h := range handsets {
		config.Handsets = append(config.Handsets, virtual.Handset{Config: h, DelayChips: 20.3 + 21*float64(i), FreqHz: 150 - 130*float64(i%4), EbN0DB: 12, ForwardSNRDB: 15})
	}
	air := must(virtual.NewAir(config))
	b.t.Cleanup(func() { _ = air.Close() })
	b.air = &airBench{bench: b, phones: make([]*handset.Phone, len(handsets)), station: must(bts.New(air, bts.Config{
		Forward: b.settings.forward(), Access: b.settings.access(), Start: b.now, Block: block, Lead: lead, Amplitude: amplitude,
	}))}
	b.attachStation(b.air.station)
	for i := range handsets {
		air.Do(i, func(p *handset.Phone) { b.air.phones[i] = p }) // safe to keep, since everything here takes turns
	}
	b.run(0.01)
	return b.air.phones
}

func (a *airBench) step() systime.Chips {
	a.station.Feed(a.bsc)
	if err := a.station.Step(); err != nil {
		a.t.Fatal(err)
	}
	now := a.station.Now()
	a.loop.Advance(now.Time())
	a.station.Capsules(a.bsc.Receive)
	a.loop.Advance(now.Time())
	return now
}

// until runs until an event matches that has not been checked yet.
func (b *bench) until(pattern string) {
	b.t.Helper()
	for next, limit := b.read, b.now+40*systime.Second; b.now < limit; b.run(0.02) {
		for ; next < len(b.story.events); next++ {
			if matches(rung(b.story.events[next]), pattern) {
				return
			}
		}
	}
	b.follows(pattern)
}

// then runs until the last rung has come, and checks the ladder.
func (b *bench) then(ladder ...string) {
	b.t.Helper()
	b.until(ladder[len(ladder)-1])
	b.follows(ladder...)
}

// register provisions the handsets, and runs until all are in service.
func (b *bench) register(handsets ...handset.Config) {
	b.t.Helper()
	for _, h := range handsets {
		b.subscribe(h)
	}
	for _, h := range handsets {
		b.until("MSC registered as " + h.IMSI.MIN().String())
	}
	b.run(0.3)
	b.skip()
}

func (b *bench) list(list store.EquipmentList, h handset.Config) {
	must(b.db.AddEquipment(store.EquipmentEntry{List: list, First: h.MEID, Last: h.MEID}))
}
