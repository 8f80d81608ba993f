package access

import (
	"math"
	"slices"

	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
)

const (
	maxBranches = 6
	// Powers are Eb/N0 as ratios. From aloneSure up one finger mostly needs no
	// help; below minPower nothing decodes.
	aloneSure = 6
	minPower  = 0.7
	// selfNoise is the interference between a probe's own chips, as a share of
	// its power. It would cap the Eb/N0 measured, so it is taken off the noise.
	selfNoise = 1.0e-4
	maxEbN0dB = 45
)

// fingerSet has a bit for each finger.
type fingerSet uint32

func (s fingerSet) has(finger int) bool { return s>>finger&1 != 0 }

type branch struct {
	*finger
	channel orthogonal.Channel
	signal  float32 // power in the decoded symbols, summed over the frames
}

// track is one attempt to read a capsule, from a finger and the weaker ones that
// may be other paths of its probe.
type track struct {
	branches []branch // the first is the track's own finger
	ended    bool
	// explains holds the fingers that have carried every frame decoded so far.
	explains fingerSet

	symbols       []orthogonal.Symbols
	octets, plain []byte
}

func newTrack() track {
	return track{
		branches: make([]branch, 0, maxBranches),
		symbols:  make([]orthogonal.Symbols, 0, maxCapsuleFrames),
		octets:   make([]byte, 0, maxCapsuleFrames*frameOctets),
		plain:    make([]byte, 0, maxCapsuleFrames*frameOctets),
	}
}

func (t *track) reset() {
	*t = track{branches: t.branches[:0], symbols: t.symbols[:0], octets: t.octets[:0], plain: t.plain[:0]}
}

func (t *track) started() bool { return len(t.branches) > 0 }

// start begins at the first frame with fingers[own], helped by those in helpers.
func (t *track) start(fingers []finger, own int, helpers fingerSet) {
	t.reset()
	var power float32
	for i := own; i < len(fingers); i++ {
		f := &fingers[i]
		if i != own && (!helpers.has(i) || !f.related(&fingers[own])) {
			continue
		}
		t.explains |= 1 << i
		if len(t.branches) < maxBranches && !t.touches(f, overlapChips) {
			t.branches = append(t.branches, branch{finger: f, channel: f.preamble})
			power += f.power()
		}
	}
	if power < minPower {
		t.ended, t.explains = true, 0
	}
}

func (t *track) touches(f *finger, chips float64) bool {
	for i := range t.branches {
		if f.within(chips, t.branches[i].finger) {
			return true
		}
	}
	return false
}

// step decodes the next frame, and returns the work that it took.
func (t *track) step(decoder *frameDecoder, fingers []finger) int {
	frame := len(t.symbols)
	result, work := t.decide(decoder, frame)
	t.symbols = append(t.symbols, result.symbols)
	t.octets = append(t.octets, result.octets[:]...)
	t.plain = append(t.plain, result.plain[:]...)
	for i := range t.branches {
		b := &t.branches[i]
		b.channel.Learn(&b.frames[frame], &result.symbols)
		b.signal += b.frames[frame].Power(&result.symbols)
	}
	for i := range fingers {
		if t.explains.has(i) && !fingers[i].carries(frame, &result.symbols) {
			t.explains &^= 1 << i
		}
	}
	return work + len(t.branches)
}

// decide combines the branches only when it has to, and keeps the result only
// when it holds up, because a neighbouring finger may be another handset.
func (t *track) decide(decoder *frameDecoder, frame int) (decision, int) {
	var paths [maxBranches]orthogonal.Path
	for i := range t.branches {
		paths[i] = orthogonal.Path{Frame: &t.branches[i].frames[frame], Channel: &t.branches[i].channel}
	}
	if len(t.branches) == 1 {
		return decoder.decode(paths[:1], maxPasses)
	}
	own, spent := t.branches[0].finger, 0
	if own.power() > aloneSure {
		alone, work := decoder.decode(paths[:1], 1)
		if spent += work; alone.sure {
			return alone, spent
		}
	}
	combined, work := decoder.decode(paths[:len(t.branches)], maxPasses)
	if spent += work; combined.sure && own.carries(frame, &combined.symbols) {
		return combined, spent
	}
	alone, work := decoder.decode(paths[:1], maxPasses/2)
	if alone.sure {
		return alone, spent + work
	}
	return combined, spent + work
}

// message returns the message that ends in the last frame decoded, if its CRC is
// good, or else whether one may yet end in a later frame.
func (t *track) message(maxOctets int) (message []byte, more bool) {
	for _, octets := range [][]byte{t.octets, t.plain} {
		switch length := int(octets[0]); {
		case length < minMessageOctets || length > maxOctets:
		case length > len(octets):
			more = true
		case framesFor(length) == len(t.symbols) && crc.Message30.Valid(octets[:length]):
			return slices.Clip(octets[:length]), false
		}
	}
	return nil, more
}

// ebN0dB measures a decoded capsule. A Walsh symbol lasts as long as a bit, so
// the power of its code over that of the noise is Eb/N0.
func (t *track) ebN0dB() float64 {
	frames := float32(len(t.symbols))
	own := &t.branches[0]
	var noise float32
	for frame := range t.symbols {
		noise += own.frames[frame].Noise(&t.symbols[frame]) / frames
	}
	var signal float32
	for i := range t.branches {
		if b := &t.branches[i]; i == 0 || !b.hasRival(t.symbols) {
			signal += (b.signal/frames - noise) * b.timingLoss
		}
	}
	const lowest = 0.1
	ratio := max(signal/max(noise-selfNoise*signal, math.SmallestNonzeroFloat32), lowest)
	return min(10*math.Log10(float64(ratio)), maxEbN0dB)
}
