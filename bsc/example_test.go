package bsc_test

import (
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/bsc"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// One paging slot of an idle cell.
func Example() {
	now, cell := systime.FromTime(time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)).Floor(systime.Slot), lac.DefaultCell()
	loop := task.NewLoop(now.Time(), task.Lockstep)
	defer loop.Close()
	controller, _ := bsc.New(loop, nil, nil, bsc.Config{Channel: 384, SID: 1, MCC: cell.MCC, IMSI1112: cell.IMSI1112, PRev: 6, PagingRate: forward.Paging9600})

	var capsules capsule.PagingReassembler
	for frame := now; frame < now+systime.Slot; frame += systime.Frame {
		bits := make([]byte, 192)
		controller.PagingFrame(frame, bits)
		capsules.Add(frame, forward.Paging9600, bits, func(m capsule.Message) {
			pdu, _ := lac.DecodePaging(m.Octets, cell)
			fmt.Println(pdu.First().Name())
		})
	}
	// Output:
	// System Parameters
	// Access Parameters
	// Neighbor List
	// CDMA Channel List
	// General Page
}
