// Package curve measures the receivers' sensitivity from samples, with real
// acquisition and one antenna, and works out what ideal receivers would do.
package curve

import (
	"context"
	"fmt"
	"math"

	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

// Point counts the probes or frames sent at one Eb/N0.
type Point struct {
	EbN0dB float64 `json:"ebn0_db"`
	Sent   int     `json:"sent"`
	Errors int     `json:"errors"`
	Wrong  int     `json:"wrong"` // of the errors, those that passed for good
}

// ErrorRate returns the share that was lost or wrong.
func (p Point) ErrorRate() float64 { return float64(p.Errors) / float64(p.Sent) }

// Points run from the lowest Eb/N0 up.
type Points []Point

// Crossing returns the Eb/N0 from which the error rate stays at or under a rate,
// between the two points that straddle it. A point with no errors counts as having half of one.
func (points Points) Crossing(rate float64) (ebN0dB float64, found bool) {
	level := func(p Point) float64 { return math.Log(max(float64(p.Errors), 0.5) / float64(p.Sent) / rate) }
	n := len(points) - 1
	for n >= 0 && level(points[n]) <= 0 {
		n--
	}
	if n < 0 || n == len(points)-1 {
		return 0, false
	}
	above, below := points[n], points[n+1]
	return above.EbN0dB + (below.EbN0dB-above.EbN0dB)*level(above)/(level(above)-level(below)), true
}

// Curve is one receiver on one kind of channel.
type Curve struct {
	Name string `json:"name"`
	// Goal is the error rate at which receivers are compared.
	Goal     float64 `json:"goal"`
	Receiver Points  `json:"receiver"`
	// Textbook and Limit are those of [idealLink].
	Textbook Points `json:"textbook,omitempty"`
	Limit    Points `json:"limit,omitempty"`
}

// way is a kind of channel.
type way struct {
	name  string
	paths []channel.Path
	kmh   float64
}

func ways() []way {
	all := []way{{name: "white", paths: uplink.ThreePaths[:1]}}
	for _, w := range []way{{name: "1-path", paths: uplink.ThreePaths[:1]}, {name: "3-paths", paths: uplink.ThreePaths}} {
		for _, kmh := range []float64{3, 30, 100} {
			all = append(all, way{fmt.Sprintf("%s-%gkmh", w.name, kmh), w.paths, kmh})
		}
	}
	return all
}

// link is a kind of transmission.
type link struct {
	name    string
	rc      traffic.RC // 0 for access probes
	rates   []traffic.Rate
	whiteDB []float64
	ideal   *format // nil for a link that is extra, and measured only in white noise
}

// Jobs lists the curves. None is timed, and a seed fixes each, so they may run side by side.
func Jobs() (jobs []job.Job[Curve]) {
	slower := []traffic.Rate{traffic.Eighth, traffic.Quarter, traffic.Half}
	for _, l := range []link{
		{"access", 0, nil, []float64{1.5, 2, 2.5, 3, 3.5, 4}, &accessFormat},
		{"rc1", traffic.RC1, uplink.FullRate, []float64{2, 2.5, 3, 3.5, 4}, &rc1Format},
		{"rc3", traffic.RC3, uplink.FullRate, []float64{2.5, 3, 3.5, 4, 4.3}, &rc3Format},
		{"rc2", traffic.RC2, uplink.FullRate, []float64{2, 2.5, 3, 3.5}, nil},
		{"rc1-slower", traffic.RC1, slower, []float64{3, 3.5, 4, 4.5}, nil},
		{"rc2-slower", traffic.RC2, slower, []float64{2.5, 3, 3.5, 4}, nil},
		{"rc3-slower", traffic.RC3, slower, []float64{3.5, 4, 4.5, 5}, nil},
	} {
		for _, w := range ways() {
			if l.ideal != nil || w.kmh == 0 {
				name := "sensitivity/" + l.name + "/" + w.name
				jobs = append(jobs, job.Job[Curve]{Name: name, Extra: l.ideal == nil, Run: func(ctx context.Context, effort job.Effort) (Curve, error) {
					return l.curve(ctx, effort, name, w), ctx.Err()
				}})
			}
		}
	}
	return jobs
}

// Probes go in batches, and frames in calls. Calls in fading are short, for more of them meet more fades.
const batchProbes, callFrames, fadingCallFrames = 20, 100, 25

// batches returns how many batches or calls make a point.
func (l link) batches(effort job.Effort, w way) int {
	switch {
	case l.rc == 0 && w.kmh == 0:
		return effort.Choose(3, 40)
	case l.rc == 0:
		return effort.Choose(2, 15)
	case w.kmh != 0:
		return effort.Choose(6, 70)
	case l.ideal == nil:
		return effort.Choose(4, 25)
	}
	return effort.Choose(4, 50)
}

func (l link) curve(ctx context.Context, effort job.Effort, name string, w way) Curve {
	c, batches := Curve{Name: name, Goal: 0.01}, l.batches(effort, w)
	if l.rc == 0 {
		c.Goal = 0.1
	}
	measure := func(ebN0dB float64) Point {
		var t uplink.Tally
		for n := 0; n < batches && ctx.Err() == nil; n++ {
			t = t.Plus(l.send(uint64(1000+n), w, ebN0dB))
		}
		return Point{ebN0dB, t.Sent, t.Lost + t.Wrong, t.Wrong}
	}
	idealStepDB := 0.5
	if w.kmh == 0 {
		for _, ebN0dB := range l.whiteDB {
			c.Receiver = append(c.Receiver, measure(ebN0dB))
		}
	} else {
		idealStepDB = 2
		c.Receiver = sweep(3, float64(effort.Choose(4, 2)), c.Goal, measure)
	}
	if l.ideal != nil {
		ideal, trials := newIdealLink(l.ideal, w), effort.Choose(10, 100)*int(1/c.Goal)
		from := func(firstDB float64, lost func(ebN0 float64) bool) Points {
			return sweep(firstDB, idealStepDB, c.Goal/2, func(ebN0dB float64) Point { return ideal.point(ctx, ebN0dB, trials, lost) })
		}
		c.Textbook, c.Limit = from(2, ideal.textbookLoses), from(-2, ideal.limitLoses)
	}
	return c
}

// sweep raises Eb/N0 until the error rate is under a goal.
func sweep(firstDB, stepDB, goal float64, measure func(ebN0dB float64) Point) (points Points) {
	const lastDB = 31
	for ebN0dB := firstDB; ebN0dB <= lastDB; ebN0dB += stepDB {
		if points = append(points, measure(ebN0dB)); !(points[len(points)-1].ErrorRate() > goal) {
			break
		}
	}
	return points
}

func (l link) send(seed uint64, w way, ebN0dB float64) uplink.Tally {
	dopplerHz := uplink.DopplerHz(w.kmh)
	if l.rc == 0 {
		return uplink.SendProbes(uplink.NewListener(access.DefaultWindowChips), seed, batchProbes, uplink.Some(1, ebN0dB, w.paths, dopplerHz))
	}
	call := uplink.Call{RC: l.rc, EbN0dB: ebN0dB, Rates: l.rates, Air: channel.Config{Paths: w.paths, DopplerHz: dopplerHz}, Patient: w.kmh != 0}
	if w.kmh != 0 {
		return uplink.SendFrames(seed, call, 1, fadingCallFrames)
	}
	return uplink.SendFrames(seed, call, 1, callFrames)
}
