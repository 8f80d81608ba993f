package a1

import "github.com/cdma1x/cdma1x/internal/task"

// ServiceOption says what a traffic channel carries.
type ServiceOption uint16

// The service options that the network knows.
const (
	Voice8k         ServiceOption = 1
	Loopback8k      ServiceOption = 2
	EVRC            ServiceOption = 3
	SMS             ServiceOption = 6
	Loopback13k     ServiceOption = 9
	SMS13k          ServiceOption = 14
	Voice13k        ServiceOption = 17
	LoopbackAnyRC   ServiceOption = 55
	Voice13kOldCode ServiceOption = 32768
)

// RateSet2 reports whether the option's packets need RC2.
func (o ServiceOption) RateSet2() bool {
	return o == Loopback13k || o == SMS13k || o == Voice13k || o == Voice13kOldCode
}

// Setup says what a channel is for.
type Setup struct {
	// Option is connected, by negotiation if the handset asked for another.
	Option ServiceOption
	// RC is the radio configuration wanted, 1 to 3. With 0, the BSC chooses.
	RC uint8
	// AutoAnswer spares a summoned handset its ringing, as for a loopback call.
	AutoAnswer bool
	Emergency  bool
}

// Rate is the size of a Packet.
type Rate uint8

// The rates. Erased is a frame that was lost; Blank one that had no primary
// traffic, because signalling took it all or the handset sent null traffic.
const (
	Erased Rate = iota
	Eighth
	Quarter
	Half
	Full
	Blank
)

// Packet is 20 ms of primary traffic: 171, 80, 40 or 16 bits in rate set 1, and
// 266, 124, 54 or 20 in rate set 2, packed with the first at the top of Bits[0].
type Packet struct {
	Rate Rate
	Bits [34]byte
}

// Party is the switch's end of a call. None of its methods may wait.
type Party interface {
	// Speech gives one packet for each reverse frame, once the option is connected.
	Speech(Packet)
	// Answered says that a ringing handset was picked up.
	Answered()
	// Digit gives a key that was pressed: 0 to 9, * or #.
	Digit(key byte)
	// Burst gives a short message's transport layer.
	Burst(transport []byte)
	// Ended says, once, that the handset hung up (with nil) or why the channel
	// was lost. It is not called after Call.Release, or if Connect failed.
	Ended(cause error)
}

// Tone is one that the handset itself plays.
type Tone uint8

// The tones.
const (
	TonesOff Tone = iota
	Ringback
	BusyTone
	ReorderTone
)

// Call is a traffic channel with a service option connected. After the call has
// ended its methods do nothing, or fail.
type Call interface {
	// Digits returns those dialled, with any from an Origination Continuation.
	Digits() string
	// Ring alerts a summoned handset, showing caller unless that is empty.
	Ring(t *task.Task, caller string) error
	Play(Tone)
	SendDigits(keys string)
	// Speak queues a packet for the next free forward frame. A few may wait, and
	// beyond that the oldest is dropped. With none, the channel sends null traffic.
	Speak(Packet)
	// Stats still gives the totals during Party.Ended, and afterwards.
	Stats() CallStats
	// Release ends the call. The BSC frees the channel when the handset has let go.
	Release()
}

// CallStats describes a call's channel, with totals since it was connected.
type CallStats struct {
	Option    ServiceOption
	RC, Walsh uint8

	ReverseFrames, ReverseErrors int
	// ForwardFrames and ForwardErrors are as the handset has reported them.
	ForwardFrames, ForwardErrors int
	// ForwardBlanked counts packets that gave way to signalling.
	ForwardBlanked int

	EbN0DB, SetPointDB float64 // of the reverse link, lately
	ForwardGainDB      float64
}
