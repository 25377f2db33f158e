package mps

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/diag"
)

// interval is lower ≤ aᵀx ≤ upper, for a row of the file or a single variable.
type interval struct {
	name                 string
	lower, upper         float64
	origin               Origin
	lowerLine, upperLine int
	// lowerRow and upperRow are its rows in the program, or -1. An equality has
	// only the upper one.
	lowerRow, upperRow int
}

func (r *row) limits() (lower, upper float64) {
	width := math.Inf(1)
	if r.hasSpread || r.kind == 'E' {
		width = math.Abs(r.spread)
	}
	switch upward := r.kind == 'G' || r.kind == 'E' && r.spread > 0; {
	case r.kind == 'N':
		return math.Inf(-1), math.Inf(1)
	case upward && math.IsInf(width, 1):
		return r.rhs, width
	case upward:
		return r.rhs, r.rhs + width
	case math.IsInf(width, 1):
		return -width, r.rhs
	}
	return r.rhs - width, r.rhs
}

// intervals lists the file's rows and then its columns, and names them in the problem.
func (p *parser) intervals(problem *Problem) []interval {
	all := make([]interval, 0, len(p.rows)+len(p.columns))
	for _, r := range p.rows {
		lower, upper := r.limits()
		all = append(all, interval{r.name, lower, upper, Origin{Index: len(problem.Rows)}, r.line, r.line, -1, -1})
		if r.kind != 'N' {
			problem.Rows = append(problem.Rows, r.name)
		}
	}
	for j, c := range p.columns {
		if c.upper < 0 && !c.hasLower {
			c.lower = math.Inf(-1)
		}
		all = append(all, interval{c.name, c.lower, c.upper, Origin{Index: j, Bound: true}, c.lowerLine, c.upperLine, -1, -1})
		problem.Columns = append(problem.Columns, c.name)
	}
	return all
}

// layOut gives the intervals their rows, and the program its right side and cones.
func (problem *Problem) layOut(all []interval) error {
	program := problem.Program
	add := func(v *interval, lower bool, b float64, line int) int {
		origin := v.origin
		origin.Lower, origin.Line = lower, line
		program.B, problem.Origins = append(program.B, b), append(problem.Origins, origin)
		return len(program.B) - 1
	}
	for i := range all {
		switch v := &all[i]; {
		case math.IsInf(v.lower, 1):
			return diag.OnLine(v.lowerLine, "%.40q has a lower limit of +infinity, which nothing can meet", v.name)
		case math.IsInf(v.upper, -1):
			return diag.OnLine(v.upperLine, "%.40q has an upper limit of -infinity, which nothing can meet", v.name)
		case v.lower == v.upper:
			v.upperRow = add(v, false, v.upper, v.upperLine)
		}
	}
	equalities := len(program.B)
	for i := range all {
		v := &all[i]
		if v.lower != v.upper && !math.IsInf(v.lower, -1) {
			v.lowerRow = add(v, true, 0-v.lower, v.lowerLine)
		}
		if v.lower != v.upper && !math.IsInf(v.upper, 1) {
			v.upperRow = add(v, false, v.upper, v.upperLine)
		}
	}
	program.Cones = slices.DeleteFunc(
		[]cone.Cone{{Kind: cone.Zero, Dim: equalities}, {Kind: cone.Nonnegative, Dim: len(program.B) - equalities}},
		func(c cone.Cone) bool { return c.Dim == 0 })
	return nil
}

func (v *interval) appendEntries(entries []cone.Entry, col int, value float64) []cone.Entry {
	if v.lowerRow >= 0 && value != 0 {
		entries = append(entries, cone.Entry{Row: v.lowerRow, Col: col, Value: -value})
	}
	if v.upperRow >= 0 && value != 0 {
		entries = append(entries, cone.Entry{Row: v.upperRow, Col: col, Value: value})
	}
	return entries
}

func (p *parser) build() (*Problem, error) {
	if err := lines.CheckProgramMemory(len(p.rows)+len(p.columns), len(p.linear.List)+len(p.triangle.List)+len(p.square.List)); err != nil {
		return nil, err
	}
	if first, second, found := p.linear.Repeated(len(p.rows), len(p.columns)); found {
		e := p.linear.List[second]
		return nil, diag.OnLine(p.linear.Lines[second], "the column %.40q has two values in row %.40q, here and on line %d",
			p.columns[e.Col].name, p.rows[e.Row].name, p.linear.Lines[first])
	}
	program := &cone.Program{}
	problem := &Problem{Program: program, Maximize: p.maximize}
	all := p.intervals(problem)
	if err := problem.layOut(all); err != nil {
		return nil, err
	}
	entries := make([]cone.Entry, 0, len(p.linear.List)+len(p.columns))
	for _, e := range p.linear.List {
		entries = all[e.Row].appendEntries(entries, e.Col, e.Value)
	}
	for j := range p.columns {
		entries = all[len(p.rows)+j].appendEntries(entries, j, 1)
	}
	var err error
	if program.A, err = cone.NewMatrix(len(program.B), len(p.columns), entries); err != nil {
		return nil, err
	}
	if err := p.buildObjective(program); err != nil {
		return nil, err
	}
	return problem, program.Validate()
}
