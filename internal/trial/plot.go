package trial

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cdma1x/cdma1x/internal/api"
)

// The area inside a plot's axes, in the units of its viewBox in report.html.
const (
	plotLeft, plotRight = 44, 590
	plotTop, plotBottom = 10, 170
	maxPlotPoints       = 600 // of a curve
	colours             = 6   // in report.css
)

// plot is a quantity against the trial's time.
type plot struct {
	Title          string
	XTicks, YTicks []tick
	Curves         []curve
	Legend         []curve
}

type tick struct{ At, Label string }

// curve is a line through its points or, if it is Dots, a dot at each.
type curve struct {
	Name, Class string
	Dots        bool
	Path        string

	points [][2]float64
}

func plotsOf(r *record, seconds float64) (plots []plot) {
	var levels, gains, errors []curve
	for i, m := range r.cast {
		colour := fmt.Sprint("c", i%colours)
		probes := curve{Name: m.name + ", probes", Class: colour + " dots", Dots: true}
		for _, h := range r.happenings {
			if level, measured := h.Values["ebn0_db"]; measured && h.handset == m.name {
				probes.points = append(probes.points, [2]float64{r.seconds(h.TimeChips), level})
			}
		}
		levels = append(levels, probes)
		for _, t := range r.traces {
			if t.handset != m.name {
				continue
			}
			line := func(name, style string, value func(api.Reading) float64) curve {
				c := curve{Name: m.name + name, Class: colour + style}
				for _, reading := range t.readings {
					c.points = append(c.points, [2]float64{r.seconds(reading.TimeChips), value(reading)})
				}
				return c
			}
			levels = append(levels,
				line(", traffic", "", func(x api.Reading) float64 { return x.EbN0DB }),
				line(", set point", " dashed", func(x api.Reading) float64 { return x.SetPointDB }))
			if slices.ContainsFunc(t.readings, func(x api.Reading) bool { return x.ForwardGainDB != 0 }) {
				gains = append(gains, line("", "", func(x api.Reading) float64 { return x.ForwardGainDB }))
			}
			errors = append(errors,
				line(", reverse", "", func(x api.Reading) float64 { return float64(x.Reverse.Errors) }),
				line(", forward", " dashed", func(x api.Reading) float64 { return float64(x.Forward.Errors) }))
		}
	}
	for _, p := range []plot{
		newPlot("Reverse Eb/N0, dB", levels, seconds), newPlot("Forward power added for reported errors, dB", gains, seconds), newPlot("Bad frames so far in each call", errors, seconds),
	} {
		if len(p.Curves) > 0 {
			plots = append(plots, p)
		}
	}
	return plots
}

func newPlot(title string, curves []curve, seconds float64) plot {
	low, high := math.Inf(1), math.Inf(-1)
	for _, c := range curves {
		for _, point := range c.points {
			low, high = min(low, point[1]), max(high, point[1])
		}
	}
	p := plot{Title: title}
	if low > high {
		return p
	}
	const leastSpan = 4 // so that noise does not fill the plot, and counts get whole ticks
	if spare := leastSpan - (high - low); spare > 0 && low == 0 {
		high += spare
	} else if spare > 0 {
		low, high = low-spare/2, high+spare/2
	}
	x, y := newAxis(0, max(seconds, 1), plotLeft, plotRight), newAxis(low, high, plotBottom, plotTop)
	p.XTicks, p.YTicks = x.ticks(" s"), y.ticks("")
	named := map[string]bool{}
	for _, c := range curves {
		if len(c.points) == 0 {
			continue
		}
		var path strings.Builder
		for i := 0; i < len(c.points); i += 1 + len(c.points)/maxPlotPoints {
			if at := x.place(c.points[i][0]) + " " + y.place(c.points[i][1]); c.Dots || i == 0 {
				path.WriteString("M" + at + "h0")
			} else {
				path.WriteString("L" + at)
			}
		}
		c.Path = path.String()
		if p.Curves = append(p.Curves, c); !named[c.Name] {
			named[c.Name], p.Legend = true, append(p.Legend, c)
		}
	}
	return p
}

// axis runs between round numbers, a step apart.
type axis struct{ low, high, step, from, to float64 }

func newAxis(low, high, from, to float64) axis {
	const mostSteps = 7
	step := math.Pow(10, math.Floor(math.Log10((high-low)/mostSteps)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > mostSteps {
			step *= factor
		}
	}
	return axis{math.Floor(low/step) * step, math.Ceil(high/step) * step, step, from, to}
}

func (a axis) place(value float64) string {
	return strconv.FormatFloat(a.from+(a.to-a.from)*(value-a.low)/(a.high-a.low), 'f', 1, 64)
}

func (a axis) ticks(unit string) (ticks []tick) {
	for i := range int(math.Round((a.high-a.low)/a.step)) + 1 {
		value := a.low + float64(i)*a.step
		ticks = append(ticks, tick{a.place(value), fmt.Sprintf("%.6g%s", value, unit)})
	}
	return ticks
}
