package cell

import (
	"encoding/hex"
	"fmt"
	"testing"

	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/access"
)

var alice = meidHandset(101, "AF0123450ABCDE")

var meidValidated = []string{
	"MS>BSC Registration (power-up), pESN 8016B128, P_REV 6, has an MEID",
	"BSC>MS Status Request for the MEID",
	"MS>BSC Extended Status Response, MEID AF0123450ABCDE",
	"MSC>VLR REGNOT * ESN 8016B128 MEID AF0123450ABCDE",
	"VLR>MSC regnot * MEIDValidated",
	"MSC registered as 2025550101, MEID validated",
	"BSC>MS Order: Registration Accepted",
}

func TestMEIDIsAskedForAndValidated(t *testing.T) {
	for name, toml := range map[string]string{
		"default":      "",
		"4800 bit/s":   "cell.paging_rate = 4800",
		"band class 1": "cell = {band_class = 1, channel = 425}",
		"MIN and ESN":  "cell.identity = 'min+esn'",
		"wildcards":    "cell = {mcc = 'any', imsi_11_12 = 'any'}",
		"visited":      "cell = {mcc = '310', imsi_11_12 = '55'}",
		"P_REV 11":     "cell.p_rev = 11",
		"short slots":  "access = {pam_sz = 0, max_cap_sz = 0, timeout_s = 0.24}",
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, toml)
			b.subscribe(alice)
			b.wire.Add(alice)
			b.run(8)
			b.expect(meidValidated...)
			if got := b.one("MSC registered"); got.IMSI != alice.IMSI || got.MEID != alice.MEID {
				t.Errorf("registered %+v", got.Identity)
			}
			b.page(alice)
			b.run(3)
			b.one("MSC page answered")
		})
	}
}

func TestESNHandsetIsNotAskedForAnMEID(t *testing.T) {
	b, old := newBench(t, ""), esnHandset(102, 0x5A3C0F12)
	b.subscribe(old)
	b.wire.Add(old)
	b.run(5)
	b.expect(
		"MS>BSC Registration (power-up), ESN 5A3C0F12, P_REV 3",
		"MSC>VLR REGNOT IMSI 001012025550102 ESN 5A3C0F12",
		"VLR>MSC regnot",
		"MSC registered as 2025550102",
		"BSC>MS Order: Registration Accepted",
	)
}

func TestExtendedIdentityNeedsNoStatusRequest(t *testing.T) {
	for identity, sent := range map[string]string{"auto": "pESN 8016B128, MEID AF0123450ABCDE", "imsi+meid": "MEID AF0123450ABCDE"} {
		b, h := newBench(t, fmt.Sprintf("cell = {p_rev = 11, identity = '%s'}", identity)), alice
		h.MobPRev = 11
		b.subscribe(h)
		b.wire.Add(h)
		b.run(5)
		b.expect(append([]string{"MS>BSC Registration (power-up), " + sent + ", P_REV 11"}, meidValidated[3:]...)...)
	}
}

func TestEveryPairOfRevisionsRegisters(t *testing.T) {
	for cell := 1; cell <= 11; cell++ {
		b := newBench(t, fmt.Sprint("cell.p_rev = ", cell))
		for mob := 1; mob <= 11; mob++ {
			h := esnHandset(mob, 0x12340000+uint32(mob))
			if mob >= 6 {
				h = meidHandset(mob, fmt.Sprintf("A00000000000%02d", mob))
			}
			h.MobPRev = uint8(mob)
			b.subscribe(h)
			b.wire.Add(h)
		}
		b.run(10)
		if registered, validated := b.find("MSC registered"), b.find("MSC registered*MEID validated"); len(registered) != 11 || len(validated) != 6 {
			t.Errorf("P_REV %d: %d registered, %d validated", cell, len(registered), len(validated))
		}
	}
}

func TestIMSIAloneDrawsARequestForTheESN(t *testing.T) {
	b := newBench(t, "cell.identity = 'imsi'")
	b.subscribe(alice)
	b.wire.Add(alice)
	b.run(6)
	b.expect(append([]string{
		"MS>BSC Registration (power-up), IMSI 001012025550101",
		"BSC>MS Status Request for the ESN",
		"MS>BSC Extended Status Response, pESN 8016B128",
	}, meidValidated[1:]...)...)
}

func TestHandsetThatWithholdsItsESNIsTurnedAway(t *testing.T) {
	b, h := newBench(t, "cell.identity = 'imsi'"), alice
	h.Status = handset.RejectsStatus
	b.wire.Add(h)
	b.run(6)
	b.expect(
		"MS>BSC Registration",
		"BSC>MS Status Request for the ESN",
		"MS>BSC Order: Mobile Station Reject",
		"BSC the handset did not give its ESN",
		"BSC>MS Order: Registration Rejected",
	)
}

func TestShortIMSIRegistersAndIsPaged(t *testing.T) {
	b, h := newBench(t, ""), alice
	h.IMSI = must(ident.ParseIMSI("0010120255501"))
	b.attach(h)
	b.page(h)
	b.run(3)
	if got := b.one("MSC registered*MEID validated"); got.IMSI != h.IMSI {
		t.Errorf("registered as %v", got.IMSI)
	}
	b.one("MSC page answered")
}

func TestWrongMEIDIsDenied(t *testing.T) {
	b := newBench(t, "")
	b.subscribe(meidHandset(101, "A1000000000001"))
	b.wire.Add(alice)
	b.run(5)
	b.expect(append(meidValidated[:4:4],
		"HLR subscriber 2025550101 is provisioned with MEID A1000000000001",
		"VLR>MSC regnot AuthorizationDenied 2",
		"MSC denied: wrong MEID",
		"BSC>MS Order: Registration Rejected",
	)...)
}

func TestRejectOrderSendsREGNOTWithoutTheMEID(t *testing.T) {
	b, h := newBench(t, ""), alice
	h.Status = handset.RejectsStatus
	b.subscribe(h)
	b.wire.Add(h)
	b.run(5)
	b.expect(
		"MS>BSC Registration",
		"BSC>MS Status Request for the MEID",
		"MS>BSC Order: Mobile Station Reject",
		"MSC registering without the MEID: the handset rejected the request",
		"MSC>VLR REGNOT",
		"VLR>MSC regnot",
		"MSC registered",
		"BSC>MS Order: Registration Accepted",
	)
	if len(b.find("*MEID AF01")) > 0 || len(b.find("*alidated")) > 0 {
		t.Error("an MEID appeared from nowhere")
	}
}

func TestFiveSecondsOfSilenceSendREGNOTWithoutTheMEID(t *testing.T) {
	b, h := newBench(t, ""), alice
	h.Status = handset.IgnoresStatus
	b.subscribe(h)
	b.wire.Add(h)
	b.run(10)
	requests := b.find("BSC>MS Status Request")
	if waited := seconds(requests[0], b.one("MSC>VLR REGNOT")); waited < 4.99 || waited > 5.1 || len(requests) < 2 {
		t.Errorf("REGNOT went after %.2f s and %d requests", waited, len(requests))
	}
	b.one("MSC registering without the MEID: the handset did not answer")
	b.one("BSC>MS Order: Registration Accepted * when the handset wakes")
	b.one("MS * is in service")
}

func TestLostStatusRequestGoesAgainWithTheRepeatedProbe(t *testing.T) {
	b := newBench(t, "")
	b.losePaging(1, is[*message.StatusRequest])
	b.subscribe(alice)
	b.wire.Add(alice)
	b.run(8)
	b.expect(append([]string{meidValidated[0], meidValidated[1], "MS>BSC Registration (power-up), repeated"}, meidValidated[1:]...)...)
}

func TestRepeatedProbesAreAcknowledgedAgainAndActedOnOnce(t *testing.T) {
	b := newBench(t, "")
	b.losePaging(2, is[*message.Order])
	b.subscribe(alice)
	b.wire.Add(alice)
	b.run(8)
	again := []string{"MS>BSC Extended Status Response, MEID AF0123450ABCDE, repeated", "BSC>MS Order: Registration Accepted"}
	b.expect(append(append(meidValidated[:7:7], again...), again...)...)
}

func TestRestartedHandsetIsNotTakenForARepeat(t *testing.T) {
	b := newBench(t, "")
	b.wire.Remove(b.attach(alice)) // its battery is pulled
	b.run(6)
	b.wire.Add(alice)
	b.run(4)
	b.one("MSC registered again")
}

func TestSequenceNumbersWrap(t *testing.T) {
	b := newBench(t, "cell.registration_period_s = 12")
	b.attach(alice)
	b.run(130)
	if again := b.find("MSC registered again*MEID validated"); len(again) != 10 || len(b.find("*repeated")) > 0 || len(b.find("MSC detached")) > 0 {
		t.Errorf("%d timer registrations", len(again))
	}
}

func TestPowerDownDetaches(t *testing.T) {
	b := newBench(t, "")
	phone := b.attach(alice)
	phone.PowerOff()
	b.run(1)
	b.expect(
		"MS>BSC Registration (power-down)",
		"MSC detached: it powered down",
		"MSC>VLR MSINACT",
		"VLR>MSC msinact",
		"BSC>MS Order: Base Station Acknowledg",
	)
	if !phone.Off() || len(must(b.db.Registrations())) > 0 {
		t.Error("the handset is still on, or still stored")
	}
	b.wire.Add(alice) // at once, with its numbers starting again
	b.run(3)
	b.expect(meidValidated...)
}

func TestMissedTimerRegistrationsDetach(t *testing.T) {
	b := newBench(t, "cell.registration_period_s = 20.48")
	b.wire.Remove(b.attach(alice))
	b.run(60)
	if silent := seconds(b.one("MSC registered"), b.one("MSC detached: it missed two timer registrations")); silent < 2*20.48 || silent > 3*20.48 {
		t.Errorf("detached after %.1f s", silent)
	}
}

func TestHandsetsWithOnePESNStayApart(t *testing.T) {
	b := newBench(t, "")
	one, other := meidHandset(101, "A0000A1B000C36"), meidHandset(102, "A0000A1B000DC2")
	for _, h := range []handset.Config{one, other} {
		b.subscribe(h)
		b.wire.Add(h) // at the same moment, so both use the same sequence numbers
	}
	b.run(6)
	b.one("BSC two handsets share pESN 80719960 (MINs 2025550101 and 2025550102)")
	for _, h := range []handset.Config{one, other} {
		if got := b.one("MSC registered as " + h.IMSI.MIN().String() + ", MEID validated"); got.MEID != h.MEID {
			t.Errorf("%v registered with MEID %v", h.IMSI, got.MEID)
		}
	}
	b.page(other)
	b.run(3)
	if got := b.one("MS>BSC Page Response"); got.IMSI != other.IMSI {
		t.Errorf("%v answered", got.IMSI)
	}
}

func TestHandsetsWithOneMINStayApart(t *testing.T) {
	b, twin := newBench(t, ""), meidHandset(101, "A1000000000001")
	twin.Name = "twin"
	b.attach(alice)
	b.wire.Add(twin)
	b.run(5)
	b.one("BSC two handsets share MIN 2025550101 (ESNs 8016B128 and 80E5C86D)")
	b.one(`MS "twin" has no service`)
	b.one("MS * has no service") // the rejection reached only the twin
	if got := b.one("MSC denied"); got.MEID != twin.MEID || len(b.find("MSC detached")) > 0 {
		t.Errorf("denied %v", got.MEID)
	}
	b.page(alice)
	b.run(3)
	b.one("MSC page answered")
}

func TestTMSIIsAssignedUsedAndWithdrawn(t *testing.T) {
	b := newBench(t, "cell = {assign_tmsi = true, registration_period_s = 20}")
	b.attach(alice)
	tmsi := b.one("BSC the handset now has TMSI").TMSI
	b.page(alice)
	b.run(3)
	b.expect("MSC paging", "BSC>MS General Page", "MS>BSC Page Response, TMSI "+tmsi.String(), "MSC page answered", "BSC>MS Order: Release")
	b.run(20) // the Page Response restarted its timer
	b.expect(append([]string{"MS>BSC Registration (timer), TMSI"}, append(meidValidated[1:5:5], "MSC registered again", meidValidated[6])...)...)

	b.restart()
	b.run(24)
	b.one("BSC TMSI " + tmsi.String() + " is not known here")
	if assigned := b.find("BSC the handset now has TMSI"); len(assigned) != 2 || assigned[1].TMSI == tmsi {
		t.Errorf("assignments: %v", assigned)
	}
}

func TestOriginationIsRefusedAboveRevision6(t *testing.T) {
	b := newBench(t, "cell.p_rev = 11")
	b.attach(alice).Dial("5550142")
	b.run(3)
	b.one("MS>BSC Origination to 5550142")
	b.one("MS * was refused its call")
}

func TestUnknownMessageIsAcknowledgedShownAndCounted(t *testing.T) {
	b, cell := newBench(t, ""), lac.DefaultCell()
	b.run(1)
	octets := must(lac.EncodeAccess(lac.AccessPDU{
		PRevInUse: 6, ARQ: lac.ARQ{MsgSeq: 5, AckReq: true}, MSID: lac.NewMSID(lac.MSIDESN, ident.Identity{ESN: alice.ESN}, cell),
		Message: &message.Unknown{Type: 40, Body: message.Raw{Octets: []byte{0xAB, 0xCD}, Bits: 16}},
	}, cell))
	b.bsc.Receive(access.Capsule{Message: octets})
	b.run(1)
	b.expect("MS>BSC Unknown (MSG_TYPE 40)", "BSC not all of "+hex.EncodeToString(octets), "BSC>MS Order: Base Station Acknowledg")
	ack := must(lac.DecodePaging(must(hex.DecodeString(b.one("BSC>MS").Message.Hex)), cell)).Directed[0]
	if !ack.ValidAck || ack.AckSeq != 5 || ack.AckReq || ack.Address.ESN != alice.ESN || b.bsc.Counts().Unread != 1 {
		t.Errorf("answered with %+v; %+v", ack, b.bsc.Counts())
	}
}
