package lac_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/crc"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A cell asks a handset for its MEID, and the same PDU acknowledges the handset's message.
func Example() {
	cell := lac.DefaultCell()
	imsi, _ := ident.ParseIMSI("001014595550193")
	octets, _ := lac.EncodePaging(lac.PagingPDU{Directed: []lac.Directed{{
		ARQ:     lac.ARQ{AckSeq: 5, ValidAck: true, MsgSeq: 2, AckReq: true},
		Address: lac.NewAddress(ident.Identity{IMSI: imsi}, cell),
		Message: &message.StatusRequest{RecordTypes: []message.RecordType{message.RecordMEID}},
	}}}, cell)
	fmt.Printf("%x\n", octets)

	heard, _ := lac.DecodePaging(octets, cell)
	fmt.Println(heard.First().Name(), "for", heard.Directed[0].Address.Identity(cell).IMSI)
	// Output:
	// 100fab4a02b8de50a4000049e1de28f5
	// Status Request for 001014595550193
}

func handset(imsi string) ident.Identity {
	id := ident.Identity{IMSI: must(ident.ParseIMSI(imsi)), MEID: ident.NewMEID(0xAF0123450ABCDE), TMSI: ident.NewTMSI(0x1234, []byte{7})}
	id.MIN, id.ESN = id.IMSI.MIN(), id.MEID.PseudoESN()
	return id
}

var imsis = []string{"001013375550172", "001209825550108", "999013205550163", "999706605550160", "00101885550126", "999705550103"}

func TestEveryRevisionAndMSIDCrossesTheAir(t *testing.T) {
	cell := cellAt(11)
	for revision := uint8(1); revision <= 11; revision++ {
		for _, imsi := range imsis {
			id := handset(imsi)
			for msidType, want := range map[lac.MSIDType]ident.Identity{
				lac.MSIDIMSISAndESN:    {MIN: id.MIN, ESN: id.ESN},
				lac.MSIDESN:            {ESN: id.ESN},
				lac.MSIDIMSI:           {IMSI: id.IMSI, MIN: id.MIN},
				lac.MSIDIMSIAndESN:     {IMSI: id.IMSI, MIN: id.MIN, ESN: id.ESN},
				lac.MSIDMEID:           {MEID: id.MEID},
				lac.MSIDIMSIAndMEID:    {IMSI: id.IMSI, MIN: id.MIN, MEID: id.MEID},
				lac.MSIDIMSIESNAndMEID: {IMSI: id.IMSI, MIN: id.MIN, ESN: id.ESN, MEID: id.MEID},
				lac.MSIDTMSI:           {TMSI: id.TMSI},
			} {
				station := message.Station{MobPRev: revision, SCM: 0x3A, MobTerm: true}
				for _, body := range []message.Message{
					&message.Registration{Station: station, EnhancedRC: revision >= 6},
					&message.Origination{Station: station, Digits: "*90#", PACASupported: revision >= 4},
					&message.PageResponse{Station: station, ServiceOption: 3, RevFCHGatingReq: revision >= 6},
				} {
					sent := lac.AccessPDU{ARQ: lac.ARQ{MsgSeq: 5, AckReq: true}, MSID: lac.NewMSID(msidType, id, cell), Message: body}
					sent.Pilots.FirstIsActive = revision >= 4
					got := must(lac.DecodeAccess(must(lac.EncodeAccess(sent, cell)), cell))
					sent.PRevInUse = revision
					reply, ok := got.MSID.ReplyAddress()
					if !reflect.DeepEqual(got, sent) || got.MSID.Identity(cell) != want || !ok || !reply.Matches(id, cell) {
						t.Fatalf("%s\nsent %+v\n got %+v", body.Name(), sent, got)
					}
				}
			}
		}
	}
}

func TestThePilotReportShowsTheRevisionOfAnOrder(t *testing.T) {
	cell := cellAt(11)
	for sent, want := range map[uint8]uint8{2: 3, 4: 5, 6: 6, 9: 11} {
		pdu := lac.AccessPDU{PRevInUse: sent, MSID: lac.NewMSID(lac.MSIDESN, handset(imsis[0]), cell), Message: &message.Order{Code: 16}}
		if got := must(lac.DecodeAccess(must(lac.EncodeAccess(pdu, cell)), cell)); got.PRevInUse != want || got.Unread {
			t.Errorf("revision %d: got %+v", sent, got)
		}
	}
}

func TestAddressesAreShortestAndReachOnlyTheirHandset(t *testing.T) {
	cell := lac.DefaultCell()
	cell.TMSIZone = []byte{7}
	type addressed struct {
		id     ident.Identity
		octets int
	}
	cases := []addressed{
		{ident.Identity{TMSI: ident.NewTMSI(0xFFFF, cell.TMSIZone)}, 2},
		{ident.Identity{TMSI: ident.NewTMSI(0x10000, cell.TMSIZone)}, 3},
		{ident.Identity{TMSI: ident.NewTMSI(1<<24, cell.TMSIZone)}, 4},
		{ident.Identity{TMSI: ident.NewTMSI(0xFFFF, []byte{1, 2})}, 6},
	}
	// All of these have one IMSI_S.
	for imsi, octets := range map[string]int{
		"001011885550126": 5, "001201885550126": 6, "999011885550126": 6, "999701885550126": 7, "00101885550126": 6, "99901885550126": 7,
	} {
		id := handset(imsi)
		cases = append(cases, addressed{ident.Identity{IMSI: id.IMSI, MIN: id.MIN}, octets})
	}
	for _, c := range cases {
		address := lac.NewAddress(c.id, cell)
		order := must(lac.EncodePaging(lac.PagingPDU{Directed: []lac.Directed{{Address: address, Message: &message.Order{Code: 16}}}}, cell))
		page := must(lac.EncodePaging(lac.PagingPDU{Message: &message.GeneralPage{}, Pages: []lac.Page{{Address: address}}}, cell))
		if len(order) != 9+c.octets || address.Identity(cell) != c.id ||
			must(lac.DecodePaging(order, cell)).Directed[0].Address != address || must(lac.DecodePaging(page, cell)).Pages[0].Address != address {
			t.Errorf("%v: order %x, page %x", c.id, order, page)
		}
		for _, other := range cases {
			if address.Matches(other.id, cell) != (other == c) {
				t.Errorf("the address of %v, heard by %v", c.id, other.id)
			}
		}
	}
}

func TestWildcardsHideTheIMSI(t *testing.T) {
	cell, id := lac.Cell{MCC: ident.AnyMCC, IMSI1112: ident.AnyIMSI1112}, handset("999706605550160")
	address := lac.NewAddress(id, cell)
	if address.IMSI.HasMCC || address.IMSI.HasIMSI1112 || address.Identity(cell) != (ident.Identity{MIN: id.MIN}) || !address.Matches(id, cell) {
		t.Errorf("got %+v", address)
	}
}

func TestPreferredMSID(t *testing.T) {
	type parameters = message.ExtendedSystemParameters
	for _, c := range []struct {
		parameters parameters
		mobPRev    uint8
		want       lac.MSIDType
	}{
		{parameters{PRev: 6, PrefMSIDType: 0, UseTMSI: true}, 6, lac.MSIDIMSISAndESN},
		{parameters{PRev: 6, PrefMSIDType: 2}, 6, lac.MSIDIMSI},
		{parameters{PRev: 6, PrefMSIDType: 3, UseTMSI: true}, 6, lac.MSIDTMSI},
		{parameters{PRev: 6, PrefMSIDType: 3, ExtPrefMSIDType: 3}, 11, lac.MSIDIMSIAndESN},
		{parameters{PRev: 11, PrefMSIDType: 3, ExtPrefMSIDType: 3}, 6, lac.MSIDIMSIAndESN},
		{parameters{PRev: 11, PrefMSIDType: 3, ExtPrefMSIDType: 3}, 11, lac.MSIDIMSIESNAndMEID},
		{parameters{PRev: 11, PrefMSIDType: 3, ExtPrefMSIDType: 1}, 11, lac.MSIDIMSIAndMEID},
		{parameters{PRev: 11, PrefMSIDType: 3, MEIDReqd: true}, 11, lac.MSIDIMSIESNAndMEID},
	} {
		if got := lac.PreferredMSID(handset(imsis[0]), c.mobPRev, &c.parameters).Type; got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestAHeaderSurvivesItsBody(t *testing.T) {
	cell := cellAt(11)
	raw := message.Raw{Octets: []byte{0xFF}, Bits: 8}
	for name, c := range map[string]struct {
		body      message.Message
		security  lac.Security
		tail      message.Raw
		wantName  string
		wantFault bool
	}{
		"unknown type": {body: &message.Unknown{Type: 40, Body: raw}, wantName: "Unknown"},
		"cut short":    {body: &message.Unknown{Type: 1, Body: raw}, wantName: "Registration", wantFault: true},
		"encrypted":    {body: &message.Order{}, security: lac.Security{EncFieldsIncl: true, SDUEncryptMode: 1}, wantName: "Order"},
		"later fields": {body: &message.Order{}, tail: raw, wantName: "Order", security: lac.Security{MACIIncl: true, RANDC: 9, SDUSSeq: 4, MACI: 0xDEADBEEF}},
	} {
		sent := lac.AccessPDU{ARQ: lac.ARQ{MsgSeq: 3, AckReq: true}, MSID: lac.NewMSID(lac.MSIDIMSIAndESN, handset(imsis[0]), cell), Security: c.security, Message: c.body}
		sent.Tail = c.tail
		octets := must(lac.EncodeAccess(sent, cell))
		got := must(lac.DecodeAccess(octets, cell))
		unknown, _ := got.Message.(*message.Unknown)
		if !got.Unread || got.ARQ != sent.ARQ || got.MSID != sent.MSID || got.Security != sent.Security || got.Message.Name() != c.wantName ||
			(unknown != nil && unknown.Fault != "") != c.wantFault || !bytes.Equal(must(lac.EncodeAccess(got, cell)), octets) {
			t.Errorf("%s: got %+v with %+v", name, got, got.Message)
		}
	}
}

func TestABroadcastRecordDoesNotHideThePagesBeforeIt(t *testing.T) {
	cell := lac.DefaultCell()
	sent := lac.PagingPDU{Message: &message.GeneralPage{}, Pages: []lac.Page{{Address: lac.NewAddress(handset(imsis[0]), cell)}}}
	sent.Tail = message.Raw{Octets: []byte{0xC0, 0x31, 0x41}, Bits: 24}
	if got := must(lac.DecodePaging(must(lac.EncodePaging(sent, cell)), cell)); !got.Unread || !slices.Equal(got.Pages, sent.Pages) {
		t.Errorf("got %+v", got)
	}
}

func TestEncodingRefusesWhatCannotBeSent(t *testing.T) {
	cell := lac.DefaultCell()
	byESN := lac.NewAddress(ident.Identity{ESN: ident.NewESN(1)}, cell)
	to := func(m message.Message) lac.Directed { return lac.Directed{Address: byESN, Message: m} }
	for want, pdu := range map[string]lac.PagingPDU{
		"has no message":         {},
		"has no Registration":    {Directed: []lac.Directed{to(&message.Registration{})}},
		"needs an address":       {Message: &message.Order{}},
		"takes no address":       {Directed: []lac.Directed{to(&message.GeneralPage{})}},
		"only orders":            {Directed: []lac.Directed{to(&message.Order{}), to(&message.DataBurst{})}},
		"belong in a General":    {Message: &message.NeighborList{}, Pages: make([]lac.Page, 1)},
		"a page needs an IMSI":   {Message: &message.GeneralPage{}, Pages: []lac.Page{{Address: byESN}}},
		"needs an IMSI or a MIN": {Directed: []lac.Directed{{Message: &message.Order{}}}},
		"PILOT_PN is 512":        {Message: &message.NeighborList{PilotPN: 512}},
		"takes 148":              {Directed: []lac.Directed{to(&message.DataBurst{Data: make([]byte, 140)})}},
	} {
		if _, err := lac.EncodePaging(pdu, cell); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// seal puts MSG_LENGTH before a PDU, and two bits of padding and the CRC after it.
func seal(pdu []byte) []byte {
	octets := slices.Concat([]byte{byte(len(pdu) + 5)}, pdu, make([]byte, 4))
	sum := crc.Message30.Sum(octets, 8*len(octets)-30)
	for i := range 4 {
		octets[len(octets)-1-i] = byte(sum >> (8 * i))
	}
	return octets
}

func TestDecodingErrors(t *testing.T) {
	damaged := seal([]byte{1, 2, 3})
	damaged[2] ^= 1
	for _, c := range []struct {
		octets []byte
		want   error
	}{{nil, lac.ErrLength}, {damaged[:7], lac.ErrLength}, {seal(make([]byte, 106)), lac.ErrLength}, {damaged, lac.ErrCRC}, {seal([]byte{1, 2, 3}), lac.ErrHeader}} {
		if _, err := lac.DecodeAccess(c.octets, lac.DefaultCell()); !errors.Is(err, c.want) {
			t.Errorf("%x: got %v, want %v", c.octets, err, c.want)
		}
	}
}

// settles checks that the listing covers every bit, and that what we encode from
// a decoded PDU is read and encoded again with no change. It returns how often it got that far.
func settles(t *testing.T, pdu []byte, revision uint8) (encoded int) {
	octets, cell := seal(pdu), cellAt(revision)
	for _, channel := range channels {
		fields, err := lac.Fields(channel, octets, cell)
		if errors.Is(err, lac.ErrLength) {
			continue
		}
		bits := 0
		for _, field := range fields {
			bits += field.Bits
		}
		if bits != 8*len(octets) {
			t.Fatalf("%s %x: the fields cover %d bits", channel, octets, bits)
		}
		first, unread, err := recode(channel, octets, cell)
		if err != nil || unread {
			continue
		}
		if second, _, err := recode(channel, first, cell); err != nil || !bytes.Equal(first, second) {
			t.Fatalf("%s at P_REV %d: %x became %x, then %x, %v", channel, revision, octets, first, second, err)
		}
		encoded++
	}
	return encoded
}

var seeds = []string{
	"4a6a1a730131758c038cde505400d60000c34120262eb18301c3deb4e337941509c21ebc048d15626240",
	"448f707275f7ba8e015cde50b6e5e9e608001a120c54600069105989a9c9a9a9a9a98189a19801092c6397cbc0",
	"01e60e4ebef751c02b9bca16c020a550462380f3", "81a790882027a3d1abc048d16d043640215bca0700660882cea1",
	"07b1288496f5ea806128a385cc8ed8", "0d000a7ef5a10000b0140818000000000030", "11527e8051778b1b2b7940d4000c",
	"13434a02b8de50a402dbc71391f9b94f73fd", "010601002dfffe0085d6d7ed8e910b8f7a804b20600c00",
}

func TestMutatedPDUsSettle(t *testing.T) {
	random, encoded := rand.New(rand.NewPCG(5, 6)), 0
	for range 10000 {
		pdu := unhex(t, seeds[random.IntN(len(seeds))])
		for range random.IntN(4) {
			pdu[random.IntN(len(pdu))] ^= 1 << random.IntN(8)
		}
		encoded += settles(t, pdu[:len(pdu)-random.IntN(3)], uint8(1+random.IntN(11)))
	}
	if encoded < 2000 {
		t.Errorf("only %d mutations could be decoded", encoded)
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range seeds {
		f.Add(unhex(f, seed), uint8(6))
	}
	f.Fuzz(func(t *testing.T, pdu []byte, revision uint8) { settles(t, pdu, revision) })
}

func BenchmarkDecodeAccess(b *testing.B) {
	octets, cell := seal(unhex(b, seeds[0])), lac.DefaultCell()
	for b.Loop() {
		must(lac.DecodeAccess(octets, cell))
	}
}
