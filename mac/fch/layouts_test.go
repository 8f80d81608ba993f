package fch_test

import (
	"bytes"
	"testing"

	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/mac/mux"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// Real handsets dim in layouts that we never send, and pause between the pieces of a message.
func TestAMessageIsHeardInEveryDimmedLayoutBesideItsSpeech(t *testing.T) {
	statusResponse := []byte("\x11\x10\x66\x00\x02\x70\x87\xAF\x01\x23\x45\x0A\xBC\xDE\x00\xE5\xC5")
	layouts := 0
	for _, rc := range []traffic.RC{traffic.RC1, traffic.RC2} {
		for frameRate := traffic.Eighth; frameRate <= traffic.Full; frameRate++ {
			for speechRate := traffic.Erased; speechRate < frameRate; speechRate++ {
				room := mux.SignallingRoom(rc, frameRate, speechRate)
				if room == 0 {
					continue
				}
				layouts++
				speech := mux.Packet{Rate: speechRate}
				if speechRate != traffic.Erased {
					speech.Bits[0] = 0xA5
				}
				cell, pieces, now := end(rc, message.ForwardTrafficChannel, nil), capsule.NewSegmenter(statusResponse), today
				var got []byte
				for !pieces.Done() {
					frame, err := mux.Pack(rc, mux.Content{Primary: speech, Signalling: pieces.Next(room)})
					heard := cell.Receive(now, frame)
					if err != nil || heard.Primary != speech {
						t.Fatalf("RC%d, rates %d and %d: speech %v, %v", rc, frameRate, speechRate, heard.Primary, err)
					}
					if heard.Signal != nil {
						got = heard.Signal.Octets
					}
					cell.Receive(now+systime.Frame, rc.NullFrame())
					now += 2 * systime.Frame
				}
				if !bytes.Equal(got, statusResponse) {
					t.Errorf("RC%d, rates %d and %d: heard %X", rc, frameRate, speechRate, got)
				}
			}
		}
	}
	if layouts != 4+9 {
		t.Errorf("%d layouts carry signalling", layouts)
	}
}
