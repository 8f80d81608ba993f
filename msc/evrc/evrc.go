// Package evrc is the Enhanced Variable Rate Codec of service option 3 (C.S0014).
//
// The decoder is the standard's. The encoder is plain analysis by synthesis,
// without the standard's noise suppression and time warping: any decoder plays
// its packets, but they are not those that the standard's encoder would send.
// Neither allocates for a frame.
package evrc

const (
	// SampleRate is that of all speech, in samples a second.
	SampleRate = 8000
	// FrameSamples is how many samples a packet stands for: 20 ms.
	FrameSamples = 160
	// LookaheadSamples is how far the speech in a packet lags the encoder's input.
	LookaheadSamples = 80
)

// Frame is 20 ms of speech.
type Frame = [FrameSamples]int16

// Rate is the type of a packet, numbered as in RFC 3558.
type Rate uint8

// The rates. A decoder conceals Blank, Quarter and Erased alike.
const (
	Blank Rate = iota
	Eighth
	Quarter
	Half
	Full
	Erased
)

// Octets returns how much of a packet's Bits the rate uses.
func (r Rate) Octets() int {
	if r > Full {
		return 0
	}
	return [...]int{0, 2, 5, 10, 22}[r]
}

// Packet is one coded frame. The zero value is blank.
type Packet struct {
	Rate Rate
	// Bits are packed with the first at the top of Bits[0].
	Bits [22]byte
}

// NullTraffic returns what a channel carries when it has nothing to say. A
// decoder conceals two in a row, and then falls silent.
func NullTraffic() Packet { return Packet{Rate: Eighth, Bits: [22]byte{0xFF, 0xFF}} }

const (
	order       = 10 // of the linear predictor
	subframes   = 3
	maxSubframe = 54

	minDelay, maxDelay = 20, 120
	// maxDelayStep is the most that the delay glides in a frame. Beyond that it jumps.
	maxDelayStep = 15
)

// subframe returns where subframe m starts and ends.
func subframe(m int) (start, end int) {
	edges := [...]int{0, 53, 106, FrameSamples}
	return edges[m], edges[m+1]
}
