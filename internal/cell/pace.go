package cell

import (
	"time"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
)

// A paced radio that falls further behind than this lets its clock slip. Rushing
// to catch up would outrun the signalling loop, as no real radio does.
const maxArrears = 20 * time.Millisecond

// paced holds a radio that has no clock of its own to real time.
type paced struct {
	sdr.Radio
	due time.Time
}

func (p *paced) Read(samples []complex64) (int, sdr.Timestamp, error) {
	if earliest := time.Now().Add(-maxArrears); p.due.Before(earliest) {
		p.due = earliest
	}
	n, at, err := p.Radio.Read(samples)
	p.due = p.due.Add(time.Duration(n) * time.Second / time.Duration(systime.SampleRate))
	time.Sleep(time.Until(p.due))
	return n, at, err
}
