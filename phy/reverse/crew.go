package reverse

import (
	"sync"
	"sync/atomic"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/framing"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/internal/search"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// tools are what one worker uses for channel after channel. They carry nothing from one to the next.
type tools struct {
	front    *frontend.FrontEnd
	searcher *search.Searcher
	energies [profileCells]float32
	blocks   [groupSymbols]despread.Block

	walsh    *walshDecoder
	detector *framing.Detector
	soft     [framing.MaxSymbols]float32
}

// crew shares channels among goroutines, which last only as long as the work.
type crew struct {
	tools   []*tools
	helpers []func() // made once: a closure allocates
	workers int

	channels []*Channel
	taken    atomic.Int32
	helping  sync.WaitGroup
}

func newCrew(workers int) *crew {
	c := &crew{workers: workers}
	for range workers {
		t := &tools{
			searcher: search.New(-profileChips/2, profileChips/2-2, searchHz),
			walsh:    newWalshDecoder(),
			detector: framing.NewDetector(framing.Reverse[traffic.RC3]),
		}
		c.tools = append(c.tools, t)
		c.helpers = append(c.helpers, func() {
			c.work(t)
			c.helping.Done()
		})
	}
	return c
}

// advance returns when every channel has caught up with the front end.
func (c *crew) advance(channels []*Channel, front *frontend.FrontEnd) {
	c.channels = channels
	c.taken.Store(0)
	for n := 1; n < min(c.workers, len(channels)); n++ {
		c.tools[n].front = front
		c.helping.Add(1)
		go c.helpers[n]()
	}
	c.tools[0].front = front
	c.work(c.tools[0])
	c.helping.Wait()
}

func (c *crew) work(t *tools) {
	for n := c.taken.Add(1); int(n) <= len(c.channels); n = c.taken.Add(1) {
		c.channels[n-1].advance(t)
	}
}
