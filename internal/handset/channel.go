package handset

import (
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// ForwardFrame takes each frame that is heard while tuned, erasures too.
func (p *Phone) ForwardFrame(systime.Chips, traffic.Frame) {}

// ReverseFrame is asked once for each frame, shortly before it starts.
func (p *Phone) ReverseFrame(systime.Chips) (traffic.Frame, Sending) { return traffic.Frame{}, Silent }
