// Package sweep holds the results of solving a model over a grid of values, and
// shows them as text, CSV, JSON or a plot.
package sweep

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Axis is a param and the values that it takes.
type Axis struct {
	Name   string    `json:"name"`
	Values []Setting `json:"values"`
}

// Setting is one value of a param: a number, or else a string or an array.
type Setting struct {
	Number batch.Float `json:"number"`
	// Text is empty for a number. JSON is the value as the JSON result shows it.
	Text string `json:"text,omitempty"`
	JSON string `json:"json"`
}

// Grid is all combinations of the axes' values. The last axis changes fastest.
type Grid []Axis

// Size returns the number of points, or math.MaxInt if there are more.
func (g Grid) Size() int {
	size := 1
	for _, axis := range g {
		if n := len(axis.Values); n > 0 && size > math.MaxInt/n {
			return math.MaxInt
		}
		size *= len(axis.Values)
	}
	return size
}

// Position returns a point's place along each axis.
func (g Grid) Position(point int) []int {
	position := make([]int, len(g))
	for k, axis := range slices.Backward(g) {
		position[k], point = point%len(axis.Values), point/len(axis.Values)
	}
	return position
}

// An axis is cut into at most mostCells stretches of at least shortestCell values. A cell
// of fewer than leastCell points does not repay the solve at its center.
const mostCells, shortestCell, leastCell = 4, 6, 6

// Center returns the point in the middle of the cell that holds a point, if that cell is large enough.
func (g Grid) Center(point int) (center int, ok bool) {
	size := 1
	for k, at := range g.Position(point) {
		n := len(g[k].Values)
		cells := min(max(n/shortestCell, 1), mostCells)
		cell := at * cells / n
		from, to := (cell*n+cells-1)/cells, ((cell+1)*n+cells-1)/cells
		center, size = center*n+(from+to)/2, size*(to-from)
	}
	return center, size >= leastCell
}

// Point is the outcome of one solve.
type Point struct {
	Status    string           `json:"status"`
	Objective batch.Float      `json:"objective"`
	Outputs   []Scalar         `json:"outputs,omitempty"`
	Variables []Scalar         `json:"variables,omitempty"`
	Errors    []report.Message `json:"errors,omitempty"`
	// Plan is set for an optimal point of a Merton model.
	Plan *Plan `json:"plan,omitempty"`
	// Search has the bound and the gap of a model with integers.
	Search []Scalar `json:"search,omitempty"`
}

// Scalar is a named number.
type Scalar struct {
	Name  string      `json:"name"`
	Value batch.Float `json:"value"`
}

// PointOf keeps what a row shows of a result.
func PointOf(r *report.Result) Point {
	scalars := func(arrays []model.Named) (found []Scalar) {
		for _, a := range arrays {
			if len(a.Shape) == 0 && len(a.Numbers) == 1 {
				found = append(found, Scalar{a.Name, batch.Float(a.Numbers[0])})
			}
		}
		return found
	}
	p := Point{Status: r.Status, Objective: batch.Float(r.Objective), Outputs: scalars(r.Outputs), Variables: scalars(r.Variables), Errors: r.Errors}
	if s := r.Stats; s.Integers > 0 && num.IsFinite(s.Gap) {
		p.Search = []Scalar{{"bound", batch.Float(s.Bound)}, {"gap", batch.Float(s.Gap)}}
	}
	return p
}

// scalars lists the model's own first, which so hide any other column of the same name.
func (p *Point) scalars() []Scalar {
	return slices.Concat(p.Outputs, p.Variables, p.Plan.columns(), p.Search)
}

// value returns a scalar, or NaN if the point has none of that name.
func (p *Point) value(name string) float64 {
	for _, s := range p.scalars() {
		if s.Name == name {
			return float64(s.Value)
		}
	}
	return math.NaN()
}

func (p *Point) objective() float64 {
	if math.IsInf(float64(p.Objective), 0) {
		return math.NaN()
	}
	return float64(p.Objective)
}

// Table is the points of a grid that are finished, in order.
type Table struct {
	Grid   Grid
	Points []batch.Item[Point]
	// best is the position of the best plan, or -1 unless all can be compared.
	best int
}

// Status is that of the exit code: "optimal" if every point has its row, "interrupted"
// if some are missing, and "error" if the model could not be built at any point.
func (t *Table) Status() string {
	switch {
	case len(t.Points) < t.Grid.Size():
		return report.StatusInterrupted
	case !slices.ContainsFunc(t.Points, func(p batch.Item[Point]) bool { return p.Value.Status != report.StatusError }):
		return report.StatusError
	}
	return report.StatusOptimal
}

// Errors lists the points' errors, with only the first at each place.
func (t *Table) Errors() []report.Message {
	var errs []report.Message
	seen := map[string]bool{}
	for _, p := range t.Points {
		for _, m := range p.Value.Errors {
			if !seen[m.Place()] {
				seen[m.Place()], errs = true, append(errs, m)
			}
		}
	}
	return errs
}

func (t *Table) scalarNames() []string {
	var names []string
	seen := map[string]bool{}
	for _, p := range t.Points {
		for _, s := range p.Value.scalars() {
			if !seen[s.Name] {
				seen[s.Name], names = true, append(names, s.Name)
			}
		}
	}
	return names
}

// cells lays the table out, with the given ways to write numbers and text.
func (t *Table) cells(number func(float64) string, text func(string) string) (header []string, rows [][]string) {
	names, withErrors := t.scalarNames(), len(t.Errors()) > 0
	for _, axis := range t.Grid {
		header = append(header, axis.Name)
	}
	header = slices.Concat(header, []string{"status", "objective"}, names)
	if withErrors {
		header = append(header, "error")
	}
	for _, item := range t.Points {
		var row []string
		for k, i := range t.Grid.Position(item.Index) {
			if s := t.Grid[k].Values[i]; s.Text != "" {
				row = append(row, text(s.Text))
			} else {
				row = append(row, number(float64(s.Number)))
			}
		}
		p := &item.Value
		row = append(row, text(p.Status), number(p.objective()))
		for _, name := range names {
			row = append(row, number(p.value(name)))
		}
		if len(p.Errors) > 0 {
			row = append(row, text(p.Errors[0].Text))
		}
		rows = append(rows, append(row, make([]string, len(header)-len(row))...))
	}
	return header, rows
}

// Text returns the table for a person.
func (t *Table) Text(style report.Style) string {
	var g report.Grid
	g.Header, g.Rows = t.inWholeMoney().cells(func(v float64) string {
		if math.IsNaN(v) {
			return ""
		}
		return report.Rounded(v, 6)
	}, func(s string) string {
		const longest = 60
		return clip.Within(s, longest)
	})
	for _, axis := range t.Grid {
		g.Numeric = append(g.Numeric, axis.Values[0].Text == "")
	}
	g.Numeric = slices.Concat(g.Numeric, []bool{false, true}, slices.Repeat([]bool{true}, len(t.scalarNames())))
	return g.Text(style) + t.verdict(min(cmp.Or(style.Width, 100), 100))
}

// CSV returns the table at full precision.
func (t *Table) CSV() ([]byte, error) {
	header, rows := t.cells(report.CSVNumber, report.CSVText)
	for j := range header {
		header[j] = report.CSVText(header[j])
	}
	var b bytes.Buffer
	err := csv.NewWriter(&b).WriteAll(append([][]string{header}, rows...))
	return b.Bytes(), err
}

// JSON returns the table as one object, with a line for each point.
func (t *Table) JSON() []byte {
	lines := seq.Map(t.Points, func(item batch.Item[Point]) string { return "\n  " + string(t.pointJSON(item)) })
	fields := []report.Field{
		{Key: "status", Value: report.AppendString(nil, t.Status())},
		{Key: "total", Value: []byte(strconv.Itoa(t.Grid.Size()))},
		{Key: "points", Value: []byte("[" + strings.Join(lines, ",") + "]")},
	}
	if t.Status() == report.StatusError {
		fields = append(fields, report.Field{Key: "errors", Value: report.MessagesJSON(t.Errors())})
	}
	return append(report.Object(fields...), '\n')
}

func (t *Table) pointJSON(item batch.Item[Point]) []byte {
	var params []report.Field
	for k, i := range t.Grid.Position(item.Index) {
		params = append(params, report.Field{Key: t.Grid[k].Name, Value: []byte(t.Grid[k].Values[i].JSON)})
	}
	object := func(scalars []Scalar) []byte {
		return report.Object(seq.Map(scalars, func(s Scalar) report.Field {
			return report.Field{Key: s.Name, Value: report.AppendNumber(nil, float64(s.Value))}
		})...)
	}
	p := &item.Value
	fields := []report.Field{
		{Key: "params", Value: report.Object(params...)},
		{Key: "status", Value: report.AppendString(nil, p.Status)},
		{Key: "objective", Value: report.AppendNumber(nil, p.objective())},
		{Key: "outputs", Value: object(p.Outputs)},
		{Key: "variables", Value: object(p.Variables)},
	}
	if p.Plan != nil {
		fields = append(fields, report.Field{Key: "plan", Value: object(p.Plan.columns())})
	}
	if p.Search != nil {
		fields = append(fields, report.Field{Key: "search", Value: object(p.Search)})
	}
	if len(p.Errors) > 0 {
		fields = append(fields, report.Field{Key: "errors", Value: report.MessagesJSON(p.Errors)})
	}
	return report.Object(fields...)
}
