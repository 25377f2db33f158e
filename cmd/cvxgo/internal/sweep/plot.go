package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/internal/nearest"
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = [...]color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

// curve is the optimal points along one axis of the grid, with the others fixed.
type curve struct {
	name   string
	points plotter.XYs
}

// Plot draws y against x in a format such as "svg". Each is a varied param, a
// scalar of the result or "objective". An empty x is the first varied param, and an
// empty y the objective, or money for plans.
func (t *Table) Plot(w io.Writer, format, x, y string) error {
	x, y = cmp.Or(x, t.Grid[0].Name), cmp.Or(y, t.defaultY())
	curves, err := t.curves(x, y)
	if err != nil {
		return err
	}
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = t.axisLabel(x), t.axisLabel(y)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	for i, c := range curves {
		line, dots, err := plotter.NewLinePoints(c.points)
		if err != nil {
			return err
		}
		line.Color, line.Width = palette[i%len(palette)], 1.5
		line.Dashes = [][]vg.Length{nil, {6, 3}, {2, 2}}[i/len(palette)%3]
		dots.Color, dots.Shape, dots.Radius = line.Color, draw.CircleGlyph{}, vg.Length(min(2.5, 150/float64(len(c.points))))
		if p.Add(line, dots); c.name != "" && len(curves) <= 3*len(palette) {
			p.Legend.Add(report.Plain(c.name), line)
		}
	}
	t.dressAxis(&p.X, x)
	t.dressAxis(&p.Y, y)
	return render(w, p, format, curves)
}

// render sets the legend beside the plot, where it hides no curve.
func render(w io.Writer, p *plot.Plot, format string, curves []curve) error {
	const width, height, margin = 520, 360, 12
	legend := p.Legend
	p.Legend = plot.NewLegend()
	legend.Top, legend.Left, legend.TextStyle.Font.Variant, legend.TextStyle.Font.Size = true, true, "Sans", 10
	legend.Padding = 4
	var beside vg.Length
	if curves[0].name != "" {
		beside = legend.Rectangle(draw.Canvas{}).Size().X + margin
	}
	target, err := draw.NewFormattedCanvas(width+beside, height, format)
	if err != nil {
		return err
	}
	canvas := draw.New(target)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	p.Draw(draw.Crop(canvas, margin, -margin-beside, margin, -margin))
	legend.Draw(draw.Crop(canvas, width, 0, margin, -margin))
	_, err = target.WriteTo(w)
	return err
}

func (t *Table) axisNamed(name string) int {
	return slices.IndexFunc(t.Grid, func(a Axis) bool { return a.Name == name })
}

// dressAxis names the values that are not numbers, and takes logarithms of a wide range.
func (t *Table) dressAxis(axis *plot.Axis, name string) {
	axis.Label.TextStyle.Font.Variant, axis.Tick.Label.Font.Variant = "Sans", "Sans"
	axis.Tick.Marker = plot.TickerFunc(roundTicks)
	k := t.axisNamed(name)
	if k < 0 {
		return
	}
	values := t.Grid[k].Values
	if values[0].Text != "" {
		ticks := make(plot.ConstantTicks, len(values))
		for i, s := range values {
			ticks[i] = plot.Tick{Value: float64(i), Label: report.Plain(s.Text)}
		}
		axis.Tick.Marker = ticks
	} else if middle := float64(values[len(values)/2].Number); axis.Min > 0 && axis.Max >= 100*axis.Min && middle < axis.Max/5 {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
	}
}

// roundTicks puts four to nine labels at multiples of 1, 2 or 5 times a power of ten.
func roundTicks(from, to float64) []plot.Tick {
	const most = 9
	step := math.Pow(10, math.Floor(math.Log10((to-from)/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (to-from)/step > most {
			step *= factor
		}
	}
	var ticks []plot.Tick
	for k := range most + 1 {
		if v := (math.Ceil(from/step) + float64(k)) * step; v <= to {
			ticks = append(ticks, plot.Tick{Value: v, Label: report.Rounded(v, 12)})
		}
	}
	return ticks
}

// coordinate returns a function that reads the named number off a point.
func (t *Table) coordinate(name string) (func(batch.Item[Point]) float64, error) {
	names := t.scalarNames()
	switch k := t.axisNamed(name); {
	case k >= 0:
		return func(p batch.Item[Point]) float64 {
			i := t.Grid.Position(p.Index)[k]
			if s := t.Grid[k].Values[i]; s.Text == "" {
				return float64(s.Number)
			}
			return float64(i)
		}, nil
	case slices.Contains(names, name):
		return func(p batch.Item[Point]) float64 { return p.Value.value(name) }, nil
	case name == "objective":
		return func(p batch.Item[Point]) float64 { return p.Value.objective() }, nil
	}
	names = append(names, "objective")
	for _, axis := range t.Grid {
		names = append(names, axis.Name)
	}
	if match, ok := nearest.Match(name, names); ok {
		return nil, fmt.Errorf("the sweep has no column %q; did you mean %q?", name, match)
	}
	return nil, fmt.Errorf("the sweep has no column %q; it has %s", name, strings.Join(names, ", "))
}

func (t *Table) curves(x, y string) ([]curve, error) {
	xOf, xErr := t.coordinate(x)
	yOf, yErr := t.coordinate(y)
	if err := errors.Join(xErr, yErr); err != nil {
		return nil, err
	}
	along := t.axisNamed(x)
	var curves []curve
	index := map[string]int{}
	for _, p := range t.Points {
		at := plotter.XY{X: xOf(p), Y: yOf(p)}
		if p.Value.Status != report.StatusOptimal || !(math.Abs(at.X)+math.Abs(at.Y) < 1e300) {
			continue
		}
		name := t.curveName(p.Index, max(along, 0))
		if _, ok := index[name]; !ok {
			index[name], curves = len(curves), append(curves, curve{name: name})
		}
		curves[index[name]].points = append(curves[index[name]].points, at)
	}
	if curves == nil {
		return nil, errors.New("no point is optimal with finite values, so there is nothing to plot")
	}
	for _, c := range curves {
		if along >= 0 {
			slices.SortStableFunc(c.points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
		}
	}
	return curves, nil
}

func (t *Table) curveName(point, along int) string {
	var parts []string
	for k, i := range t.Grid.Position(point) {
		if s := t.Grid[k].Values[i]; k != along {
			parts = append(parts, t.Grid[k].Name+" = "+cmp.Or(s.Text, report.Rounded(float64(s.Number), 9)))
		}
	}
	return strings.Join(parts, ", ")
}
