// Package sdr is the edge between the cell and whatever carries its samples.
// Its subpackages work on samples and know nothing of cdma2000.
package sdr

// Timestamp counts a radio's samples from an arbitrary start. One counter
// serves both directions.
type Timestamp int64

// Radio is a full-duplex source and sink of timestamped samples, with full
// scale at 1. One goroutine uses it at a time.
type Radio interface {
	// Read waits for received samples, stores up to len(samples) of them, and
	// returns their count and the time of the first. Samples that the radio
	// lost show as a gap between timestamps. A recording ends with io.EOF.
	Read(samples []complex64) (n int, at Timestamp, err error)

	// Write queues samples so that the first leaves at the given time, which
	// the caller keeps ahead of what Read returns. Samples are never moved in
	// time: those that come too late are dropped.
	Write(samples []complex64, at Timestamp) error

	// Close turns the transmitter off and frees the radio.
	Close() error
}
