package linear

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/memory"
)

// A Format is what a writer can state.
type Format struct {
	Name string
	// JoinsLimits reports whether one row can have both limits, exactly.
	JoinsLimits func(lower, upper float64) bool
	// Punctuation may stand in a name, beside ASCII letters, digits and the underscore.
	Punctuation string
	// IsReserved reports whether a reader could take a name for something else.
	IsReserved func(name string) bool
}

// Restate is the reverse of [Build]. Its model has legal names, at least one column, and no
// constant, on which readers disagree: that is the cost of a column fixed at 1.
func Restate[O Origin](p *Problem[O], format *Format) (*Model, error) {
	if err := p.check(format); err != nil {
		return nil, err
	}
	program := p.Program
	const bytesPerEntry, bytesPerName = 120, 250
	if err := memory.Check("writing the file",
		bytesPerEntry*int64(len(program.A.Values)+len(program.P.Values))+bytesPerName*int64(len(program.B)+len(program.Q))); err != nil {
		return nil, err
	}
	m := &Model{Name: p.Name, Objective: p.Objective, Maximize: p.Maximize, Columns: make([]Column, len(program.Q))}
	for j, cost := range program.Q {
		m.Columns[j] = Column{Interval: Interval{Lower: math.Inf(-1), Upper: math.Inf(1)}, Cost: m.sense() * cost}
		if p.Columns != nil {
			m.Columns[j].Name = p.Columns[j]
		}
	}
	for _, j := range program.Integer {
		m.Columns[j].Integer = true
	}
	for _, e := range entriesOf(&program.P) {
		m.Q.List = append(m.Q.List, cone.Entry{Row: e.Row, Col: e.Col, Value: m.sense() * e.Value})
	}
	if program.Offset != 0 || len(m.Columns) == 0 {
		m.Columns = append(m.Columns, Column{Interval: Interval{Name: "constant", Lower: 1, Upper: 1}, Cost: m.sense() * program.Offset})
	}
	p.restateRows(m, format)
	m.legalizeNames(format)
	for k := range len(m.Rows) + len(m.Columns) {
		v, _ := m.interval(k)
		for _, limit := range [...]float64{v.Lower, v.Upper} {
			if Limit(limit) != limit {
				return nil, fmt.Errorf("%.40q has a limit of %g, which is infinite in the %s format; scale it, or write CBF", v.Name, limit, format.Name)
			}
		}
	}
	return m, nil
}

func (p *Problem[O]) check(format *Format) error {
	if err := p.Program.Validate(); err != nil {
		return err
	}
	for _, c := range p.Program.Cones {
		if c.Kind != cone.Zero && c.Kind != cone.Nonnegative {
			return fmt.Errorf("the %s format is written only for linear constraints and a linear or quadratic objective, "+
				"but the problem has %v cones; CBF holds those", format.Name, c.Kind)
		}
	}
	unnamed := func(o O) bool { return !origin(o).Bound && (origin(o).Index < 0 || origin(o).Index >= len(p.Rows)) }
	if p.Columns != nil && len(p.Columns) != len(p.Program.Q) ||
		p.Origins != nil && (len(p.Origins) != len(p.Program.B) || slices.ContainsFunc(p.Origins, unnamed)) {
		return errors.New("the problem's Columns, Rows and Origins do not fit its program")
	}
	return nil
}

// entriesOf lists the entries that are not zero.
func entriesOf(m *cone.Matrix) []cone.Entry {
	entries := make([]cone.Entry, 0, len(m.Values))
	for j := range m.Cols {
		rows, values := m.Column(j)
		for k, i := range rows {
			if values[k] != 0 {
				entries = append(entries, cone.Entry{Row: i, Col: j, Value: values[k]})
			}
		}
	}
	return entries
}

// A side is one row of a program, as limits on sign·aᵀx.
type side struct {
	Interval
	row  int
	sign float64
}

// restateRows writes the rows in the order of their names.
func (p *Problem[O]) restateRows(m *Model, format *Format) {
	entries := entriesOf(&p.Program.A)
	for k, e := range entries {
		entries[k].Row, entries[k].Col = e.Col, e.Row
	}
	transposed, _ := cone.NewMatrix(len(p.Program.Q), len(p.Program.B), entries) // the program is valid
	groups, first := make([][]side, len(p.Rows)), 0
	for _, c := range p.Program.Cones {
		for i := first; i < first+c.Dim; i++ {
			from := origin{Bound: true}
			if p.Origins != nil {
				from = origin(p.Origins[i])
			}
			s := sideOf(i, p.Program.B[i], c.Kind, from.Lower)
			if !from.Bound {
				s.Name = p.Rows[from.Index]
			}
			switch columns, values := transposed.Column(i); {
			case math.IsInf(p.Program.B[i], 1):
			case s.Name == "" && len(columns) == 1 && m.Columns[columns[0]].tighten(s.Interval, s.sign*values[0]):
			case from.Bound:
				groups = append(groups, []side{s})
			default:
				groups[from.Index] = append(groups[from.Index], s)
			}
		}
		first += c.Dim
	}
	for _, group := range groups {
		for _, s := range join(group, &transposed, format) {
			columns, values := transposed.Column(s.row)
			for k, j := range columns {
				m.A.List = append(m.A.List, cone.Entry{Row: len(m.Rows), Col: j, Value: s.sign * values[k]})
			}
			m.Rows = append(m.Rows, s.Interval)
		}
	}
}

func sideOf(row int, b float64, kind cone.Kind, negated bool) side {
	s := side{Interval{Lower: math.Inf(-1), Upper: b}, row, 1}
	if kind == cone.Zero {
		s.Lower = b
	}
	if negated {
		s.Lower, s.Upper, s.sign = -s.Upper, -s.Lower, -1
	}
	return s
}

// tighten makes bounds of limits on factor·x, unless that rounds them. Some readers refuse bounds
// that cross, and a fraction as the bound of an integer.
func (c *Column) tighten(limits Interval, factor float64) bool {
	a, b := factor*limits.Lower, factor*limits.Upper
	lower, upper := max(c.Lower, min(a, b)), min(c.Upper, max(a, b))
	if math.Abs(factor) != 1 || lower > upper || c.Integer && (lower != math.Trunc(lower) || upper != math.Trunc(upper)) {
		return false
	}
	c.Lower, c.Upper = lower, upper
	return true
}

// join makes one row of a lower and an upper limit on one sum, or else tells them apart by name.
func join(group []side, transposed *cone.Matrix, format *Format) []side {
	if len(group) != 2 || !math.IsInf(group[0].Upper, 1) || !math.IsInf(group[1].Lower, -1) {
		return group
	}
	low, high := &group[0], &group[1]
	lowColumns, lowValues := transposed.Column(low.row)
	highColumns, highValues := transposed.Column(high.row)
	if format.JoinsLimits(low.Lower, high.Upper) && slices.Equal(lowColumns, highColumns) &&
		slices.EqualFunc(lowValues, highValues, func(a, b float64) bool { return a == -b }) {
		low.Upper = high.Upper
		return group[:1]
	}
	if low.Name != "" {
		low.Name, high.Name = low.Name+"_lo", high.Name+"_hi"
	}
	return group
}
