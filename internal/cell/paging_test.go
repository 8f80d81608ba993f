package cell

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/crc"
)

func TestPageWaitsForTheHandsetsSlot(t *testing.T) {
	for _, c := range []struct {
		limit        string
		index, cycle int
	}{{"1.28", 2, 16}, {"5.12", 2, 64}, {"20.48", 1, 32}} {
		b, h := newBench(t, "cell.max_slot_cycle_s = "+c.limit), alice
		h.IMSI = must(ident.ParseIMSI("310260123456789")) // whose PGSLOT is known to be 78
		h.SlotCycleIndex = uint8(c.index)
		b.attach(h)
		b.page(h)
		b.run(7)
		b.expect("MSC paging", "BSC>MS General Page * (PGSLOT 78,", "MS>BSC Page Response", "MSC page answered", "BSC>MS Order: Release")
		page := b.one("BSC>MS General Page")
		if slot := int(page.Values["slot_num"]); (slot-78)%c.cycle != 0 || seconds(b.one("MSC paging"), page) > 0.08*float64(c.cycle+1) {
			t.Errorf("%+v: paged in slot %d", c, slot)
		}
	}
}

func TestUnslottedHandsetIsPagedAtOnce(t *testing.T) {
	b, h := newBench(t, ""), alice
	h.Slotted = false
	b.attach(h)
	b.page(h)
	b.run(1)
	if waited := seconds(b.one("MSC paging"), b.one("BSC>MS General Page")); waited > 0.17 {
		t.Errorf("paged after %.2f s", waited)
	}
	b.one("MSC page answered")
}

func TestLostPageIsRepeatedInTheNextCycle(t *testing.T) {
	b := newBench(t, "")
	b.attach(alice)
	b.losePaging(2, hasPages)
	b.page(alice)
	b.run(6)
	page := "BSC>MS General Page"
	b.expect("MSC paging", page, page, page, "MS>BSC Page Response", "MSC page answered", "BSC>MS Order: Release")
	if pages := b.find(page); pages[2].Values["slot_num"]-pages[0].Values["slot_num"] != 32 {
		t.Errorf("paged in slots %v and %v", pages[0].Values, pages[2].Values)
	}
}

func TestAbsentHandsetIsPagedThreeTimes(t *testing.T) {
	b := newBench(t, "")
	b.wire.Remove(b.attach(alice))
	b.page(alice)
	b.run(10)
	page := "BSC>MS General Page"
	b.expect("MSC paging", page, page, page, "MSC the page failed: the handset did not answer")
}

func TestRegisteredHandsetIsPagedAfterARestart(t *testing.T) {
	b := newBench(t, "")
	b.attach(alice)
	b.restart()
	b.page(alice)
	b.run(3)
	b.expect("MSC paging", "BSC>MS General Page * when the handset wakes", "MS>BSC Page Response", "MSC page answered", "BSC>MS Order: Release")
}

func TestCrowdRegistersAndIsPaged(t *testing.T) {
	for _, rate := range []int{9600, 4800} {
		b := newBench(t, fmt.Sprint("cell.paging_rate = ", rate))
		var crowd []handset.Config
		for i := range 100 {
			h := meidHandset(i, fmt.Sprintf("A000000000%04d", i))
			b.subscribe(h)
			b.wire.Add(h)
			crowd = append(crowd, h)
			b.run(0.1)
		}
		b.run(20)
		for _, h := range crowd {
			b.page(h)
		}
		b.run(20)
		if validated, answered := len(b.find("MSC registered as*MEID validated")), len(b.find("MSC page answered")); validated != 100 || answered != 100 {
			t.Errorf("%d bit/s: %d validated, %d pages answered; %+v", rate, validated, answered, b.bsc.Counts())
		}
	}
}

// reseal gives octets a good length and CRC, so that they get past the link layer.
func reseal(octets []byte) []byte {
	octets[0] = byte(len(octets))
	sum := crc.Message30.Sum(octets, 8*len(octets)-30)
	tail := octets[len(octets)-4:]
	tail[0], tail[1], tail[2], tail[3] = tail[0]&0xC0|byte(sum>>24), byte(sum>>16), byte(sum>>8), byte(sum)
	return octets
}

func registrationsOfEveryForm() (forms [][]byte) {
	cell := lac.DefaultCell()
	cell.PRev = 11
	id := ident.Identity{IMSI: alice.IMSI, MIN: alice.IMSI.MIN(), ESN: alice.ESN, MEID: alice.MEID, TMSI: ident.NewTMSI(7, []byte{9})}
	for i, form := range []lac.MSIDType{
		lac.MSIDIMSISAndESN, lac.MSIDESN, lac.MSIDIMSI, lac.MSIDIMSIAndESN, lac.MSIDMEID, lac.MSIDIMSIAndMEID, lac.MSIDIMSIESNAndMEID, lac.MSIDTMSI,
	} {
		forms = append(forms, must(lac.EncodeAccess(lac.AccessPDU{
			ARQ: lac.ARQ{MsgSeq: uint8(i), AckReq: true}, MSID: lac.NewMSID(form, id, cell),
			Message: &message.Registration{RegType: message.RegPowerUp, Station: message.Station{MobPRev: 11, SCM: 0x38}},
		}, cell)))
	}
	return forms
}

func TestEveryMSIDFormIsAnswered(t *testing.T) {
	for i, octets := range registrationsOfEveryForm() {
		b := newBench(t, "cell.p_rev = 11")
		b.subscribe(alice)
		b.run(0.1)
		b.bsc.Receive(access.Capsule{Message: octets})
		b.run(0.3)
		b.one("BSC>MS " + []string{
			"Status Request for the MEID", "Status Request for the IMSI", "Status Request for the ESN", "Status Request for the MEID",
			"Status Request for the IMSI", "Order: Registration Accepted", "Order: Registration Accepted", "Order: Registration Rejected",
		}[i])
	}
}

func TestNoMessageStopsTheCell(t *testing.T) {
	b, random := newBench(t, "cell = {p_rev = 11, assign_tmsi = true}"), rand.New(rand.NewPCG(3, 4))
	b.subscribe(alice)
	forms := registrationsOfEveryForm()
	for range 3000 {
		octets := append([]byte(nil), forms[random.IntN(len(forms))]...)
		for range random.IntN(4) {
			octets[random.IntN(len(octets))] ^= 1 << random.IntN(8)
		}
		b.bsc.Receive(access.Capsule{Message: reseal(octets)})
		b.run(0.02)
	}
	b.run(30)
	b.attach(meidHandset(9999, "A1000000000001"))
	b.one("MSC registered as 2025559999, MEID validated")
}

func FuzzAccessMessages(f *testing.F) {
	forms := registrationsOfEveryForm()
	for i := range forms {
		f.Add(forms[i], forms[(i+3)%len(forms)])
	}
	f.Fuzz(func(t *testing.T, first, second []byte) {
		b := newBench(t, "cell = {p_rev = 11, assign_tmsi = true}")
		b.subscribe(alice)
		for _, octets := range [][]byte{first, second} {
			if len(octets) >= lac.MinOctets && len(octets) <= lac.MaxAccessOctets {
				before := b.bsc.Counts().Accesses
				b.bsc.Receive(access.Capsule{Message: reseal(append([]byte(nil), octets...))})
				if b.run(0.3); b.bsc.Counts().Accesses != before+1 {
					t.Error("the message was not counted")
				}
			}
		}
		b.run(7)
	})
}
