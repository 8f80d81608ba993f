package capacity

import (
	"fmt"
	"math"

	"github.com/cdma1x/cdma1x/internal/virtual"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Tally counts the frames sent in one direction.
type Tally struct {
	Frames int
	Errors int // erased, changed, or never reported
	Wrong  int // of those, the ones that passed for good
	Full   int // sent at full rate
}

// FER returns the frame error rate.
func (t Tally) FER() float64 { return float64(t.Errors) / float64(t.Frames) }

func (t *Tally) add(other Tally) {
	*t = Tally{t.Frames + other.Frames, t.Errors + other.Errors, t.Wrong + other.Wrong, t.Full + other.Full}
}

// Call is what one call did, or all of them.
type Call struct {
	Forward, Reverse Tally
	// The reverse link's frames as the station measured them: their mean level,
	// their mean set point, and the RMS of the difference.
	EbNtDB, SetPointDB, ErrorDB float64
}

// Result is what a cell did while it was measured.
type Result struct {
	Call
	Calls []Call
	// NoiseRiseDB is all the power received in the band against the noise alone.
	NoiseRiseDB float64
	// ForwardLoad is the mean power sent, against a full load.
	ForwardLoad float64
}

// WorstFER returns the highest reverse frame error rate of any call.
func (r Result) WorstFER() (worst float64) {
	for _, call := range r.Calls {
		worst = max(worst, call.Reverse.FER())
	}
	return worst
}

func (r Result) String() string {
	return fmt.Sprintf("calls %d, %.0f%% at full rate: reverse FER %.2f%% of %d (worst call %.1f%%, %d undetected), "+
		"Eb/Nt %.1f dB for a set point of %.1f (RMS error %.1f), noise rise %.1f dB; forward FER %.2f%%, load %.2f",
		len(r.Calls), 100*float64(r.Reverse.Full)/float64(r.Reverse.Frames), 100*r.Reverse.FER(), r.Reverse.Frames, 100*r.WorstFER(), r.Reverse.Wrong,
		r.EbNtDB, r.SetPointDB, r.ErrorDB, r.NoiseRiseDB, 100*r.Forward.FER(), r.ForwardLoad)
}

// Run connects the calls, gives them a second to settle, and measures them for span.
func Run(config Config, span systime.Chips) (Result, error) {
	cell, err := New(config)
	if err == nil {
		err = cell.Connect()
	}
	if err == nil {
		err = cell.Advance(systime.Second)
	}
	if err != nil {
		return Result{}, err
	}
	return cell.Measure(span)
}

// Measure lets span pass, and judges each frame that is sent in it.
func (c *Cell) Measure(span systime.Chips) (Result, error) {
	const reportedWithin = 2 * systime.Frame
	from := c.Station.Now()
	c.sent, c.received = meter{}, meter{}
	if err := c.Advance(span + reportedWithin); err != nil {
		return Result{}, err
	}
	const bandNoise = virtual.NoisePower / systime.SamplesPerChip
	r := Result{
		NoiseRiseDB: 10 * math.Log10(1+(c.received.energy/c.received.samples-virtual.NoisePower)/bandNoise),
		ForwardLoad: c.sent.energy / c.sent.samples / (amplitude * amplitude),
	}
	share := 1 / float64(len(c.calls))
	for _, k := range c.calls {
		call := k.result(from, from+span)
		r.Calls = append(r.Calls, call)
		r.Forward.add(call.Forward)
		r.Reverse.add(call.Reverse)
		r.EbNtDB += share * call.EbNtDB
		r.SetPointDB += share * call.SetPointDB
		r.ErrorDB += share * call.ErrorDB * call.ErrorDB
	}
	r.ErrorDB = math.Sqrt(r.ErrorDB)
	return r, nil
}
