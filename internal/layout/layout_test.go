package layout

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

type sample struct {
	Level int8
	Items []uint16
	Extra Raw
	Last  uint8
}

func (s *sample) fields(c *Coder) {
	c.I8("LEVEL", 5, &s.Level)
	c.Block(Length{Name: "LEN", Bits: 3}, &s.Extra, func() {
		Counted(c, "NUM", 2, &s.Items, func(item *uint16) { c.U16("ITEM", 9, item) })
	})
	c.U8("LAST", 8, &s.Last)
}

func TestOneLayoutEncodesDecodesAndLists(t *testing.T) {
	sent, octets := sample{Level: -2, Items: []uint16{257}, Last: 7}, []byte{0b11110_010, 0b01_100000, 0b001_00000, 7}
	encoder := NewEncoder()
	if sent.fields(encoder); encoder.Err() != nil || !bytes.Equal(encoder.Bytes(), octets) {
		t.Errorf("encoded %08b, %v", encoder.Bytes(), encoder.Err())
	}
	var got sample
	lister := NewLister(octets)
	got.fields(lister)
	want := []Field{{"LEVEL", 5, 30, ""}, {"LEN", 3, 2, ""}, {"NUM", 2, 1, ""}, {"ITEM", 9, 257, ""}, {"RESERVED", 5, 0, ""}, {"LAST", 8, 7, ""}}
	if !reflect.DeepEqual(got, sent) || !reflect.DeepEqual(lister.Fields(), want) || lister.Unread() {
		t.Errorf("decoded %+v as %v", got, lister.Fields())
	}
}

func TestABlockKeepsWhatItDoesNotKnow(t *testing.T) {
	octets := []byte{0b00000_010, 0b00_111111, 0xAA, 7}
	var got sample
	decoder, encoder := NewDecoder(octets), NewEncoder()
	got.fields(decoder)
	got.fields(encoder)
	if !decoder.Unread() || got.Extra.Bits != 14 || got.Last != 7 || !bytes.Equal(encoder.Bytes(), octets) {
		t.Errorf("%+v encodes as %x", got, encoder.Bytes())
	}
}

func TestFaultsNameTheField(t *testing.T) {
	for want, s := range map[string]sample{
		"LEVEL is 16, outside -16 to 15": {Level: 16},
		"ITEM is 512":                    {Items: []uint16{512}},
		"NUM is 4":                       {Items: make([]uint16, 4)},
		"LEN would be 9":                 {Extra: Raw{Octets: make([]byte, 8), Bits: 64}},
		"9 raw bits":                     {Extra: Raw{Octets: []byte{0}, Bits: 9}},
	} {
		c := NewEncoder()
		if s.fields(c); c.Err() == nil || !strings.Contains(c.Err().Error(), want) {
			t.Errorf("want %q, got %v", want, c.Err())
		}
	}
	for want, octets := range map[string][]byte{
		"LEN gives 2 octets":                {2, 0},
		"ITEM needs 9 bits, but 6 are left": {1, 0x40, 0, 0},
	} {
		c := NewDecoder(octets)
		if new(sample).fields(c); c.Err() == nil || !strings.Contains(c.Err().Error(), want) {
			t.Errorf("want %q, got %v", want, c.Err())
		}
	}
}

func TestTryTakesEverythingBack(t *testing.T) {
	s, c := sample{Level: 3}, NewLister([]byte{0xF9, 0})
	err := Try(c, &s, func() { s.fields(c) })
	if err == nil || c.Err() != nil || c.Remaining() != 16 || len(c.Fields()) != 0 || s.Level != 3 {
		t.Errorf("after %v: %+v, %d bits left, fields %v", err, s, c.Remaining(), c.Fields())
	}
}

func TestFieldsOfAnyWidthAtAnyOffset(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	encoder := NewEncoder()
	var sent []Field
	for range 5000 {
		bits := 1 + random.IntN(64)
		sent = append(sent, Field{Name: "F", Bits: bits, Value: encoder.Uint("F", bits, random.Uint64()>>(64-bits))})
	}
	lister := NewLister(encoder.Bytes())
	for _, field := range sent {
		lister.Uint("F", field.Bits, 0)
	}
	if encoder.Err() != nil || !reflect.DeepEqual(lister.Fields(), sent) {
		t.Errorf("the fields changed; errors %v, %v", encoder.Err(), lister.Err())
	}
}
