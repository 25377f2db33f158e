package mps

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone/internal/linear"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/diag"
)

// build completes the model with what needs the whole file, and makes its program.
func (p *parser) build() (*Problem, error) {
	if err := lines.CheckProgramMemory(len(p.rows)+len(p.Columns), len(p.A.List)+len(p.triangle.List)+len(p.square.List)); err != nil {
		return nil, err
	}
	if first, second, found := p.A.Repeated(len(p.rows), len(p.Columns)); found {
		e := p.A.List[second]
		return nil, diag.OnLine(p.A.Lines[second], "the column %.40q has two values in row %.40q, here and on line %d",
			p.Columns[e.Col].Name, p.rows[e.Row].name, p.A.Lines[first])
	}
	if err := p.takeObjective(); err != nil {
		return nil, err
	}
	if err := p.joinQuadratic(); err != nil {
		return nil, err
	}
	p.takeRows()
	p.openNegativeBounds()
	p.boundMarkedColumns()
	problem, err := linear.Build[Origin](&p.Model)
	return (*Problem)(problem), err
}

func (p *parser) takeObjective() error {
	if p.objective < 0 && p.Objective != "" {
		return fmt.Errorf("OBJNAME gives %.40q, which is not an N row", p.Objective)
	}
	if p.objective < 0 {
		return nil
	}
	r := p.rows[p.objective]
	if p.Objective, p.Constant = r.name, -r.rhs; math.IsInf(r.rhs, 0) {
		return diag.OnLine(r.line, "the objective %.40q has an infinite constant in RHS", r.name)
	}
	for _, e := range p.A.List {
		if e.Row == p.objective {
			p.Columns[e.Col].Cost = e.Value
		}
	}
	return nil
}

// takeRows leaves out the N rows.
func (p *parser) takeRows() {
	place := make([]int, len(p.rows))
	p.Rows = slices.Grow(p.Rows, len(p.rows))
	for i, r := range p.rows {
		if place[i] = len(p.Rows); r.kind != 'N' {
			lower, upper := r.limits()
			p.Rows = append(p.Rows, linear.Interval{Name: r.name, Lower: lower, Upper: upper, LowerLine: r.line, UpperLine: r.line})
		}
	}
	kept := p.A.List[:0]
	for _, e := range p.A.List {
		if p.rows[e.Row].kind != 'N' {
			e.Row = place[e.Row]
			kept = append(kept, e)
		}
	}
	p.A = lines.Entries{List: kept}
}

func (r *row) limits() (lower, upper float64) {
	rhs, width := linear.Limit(r.rhs), math.Inf(1)
	if r.hasSpread || r.kind == 'E' {
		width = linear.Limit(math.Abs(r.spread))
	}
	switch upward := r.kind == 'G' || r.kind == 'E' && r.spread > 0; {
	case upward && math.IsInf(width, 1):
		return rhs, width
	case upward:
		return rhs, rhs + width
	case math.IsInf(width, 1):
		return -width, rhs
	}
	return rhs - width, rhs
}

func (p *parser) openNegativeBounds() {
	noted := false
	for j := range p.Columns {
		c := &p.Columns[j]
		if c.Upper >= 0 || c.HasLower {
			continue
		}
		if c.Lower = math.Inf(-1); !noted {
			p.Notef(c.UpperLine, "%.40q has a negative upper bound and no lower one, which is taken as -infinity; some readers keep 0", c.Name)
			noted = true
		}
	}
}

// boundMarkedColumns makes binary the marked columns that have no bound of any kind, as CPLEX, Gurobi and HiGHS do.
func (p *parser) boundMarkedColumns() {
	if len(p.unbounded) == 0 {
		return
	}
	for j, line := range p.unbounded {
		p.Columns[j].SetUpper(1, line)
	}
	first, more := slices.Min(slices.Collect(maps.Keys(p.unbounded))), ""
	if len(p.unbounded) > 1 {
		more = fmt.Sprintf(", as are %d more", len(p.unbounded)-1)
	}
	p.Notef(p.unbounded[first], "the integer %.40q has no bounds, and is taken as 0 or 1%s; some readers take it as 0 or more, which the bound type PL says",
		p.Columns[first].Name, more)
}
