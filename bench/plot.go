package bench

import (
	"image/color"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/cdma1x/cdma1x/bench/internal/curve"
)

// inks stay apart for those who are blind to red or green.
var inks = []color.Color{color.RGBA{0, 114, 178, 255}, color.RGBA{213, 94, 0, 255}, color.RGBA{0, 158, 115, 255}}

// WritePlots draws the curves that have bounds as SVG files in a folder, which it
// makes if need be: one for each link in white noise, one path and three. It returns their paths.
func (r *Report) WritePlots(folder string) (paths []string, err error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	var names []string
	families := map[string][]curve.Curve{}
	for _, c := range r.results.Curves {
		if name, _ := family(c); c.Textbook != nil {
			if families[name] = append(families[name], c); len(families[name]) == 1 {
				names = append(names, name)
			}
		}
	}
	for _, name := range names {
		p, err := drawCurves(name, families[name])
		if err != nil {
			return paths, err
		}
		file := filepath.Join(folder, strings.ReplaceAll(name, "/", "-")+".svg")
		if err := save(p, file); err != nil {
			return paths, err
		}
		paths = append(paths, file)
	}
	return paths, nil
}

func save(p *plot.Plot, file string) error {
	const margin = 6
	canvas := vgsvg.New(10*vg.Centimeter, 8*vg.Centimeter)
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	p.Draw(draw.Crop(whole, margin, -margin, margin, -margin))
	var text strings.Builder
	if _, err := canvas.WriteTo(&text); err != nil {
		return err
	}
	// Times has the same widths, for a viewer who lacks the font.
	svg := strings.ReplaceAll(text.String(), "font-family:Liberation Serif", "font-family:Liberation Serif,Times,serif")
	return os.WriteFile(file, []byte(svg), 0o666)
}

// family splits a name such as sensitivity/rc1/1-path-30kmh into rc1/1-path and 30 km/h.
func family(c curve.Curve) (name, member string) {
	name = strings.TrimPrefix(c.Name, "sensitivity/")
	if rest, fading := strings.CutSuffix(name, "kmh"); fading {
		cut := strings.LastIndex(rest, "-")
		return rest[:cut], rest[cut+1:] + " km/h"
	}
	return name, "receiver"
}

func drawCurves(name string, curves []curve.Curve) (*plot.Plot, error) {
	dashed, dotted := []vg.Length{4, 2}, []vg.Length{1, 2}
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = name, "Eb/N0, dB", "Frame errors"
	if path.Dir(name) == "access" {
		p.Y.Label.Text = "Probes lost"
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{225}, color.Gray{225}
	p.Add(grid)
	least := curves[0].Goal / 10
	for n, c := range curves {
		for _, series := range []struct {
			points curve.Points
			dashes []vg.Length
		}{{c.Limit, dotted}, {c.Textbook, dashed}, {c.Receiver, nil}} {
			// A logarithmic scale has no place for a point with no errors.
			var xys plotter.XYs
			for _, point := range series.points {
				if point.Errors > 0 {
					xys = append(xys, plotter.XY{X: point.EbN0dB, Y: point.ErrorRate()})
				}
			}
			if len(xys) == 0 {
				continue
			}
			line, marks, err := plotter.NewLinePoints(xys)
			if err != nil {
				return nil, err
			}
			line.Color, line.Dashes = inks[n%len(inks)], series.dashes
			if p.Add(line); series.dashes == nil {
				line.Width, marks.Color, marks.Shape, marks.Radius = 1.5, line.Color, draw.BoxGlyph{}, 1.7
				_, member := family(c)
				p.Add(marks)
				p.Legend.Add(member, line, marks)
			}
		}
	}
	for _, key := range []struct {
		name   string
		dashes []vg.Length
	}{{"textbook", dashed}, {"limit", dotted}} {
		p.Legend.Add(key.name, &plotter.Line{LineStyle: draw.LineStyle{Color: color.Gray{80}, Width: 1, Dashes: key.dashes}})
	}
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs = true, true, 5.8*vg.Centimeter
	p.Legend.TextStyle.Font.Size, p.Legend.ThumbnailWidth, p.Legend.Padding = 8, 14, 2
	p.X.Max += 0.35 * (p.X.Max - p.X.Min) // room for the legend
	ticks := []plot.Tick{{Value: 1, Label: "100%"}, {Value: 0.1, Label: "10%"}, {Value: 0.01, Label: "1%"}, {Value: 0.001, Label: "0.1%"}}
	ticks = slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < 0.99*least })
	p.Y.Scale, p.Y.Min, p.Y.Max, p.Y.Tick.Marker = plot.LogScale{}, ticks[len(ticks)-1].Value, 1, plot.ConstantTicks(ticks)
	return p, nil
}
