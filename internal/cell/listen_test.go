package cell

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/waveform"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// The taps are all of the API that runs in the radio loop. Were one to wait for a lock, this would never end.
func TestTheAPIsTapsNeitherWaitNorAllocate(t *testing.T) {
	s := &scope{preambles: newPreambles(settings{File: config.Default(), pcn: 1}.access())}
	var link linkTap
	tap := eachTap(nil, s.received.tap, s.tapPreambles, link.tap)
	samples, at := make([]complex64, block.Samples()), longCodeWrap().Samples()
	second := func() {
		for range systime.Second / block {
			tap(samples, at)
			at += int64(len(samples))
		}
	}

	// A client has asked for samples, and never comes for them.
	abandoned := make(chan *snapshot, 2)
	for range cap(abandoned) {
		abandoned <- &snapshot{samples: make([]complex64, 0, waveform.BlockSamples), full: make(chan struct{})}
	}
	var shot *snapshot
	allocations := testing.AllocsPerRun(1, func() {
		shot = <-abandoned
		s.received.wanted.Store(shot)
		second()
	})
	if allocations != 0 || len(shot.samples) != waveform.BlockSamples || s.received.wanted.Load() != nil {
		t.Errorf("%v allocations, and %d samples taken", allocations, len(shot.samples))
	}

	link.Lock()
	for i := range s.slots {
		s.slots[i].Lock()
	}
	second()
}
