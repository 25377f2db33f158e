package mps

import (
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/psd"
)

func (p *parser) buildObjective(program *cone.Program) error {
	if p.objective < 0 && p.objectiveName != "" {
		return fmt.Errorf("OBJNAME gives %.40q, which is not an N row", p.objectiveName)
	}
	sign := 1.0
	if p.maximize {
		sign = -1
	}
	program.Q = make([]float64, len(p.columns))
	for _, e := range p.linear.List {
		if e.Row == p.objective {
			program.Q[e.Col] = sign * e.Value
		}
	}
	if p.objective >= 0 {
		r := p.rows[p.objective]
		if program.Offset = 0 - sign*r.rhs; math.IsInf(r.rhs, 0) {
			return diag.OnLine(r.line, "the objective %.40q has an infinite constant in RHS", r.name)
		}
	}
	if len(p.triangle.List)+len(p.square.List) == 0 {
		return nil
	}
	upper, err := p.upperTriangle()
	if err != nil {
		return err
	}
	entries := slices.DeleteFunc(slices.Clone(upper.List), func(e cone.Entry) bool { return e.Value == 0 })
	for k := range entries {
		entries[k].Value *= sign
	}
	if program.P, err = cone.NewMatrix(len(p.columns), len(p.columns), entries); err != nil {
		return err
	}
	return p.checkConvex(&program.P, upper)
}

func (p *parser) checkConvex(matrix *cone.Matrix, upper *lines.Entries) error {
	j, found := psd.NegativeCurvature(matrix)
	if !found {
		return nil
	}
	k := max(0, slices.IndexFunc(upper.List, func(e cone.Entry) bool { return e.Row == j || e.Col == j }))
	need := "to be minimized, Q must be positive semidefinite, but it curves down"
	if p.maximize {
		need = "to be maximized, Q must be negative semidefinite, but it curves up"
	}
	return diag.OnLine(upper.Lines[k], "the problem is not convex: for the objective %s in a direction that involves %.40q", need, p.columns[j].name)
}

// upperTriangle joins what QUADOBJ and QMATRIX give.
func (p *parser) upperTriangle() (*lines.Entries, error) {
	if err := p.checkOnce(&p.square, ""); err != nil {
		return nil, err
	}
	values := make(map[[2]int]float64, len(p.square.List))
	for _, e := range p.square.List {
		values[[2]int{e.Row, e.Col}] = e.Value
	}
	for k, e := range p.square.List {
		mirror := values[[2]int{e.Col, e.Row}]
		if math.Abs(mirror-e.Value) > 1e-6*math.Abs(e.Value) {
			return nil, diag.OnLine(p.square.Lines[k], "QMATRIX lists both triangles of a symmetric matrix, but (%.40q, %.40q) is %g and its mirror is %g; "+
				"for one triangle, use QUADOBJ", p.columns[e.Row].name, p.columns[e.Col].name, e.Value, mirror)
		}
		if e.Row <= e.Col {
			p.triangle.Add(e.Row, e.Col, e.Value/2+mirror/2, p.square.Lines[k])
		}
	}
	return &p.triangle, p.checkOnce(&p.triangle, "; QUADOBJ lists one triangle, and QMATRIX both")
}

func (p *parser) checkOnce(entries *lines.Entries, hint string) error {
	first, second, found := entries.Repeated(len(p.columns), len(p.columns))
	if !found {
		return nil
	}
	e := entries.List[second]
	return diag.OnLine(entries.Lines[second], "the entry (%.40q, %.40q) of Q is given twice, here and on line %d%s",
		p.columns[e.Row].name, p.columns[e.Col].name, entries.Lines[first], hint)
}
