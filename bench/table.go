package bench

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/cdma1x/cdma1x/bench/internal/curve"
)

// WriteTable writes the report for people.
func (r *Report) WriteTable(w io.Writer) error {
	var text strings.Builder
	m := r.results.Machine
	fmt.Fprintf(&text, "%s, %d cores, %s/%s, %s, %s\n", m.CPU, m.Cores, m.OS, m.Arch, m.Go, m.ISA)
	for _, t := range []table{r.results.kernelTable(), r.results.loadTable(), r.results.heldTable(), r.results.curveTable(), r.results.targetTable()} {
		if len(t) > 1 {
			text.WriteString("\n" + t.String())
		}
	}
	if len(r.results.Curves) > 0 && !r.results.Thorough {
		text.WriteString("\nA quick run meets few fades, so its Eb/N0 in fading may be several dB off.\n")
	}
	if slices.ContainsFunc(r.results.Targets, func(o outcome) bool { return o.Verdict == needsPeers }) {
		text.WriteString("\nThe peers are not in this build: \"make bench\" adds them.\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// table has its headings first.
type table [][]string

func (t table) String() string {
	var aligned, text strings.Builder
	writer := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range t {
		fmt.Fprintln(writer, strings.Join(row, "\t"))
	}
	_ = writer.Flush() // a Builder cannot fail
	for line := range strings.Lines(aligned.String()) {
		text.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return text.String()
}

// figure gives three significant digits, and no exponent.
func figure(x float64) string {
	if x == 0 {
		return "0"
	}
	return fmt.Sprintf("%.*f", max(2-int(math.Floor(math.Log10(x))), 0), x)
}

func percent(share float64) string { return figure(100*share) + "%" }

func duration(ns float64) string {
	if ns >= 1000 {
		return figure(ns/1000) + " µs"
	}
	return figure(ns) + " ns"
}

func (r *results) kernelTable() table {
	t := table{{"KERNEL", "EACH", "BY", "TIME", "AGAINST " + strings.ToUpper(r.Machine.ISA), "NOTES"}}
	for _, k := range r.Kernels {
		ours, _ := k.Find(r.Machine.ISA)
		name, unit := k.Name, k.Unit
		for _, timing := range k.Timings {
			notes := timing.Note
			if timing.Frames > 0 {
				notes = strings.TrimSuffix(fmt.Sprintf("lost %d of %d frames; %s", timing.FrameErrors, timing.Frames, notes), "; ")
			}
			t = append(t, []string{name, unit, timing.Name, duration(timing.Nanoseconds), figure(timing.Nanoseconds / ours.Nanoseconds), notes})
			name, unit = "", ""
		}
	}
	return t
}

func (r *results) loadTable() table {
	t := table{{"LOAD", "OF REAL TIME", "LONGEST BLOCK", "DECODED", "MEMORY", "ALLOCATIONS"}}
	for _, l := range r.Loads {
		row := []string{l.Name, percent(l.CoreShare), "", fmt.Sprintf("%d of %d", l.Decoded, l.Sent), "", ""}
		if l.BlockMs != 0 {
			row[2] = fmt.Sprintf("%.1f of %g ms", l.LongestMs, l.BlockMs)
		}
		if m := l.Memory; m != nil {
			row[4], row[5] = fmt.Sprintf("%.0f MB", m.HeapMB), figure(m.AllocationsPerFrame)+" a frame"
		}
		t = append(t, row)
	}
	return t
}

func (r *results) heldTable() table {
	t := table{{"CALLS", "FRAMES", "REVERSE ERRORS", "WORST CALL", "FORWARD ERRORS", "EB/NT", "NOISE RISE"}}
	for _, h := range r.Held {
		share := func(errors int) string { return percent(float64(errors) / float64(h.Frames)) }
		t = append(t, []string{
			h.Name, fmt.Sprint(h.Frames), share(h.ReverseErrors), percent(h.WorstErrorRate), share(h.ForwardErrors),
			fmt.Sprintf("%.1f dB", h.EbNtDB), fmt.Sprintf("%.1f dB", h.NoiseRiseDB),
		})
	}
	return t
}

func (r *results) curveTable() table {
	t := table{{"EB/N0 NEEDED", "FOR ERRORS OF", "RECEIVER", "TEXTBOOK", "LIMIT", "SENT AT A POINT"}}
	for _, c := range r.Curves {
		needed := func(points curve.Points) string {
			if ebN0dB, found := points.Crossing(c.Goal); found {
				return fmt.Sprintf("%.1f dB", ebN0dB)
			}
			if len(points) == 0 {
				return ""
			}
			if last := points[len(points)-1]; last.ErrorRate() > c.Goal {
				return fmt.Sprintf("over %g dB", last.EbN0dB)
			}
			return fmt.Sprintf("under %g dB", points[0].EbN0dB)
		}
		t = append(t, []string{c.Name, fmt.Sprintf("%g%%", 100*c.Goal), needed(c.Receiver), needed(c.Textbook), needed(c.Limit), fmt.Sprint(c.Receiver[0].Sent)})
	}
	return t
}

func (r *results) targetTable() table {
	t := table{{"MEASURE", "TARGET", "MEASURED", "VERDICT"}}
	for _, o := range r.Targets {
		if o.Verdict != notRun {
			t = append(t, []string{o.Name, o.Target, o.Measured, string(o.Verdict)})
		}
	}
	return t
}
