package jitter

const (
	minPeriod, maxPeriod = 40, 120
	fadeSamples          = 3 * frame
)

// concealer fills a gap with the last pitch period, fading.
type concealer struct {
	past     [256]int16
	at       uint8 // where the next real sample goes
	period   int
	invented int // samples in this gap
}

func (c *concealer) pass(sample int16) int16 {
	c.past[c.at], c.invented = sample, 0
	c.at++
	return sample
}

func (c *concealer) ago(n int) float64 { return float64(c.past[c.at-uint8(n)]) }

func (c *concealer) invent() int16 {
	if c.invented == fadeSamples {
		return 0
	}
	if c.invented == 0 {
		c.findPeriod()
	}
	sample := c.ago(c.period-c.invented%c.period) * (1 - float64(c.invented)/fadeSamples)
	c.invented++
	return int16(sample)
}

func (c *concealer) findPeriod() {
	var least float64
	for period := minPeriod; period <= maxPeriod; period++ {
		sum := 0.0
		for n := 1; n <= maxPeriod; n++ {
			miss := c.ago(n) - c.ago(n+period)
			sum += miss * miss
		}
		if period == minPeriod || sum < least {
			least, c.period = sum, period
		}
	}
}
