package cell

import (
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/internal/spool"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/recording"
)

const (
	// The disk may stall for this many blocks of a power group, one second, at no loss.
	recorderBlocks = 800
	recorderBlock  = systime.SamplesPerChip * int(systime.PowerGroup)
)

type timedSamples struct {
	samples []complex64
	at      int64
}

// recorder writes one direction's samples to disk, off the radio loop. Samples
// that were lost, by it or by the radio, are written as zeros, so time stays true.
type recorder struct {
	path  string
	meta  recording.Meta
	file  *recording.Writer
	queue *spool.Queue[timedSamples]
	// Blocks are filled in turn. There are more than the queue and the writer can hold.
	ring  [][]complex64
	turn  int
	next  int64 // time of the next sample in the file
	zeros []complex64
}

func newRecorder(path string, meta recording.Meta, overflow spool.Overflow) (*recorder, error) {
	// The start time is not known yet, but a folder that cannot be written should fail now.
	file, err := recording.Create(path, meta)
	if err != nil {
		return nil, err
	}
	if err := file.Close(); err != nil {
		return nil, err
	}
	blocks := recorderBlocks
	if overflow == spool.Wait {
		blocks = 16
	}
	r := &recorder{path: path, meta: meta, zeros: make([]complex64, recorderBlock)}
	for range blocks + 2 {
		r.ring = append(r.ring, make([]complex64, recorderBlock))
	}
	r.queue = spool.New(blocks, overflow, r.write)
	return r, nil
}

func (r *recorder) tap(samples []complex64, at int64) {
	for len(samples) > 0 {
		n := copy(r.ring[r.turn], samples)
		if r.queue.Put(timedSamples{r.ring[r.turn][:n], at}) {
			r.turn = (r.turn + 1) % len(r.ring)
		}
		samples, at = samples[n:], at+int64(n)
	}
}

func (r *recorder) write(b timedSamples) (err error) {
	if r.file == nil {
		start := b.at / systime.SamplesPerChip
		r.meta.SystemTimeChips, r.next = &start, start*systime.SamplesPerChip
		if r.file, err = recording.Create(r.path, r.meta); err != nil {
			return err
		}
	}
	for r.next < b.at && err == nil {
		n := min(b.at-r.next, int64(len(r.zeros)))
		err, r.next = r.file.Write(r.zeros[:n]), r.next+n
	}
	if err == nil {
		err, r.next = r.file.Write(b.samples), b.at+int64(len(b.samples))
	}
	if err != nil {
		return fmt.Errorf("recording %s: %w", r.path, err)
	}
	return nil
}

func (r *recorder) Err() error     { return r.queue.Err() }
func (r *recorder) Dropped() int64 { return r.queue.Dropped() }

func (r *recorder) Close() error {
	err := r.queue.Close()
	if r.file != nil {
		err = errors.Join(err, r.file.Close())
	}
	return err
}
