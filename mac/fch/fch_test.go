package fch_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/fch"
	"github.com/cdma1x/cdma1x/mac/mux"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const today = 74_000_000_000 * systime.Frame

func end(rc traffic.RC, sends message.Channel, sent func(fch.Signal)) *fch.Endpoint {
	return fch.New(fch.Config{RC: rc, Sends: sends, PRevInUse: 6, Sent: sent})
}

func Example() {
	show := func(s fch.Signal) { fmt.Printf("%X\n", s.Octets) }
	cell := fch.New(fch.Config{RC: traffic.RC3, Sends: message.ForwardTrafficChannel, PRevInUse: 6, Sent: show})
	handset := fch.New(fch.Config{RC: traffic.RC3, Sends: message.ReverseTrafficChannel, PRevInUse: 6, Sent: show})
	_ = cell.Send(&message.Order{Code: message.OrderAcknowledgement}, func(acknowledged bool) { fmt.Println(acknowledged) })

	frame, _ := cell.Frame(0, mux.Packet{})
	handset.Receive(0, frame)
	frame, _ = handset.Frame(systime.Frame, mux.Packet{})
	cell.Receive(systime.Frame, frame)
	// Output:
	// 0801E200400032B2
	// 0701002000F975
	// true
}

func TestEachMessageArrivesOnceOverALossyLink(t *testing.T) {
	const count = 60
	random := rand.New(rand.NewPCG(1, 2))
	for rc := traffic.RC1; rc <= traffic.RC3; rc++ {
		ends := []*fch.Endpoint{end(rc, message.ForwardTrafficChannel, nil), end(rc, message.ReverseTrafficChannel, nil)}
		var got [2][count]int
		acknowledged, duplicates := 0, 0
		for i := range 2 * count {
			burst := &message.DataBurst{MsgNumber: uint8(i / 2), Data: make([]byte, random.IntN(40))}
			if err := ends[i%2].Send(burst, func(ok bool) {
				if ok && got[i%2][i/2] == 1 {
					acknowledged++
				}
			}); err != nil {
				t.Fatal(err)
			}
		}
		for now := today; now < today+120*systime.Second; now += systime.Frame {
			for i, from := range ends {
				speech := mux.Packet{Rate: traffic.Rate(random.IntN(5))}
				frame, blanked := from.Frame(now, speech)
				if random.IntN(8) == 0 {
					frame = traffic.Frame{}
				}
				heard := ends[1-i].Receive(now, frame)
				if heard.Good && (heard.Primary == speech) == blanked {
					t.Fatalf("%+v arrived as %+v; blanked is %v", speech, heard.Primary, blanked)
				}
				if heard.Signal == nil {
					continue
				}
				if burst, ok := heard.Signal.Message.(*message.DataBurst); ok && heard.Signal.Repeat {
					duplicates++
				} else if ok {
					got[i][burst.MsgNumber]++
				}
			}
		}
		if slices.Max(append(got[0][:], got[1][:]...)) != 1 || acknowledged != 2*count || duplicates == 0 || !ends[0].Idle() {
			t.Errorf("RC%d: %d acknowledged, %d duplicates, arrivals %v", rc, acknowledged, duplicates, got)
		}
	}
}

func TestFourMessagesWaitAndEachIsSentThirteenTimes(t *testing.T) {
	now, lost := today, 0
	var sends [8][]systime.Chips
	e := end(traffic.RC1, message.ForwardTrafficChannel, func(s fch.Signal) { sends[s.MsgSeq] = append(sends[s.MsgSeq], now) })
	for range 5 {
		_ = e.Send(&message.Order{Code: message.OrderRelease}, func(ok bool) {
			if !ok {
				lost++
			}
		})
	}
	for ; now < today+12*systime.Second; now += systime.Frame {
		e.Frame(now, mux.Packet{})
	}
	if lost != 5 || len(sends[0]) != 13 || sends[0][1]-sends[0][0] != 21*systime.Frame || sends[3][0] > sends[0][1] || sends[4][0] < sends[0][12] {
		t.Errorf("%d lost; sent at %v", lost, sends)
	}
}

func TestAnUnassuredNumberRestsAndItsRepeatIsMarked(t *testing.T) {
	from, to := end(traffic.RC1, message.ReverseTrafficChannel, nil), end(traffic.RC1, message.ForwardTrafficChannel, nil)
	for range fch.MaxQueued {
		_ = from.Tell(&message.Order{Code: message.OrderConnect})
	}
	if err := from.Tell(&message.Order{}); !errors.Is(err, fch.ErrFull) {
		t.Errorf("one more than the limit: %v", err)
	}
	for now := today; !from.Idle(); now += systime.Frame {
		frame, _ := from.Frame(now, mux.Packet{})
		if first := to.Receive(now, frame).Signal; first != nil && (first.Repeat || !to.Receive(now, frame).Signal.Repeat) {
			t.Fatalf("%+v is taken wrongly", first)
		}
	}
}

func FuzzReceive(f *testing.F) {
	f.Add([]byte{0xB8, 0x40, 0x0F, 0x30, 0x02, 0x00, 0x07, 0xC2, 0x18})
	f.Fuzz(func(t *testing.T, octets []byte) {
		e := end(traffic.RC1, message.ReverseTrafficChannel, nil)
		for piece := range slices.Chunk(octets, 22) {
			frame := traffic.Frame{Rate: traffic.Full}
			copy(frame.Bits[:], piece)
			if s := e.Receive(today, frame).Signal; s != nil && (int(s.Octets[0]) != len(s.Octets) || s.AckReq && e.Idle()) {
				t.Fatalf("%+v", s)
			}
		}
	})
}
