package cell

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/store"
)

// The scenarios of X.S0008 section 2, over IQ. The comments give its steps.

const authenticating = "checks.authenticate = true"

// The handset registers while it withholds its MEID, so that the VLR must ask for it.
func TestScenario21CheckMEID(t *testing.T) {
	h := alice
	h.Status, h.Slotted = handset.RejectsFirstStatus, false
	b, _ := newAirBench(t, "", h)
	b.register(h)
	b.list(store.TrackList, h)
	b.then(
		"VLR>MSC STATREQ",                                      // a
		"BSC>MS Status Request for the MEID",                   // b
		"MS>BSC Extended Status Response, MEID AF0123450ABCDE", // c
		"MSC>VLR statreq",                                      // d
		"VLR>EIR CHECKMEID MEID AF0123450ABCDE",                // e
		"EIR>VLR checkmeid *rack",                              // f
	)
}

func TestScenario22UnsuccessfulStatusRequest(t *testing.T) {
	h := alice
	h.Status, h.Slotted = handset.RejectsStatus, false
	b, _ := newAirBench(t, "", h)
	b.register(h)
	b.list(store.BlockList, bob)
	b.then(
		"VLR>MSC STATREQ",                     // a
		"BSC>MS Status Request for the MEID",  // b
		"MS>BSC Order: Mobile Station Reject", // c
		"MSC>VLR statreq",                     // d
	)
	b.never("*CHECKMEID", "*MEID AF01")
}

func TestScenario23ValidationWithoutAuthentication(t *testing.T) {
	b, _ := newAirBench(t, "", alice)
	b.subscribe(alice)
	b.then(
		"MS>BSC Registration * has an MEID",                    // a
		"BSC>MS Status Request for the MEID",                   // b
		"MS>BSC Extended Status Response, MEID AF0123450ABCDE", // c
		"MSC>VLR REGNOT * MEID AF0123450ABCDE",                 // d
		"VLR>HLR REGNOT * MEID AF0123450ABCDE",                 // e
		"HLR>VLR regnot * MEIDValidated",                       // f
		"VLR>MSC regnot * MEIDValidated",                       // g
		"BSC>MS Order: Registration Accepted",                  // h
	)
	b.never("*AUTHREQ")
}

// registersWhileAuthenticating is steps a to i, which 2.4 and 2.7 share.
func registersWhileAuthenticating(b *bench, rest ...string) {
	b.t.Helper()
	b.subscribe(alice)
	b.until(rest[len(rest)-1])
	from := b.read
	b.follows("MS>BSC Registration * has an MEID", "BSC>MS Status Request for the MEID", "MS>BSC Extended Status Response") // a, b, g
	b.read = from
	b.follows(append([]string{
		"MSC>VLR AUTHREQ", "VLR>HLR AUTHREQ", // c, d
		"HLR>VLR authreq", "VLR>MSC authreq", // e, f
		"MS>BSC Extended Status Response, MEID AF0123450ABCDE",                         // g
		"MSC>VLR REGNOT * MEID AF0123450ABCDE", "VLR>HLR REGNOT * MEID AF0123450ABCDE", // h, i
	}, rest...)...)
}

func TestScenario24ValidationWithAuthentication(t *testing.T) {
	b, phones := newAirBench(t, authenticating, alice)
	registersWhileAuthenticating(b, "HLR>VLR regnot * MEIDValidated", "VLR>MSC regnot * MEIDValidated", "BSC>MS Order: Registration Accepted") // j, k, l
	b.run(0.3)
	phones[0].Dial("7000") // the stored MEID validates later accesses
	b.then("MS>BSC Origination", "BSC>MS Status Request for the MEID", "MS>BSC Status Response, MEID AF0123450ABCDE")
}

// originatesFirst is steps a to o, which 2.5 and 2.6 share.
func originatesFirst(t *testing.T, provisioned handset.Config, rest ...string) *bench {
	h := alice
	h.SkipsRegistration = true
	b, phones := newAirBench(t, authenticating, h)
	b.subscribe(provisioned)
	for !phones[0].Dial("7000") {
		b.run(0.1)
	}
	b.until(rest[len(rest)-1])
	for _, inParallel := range [][]string{
		{"MSC>VLR QUALREQ", "VLR>HLR QUALREQ", "HLR>VLR qualreq", "VLR>MSC qualreq"}, // d to g
		{"MSC>VLR AUTHREQ", "VLR>HLR AUTHREQ", "HLR>VLR authreq", "VLR>MSC authreq"}, // h to k
	} {
		b.follows(append(append([]string{"MS>BSC Origination to 7000"}, inParallel...), "MSC>VLR REGNOT")...)
		b.read = 0
	}
	b.follows(append([]string{
		"MS>BSC Origination to 7000, * has an MEID",                                    // a
		"BSC>MS Extended Channel Assignment",                                           // b
		"BSC>MS Status Request for the MEID",                                           // c
		"MS>BSC Status Response, MEID AF0123450ABCDE",                                  // m
		"MSC>VLR REGNOT * MEID AF0123450ABCDE", "VLR>HLR REGNOT * MEID AF0123450ABCDE", // n, o
	}, rest...)...)
	b.never("MS>BSC Registration")
	return b
}

func TestScenario25OriginationWithAuthentication(t *testing.T) {
	b := originatesFirst(t, alice, "HLR>VLR regnot * MEIDValidated", "VLR>MSC regnot * MEIDValidated") // p, q
	b.run(1)
	if b.one("MSC call * answered"); len(b.network.Calls()) != 1 { // l
		t.Error("the call did not go on")
	}
}

func TestScenario26ValidationFails(t *testing.T) {
	b := originatesFirst(t, meidHandset(101, "A1000000000001"),
		"HLR>VLR regnot AuthorizationDenied 2", "VLR>MSC regnot AuthorizationDenied 2", // p, q
		"BSC>MS Order: Release", // r
	)
	if b.run(1); len(b.network.Calls()) > 0 || len(b.bsc.Channels()) > 0 {
		t.Error("the call was not cleared")
	}
}

func TestScenario27HLRWithoutMEIDSupport(t *testing.T) {
	b, phones := newAirBench(t, "checks = {authenticate = true, validate_meid = false}", alice)
	registersWhileAuthenticating(b, "HLR>VLR regnot", "VLR>MSC regnot", "BSC>MS Order: Registration Accepted") // j, k, l
	b.run(0.3)
	phones[0].Dial("7000") // an MEID that was not validated is not asked for again
	b.then("MSC call * answered")
	b.run(0.5)
	b.one("BSC>MS Status Request")
	b.never("*MEIDValidated")
}

func TestBlockingEndsACallButNeverAnEmergencyCall(t *testing.T) {
	b := newBench(t, "calls.emergency_route = '7000'")
	phone := b.attach(alice)
	phone.Dial("7000")
	b.then("MSC call * answered")
	b.list(store.BlockList, alice)
	b.then("VLR>EIR CHECKMEID", "VLR>MSC QUALDIR * AuthorizationDenied 12", "MS * left its channel")
	b.run(5)
	phone.Dial("911")
	b.then("MSC *call * 911 answered")
	if b.run(30); !phone.InCall() {
		t.Error("the emergency call was ended")
	}
}

func TestAuthenticationFromANewHandsetOn(t *testing.T) {
	h, _ := chatty(alice, 'a')
	h.AKey, h.Memory = 0xC442F56BE9E17158, &handset.Memory{}
	b := newBench(t, authenticating)
	b.subscribe(h)
	phone := b.wire.Add(h)
	b.then("BSC>MS SSD Update", "MS>BSC Order: Base Station Challenge", "BSC>MS Authentication Challenge", "MSC registered")
	b.run(700) // past a change of RAND
	sendText(t, phone, "2025550101", "to myself")
	b.then("MS * shows a text")
	b.run(3)
	phone.Dial("7000")
	b.then("MSC call * answered")
	b.run(2)
	if b.one("BSC>MS SSD Update"); !phone.InCall() {
		t.Error("the call was cleared")
	}
	b.never("MSC denied")

	clone := h
	clone.AKey, clone.Memory = 1, nil
	b.wire.Remove(phone)
	b.run(10)
	b.wire.Add(clone)
	b.then("MSC denied")
}
