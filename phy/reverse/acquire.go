package reverse

import (
	"github.com/cdma1x/cdma1x/phy/internal/search"
	"github.com/cdma1x/cdma1x/phy/internal/track"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	searchHz = 500
	// tileChips is how much of a window one search covers.
	tileChips = 2 * DefaultWindowChips
	// The second half of a frame is searched, and the first must bear the result
	// out with confirmEnergy. Noise has 8, and reaches this once in 100 000 tries.
	firstHalf     = groupSet(0x00FF)
	confirmEnergy = 26
)

// acquire looks for the preamble in the frame that has just arrived.
func (c *Channel) acquire(t *tools) {
	if !c.grant.search {
		return
	}
	r := &c.rake
	centre := r.centreChips + c.nextTile()
	t.searcher.Reset()
	t.searcher.Aligned = c.rc3
	t.searcher.Tune(c.config.FreqHz)
	for s := frameSymbols / 2; s < frameSymbols; s++ {
		t.searcher.Add(t.front, &c.codes[s], c.start+systime.Chips(centre+s*symbolChips))
	}
	var buffer [MaxFingers]search.Peak
	peaks := t.searcher.Peaks(buffer[:0:cap(r.fingers)])
	if len(peaks) == 0 {
		return
	}
	r.carrier.Start(peaks[0].FreqHz)
	for _, peak := range peaks {
		delay := float64(systime.Chips(centre).Samples() + peak.DelaySamples)
		if peak.Power() >= addShare*peaks[0].Power() && !near(r.fingers, delay, apartSamples) {
			r.add(track.NewTiming(delay), peak.Power())
		}
	}
	preamble := known{groups: allGroups}
	c.receiveAgain(t, &preamble)
	if c.energy(r.fingers[0], firstHalf) < confirmEnergy {
		r.fingers = r.fingers[:0]
		return
	}
	// The search is good only to half a chip and 60 Hz. The same frame, read a
	// second time, leaves the loops and the traces ready for the next.
	c.learn(t, &preamble)
	r.carrier.Advance(true)
	r.carrier.Start(r.carrier.FreqHz())
	r.smoother = track.Smoother{}
	for _, f := range r.fingers {
		r.aim(f)
	}
	c.receiveAgain(t, &preamble)
	c.learn(t, &preamble)
	r.centreChips = int(r.fingers[0].delayChips())
	r.advance(true)
	found := Acquisition{At: c.start + systime.Frame, DelayChips: r.fingers[0].delayChips(), FreqHz: r.carrier.FreqHz()}
	c.untold = append(c.untold, news{kind: acquisitionNews, acquisition: found})
}

// nextTile returns the middle of the next part of the window, from the hint outwards.
func (c *Channel) nextTile() (offsetChips int) {
	tiles := 1 + 2*((c.config.WindowChips+tileChips/2-1)/tileChips)
	tile := c.tile
	c.tile = (tile + 1) % tiles
	if tile%2 == 1 {
		return (tile + 1) / 2 * tileChips
	}
	return -tile / 2 * tileChips
}

// receiveAgain despreads the whole frame from the front end's history.
func (c *Channel) receiveAgain(t *tools, k *known) {
	for group := range frameGroups {
		c.receive(t, group)
	}
	if c.rc3 {
		c.setPilotTraces()
	}
	c.setTraces(k)
}
