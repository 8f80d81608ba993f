// Package band turns the channel numbers of C.S0057 into frequencies.
package band

import (
	"fmt"
	"strings"
)

// Class is a band class.
type Class int

// The supported band classes.
const (
	Cellular Class = 0 // 800 MHz
	PCS      Class = 1 // 1900 MHz
)

// Carrier is the pair of centre frequencies of one CDMA channel.
type Carrier struct {
	ForwardHz int64 // the cell sends
	ReverseHz int64 // handsets send
}

type span struct{ first, last int }

func (s span) holds(channel int) bool { return s.first <= channel && channel <= s.last }

// raster is a run of evenly spaced channel numbers.
type raster struct {
	span
	firstHz, stepHz int64
}

type plan struct {
	rasters  []raster
	duplexHz int64
	valid    []span // where a carrier fits inside the band's blocks
}

var plans = map[Class]plan{
	Cellular: {
		rasters: []raster{
			{span{1, 799}, 825_030_000, 30_000},
			{span{991, 1023}, 824_040_000, 30_000},
			{span{1024, 1323}, 815_040_000, 30_000},
		},
		duplexHz: 45_000_000,
		valid:    []span{{1, 311}, {356, 644}, {689, 779}, {1013, 1023}}, // subclasses 0 and 1
	},
	PCS: {
		rasters:  []raster{{span{0, 1199}, 1_850_000_000, 50_000}},
		duplexHz: 80_000_000,
		valid:    []span{{25, 275}, {325, 375}, {425, 675}, {725, 775}, {825, 875}, {925, 1175}},
	},
}

// Carrier returns the frequencies of a channel number, whether or not a cell
// may use it: Validate says that.
func (c Class) Carrier(channel int) (Carrier, error) {
	p := plans[c]
	for _, r := range p.rasters {
		if r.holds(channel) {
			reverseHz := r.firstHz + r.stepHz*int64(channel-r.first)
			return Carrier{ForwardHz: reverseHz + p.duplexHz, ReverseHz: reverseHz}, nil
		}
	}
	return Carrier{}, c.Validate(channel)
}

// Validate returns an error unless channel is a valid CDMA channel of the class.
func (c Class) Validate(channel int) error {
	p, known := plans[c]
	if !known {
		return fmt.Errorf("band class %d is not supported (supported: 0 for 800 MHz, 1 for 1900 MHz)", c)
	}
	var valid []string
	for _, s := range p.valid {
		if s.holds(channel) {
			return nil
		}
		valid = append(valid, fmt.Sprintf("%d-%d", s.first, s.last))
	}
	return fmt.Errorf("channel %d is not valid in band class %d (valid: %s)", channel, c, strings.Join(valid, ", "))
}
