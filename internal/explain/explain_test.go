package explain_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/cdma1x/cdma1x/internal/explain"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/crc"
)

func TestReadHexTakesWhatPeoplePaste(t *testing.T) {
	for _, text := range []string{
		"1c05af", "0X1C05AF", "1c 05\r\naf\n", "1C:05:AF", "1c-05-af", "{0x1c, 0x5, 0xaf};", `"\x1c\x05\xaf"`, "0x1c0x050xaf",
		"1c0\n5af", "\uFEFF1c\u00A005af", "\xFF\xFE1\x00c\x000\x005\x00\xA0\x00a\x00f\x00", "\x001\x00c\x000\x005\x00a\x00f",
	} {
		if got, err := explain.ReadHex(strings.NewReader(text)); err != nil || hex.EncodeToString(got) != "1c05af" {
			t.Errorf("%q: %x, %v", text, got, err)
		}
	}
	if _, err := explain.ReadHex(strings.NewReader(strings.Repeat("00", explain.MaxHexText))); err == nil {
		t.Error("the limit does not hold")
	}
}

func FuzzReadHex(f *testing.F) {
	f.Add([]byte("0x1c, 05:af"))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = explain.ReadHex(bytes.NewReader(data))
		if got, _ := explain.ReadHex(strings.NewReader(hex.EncodeToString(data))); len(data) < 1000 && !bytes.Equal(got, data) {
			t.Errorf("%x is read as %x", data, got)
		}
	})
}

func explainAccess(t *testing.T, id ident.Identity, body message.Message) explain.Message {
	t.Helper()
	cell := lac.DefaultCell()
	octets, err := lac.EncodeAccess(lac.AccessPDU{MSID: lac.NewMSID(lac.MSIDESN, id, cell), Message: body}, cell)
	if err != nil {
		t.Fatal(err)
	}
	m, err := explain.Air("access", octets, cell)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestARecordThatContradictsTheAddressIsListedApart(t *testing.T) {
	meid, first, second := ident.NewMEID(1), ident.NewESN(2), ident.NewESN(3)
	records := message.Records{message.ESNRecord(second), message.MEIDRecord(meid), message.ESNRecord(first)}
	got := explainAccess(t, ident.Identity{ESN: first}, &message.ExtendedStatusResponse{Records: records}).Identities
	if !slices.Equal(got, []ident.Identity{{ESN: first, MEID: meid}, {ESN: second}}) {
		t.Errorf("got %v", got)
	}
}

func TestDialledTextCannotDriveATerminal(t *testing.T) {
	const digits = "\x1b[2J"
	m := explainAccess(t, ident.Identity{ESN: ident.NewESN(1)}, &message.Origination{DigitMode: true, Digits: digits})
	if m.Digits != digits || strings.Contains(m.Listing(), "\x1b") {
		t.Errorf("digits %q in %q", m.Digits, m.Listing())
	}
}

// FuzzAir gives any octets a good length and CRC, so as to reach the layouts.
func FuzzAir(f *testing.F) {
	for _, seed := range []string{
		"4a6a1a730131758c038cde505400d60000c34120262eb18301c3deb4e337941509c21ebc048d15626240",
		"448f707275f7ba8e015cde50b6e5e9e608001a120c54600069105989a9c9a9a9a9a98189a19801092c6397cbc0",
		"07b1288496f5ea806128a385cc8ed800", "0d000a7ef5a10000b014081800000000003000", "c1", "3f00",
	} {
		octets, _ := hex.DecodeString(seed)
		f.Add(octets, uint8(6))
	}
	f.Fuzz(func(t *testing.T, pdu []byte, revision uint8) {
		if len(pdu) == 0 || len(pdu) > lac.MaxAccessOctets-5 {
			return
		}
		octets := slices.Concat([]byte{byte(len(pdu) + 5)}, pdu, make([]byte, 4))
		sum := crc.Message30.Sum(octets, 8*len(octets)-30)
		for i := range 4 {
			octets[len(octets)-1-i] = byte(sum >> (8 * i))
		}
		for _, channel := range []string{"sync", "paging", "access"} {
			m, err := explain.Air(channel, octets, lac.Cell{PRev: revision})
			if err != nil {
				t.Fatal(err)
			}
			bits := 0
			for _, field := range m.Fields {
				bits += field.Bits
			}
			_, err = json.Marshal(m)
			if err != nil || bits != 8*len(octets) || strings.ContainsFunc(m.Listing(), func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }) {
				t.Errorf("%s %x: %v, %d bits in\n%q", channel, octets, err, bits, m.Listing())
			}
		}
	})
}
