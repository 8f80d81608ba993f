package handset

import (
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// Modem is the handset's physical layer. It alone obeys and sends power control bits.
type Modem interface {
	SendProbe(Probe)
	// Tune moves to a traffic channel, whose frames go to Phone.ForwardFrame and come from Phone.ReverseFrame.
	Tune(Tuning)
	// Leave goes back to the paging channel.
	Leave()
}

// Probe is an access probe that a handset wants sent.
type Probe struct {
	Channel    access.Config
	Message    []byte
	SlotStart  systime.Chips // by the handset's clock
	DelayChips int           // PN randomisation
	GainDB     float64       // above a first probe
}

// Tuning is a channel assignment.
type Tuning struct {
	traffic.Channel
	GainDB           float64 // of the last probe above a first one, plus RLGAIN_ADJ
	SubchannelGainDB float64 // FPC_SUBCHAN_GAIN
}

// Sending is what the transmitter does for one frame.
type Sending int

// The choices.
const (
	Silent Sending = iota
	Preamble
	Frames
)

// Talker is the user's end of a call: the source and the sink of primary traffic.
type Talker interface {
	// Speak is asked for each frame, and should keep to the given rate or less.
	Speak(option a1.ServiceOption, limit a1.Rate) a1.Packet
	// Hear gives the packet of each forward frame.
	Hear(a1.Packet)
}
