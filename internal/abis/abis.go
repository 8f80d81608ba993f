// Package abis is all that the controller and the base station's channel
// elements know of each other. Every method is called on the signalling loop,
// and returns at once.
package abis

import (
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// Station has the channel elements: one for each Walsh code that can carry traffic.
type Station interface {
	// Open starts a forward channel, and the search for the handset's preamble.
	Open(Assignment, Link) (Element, error)
}

// Assignment describes a traffic channel.
type Assignment struct {
	traffic.Channel
	// DelayChips is the round trip that the handset's last probe showed, less its
	// PN randomisation, and FreqHz that probe's offset. The search starts there.
	DelayChips, FreqHz float64
	// TargetFER is the reverse frame error rate at which power control aims.
	TargetFER float64
	// SubchannelGainDB is FPC_SUBCHAN_GAIN, as the assignment gives it for RC3.
	SubchannelGainDB float64
}

// Link is the controller's end of one channel.
type Link interface {
	// ForwardFrame is asked for each frame in turn, up to 100 ms before its start.
	ForwardFrame(start systime.Chips) traffic.Frame
	// Acquired says, once, that the handset's preamble was found.
	Acquired()
	// ReverseFrame gives each frame from then on. Those of the preamble are erased.
	ReverseFrame(start systime.Chips, frame traffic.Frame, quality Quality)
}

// Quality is what the receiver measured of a frame.
type Quality struct {
	EbN0DB     float64 // at full rate, over all fingers
	SetPointDB float64 // at which the inner loop of power control aims
	Fingers    int
}

// Element is the base station's end of one channel. It runs both loops of
// reverse power control by itself.
type Element interface {
	// SetForwardGainDB sets the forward channel's power, relative to the station's usual level.
	SetForwardGainDB(gainDB float64)
	// Close stops both directions. The Link hears nothing after it.
	Close()
}
