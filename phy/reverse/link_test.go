package reverse_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	frameGroups  = int(systime.Frame / systime.PowerGroup)
	groupSamples = int(systime.PowerGroup) * systime.SamplesPerChip
)

var everyRC = []traffic.RC{traffic.RC1, traffic.RC2, traffic.RC3}

func eachRC(t *testing.T, test func(*testing.T, traffic.RC)) {
	for _, rc := range everyRC {
		t.Run(fmt.Sprintf("RC%d", rc), func(t *testing.T) { test(t, rc) })
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func decibels(ratio float64) float64 { return 10 * math.Log10(ratio) }

func ignore(*access.Capsule) {}

// counter is a sink that allocates nothing.
type counter struct{ frames, good int }

func (*counter) Acquired(reverse.Acquisition) {}
func (*counter) Group(reverse.Group)          {}
func (c *counter) Frame(r reverse.Report) {
	if c.frames++; r.Frame.Rate != traffic.Erased {
		c.good++
	}
}
