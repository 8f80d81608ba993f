package forward_test

import (
	"fmt"

	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// beacon sends one sync frame over and over, and nothing on the paging channel.
type beacon struct{}

func (beacon) SyncFrame(systime.Chips) uint32    { return 0x8BADCAFE }
func (beacon) PagingFrame(systime.Chips, []byte) {}

type printer struct{}

func (printer) PilotFound(forward.Pilot)                { fmt.Println("pilot") }
func (printer) PilotLost()                              {}
func (printer) SyncFrame(_ systime.Chips, frame uint32) { fmt.Printf("%X\n", frame) }
func (printer) PagingBits(systime.Chips, []byte)        {}

func Example() {
	modulator, err := forward.NewModulator(forward.Config{PilotPN: 301}, beacon{})
	if err != nil {
		panic(err)
	}
	samples := make([]complex64, (5 * systime.Frame).Samples())
	modulator.Modulate(samples, 1_800_000_000_000_000)

	forward.NewReceiver(forward.ReceiverConfig{}, printer{}).Process(samples)
	// Output:
	// pilot
	// 8BADCAFE
	// 8BADCAFE
}
