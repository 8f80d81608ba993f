package ipa

import (
	"bytes"
	"testing"
)

func TestNames(t *testing.T) {
	if got := string(GiveName("vlr")); got != "\x00\x08\xfe\x05\x00\x05\x01vlr\x00" {
		t.Errorf("%q", got)
	}
	for payload, want := range map[string]string{"\x05\x00\x03\x080\x00\x00\x05\x01vlr\x00": "vlr", "\x05\x00\x09\x01vlr": "", "\x05\x00\x00\x01": "", "": ""} {
		if got := (Frame{Control, []byte(payload)}).Name(); got != want {
			t.Errorf("%q: %q", payload, got)
		}
	}
	if _, err := Read(bytes.NewReader(Encode(SCCP, make([]byte, MaxOctets+1)...))); err == nil {
		t.Error("a frame over the limit was read")
	}
}

func FuzzRead(f *testing.F) {
	f.Add(GiveName("vlr"))
	f.Fuzz(func(t *testing.T, octets []byte) {
		if frame, err := Read(bytes.NewReader(octets)); err == nil {
			frame.Name()
			if !bytes.HasPrefix(octets, Encode(frame.Stream, frame.Payload...)) {
				t.Errorf("%x became %+v", octets, frame)
			}
		}
	})
}
