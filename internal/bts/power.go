package bts

import (
	"math"

	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	// The bit in forward group n+2 answers reverse group n, and a handset obeys
	// it only if it transmitted then. It moves by 1 dB from the next group on.
	answerDelay = 2 * systime.PowerGroup

	// wander is the variance, against the level squared, that fading and other
	// calls are taken to add in a group. More follows faster, and with more noise.
	wander    = 0.008
	leastEbNt = 0.05

	// rateChange is the chance, taken beforehand, that a frame's rate is drawn anew.
	rateChange = 0.2
	// A group is measured if the handset is this likely to have sent in it.
	likelySent = 0.8

	// A handset that is not heard is raised by 2 dB in so many groups.
	blindClimbGroups = 128
)

func fromDB(dB float64) float64  { return math.Exp(dB * math.Ln10 / 10) }
func toDB(ratio float64) float64 { return 10 * math.Log10(ratio) }

// byRate has a value for each rate, and an unused one for an erasure.
type byRate[T any] [traffic.Full + 1]T

// command is a power control bit that no measurement shows yet.
type command struct {
	group  systime.Chips
	step   forward.PowerCommand
	lowest traffic.Rate // the slowest rate at which the handset obeys it
}

// innerLoop chooses a handset's power control bits. A radio answers many groups
// late, and a loop that ignored this would swing by as many dB. So it keeps the
// commands in flight, and steers the level that they will lead to. Which of them
// an RC1 or RC2 handset obeys depends on a rate that is not yet known: the loop
// infers it from the groups that it hears.
type innerLoop struct {
	channel traffic.Channel

	ebNt   float64         // at the last group measured
	doubt  float64         // its variance, against its square
	last   systime.Chips   // that group; 0 if the handset has yet to be measured
	belief byRate[float64] // in the rate of the frame under way

	inFlight     []command // a ring
	oldest, held int
	pending      byRate[int] // their sum, by lowest rate

	raised byRate[bool] // by the last blind command
	blinds int          // commands since the last climb
}

// newInnerLoop takes how long a command may be in flight.
func newInnerLoop(channel traffic.Channel, latency systime.Chips) innerLoop {
	l := innerLoop{channel: channel, inFlight: make([]command, latency/systime.PowerGroup+8)}
	l.belief[traffic.Full] = 1 // the preamble fills every group
	return l
}

// sends returns the chance that the handset uses the groups of the given lowest rate.
func (l *innerLoop) sends(lowest traffic.Rate) (chance float64) {
	for _, p := range l.belief[lowest:] {
		chance += p
	}
	return chance
}

// measure takes each reverse group in turn.
func (l *innerLoop) measure(group reverse.Group) {
	for l.held > 0 && l.inFlight[l.oldest].group < group.Start {
		l.land()
	}
	if group.Start == l.channel.FrameStart(group.Start) {
		for rate := traffic.Eighth; rate <= traffic.Full; rate++ {
			l.belief[rate] += rateChange * (0.25 - l.belief[rate])
		}
	}
	ebNt := float64(group.EbNt)
	if math.IsNaN(ebNt) || math.IsInf(ebNt, 0) {
		return
	}
	if !group.Sure {
		l.weigh(group.LowestRate, ebNt)
		if l.sends(group.LowestRate) < likelySent {
			return
		}
	}
	// A Kalman filter: a group counts for more when it is strong, or the first for long.
	l.doubt += wander * float64((group.Start-l.last)/systime.PowerGroup)
	noise := l.noise()
	weight := l.doubt / (l.doubt + noise)
	l.ebNt, l.doubt = max(l.ebNt+weight*(ebNt-l.ebNt), leastEbNt), weight*noise
	l.last = group.Start
}

// noise returns the variance of one group's measurement, against the level
// squared. In a fade it is that of a usable level, so that the fade's end is seen at once.
func (l *innerLoop) noise() float64 {
	const usable = 3
	if l.channel.RC == traffic.RC3 {
		return 0.75 / max(l.ebNt, usable) // from the pilot alone
	}
	return 0.25 / max(l.ebNt, usable)
}

// weigh moves belief towards the rates that explain a group: signal at the level expected, or none.
func (l *innerLoop) weigh(lowest traffic.Rate, ebNt float64) {
	const mostEvidence = 4 // in nepers: a fade must not pass for a certainty
	spread := 0.7 + 0.15*l.ebNt
	odds := math.Exp(max(-mostEvidence, min(l.ebNt*(ebNt-l.ebNt/2)/(spread*spread), mostEvidence)))
	for rate := lowest; rate <= traffic.Full; rate++ {
		l.belief[rate] *= odds
	}
	total := l.sends(traffic.Eighth)
	for rate := range l.belief {
		l.belief[rate] /= total
	}
}

// land moves the oldest command from those in flight into the level.
func (l *innerLoop) land() {
	c := l.inFlight[l.oldest]
	l.oldest, l.held = (l.oldest+1)%len(l.inFlight), l.held-1
	l.pending[c.lowest] -= int(c.step)
	l.ebNt = max(l.ebNt*fromDB(float64(c.step)*l.sends(c.lowest)), leastEbNt)
}

// steer returns the bit that brings the level towards the set point. A bit
// matters only at the rates at which it is obeyed, so those alone are weighed.
func (l *innerLoop) steer(lowest traffic.Rate, setPointDB float64) forward.PowerCommand {
	levelDB, obeyed := toDB(l.ebNt), l.sends(lowest)
	for rate := traffic.Eighth; rate <= traffic.Full; rate++ {
		levelDB += float64(l.pending[rate]) * l.sends(max(rate, lowest)) / obeyed
	}
	if levelDB < setPointDB {
		return forward.Raise
	}
	return forward.Lower
}

// blind returns the bit for a handset that is not heard. There is no command to
// hold, so the bits alternate among those of each lowest rate, and cancel at any rate.
func (l *innerLoop) blind(lowest traffic.Rate) forward.PowerCommand {
	l.blinds++
	if l.raised[lowest] = !l.raised[lowest]; l.raised[lowest] {
		return forward.Raise
	}
	if lowest == traffic.Eighth && l.blinds >= blindClimbGroups {
		l.blinds = 0
		return forward.Raise
	}
	return forward.Lower
}

// record notes a bit that is being sent.
func (l *innerLoop) record(c command) {
	if l.held == len(l.inFlight) {
		l.land()
	}
	l.inFlight[(l.oldest+l.held)%len(l.inFlight)] = c
	l.held++
	l.pending[c.lowest] += int(c.step)
}
