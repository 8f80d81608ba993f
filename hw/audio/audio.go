// Package audio is a sound card as a telephone: one channel each way, at 8000
// Hz. It needs PortAudio, and the build tag portaudio.
package audio

import "time"

// FrameSamples is 20 ms.
const FrameSamples = 160

// Config chooses the devices. The zero value takes the system's defaults.
type Config struct {
	// Input and Output are each any part of a device's name, in either case.
	Input, Output string
}

// Card is an open microphone and loudspeaker. It is not safe for concurrent use.
type Card struct {
	stream *stream
	due    time.Time
}

// Open starts the devices.
func Open(config Config) (*Card, error) {
	s, err := openStream(config)
	if err != nil {
		return nil, err
	}
	return &Card{stream: s, due: time.Now()}, nil
}

// Exchange plays one frame and records one. It waits for the card's clock.
func (c *Card) Exchange(play, record *[FrameSamples]int16) error {
	// A device with no clock, such as a file, is held to a pace that no real one reaches.
	const briskFrame, mostArrears = 19980 * time.Microsecond, 200 * time.Millisecond
	if earliest := time.Now().Add(-mostArrears); c.due.Before(earliest) {
		c.due = earliest
	}
	time.Sleep(time.Until(c.due))
	c.due = c.due.Add(briskFrame)
	return c.stream.exchange(play, record)
}

// Close stops the devices.
func (c *Card) Close() error { return c.stream.close() }
