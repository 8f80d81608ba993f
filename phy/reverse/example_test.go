package reverse_test

import (
	"fmt"
	"log"

	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

type printer struct{}

func (printer) Acquired(reverse.Acquisition) { fmt.Println("acquired") }
func (printer) Group(reverse.Group)          {}
func (printer) Frame(r reverse.Report)       { fmt.Printf("%s\n", r.Frame.Bits[:5]) }

// A handset sends a frame of preamble, and then traffic.
func Example() {
	const start = 1_000_000 * systime.Frame
	assigned := traffic.Channel{RC: traffic.RC3, Mask: traffic.ESNMask(0x12345678)}
	handset, err := reverse.NewModulator(reverse.ModulatorConfig{
		Channel: assigned,
		Source: func(frameStart systime.Chips) (traffic.Frame, reverse.Sending) {
			if frameStart == start {
				return traffic.Frame{}, reverse.Preamble
			}
			return traffic.Frame{Rate: traffic.Quarter, Bits: [34]byte{'h', 'e', 'l', 'l', 'o'}}, reverse.Frames
		},
	}, start)
	if err != nil {
		log.Fatal(err)
	}
	cell, err := reverse.NewReceiver(reverse.ReceiverConfig{Access: access.ReceiverConfig{Config: access.Config{PCN: 1}}})
	if err != nil {
		log.Fatal(err)
	}
	channel, err := reverse.NewChannel(reverse.ChannelConfig{Channel: assigned, Sink: printer{}})
	if err != nil {
		log.Fatal(err)
	}
	if err := cell.Open(channel); err != nil {
		log.Fatal(err)
	}
	samples := make([]complex64, systime.PowerGroup.Samples())
	for now := start; now <= start+2*systime.Frame; now += systime.PowerGroup {
		handset.Modulate(samples)
		cell.Process(samples, now.Samples(), func(*access.Capsule) {})
	}
	// Output:
	// acquired
	// hello
}
