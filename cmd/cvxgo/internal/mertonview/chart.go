package mertonview

import (
	"bytes"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// palette starts with Okabe and Ito's, which colour-blind readers can tell apart.
var palette = [...]color.NRGBA{
	{0, 114, 178, 255}, {230, 159, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{213, 94, 0, 255}, {86, 180, 233, 255}, {140, 148, 158, 255}, {240, 228, 66, 255},
	{92, 62, 140, 255}, {140, 90, 50, 255},
}

var ink = color.NRGBA{29, 37, 48, 255}

// colour is that of the series at a position. Pooled assets recede.
func (c chart) colour(position int, s series) color.NRGBA {
	switch s.name {
	case otherLong:
		return color.NRGBA{205, 214, 224, 255}
	case otherShort:
		return color.NRGBA{232, 214, 205, 255}
	}
	like := func(s series) int {
		return slices.IndexFunc(c.colouredLike, func(other series) bool { return other.name == s.name })
	}
	if c.colouredLike != nil && !slices.ContainsFunc(c.stack, func(s series) bool { return like(s) < 0 }) {
		position = like(s)
	}
	return palette[position]
}

// chart draws values by age. Only numbers go into its SVG: the names of the series,
// which may be a user's text, are in the page's legend.
type chart struct {
	Title, Note string

	ages  []float64
	lines []series
	// stack is drawn as areas, with negative values below the axis.
	stack    []series
	inShares bool
	// colouredLike is another chart's stack, whose colours the same names keep here.
	colouredLike []series
	// total, if it has values, is a line over the stack.
	total series
	// steps holds each value through its period, as befits a flow.
	steps bool
	// fan, if any, is drawn in the colour of the first line, which is its median.
	fan *spread
	// top, unless 0, is the least upper end of the axis.
	top float64
}

type key struct {
	Name   string
	Colour template.CSS
}

// IsStack is for the page's template, which names the areas even if there is only one.
func (c chart) IsStack() bool { return c.stack != nil }

// Legend is for the page's template.
func (c chart) Legend() []key {
	var keys []key
	add := func(name string, colour color.NRGBA) {
		keys = append(keys, key{name, template.CSS(fmt.Sprintf("#%02x%02x%02x%02x", colour.R, colour.G, colour.B, colour.A))})
	}
	for i, s := range slices.Concat(c.lines, c.stack) {
		add(s.name, c.colour(i, s))
	}
	if c.total.values != nil {
		add(c.total.name, ink)
	}
	if c.fan != nil {
		add("middle half", faded(innerBand+outerBand))
		add("5th to 95th percentile", faded(outerBand))
	}
	return keys
}

// The opacities of a fan's bands, out of 255.
const outerBand, innerBand = 40, 60

func faded(opacity uint8) color.NRGBA {
	colour := palette[0]
	colour.A = opacity
	return colour
}

// SVG is for the page's template.
func (c chart) SVG() (template.HTML, error) {
	p := c.axes()
	if c.fan != nil {
		p.Add(area(c.points(c.fan.P5), c.points(c.fan.P95), faded(outerBand)), area(c.points(c.fan.P25), c.points(c.fan.P75), faded(innerBand)))
	}
	c.addStack(p)
	for i, s := range slices.Backward(c.lines) {
		p.Add(&plotter.Line{XYs: c.points(s.values), LineStyle: draw.LineStyle{Color: palette[i], Width: 1.8}})
	}
	if c.total.values != nil {
		p.Add(&plotter.Line{XYs: c.points(c.total.values), LineStyle: draw.LineStyle{Color: ink, Width: 1.8}})
	}
	c.frame(p)
	// At this size the labels can still be read on a phone.
	const width, height = 340, 210
	canvas := vgsvg.New(width, height)
	p.Draw(draw.Crop(draw.New(canvas), 0, -6, 0, -4))
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return "", err
	}
	// A page needs neither the XML prologue nor the namespaces.
	_, body, _ := bytes.Cut(out.Bytes(), []byte("<g "))
	return template.HTML(fmt.Sprintf(`<svg viewBox="0 0 %d %d" aria-hidden="true"><g %s`, width, height, body)), nil
}

func (c chart) axes() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Label.Text = "age"
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Tick.Label.Font.Variant, axis.Tick.Label.Font.Size, axis.Tick.Label.Color = "Sans", 10, color.Gray{Y: 90}
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = axis.Tick.Label.Font, axis.Tick.Label.Color
		axis.Width, axis.Tick.Width, axis.Tick.Length, axis.Padding = 0, 0, 0, 5
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks(years), roundTicks(brief)
	if c.inShares {
		p.Y.Tick.Marker = roundTicks(func(share float64) string { return fixed(100*share, 0) + "%" })
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 200}
	p.Add(grid)
	return p
}

// frame makes the axes take in zero and the whole life, and draws the line at zero.
func (c chart) frame(p *plot.Plot) {
	first, last := c.ages[0], c.ages[len(c.ages)-1]
	p.Add(&plotter.Line{XYs: plotter.XYs{{X: first}, {X: last}}, LineStyle: draw.LineStyle{Color: color.Gray{Y: 90}, Width: 0.7}})
	if p.Y.Max = max(p.Y.Max, c.top); p.Y.Max == p.Y.Min {
		p.Y.Max++
	}
	step := roundStep(p.Y.Min, p.Y.Max)
	p.Y.Min, p.Y.Max = min(p.Y.Min, step*math.Floor(p.Y.Min/step+0.5)), step*math.Ceil(p.Y.Max/step-1e-3)
}

// points joins values at the starts of periods. A flow, which has no entry for the
// end, is held through the last period.
func (c chart) points(values []float64) plotter.XYs {
	var points plotter.XYs
	for k, age := range c.ages {
		if c.steps && k > 0 {
			points = append(points, plotter.XY{X: age, Y: points[len(points)-1].Y})
		}
		point := plotter.XY{X: age}
		if v := values[min(k, len(values)-1)]; math.Abs(v) < math.Inf(1) {
			point.Y = v
		}
		points = append(points, point)
	}
	return points
}

func (c chart) addStack(p *plot.Plot) {
	for _, sign := range []float64{1, -1} {
		level := make([]float64, len(c.ages)-1)
		for i, s := range c.stack {
			below := c.points(level)
			for k, v := range s.values {
				level[k] += sign * max(sign*v, 0)
			}
			p.Add(area(below, c.points(level), c.colour(i, s)))
		}
	}
}

func area(lower, upper plotter.XYs, colour color.Color) *plotter.Polygon {
	slices.Reverse(upper)
	return &plotter.Polygon{XYs: []plotter.XYs{slices.Concat(lower, upper)}, Color: colour}
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten.
type roundTicks func(float64) string

func (label roundTicks) Ticks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	step := roundStep(low, high)
	for i := math.Ceil(low/step - 1e-9); i <= high/step+1e-9 && len(ticks) < 20; i++ {
		ticks = append(ticks, plot.Tick{Value: min(max(i*step, low), high), Label: label(i * step)})
	}
	return ticks
}

func roundStep(low, high float64) float64 {
	least := (high - low) / 7
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}
