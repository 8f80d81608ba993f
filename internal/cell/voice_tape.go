package cell

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/wav"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/evrc"
)

// tapeFrames is how long the disk may stall at no loss: ten seconds.
const tapeFrames = 500

// tapes are the recordings of speech that are being made. One that fails is
// reported, and ends neither its call nor the run.
type tapes struct {
	lossless   bool // the clock can stop, so a full queue is waited for
	notify     func(event.Event)
	ofHandsets []*tape // which last as long as the run
	running    sync.WaitGroup
	failure    atomic.Pointer[error] // the first
}

// tape decodes packets and writes them to a WAV file, on a goroutine of its own.
type tape struct {
	lossless bool
	packets  chan [2]a1.Packet
	dropped  atomic.Int64
}

func (t *tape) Write(left, right a1.Packet) {
	if t.lossless || len(t.packets) < cap(t.packets) { // there is one writer
		t.packets <- [2]a1.Packet{left, right}
	} else {
		t.dropped.Add(1)
	}
}

func (t *tape) Close() { close(t.packets) }

func (all *tapes) start(name string, channels int, open func() (*os.File, error)) *tape {
	t := &tape{lossless: all.lossless, packets: make(chan [2]a1.Packet, tapeFrames)}
	all.running.Go(func() {
		if err := t.run(channels, open); err != nil {
			all.notify(event.Event{Kind: msc.NotRecorded, Level: event.Warning, Node: event.MSC, Text: "the recording " + name + " is not complete", Reason: err.Error()})
			all.failure.CompareAndSwap(nil, new(fmt.Errorf("recording %s: %w", name, err)))
		}
		for range t.packets { // its writer must never wait
			t.dropped.Add(1)
		}
	})
	return t
}

func (t *tape) run(channels int, open func() (*os.File, error)) (err error) {
	file, err := open()
	if err != nil {
		return err
	}
	w, err := wav.NewWriter(file, channels)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, w.Close()) }()
	decoders := [2]*evrc.Decoder{evrc.NewDecoder(evrc.DecoderConfig{}), evrc.NewDecoder(evrc.DecoderConfig{})}
	samples := make([]int16, channels*evrc.FrameSamples)
	for packets := range t.packets {
		for channel := range channels {
			var frame evrc.Frame
			decoders[channel].Decode(&frame, packets[channel].EVRC())
			for n, sample := range frame {
				samples[n*channels+channel] = sample
			}
		}
		if err := w.Write(samples); err != nil {
			return err
		}
	}
	if dropped := t.dropped.Load(); dropped > 0 {
		return fmt.Errorf("%d frames were left out because the disk was too slow", dropped)
	}
	return nil
}

// ofCallsIn records each call with the caller on the left, and writes over no file.
func (all *tapes) ofCallsIn(dir string) func(store.CallRecord) msc.Recording {
	return func(r store.CallRecord) msc.Recording {
		stem := filepath.Join(dir, fmt.Sprintf("%s-call-%d", r.Answered.UTC().Format("20060102T150405Z"), r.ID))
		return all.start(stem+".wav", 2, func() (*os.File, error) {
			for n, path := 2, stem+".wav"; ; n++ {
				if file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600); !errors.Is(err, fs.ErrExist) {
					return file, err
				}
				path = fmt.Sprintf("%s.%d.wav", stem, n)
			}
		})
	}
}

// close follows the end of every call and of the air, and returns the first failure.
func (all *tapes) close() error {
	for _, t := range all.ofHandsets {
		t.Close()
	}
	all.running.Wait()
	if failure := all.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}
