package problem

import (
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
)

// IsUpdatable reports whether [Compiled.Updated] may succeed.
func (c *Compiled) IsUpdatable() bool { return c.parametric != nil }

// Updated returns the program of the compiled problem at other values of its parameters, without compiling it. It is
// the one that compiling would give, and shares A. It returns nil unless all that differs is constant terms of
// comparisons, and in the objective the weights of terms and its affine terms.
func (c *Compiled) Updated(p *Problem) *Compiled {
	old := c.problem
	if !c.IsUpdatable() || p.Fixed != nil || p.Maximize != old.Maximize || !slices.Equal(p.Varies, old.Varies) || (p.Objective == nil) != (old.Objective == nil) {
		return nil
	}
	if sound, _ := p.soundPart(); sound != p {
		return nil
	}
	p.numbered.Do(p.numberItems)
	updated := &Compiled{new(*c.Program), new(*c.Maps)}
	updated.problem, updated.sharing = p, p.countUses()
	if !slices.Equal(p.starts, old.starts) || !updated.updateConstants(old) || p.Objective != old.Objective && !updated.updateObjective() {
		return nil
	}
	return updated
}

func (p *Problem) countUses() *expr.Sharing {
	sharing := new(expr.Sharing)
	for _, constraint := range p.Constraints {
		for part := range constraint.Parts() {
			sharing.CountComparison(constraint, part)
		}
	}
	if p.Objective != nil {
		sharing.Count(p.Objective)
	}
	return sharing
}

// updateConstants gives c the b of its problem.
func (c *Compiled) updateConstants(old *Problem) bool {
	var firstColumns []int
	var changed [][]float64
	for k, constraint := range c.problem.Constraints {
		if constraint == old.Constraints[k] {
			continue
		}
		if constraint.Relation() != old.Constraints[k].Relation() {
			return false
		}
		for part := range constraint.Parts() {
			before, isRecorded := c.parametric.comparisons[c.problem.FirstItem(k, part)]
			variable, constants, ok := c.sharing.Split(constraint, part)
			if !isRecorded || !ok || !variable.Equal(before.variable) {
				return false
			}
			firstColumns, changed = append(firstColumns, before.firstColumn), append(changed, constants)
		}
	}
	if len(changed) == 0 {
		return true
	}
	var ok bool
	c.layout, c.Program.B, _, ok = c.layout.Refix(func(values []float64) {
		for k, first := range firstColumns {
			copy(values[min(first, len(values)):], changed[k])
		}
	})
	return ok
}

// updateObjective gives c the q, P and offset of its problem.
func (c *Compiled) updateObjective() bool {
	r := c.parametric
	summands := c.sharing.Summands(c.problem.Objective)
	if r.pattern == nil || summands.Len() != r.summands.Len() {
		return false
	}
	forms := slices.Clone(r.forms)
	for k := range forms {
		n, _ := summands.At(k)
		before, _ := r.summands.At(k)
		if n == before {
			continue
		}
		var ok bool
		if forms[k], ok = expr.OverVariables(n, c.columns); !ok || before.Curvature() != n.Curvature() {
			return false
		}
	}
	var b canon.Builder
	b.Variables(r.columns)
	cost := b.Scale(c.problem.Sense(), weightedSum(&b, summands, forms))
	if !slices.Equal(patternOf(cost), r.pattern) {
		return false
	}
	squares := slices.Clone(r.squares)
	linear, ok := r.weigh(&b, cost, squares)
	q := make([]float64, len(c.Program.Q))
	for _, t := range linear.Terms {
		j, isPlaced := c.layout.Place(int(t.Col))
		if !isPlaced {
			return false
		}
		q[j] = t.Value
	}
	for k, e := range squares {
		squares[k].Row, _ = c.layout.Place(e.Row)
		squares[k].Col, _ = c.layout.Place(e.Col)
	}
	if len(squares) > 0 {
		c.Program.P, _ = cone.NewMatrix(len(q), len(q), squares) // these columns were placed
	}
	c.Program.Q, c.Program.Offset, c.costConstant = q, linear.Const, cost.Const
	return ok && num.FirstNonFinite(q) < 0 && num.IsFinite(linear.Const)
}
