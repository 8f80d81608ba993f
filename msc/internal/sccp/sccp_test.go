package sccp

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

var (
	hlr = ansi41.Address{PointCode: ansi41.PointCode{Cluster: 5, Member: 6}, Subsystem: ansi41.HLR}
	vlr = ansi41.Address{PointCode: ansi41.PointCode{Member: 10}, Subsystem: ansi41.VLR}
)

func TestKnownMessages(t *testing.T) {
	sent := Message{Called: hlr, Calling: vlr, Data: []byte{0xE2}, ReturnOnError: true}
	for _, known := range []struct {
		variant Variant
		message Message
		hex     string
	}{
		{ANSI, sent, "098003080d" + "05c306060500" + "05c3070a0000" + "01e2"},
		{ITU, sent, "098003070b" + "0443060506" + "04430a0007" + "01e2"},
		{ITU, sent.Return(UnequippedUser), "0a0403070b" + "04430a0007" + "0443060506" + "01e2"},
	} {
		octets, err := known.variant.Encode(known.message)
		back, backErr := known.variant.Decode(octets)
		if err != nil || backErr != nil || hex.EncodeToString(octets) != known.hex || !reflect.DeepEqual(back, known.message) {
			t.Errorf("%x, %+v, %v, %v", octets, back, err, backErr)
		}
		for cut := range octets {
			if _, err := known.variant.Decode(octets[:cut]); err == nil {
				t.Errorf("%x was taken", octets[:cut])
			}
		}
	}
	titled, _ := hex.DecodeString("0900030b0d" + "088906030252551032" + "02c107" + "01e2")
	if m, err := ANSI.Decode(titled); err != nil || m.Called != (ansi41.Address{Subsystem: ansi41.HLR}) || m.Calling != (ansi41.Address{Subsystem: ansi41.VLR}) {
		t.Errorf("with a global title and no point codes: %+v, %v", m, err)
	}
	if _, err := ITU.Encode(Message{Called: ansi41.Address{PointCode: ansi41.PointCode{Network: 1}}}); err == nil {
		t.Error("24 bits went into 14")
	}
}

func TestLongMessagesCrossInSegments(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	for _, size := range []int{0, 255, 256, 448, 449, maxSegments * segmentData} {
		sent := Message{Called: hlr, Calling: vlr, Data: make([]byte, size)}
		_, _ = random.Read(sent.Data)
		segments, err := Split(sent, 0x123456)
		if err != nil || (len(segments) == 1) != (size <= MaxData) {
			t.Fatal(size, len(segments), err)
		}
		var joiner, lossy Joiner
		for i, segment := range segments {
			octets, _ := ANSI.Encode(segment)
			m, err := ANSI.Decode(octets)
			if whole, ok := joiner.Add(m); err != nil || ok != (i == len(segments)-1) || ok && !bytes.Equal(whole.Data, sent.Data) {
				t.Fatal(size, i, ok, err)
			}
			if i == 1 {
				continue
			}
			if _, ok := lossy.Add(m); ok && len(segments) > 1 {
				t.Errorf("%d octets were joined with a segment missing", size)
			}
		}
	}
	if _, err := Split(Message{Data: make([]byte, maxSegments*segmentData+1)}, 0); err == nil {
		t.Error("17 segments were made")
	}
}

func FuzzDecode(f *testing.F) {
	for _, segment := range []*Segment{nil, {First: true, Remaining: 1}} {
		octets, _ := ANSI.Encode(Message{Called: hlr, Calling: vlr, Data: []byte{1, 2}, Segment: segment})
		f.Add(octets, false)
	}
	f.Fuzz(func(t *testing.T, octets []byte, itu bool) {
		variant := map[bool]Variant{true: ITU}[itu]
		m, err := variant.Decode(octets)
		if err != nil {
			return
		}
		new(Joiner).Add(m)
		if again, err := variant.Encode(m); err == nil {
			if back, err := variant.Decode(again); err != nil || !reflect.DeepEqual(back, m) {
				t.Errorf("%+v became %+v, %v", m, back, err)
			}
		}
	})
}
