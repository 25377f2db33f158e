package problem

import (
	"math"
	"slices"
)

// Refixed returns the program of a problem that differs from the compiled one only in the values of its
// fixed entries, without compiling it. The two share A, P and q. It returns nil if more than b and the offset differ,
// or if there are integers, whose rows are loosened according to those values.
func (c *Compiled) Refixed(p *Problem) *Compiled {
	if len(c.Program.Integer) > 0 || !c.problem.differsOnlyInFixedValues(p) {
		return nil
	}
	layout, b, constant, ok := c.layout.Refix(func(values []float64) {
		for v, first := range c.columns {
			for i, value := range p.Fixed[v] {
				if !math.IsNaN(value) {
					values[first+v.ColumnOf(i)] = value
				}
			}
		}
	})
	if !ok {
		return nil
	}
	p.numbered.Do(p.numberItems)
	program, maps := *c.Program, *c.Maps
	program.B, maps.problem, maps.layout, maps.costConstant = b, p, layout, p.Sense()*constant
	if c.Mean != nil {
		maps.Mean = new(*c.Mean)
		maps.Mean.Offset = maps.costConstant
	} else {
		program.Offset = program.Offset - c.costConstant + maps.costConstant
	}
	return &Compiled{&program, &maps}
}

func (p *Problem) differsOnlyInFixedValues(q *Problem) bool {
	if p.Objective != q.Objective || p.Maximize != q.Maximize || len(p.Fixed) != len(q.Fixed) || !slices.Equal(p.Constraints, q.Constraints) {
		return false
	}
	for v, values := range p.Fixed {
		if !slices.EqualFunc(values, q.Fixed[v], func(a, b float64) bool { return math.IsNaN(a) == math.IsNaN(b) }) {
			return false
		}
	}
	return true
}
