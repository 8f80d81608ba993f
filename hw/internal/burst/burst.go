// Package burst keeps samples on their time in a radio that reads a stamp only
// at the start of a burst and after an underflow, as a USRP does.
package burst

import (
	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/sdr"
)

// The radio needs a moment between one burst and the next.
const pauseSamples = 512

// Writer sends one endless burst, and starts another where the timestamps jump.
type Writer struct {
	// Send stamps samples and hands them to the radio, which may take fewer.
	Send   func(samples []complex64, at sdr.Timestamp, start, end bool) (int, error)
	Faults hw.Faults

	open, broken bool
	next         sdr.Timestamp // the burst's next sample, or the earliest start of another
	silence      [1]complex64  // some drivers drop an empty end of burst
}

// PacketLost notes that the rest of the burst would leave early.
func (w *Writer) PacketLost() {
	w.Faults.LostPackets++
	w.broken = true
}

// Write implements sdr.Radio.
func (w *Writer) Write(samples []complex64, at sdr.Timestamp) error {
	if at != w.next || w.broken {
		if err := w.End(); err != nil || w.open {
			return err
		}
	}
	if early := min(int(w.next-at), len(samples)); early > 0 {
		samples, at = samples[early:], at+sdr.Timestamp(early)
	}
	for len(samples) > 0 {
		n, err := w.Send(samples, at, !w.open, false)
		if err != nil {
			return err
		}
		if n == 0 {
			w.Faults.ShortWrites++
			return nil
		}
		samples, at = samples[n:], at+sdr.Timestamp(n)
		w.open, w.next = true, at
	}
	return nil
}

// End ends the burst, unless the radio takes nothing just now.
func (w *Writer) End() error {
	if w.open {
		n, err := w.Send(w.silence[:], w.next, false, true)
		if err != nil {
			return err
		}
		if n == 0 {
			w.Faults.ShortWrites++
			return nil
		}
		w.open, w.next = false, w.next+pauseSamples
	}
	w.broken = false
	return nil
}
