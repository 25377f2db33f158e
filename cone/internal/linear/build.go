package linear

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/psd"
)

type origin = struct {
	Index        int
	Bound, Lower bool
	Line         int
}

// Origin is mps.Origin, which this package cannot import.
type Origin interface{ ~origin }

// Problem converts to and from mps.Problem, where its fields are described.
type Problem[O Origin] struct {
	Program         *cone.Program
	Maximize        bool
	Columns, Rows   []string
	Origins         []O
	Name, Objective string
	Notes           []error
}

// placement is the rows of an interval in the program, or -1. An equality has only the upper one.
type placement struct{ lower, upper int }

// Build makes the cone program of a model.
func Build[O Origin](m *Model) (*Problem[O], error) {
	if err := lines.CheckProgramMemory(len(m.Rows)+len(m.Columns), len(m.A.List)+len(m.Q.List)); err != nil {
		return nil, err
	}
	m.noteLateColumns()
	p := &Problem[O]{Program: &cone.Program{}, Maximize: m.Maximize, Name: m.Name, Objective: m.Objective, Notes: m.Notes}
	p.Rows, p.Columns = slices.Grow(p.Rows, len(m.Rows)), slices.Grow(p.Columns, len(m.Columns))
	for i := range m.Rows {
		p.Rows = append(p.Rows, m.Rows[i].Name)
	}
	for j := range m.Columns {
		p.Columns = append(p.Columns, m.Columns[j].Name)
		if m.Columns[j].Integer {
			p.Program.Integer = append(p.Program.Integer, j)
		}
	}
	places, err := p.layOut(m)
	if err == nil {
		err = m.fillRows(p.Program, places)
	}
	if err == nil {
		err = m.fillObjective(p.Program)
	}
	if err != nil {
		return nil, err
	}
	return p, p.Program.Validate()
}

// interval counts through the rows, and then the columns.
func (m *Model) interval(k int) (*Interval, origin) {
	if j := k - len(m.Rows); j >= 0 {
		return &m.Columns[j].Interval, origin{Index: j, Bound: true}
	}
	return &m.Rows[k], origin{Index: k}
}

// layOut gives the intervals their rows, and the program its right side and cones.
func (p *Problem[O]) layOut(m *Model) ([]placement, error) {
	program, places := p.Program, slices.Repeat([]placement{{-1, -1}}, len(m.Rows)+len(m.Columns))
	ranges := 0
	for k := range places {
		if v, _ := m.interval(k); num.IsFinite(v.Lower) && num.IsFinite(v.Upper) && v.Lower != v.Upper {
			ranges++
		}
	}
	program.B, p.Origins = slices.Grow(program.B, len(places)+ranges), slices.Grow(p.Origins, len(places)+ranges)
	add := func(from origin, lower bool, b float64, line int) int {
		from.Lower, from.Line = lower, line
		program.B, p.Origins = append(program.B, b), append(p.Origins, O(from))
		return len(program.B) - 1
	}
	for k := range places {
		switch v, from := m.interval(k); {
		case math.IsInf(v.Lower, 1):
			return nil, diag.OnLine(v.LowerLine, "%.40q has a lower limit of +infinity (1e20 or more), which nothing can meet", v.Name)
		case math.IsInf(v.Upper, -1):
			return nil, diag.OnLine(v.UpperLine, "%.40q has an upper limit of -infinity (-1e20 or less), which nothing can meet", v.Name)
		case v.Lower == v.Upper:
			places[k].upper = add(from, false, v.Upper, v.UpperLine)
		}
	}
	equalities := len(program.B)
	for k := range places {
		v, from := m.interval(k)
		if v.Lower != v.Upper && !math.IsInf(v.Lower, -1) {
			places[k].lower = add(from, true, 0-v.Lower, v.LowerLine)
		}
		if v.Lower != v.Upper && !math.IsInf(v.Upper, 1) {
			places[k].upper = add(from, false, v.Upper, v.UpperLine)
		}
	}
	program.Cones = slices.DeleteFunc(
		[]cone.Cone{{Kind: cone.Zero, Dim: equalities}, {Kind: cone.Nonnegative, Dim: len(program.B) - equalities}},
		func(c cone.Cone) bool { return c.Dim == 0 })
	return places, nil
}

func (p placement) appendEntries(entries []cone.Entry, col int, value float64) []cone.Entry {
	if p.lower >= 0 && value != 0 {
		entries = append(entries, cone.Entry{Row: p.lower, Col: col, Value: -value})
	}
	if p.upper >= 0 && value != 0 {
		entries = append(entries, cone.Entry{Row: p.upper, Col: col, Value: value})
	}
	return entries
}

func (m *Model) fillRows(program *cone.Program, places []placement) (err error) {
	entries := make([]cone.Entry, 0, len(m.A.List)+2*len(m.Columns))
	for _, e := range m.A.List {
		entries = places[e.Row].appendEntries(entries, e.Col, e.Value)
	}
	for j := range m.Columns {
		entries = places[len(m.Rows)+j].appendEntries(entries, j, 1)
	}
	program.A, err = cone.NewMatrix(len(program.B), len(m.Columns), entries)
	return err
}

// sense turns the model's objective into one to minimize, and back.
func (m *Model) sense() float64 {
	if m.Maximize {
		return -1
	}
	return 1
}

func (m *Model) fillObjective(program *cone.Program) (err error) {
	// Adding 0 leaves no zero negative.
	program.Q, program.Offset = make([]float64, len(m.Columns)), m.sense()*m.Constant+0
	for j := range m.Columns {
		program.Q[j] = m.sense()*m.Columns[j].Cost + 0
	}
	if len(m.Q.List) == 0 {
		return nil
	}
	entries := slices.DeleteFunc(slices.Clone(m.Q.List), func(e cone.Entry) bool { return e.Value == 0 })
	for k := range entries {
		entries[k].Value *= m.sense()
	}
	if program.P, err = cone.NewMatrix(len(m.Columns), len(m.Columns), entries); err != nil {
		return err
	}
	if slices.ContainsFunc(program.P.Values, func(v float64) bool { return !num.IsFinite(v) }) {
		return diag.OnLine(m.Q.Lines[0], "the quadratic terms add up to a coefficient that is not finite")
	}
	return m.checkConvex(&program.P)
}

func (m *Model) checkConvex(p *cone.Matrix) error {
	j, found := psd.NegativeCurvature(p)
	if !found {
		return nil
	}
	k := max(0, slices.IndexFunc(m.Q.List, func(e cone.Entry) bool { return e.Row == j || e.Col == j }))
	need := "to be minimized, Q must be positive semidefinite, but it curves down"
	if m.Maximize {
		need = "to be maximized, Q must be negative semidefinite, but it curves up"
	}
	return diag.OnLine(m.Q.Lines[k], "the problem is not convex: for the objective %s in a direction that involves %.40q", need, m.Columns[j].Name)
}
