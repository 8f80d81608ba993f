package forward

import (
	"cmp"
	"math"
	"slices"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// The RAKE works on one power group at a time. It takes the gain and phase of
// each path from that group's own pilot, so it follows fast fading and has
// nothing to settle after a sleep. Strengths are in units of the mean energy of
// a correlation with noise: Ec/Io times 1536.
const (
	maxFingers    = 4
	scanSamples   = 32 * samplesPerChip // new paths are sought this far either side
	reachSamples  = 44 * samplesPerChip // and followed this far
	windowSamples = groupChips*samplesPerChip + 2*reachSamples
	halfChip      = samplesPerChip / 2
	scanEvery     = 8 // groups

	newPathStrength = 10
	keepStrength    = 2.5
	steerStrength   = 3 // below this the loops would follow noise
	heardStrength   = 5
	// sidelobeRatio keeps fingers off the sidelobes of the strongest path's pulse.
	sidelobeRatio = 10

	averageGroups = 32
	settleGroups  = 24
	delayGain     = 1.0 / 8
	driftGain     = 1.0 / 1024
	maxDrift      = 1.0 // sample a group, or 160 ppm
	freqGain      = 1.0 / 32
)

// finger follows one path.
type finger struct {
	delay    float64   // in samples after the centre of the window
	strength float32   // averaged
	age      int       // groups since it was placed or woken
	pilot    complex64 // this group's correlation
}

func (f finger) offset() int { return int(math.Round(f.delay)) }

// rake tracks the paths of one pilot and combines them.
type rake struct {
	fingers []finger // strongest first, and never empty
	freqHz  float64
	drift   float64 // samples by which the paths move in one group
	carried float64 // drift that the window has yet to follow

	groups  int  // since it was started or woken
	heard   bool // in the last group
	unheard int  // groups since the pilot was last heard twice running

	planes   [samplesPerChip][windowSamples / samplesPerChip]complex64
	code     []complex64
	gain     float32
	combined [groupChips]complex64
}

func (r *rake) start(freqHz float64, ecIo float32) {
	if r.fingers == nil {
		r.fingers = make([]finger, 0, maxFingers)
	}
	r.fingers = append(r.fingers[:0], finger{strength: 1 + ecIo*float32(groupChips)})
	r.freqHz, r.drift, r.carried, r.unheard = freqHz, 0, 0, 0
	r.wake()
}

func (r *rake) wake() {
	r.groups, r.heard = 0, false
	for i := range r.fingers {
		r.fingers[i].age = 0
	}
}

// despread takes windowSamples filtered samples and the group's despreading
// code. It returns the chips with the paths combined in phase with the pilot.
func (r *rake) despread(window, code []complex64) *[groupChips]complex64 {
	for i := range r.planes[0] {
		chip := window[i*samplesPerChip:][:samplesPerChip]
		r.planes[0][i], r.planes[1][i], r.planes[2][i], r.planes[3][i] = chip[0], chip[1], chip[2], chip[3]
	}
	clear(r.combined[:])
	gain, ok := noiseGain(r.chips(r.fingers[0].offset()))
	if !ok {
		r.listen(0)
		return &r.combined
	}
	r.code, r.gain = code, gain
	if r.groups%scanEvery == 0 {
		r.scan()
	}
	r.groups++
	r.track()
	if r.absent() {
		return &r.combined
	}
	for _, f := range r.fingers {
		// The share of a finger's estimate that is signal, not noise.
		trust := max(0, 1-1/f.strength)
		vec.AddScaled(r.combined[:], r.chips(f.offset()), conj(f.pilot)*complex(trust*gain, 0))
	}
	vec.Mul(r.combined[:], r.combined[:], code)
	return &r.combined
}

func (r *rake) chips(offset int) []complex64 {
	at := reachSamples + offset
	return r.planes[at%samplesPerChip][at/samplesPerChip:][:groupChips]
}

// correlate returns the pilot's correlation over chips from and up to.
func (r *rake) correlate(offset, from, to int) complex64 {
	return vec.Dot(r.chips(offset)[from:to], r.code[from:to]) * complex(r.gain, 0)
}

// scan gives a finger to the strongest path that has none.
func (r *rake) scan() {
	var best finger
	var peak float32
	for offset := -scanSamples; offset <= scanSamples; offset += halfChip {
		strength := energy(r.correlate(offset, 0, groupChips))
		peak = max(peak, strength)
		if strength > best.strength && !near(r.fingers, float64(offset), samplesPerChip) {
			best = finger{delay: float64(offset), strength: strength}
		}
	}
	switch last := len(r.fingers) - 1; {
	case best.strength < max(newPathStrength, peak/sidelobeRatio):
	case len(r.fingers) < maxFingers:
		r.fingers = append(r.fingers, best)
	case best.strength > 2*r.fingers[last].strength || r.groups == 0:
		r.fingers[last] = best
	}
}

func near(fingers []finger, delay, samples float64) bool {
	for _, f := range fingers {
		if math.Abs(f.delay-delay) < samples {
			return true
		}
	}
	return false
}

// track measures each finger and steers its delay, the clock drift and the frequency.
func (r *rake) track() {
	var total, strongest, turning float32
	var slip float64
	r.carried += r.drift
	for i := range r.fingers {
		f := &r.fingers[i]
		first, second := r.correlate(f.offset(), 0, groupChips/2), r.correlate(f.offset(), groupChips/2, groupChips)
		f.pilot = first + second
		now := energy(f.pilot)
		f.age++
		f.strength += (now - f.strength) / float32(min(f.age, averageGroups))
		total += f.strength
		strongest = max(strongest, now)
		f.delay += r.drift
		if now < steerStrength || r.absent() {
			continue
		}
		turning += 4 * imag(second*conj(first))
		late := r.lateness(f)
		f.delay += delayGain * late
		if f.age > settleGroups {
			slip += late * float64(f.strength)
		}
	}
	if strongest >= steerStrength {
		const halfGroupSeconds = float64(groupChips) / 2 / float64(systime.Second)
		radians := float64(turning / max(total, strongest))
		r.freqHz += freqGain * radians / (2 * math.Pi * halfGroupSeconds)
		r.drift = max(-maxDrift, min(maxDrift, r.drift+driftGain*slip/float64(total)))
	}
	r.listen(strongest)
	r.prune()
}

// lateness returns by how many samples a path lies after its finger.
func (r *rake) lateness(f *finger) float64 {
	// The late less the early correlation grows by this much of the peak with each sample.
	const slope = 0.63
	offset := f.offset()
	difference := r.correlate(offset+halfChip, 0, groupChips) - r.correlate(offset-halfChip, 0, groupChips)
	measured := float64(real(difference*conj(f.pilot))/max(f.strength, energy(f.pilot))) / slope
	return max(-halfChip, min(halfChip, measured)) + float64(offset) - f.delay
}

func (r *rake) listen(strength float32) {
	heard := strength >= heardStrength
	r.unheard++
	if heard && r.heard {
		r.unheard = 0
	}
	r.heard = heard
}

// absent reports whether the pilot has been gone so long that all there is to
// follow or decode is noise.
func (r *rake) absent() bool { return r.unheard > settleGroups && !r.heard }

// prune sorts the fingers, and frees those that have faded, merged or strayed.
func (r *rake) prune() {
	// While the pilot is unheard the first stays put, for that is where it will return.
	if r.unheard == 0 {
		slices.SortStableFunc(r.fingers, func(a, b finger) int { return cmp.Compare(b.strength, a.strength) })
	}
	const limit = reachSamples - 2*samplesPerChip
	kept := r.fingers[:1]
	kept[0].delay = max(-limit, min(limit, kept[0].delay))
	for _, f := range r.fingers[1:] {
		faded := f.age > settleGroups && f.strength < max(keepStrength, kept[0].strength/(2*sidelobeRatio))
		if !faded && math.Abs(f.delay) < limit && !near(kept, f.delay, 0.75*samplesPerChip) {
			kept = append(kept, f)
		}
	}
	r.fingers = kept
}

// recentre moves the window with the clock drift, or to a strongest path that is
// well off its centre. It returns by how many samples it moved.
func (r *rake) recentre() int {
	move := int(r.carried)
	r.carried -= float64(move)
	if first := r.fingers[0]; r.unheard == 0 && math.Abs(first.delay) > scanSamples/4 {
		move = first.offset()
	}
	if move == 0 {
		return 0
	}
	for i := range r.fingers {
		r.fingers[i].delay -= float64(move)
	}
	r.prune()
	return move
}

// earliest returns the delay of the first path of any weight, which a handset
// takes for its time reference.
func (r *rake) earliest() float64 {
	delay := r.fingers[0].delay
	for _, f := range r.fingers[1:] {
		if f.age > settleGroups && f.strength > r.fingers[0].strength/5 {
			delay = min(delay, f.delay)
		}
	}
	return delay
}

func (r *rake) pilot() Pilot {
	var total float64
	for _, f := range r.fingers {
		total += max(0, float64(f.strength)-1)
	}
	return Pilot{
		EcIoDB:   10 * math.Log10(max(total, 0.1)/float64(groupChips)),
		FreqHz:   r.freqHz,
		ClockPPM: 1e6 * r.drift / float64(groupChips*samplesPerChip),
		Paths:    len(r.fingers),
	}
}
