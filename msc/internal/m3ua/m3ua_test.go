package m3ua

import (
	"bytes"
	"encoding/hex"
	"reflect"
	"testing"
	"testing/iotest"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

var transfer = Transfer{From: ansi41.PointCode{Network: 1, Cluster: 2, Member: 3}, To: ansi41.PointCode{Member: 6}, Service: ServiceSCCP, Payload: []byte{9}}

func TestData(t *testing.T) {
	octets := Encode(Data, Number(RoutingContext, 7), transfer.Parameter())
	if got := hex.EncodeToString(octets); got != "0100010100000024"+"0006000800000007"+"02100011"+"000102030000000603020000"+"09000000" || !IsData(octets) {
		t.Error(got)
	}
	m, err := Read(iotest.OneByteReader(bytes.NewReader(octets)))
	if back, ok := m.Transfer(); err != nil || !ok || !reflect.DeepEqual(back, transfer) {
		t.Errorf("%+v, %v", m, err)
	}
}

func TestBadMessagesAreRefused(t *testing.T) {
	for _, text := range []string{"0200030100000008", "0100030100000007", "01000301ffffffff", "010003010000000c00110000", "010003010000000c00110008", "010003010000000c0011"} {
		octets, _ := hex.DecodeString(text)
		if m, err := Read(bytes.NewReader(octets)); err == nil {
			t.Errorf("%s: %+v", text, m)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(Encode(Data, Number(RoutingContext, 7), transfer.Parameter()))
	f.Add(Encode(Audit, Affecting(transfer.From)))
	f.Fuzz(func(t *testing.T, octets []byte) {
		m, err := Read(bytes.NewReader(octets))
		if err != nil || len(octets) > MaxOctets/2 {
			return
		}
		m.Transfer()
		m.Affected()
		if back, err := Read(bytes.NewReader(Encode(m.Kind, m.Parameters...))); err != nil || !reflect.DeepEqual(back, m) {
			t.Errorf("%+v became %+v, %v", m, back, err)
		}
	})
}
