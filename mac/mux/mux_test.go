package mux_test

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/mac/mux"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

func Example() {
	// A Base Station Acknowledgment Order, as blank-and-burst.
	order := capsule.NewSegmenter([]byte{0x08, 0x01, 0xE6, 0x00, 0x40, 0x00, 0xF8, 0x43})
	room := mux.SignallingRoom(traffic.RC1, traffic.Full, traffic.Erased)
	frame, _ := mux.Pack(traffic.RC1, mux.Content{Signalling: order.Next(room)})
	fmt.Printf("%X\n", frame.Bits[:10])
	// Output: B8400F30020007C21800
}

func TestVectors(t *testing.T) {
	var vectors struct {
		Multiplex []struct {
			Name     string
			Message  string `json:"message_hex"`
			Primary  string `json:"primary_hex"`
			InfoBits int    `json:"info_bits"`
			Info     string `json:"info_hex"`
		}
	}
	testenv.Vectors(t, "phy-traffic.json", &vectors)
	message, _ := hex.DecodeString(vectors.Multiplex[0].Message)
	for _, v := range vectors.Multiplex {
		rc, content, segments := traffic.RC1, mux.Content{}, capsule.NewSegmenter(message)
		if v.InfoBits == 267 {
			rc = traffic.RC2
		}
		if n, _ := hex.Decode(content.Primary.Bits[:], []byte(v.Primary)); n > 0 {
			content.Primary.Rate = traffic.Half
		}
		content.Signalling = segments.Next(mux.SignallingRoom(rc, traffic.Full, content.Primary.Rate))
		frame, err := mux.Pack(rc, content)
		if got := fmt.Sprintf("%X", frame.Bits); err != nil || !strings.HasPrefix(got, v.Info) {
			t.Errorf("%s: got %s, %v", v.Name, got, err)
		}
		back, _ := mux.Unpack(rc, frame)
		if whole, _ := new(capsule.TrafficReassembler).Add(0, back.Signalling); string(whole.Octets) != string(message) || back.Primary != content.Primary {
			t.Errorf("%s unpacks as %+v", v.Name, back)
		}
	}
}

// repacks checks that a layout accounts for every bit of a frame, and returns its sizes.
func repacks(t *testing.T, rc traffic.RC, rate traffic.Rate, octets []byte) string {
	frame := traffic.Frame{Rate: rate}
	for i := range min(rc.InfoBits(rate), 8*len(octets)) {
		frame.Bits[i/8] |= octets[i/8] & (0x80 >> (i % 8))
	}
	content, ok := mux.Unpack(rc, frame)
	if !ok {
		return "reserved"
	}
	if back, err := mux.Pack(rc, content); back != frame {
		t.Fatalf("RC%d: %+v came back as %+v, %v", rc, frame, back, err)
	}
	return fmt.Sprint(mux.PrimaryBits(rc, content.Primary.Rate), len(content.Signalling), len(content.Secondary))
}

func TestEveryLayoutFillsItsFrame(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	for rc, want := range map[traffic.RC]int{traffic.RC1: 12, traffic.RC2: 25 + 1, traffic.RC3: 12} {
		seen, octets := map[string]bool{}, make([]byte, 34)
		for i := range 2000 {
			_, _ = random.Read(octets)
			seen[repacks(t, rc, traffic.Rate(1+i%4), octets)] = true
		}
		if len(seen) != want {
			t.Errorf("RC%d has these layouts: %v", rc, seen)
		}
	}
}

func TestNullTrafficIsNoPacket(t *testing.T) {
	for rc, want := range map[traffic.RC]string{traffic.RC1: "FFFF00", traffic.RC2: "7FFFF8"} {
		frame, _ := mux.Pack(rc, mux.Content{})
		content, ok := mux.Unpack(rc, frame)
		if fmt.Sprintf("%X", frame.Bits[:3]) != want || frame.Rate != traffic.Eighth || !ok || content.Primary != (mux.Packet{}) {
			t.Errorf("RC%d: %+v gives %+v", rc, frame, content)
		}
	}
	if _, err := mux.Pack(traffic.RC1, mux.Content{Signalling: make([]byte, 7)}); err == nil {
		t.Error("7 signalling bits were packed")
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add(uint8(1), uint8(4), []byte{0xB8, 0x40})
	f.Fuzz(func(t *testing.T, rc, rate uint8, octets []byte) {
		repacks(t, traffic.RC(1+rc%3), traffic.Rate(rate%5), octets)
	})
}
