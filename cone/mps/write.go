package mps

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/linear"
)

var format = linear.Format{
	Name: "MPS", Punctuation: "!#$%&()*+,-./:;<=>?@[]^{|}~",
	JoinsLimits: func(lower, upper float64) bool {
		width := upper - lower
		return width >= 0 && linear.Limit(width) == width && (lower+width == upper || upper-width == lower)
	},
	IsReserved: func(name string) bool {
		word := strings.ToUpper(name)
		return name[0] == '$' || name[0] == '*' || word == "MARKER" || slices.Contains(sections, word) || unsupported(word) != ""
	},
}

// Write writes a problem whose cones are all linear, in the free format. Only its Program
// is needed. Names are made legal and unique, and missing ones are numbered. A row with
// no name that limits one variable becomes a bound. A constant in the objective becomes
// the cost of one more variable, which is fixed at 1.
func Write(to io.Writer, p *Problem) error {
	m, err := linear.Restate((*linear.Problem[Origin])(p), &format)
	if err != nil {
		return err
	}
	w := writer{Writer: bufio.NewWriter(to), model: m}
	w.line("NAME          " + cmp.Or(m.Name, "problem"))
	if m.Maximize {
		w.line("OBJSENSE\n    MAX")
	}
	rows := w.rows()
	w.columns()
	w.sides(rows)
	w.bounds()
	w.pending = "QUADOBJ"
	for _, e := range m.Q.List {
		w.record("", m.Columns[e.Col].Name, m.Columns[e.Row].Name, linear.Number(e.Value))
	}
	w.pending = ""
	w.line("ENDATA")
	return w.Flush()
}

// A writer keeps its first error for Flush.
type writer struct {
	*bufio.Writer
	model *linear.Model
	// pending is a section that is started only if it gets a line.
	pending string
}

func (w *writer) line(text string) {
	if w.pending != "" {
		text, w.pending = w.pending+"\n"+text, ""
	}
	fmt.Fprintln(w, strings.TrimRight(text, " "))
}

// record keeps to the columns of the fixed format as long as the fields fit.
func (w *writer) record(kind, first, second, value string) {
	w.line(fmt.Sprintf(" %-2s %-8s  %-8s  %s", kind, first, second, value))
}

func (w *writer) rows() []row {
	w.line("ROWS")
	w.record("N", w.model.Objective, "", "")
	rows := make([]row, len(w.model.Rows))
	for i, v := range w.model.Rows {
		r := row{name: v.Name, kind: 'L', rhs: v.Upper, spread: v.Upper - v.Lower}
		if r.spread == 0 {
			r.kind = 'E'
		} else if v.Lower+r.spread == v.Upper {
			r.kind, r.rhs = 'G', v.Lower
		}
		rows[i] = r
		w.record(string(r.kind), r.name, "", "")
	}
	return rows
}

func (w *writer) columns() {
	m := w.model
	a, _ := cone.NewMatrix(len(m.Rows), len(m.Columns), m.A.List) // every entry names a row and a column
	w.line("COLUMNS")
	for j, c := range m.Columns {
		if c.Integer && (j == 0 || !m.Columns[j-1].Integer) {
			w.marker("INTORG")
		}
		rows, values := a.Column(j)
		if c.Cost != 0 || len(rows) == 0 {
			w.record("", c.Name, m.Objective, linear.Number(c.Cost))
		}
		for k, i := range rows {
			w.record("", c.Name, m.Rows[i].Name, linear.Number(values[k]))
		}
		if c.Integer && (j+1 == len(m.Columns) || !m.Columns[j+1].Integer) {
			w.marker("INTEND")
		}
	}
}

func (w *writer) marker(kind string) {
	w.record("", "MARKER", "'MARKER'", fmt.Sprintf("%15s'%s'", "", kind))
}

func (w *writer) sides(rows []row) {
	w.line("RHS")
	for _, r := range rows {
		if r.rhs != 0 {
			w.record("", "RHS", r.name, linear.Number(r.rhs))
		}
	}
	w.pending = "RANGES"
	for _, r := range rows {
		if r.spread != 0 && !math.IsInf(r.spread, 1) {
			w.record("", "RANGE", r.name, linear.Number(r.spread))
		}
	}
}

func (w *writer) bounds() {
	w.pending = "BOUNDS"
	for _, c := range w.model.Columns {
		hasLower, hasUpper := !math.IsInf(c.Lower, -1), !math.IsInf(c.Upper, 1)
		switch {
		case c.Lower == c.Upper:
			w.record("FX", "BOUND", c.Name, linear.Number(c.Lower))
			continue
		case !hasLower && !hasUpper:
			w.record("FR", "BOUND", c.Name, "")
		case !hasLower:
			w.record("MI", "BOUND", c.Name, "")
		case c.Lower != 0:
			w.record("LO", "BOUND", c.Name, linear.Number(c.Lower))
		}
		if hasUpper {
			w.record("UP", "BOUND", c.Name, linear.Number(c.Upper))
		} else if c.Integer && hasLower { // some readers would take 1
			w.record("PL", "BOUND", c.Name, "")
		}
	}
}
