// Package jitter carries speech from one clock to another.
package jitter

import (
	"math"
	"sync"

	"github.com/cdma1x/cdma1x/msc/evrc"
)

const (
	frame = evrc.FrameSamples
	// margin is what the buffer aims to have to spare at its lowest.
	margin = frame
	// windowFrames is how long the lowest level is watched for.
	windowFrames = 100
	// capacity is about two seconds. It divides 2^32, so timestamps may wrap.
	capacity = 1 << 14
	// quietPeak is the loudest sample in a pause: about -48 dB of full scale.
	quietPeak = 128
)

// Buffer takes packets of any length, in any order, and gives steady frames.
// Its delay follows the jitter. It makes up for drift of up to 0.6% by slipping
// one sample in a frame, and for more by stretching and cutting pauses.
// The zero value is empty and ready. It is safe for concurrent use.
type Buffer struct {
	mu      sync.Mutex
	started bool
	samples [capacity]int16
	present [capacity]bool
	next    uint32 // the timestamp to be played
	end     uint32 // just after the newest sample
	waited  int    // samples made up since the buffer ran dry, with next held still

	frames, lowest int // in this window
	excess         int // samples to be cut, or if negative to be added
	patch          concealer
}

// Restart forgets what is held, for a new stream of timestamps.
func (b *Buffer) Restart() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.started = false
}

// Put adds samples, of which the first has the timestamp.
func (b *Buffer) Put(timestamp uint32, samples []int16) {
	samples = samples[:min(len(samples), capacity/2)]
	b.mu.Lock()
	defer b.mu.Unlock()
	if ahead := distance(b.end, timestamp); !b.started || ahead > capacity || ahead < -capacity {
		b.started, b.present, b.next, b.end = true, [capacity]bool{}, timestamp-margin, timestamp
		b.waited, b.frames, b.excess = 0, 0, 0
	}
	if gap := distance(b.end, timestamp); gap > 0 && b.waited > 0 {
		// What we waited for was lost, or never sent, and its time has passed.
		b.skip(min(b.level()+gap, b.waited))
	}
	b.waited = 0
	end := timestamp + uint32(len(samples))
	b.skip(distance(b.next, end) - capacity)
	for i := max(distance(timestamp, b.next), 0); i < len(samples); i++ {
		at := (timestamp + uint32(i)) % capacity
		b.samples[at], b.present[at] = samples[i], true
	}
	if distance(b.end, end) > 0 {
		b.end = end
	}
}

// Get gives the next frame, made up where there is none.
func (b *Buffer) Get(dst *evrc.Frame) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.watch()
	if !b.started || b.level() < frame {
		b.waited += frame
		for n := range dst {
			dst[n] = b.patch.invent()
		}
		return
	}
	for b.excess > 0 && b.level() > frame+margin && b.quiet() {
		cut := min(b.excess, frame)
		b.skip(cut)
		b.excess -= cut
	}
	switch {
	case b.excess < 0 && b.quiet():
		added := min(-b.excess, frame)
		b.excess += added
		for n := range added {
			dst[n] = b.samples[(b.next+uint32(n))%capacity] * b.weight(n)
		}
		b.take(dst[added:])
	case b.excess < 0:
		b.excess++
		b.take(dst[:frame-1])
		at := flattest(dst[:frame-1])
		copy(dst[at+1:], dst[at:])
	case b.excess > 0 && b.level() > frame:
		b.excess--
		var longer [frame + 1]int16
		b.take(longer[:])
		at := flattest(longer[:])
		copy(dst[copy(dst[:], longer[:at]):], longer[at+1:])
	default:
		b.take(dst[:])
	}
}

func distance(from, to uint32) int { return int(int32(to - from)) }

func (b *Buffer) level() int { return distance(b.next, b.end) }

// watch sets the excess at the end of each window.
func (b *Buffer) watch() {
	// Each sample that is yet to be cut or added counts as if it had been.
	spare := max(b.level()-frame, 0) - b.excess
	if b.frames == 0 || spare < b.lowest {
		b.lowest = spare
	}
	if b.frames++; b.frames == windowFrames {
		b.frames, b.excess = 0, b.excess+b.lowest-margin
	}
}

// weight is 1 for a sample that has come, n after the next, and otherwise 0.
func (b *Buffer) weight(n int) int16 {
	if b.present[(b.next+uint32(n))%capacity] {
		return 1
	}
	return 0
}

func (b *Buffer) quiet() bool {
	for n := range frame {
		if v := b.samples[(b.next+uint32(n))%capacity] * b.weight(n); v > quietPeak || v < -quietPeak {
			return false
		}
	}
	return true
}

func (b *Buffer) skip(count int) {
	for range count {
		b.present[b.next%capacity] = false
		b.next++
	}
}

func (b *Buffer) take(dst []int16) {
	for n := range dst {
		if at := b.next % capacity; b.present[at] {
			dst[n] = b.patch.pass(b.samples[at])
		} else {
			dst[n] = b.patch.invent()
		}
		b.skip(1)
	}
}

// flattest returns where a sample can be dropped or doubled with the least click.
func flattest(x []int16) (at int) {
	least := math.Inf(1)
	for n := 1; n < len(x)-1; n++ {
		if step := math.Abs(float64(x[n+1])-float64(x[n])) + math.Abs(float64(x[n])-float64(x[n-1])); step < least {
			least, at = step, n
		}
	}
	return at
}
