package expr

import (
	"math"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
)

// Constraint returns the slack of each entry of one comparison: the
// larger side less the smaller. An entry with an infinite bound is the constant +Inf.
// The slice is good until the next call.
func (l *Lowerer) Constraint(c *Constraint, part int) []canon.Affine {
	mark := len(l.terms)
	l.flattenSlack(c, part)
	return l.slacks(c, part, mark)
}

// flattenSlack pushes the terms of a comparison's larger side less its smaller.
func (f *flattener) flattenSlack(c *Constraint, part int) {
	f.flatten(c.sides[part+1], 1, c.shape.Size(), false)
	f.flatten(c.sides[part], -1, c.shape.Size(), false)
}

// slacks pops the terms of a comparison, which lie above the mark.
func (l *Lowerer) slacks(c *Constraint, part, mark int) []canon.Affine {
	low, high, size := c.sides[part], c.sides[part+1], c.shape.Size()
	l.markUsedOnce(low, size, deepestMarked)
	l.markUsedOnce(high, size, deepestMarked)
	l.inMatrix = c.matrix || c.HasMirroredEntries(part)
	var rows []canon.Affine
	if size == 1 {
		l.single[0] = l.combineScalars(mark)
		rows = l.single[:]
	} else {
		l.phase.Allocate(size, 2*formBytes)
		rows = l.combine(mark, c.shape)
	}
	if l.inMatrix = false; (low.flags|high.flags)&holdsNonFinite != 0 {
		c.markVacuous(rows, low, high)
	}
	l.scaleRows(rows, c.scales)
	return rows
}

// markVacuous leaves +Inf only in the rows with an infinite bound, and NaN where any other infinity is.
func (c *Constraint) markVacuous(rows []canon.Affine, low, high *Node) {
	var vacuous []bool
	for k, side := range []*Node{low, high} {
		if side.op != opConstant || c.relation == IsEqual || c.matrix {
			continue
		}
		if vacuous == nil {
			vacuous = make([]bool, len(rows))
		}
		for i, v := range array.Expand(side.values(), side.shape, c.shape) {
			vacuous[i] = vacuous[i] || math.IsInf(v, 2*k-1)
		}
	}
	bothConstant := low.op == opConstant && high.op == opConstant
	for i, row := range rows {
		switch {
		case vacuous != nil && vacuous[i]:
			rows[i] = canon.Const(math.Inf(1))
		case math.IsInf(row.Const, 0) && !bothConstant:
			rows[i].Const = math.NaN()
		}
	}
}

// IsVacuous reports whether a row of [Lowerer.Constraint] has an infinite bound.
func IsVacuous(row canon.Affine) bool { return math.IsInf(row.Const, 1) && len(row.Terms) == 0 }

func (l *Lowerer) scaleRows(rows []canon.Affine, s *scale) {
	if s == nil {
		return
	}
	l.scaleRows(rows, s.inner)
	p := l.perspective(s.node)
	for i, row := range rows {
		if !IsVacuous(row) {
			rows[i] = p.Apply(row)
		}
	}
}
