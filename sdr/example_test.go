package sdr_test

import (
	"fmt"

	"github.com/cdma1x/cdma1x/sdr"
)

// cable is a radio whose transmitter is wired to its receiver.
type cable struct {
	now    sdr.Timestamp
	queued map[sdr.Timestamp]complex64
}

func (c *cable) Read(samples []complex64) (int, sdr.Timestamp, error) {
	at := c.now
	for i := range samples {
		samples[i] = c.queued[c.now]
		delete(c.queued, c.now)
		c.now++
	}
	return len(samples), at, nil
}

func (c *cable) Write(samples []complex64, at sdr.Timestamp) error {
	for i, sample := range samples {
		if when := at + sdr.Timestamp(i); when >= c.now {
			c.queued[when] = sample
		}
	}
	return nil
}

func (*cable) Close() error { return nil }

// What is sent is timed from what was received.
func ExampleRadio() {
	var radio sdr.Radio = &cable{queued: map[sdr.Timestamp]complex64{}}
	block := make([]complex64, 4)
	n, at, _ := radio.Read(block)

	const lead = 2
	_ = radio.Write([]complex64{1i}, at+sdr.Timestamp(n)+lead)

	_, at, _ = radio.Read(block)
	fmt.Println(at, block)
	// Output: 4 [(0+0i) (0+0i) (0+1i) (0+0i)]
}
