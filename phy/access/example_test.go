package access_test

import (
	"encoding/hex"
	"fmt"

	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
)

func Example() {
	config := access.Config{PilotPN: 301, BaseID: 4660, PCN: 1, PamSz: 1}
	message, _ := hex.DecodeString("0f0102030405060708090a3bc3bb99")
	slot := systime.Chips(1_800_000_000_000_000).Ceil(config.Slot())

	probe, err := access.NewProbe(config, message, slot)
	if err != nil {
		panic(err)
	}
	samples := make([]complex64, probe.Len())
	n, _ := probe.Read(samples)

	receiver, err := access.NewReceiver(access.ReceiverConfig{Config: config})
	if err != nil {
		panic(err)
	}
	show := func(c *access.Capsule) { fmt.Printf("%x, %.1f chips late\n", c.Message, c.DelayChips) }
	receiver.Process(samples[:n], probe.FirstSample()+systime.Chips(37).Samples(), show)
	receiver.Flush(show)
	// Output: 0f0102030405060708090a3bc3bb99, 37.0 chips late
}
