package mux

import "github.com/cdma1x/cdma1x/phy/traffic"

// layout is one way to share out a frame. Its parts follow in this order.
type layout struct {
	frame                 traffic.Rate
	header                string
	primary               traffic.Rate
	signalling, secondary int // bits
}

const (
	none    = traffic.Erased
	eighth  = traffic.Eighth
	quarter = traffic.Quarter
	half    = traffic.Half
	full    = traffic.Full
)

var option1 = []layout{
	{full, "0", full, 0, 0},
	{half, "", half, 0, 0},
	{quarter, "", quarter, 0, 0},
	{eighth, "", eighth, 0, 0},
	{full, "1000", half, 88, 0},
	{full, "1001", quarter, 128, 0},
	{full, "1010", eighth, 152, 0},
	{full, "1011", none, 168, 0},
	{full, "1100", half, 0, 88},
	{full, "1101", quarter, 0, 128},
	{full, "1110", eighth, 0, 152},
	{full, "1111", none, 0, 168},
}

var option2 = []layout{
	{full, "0", full, 0, 0},
	{half, "0", half, 0, 0},
	{quarter, "0", quarter, 0, 0},
	{eighth, "0", eighth, 0, 0},
	{full, "10000", half, 138, 0},
	{full, "10001", quarter, 208, 0},
	{full, "10010", eighth, 242, 0},
	{full, "10011", none, 262, 0},
	{full, "10100", half, 0, 138},
	{full, "10101", quarter, 0, 208},
	{full, "10110", eighth, 0, 242},
	{full, "10111", none, 0, 262},
	{full, "11000", eighth, 222, 20},
	{half, "1000", quarter, 67, 0},
	{half, "1001", eighth, 101, 0},
	{half, "1010", none, 121, 0},
	{half, "1011", quarter, 0, 67},
	{half, "1100", eighth, 0, 101},
	{half, "1101", none, 0, 121},
	{half, "1110", eighth, 81, 20},
	{quarter, "100", eighth, 32, 0},
	{quarter, "101", none, 52, 0},
	{quarter, "110", eighth, 0, 32},
	{quarter, "111", none, 0, 52},
	{eighth, "1", none, 0, 20},
}

func layoutsOf(rc traffic.RC) []layout {
	if rc == traffic.RC2 {
		return option2
	}
	return option1
}

func (l *layout) describes(frame *traffic.Frame) bool {
	for i := range len(l.header) {
		if bitAt(&frame.Bits, i) != l.header[i]-'0' {
			return false
		}
	}
	return l.frame == frame.Rate
}
