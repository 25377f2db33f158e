package search

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/presolve"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// level is the model, or what presolve left of a restriction of another level.
type level struct {
	*presolve.Problem
	// offset makes the objective that of the model.
	offset    float64
	parent    *level
	reduction *presolve.Result
	// origin gives each column's place in the model, and place is its inverse, with -1 for a column that is gone.
	origin, place []int
	// incumbent has the integers of the best point, or is nil. It may break a restriction.
	incumbent []float64
	// spread is scratch with the model's columns.
	spread []float64
}

// reduce returns the level for a restriction p of l, or nil if it has no point.
func (s *search) reduce(l *level, p *presolve.Problem) *level {
	n := len(s.model.Cost)
	next := &level{Problem: p, offset: l.offset, parent: l, place: slices.Repeat([]int{-1}, n), spread: make([]float64, n)}
	if !s.options.IsPlain {
		if next.reduction = presolve.Run(s.ctx, p); next.reduction.Infeasible {
			return nil
		}
		next.Problem, next.offset = &next.reduction.Problem, l.offset+next.reduction.Offset
	}
	if l.incumbent != nil {
		next.incumbent = make([]float64, len(next.Cost))
	}
	for k := range next.Cost {
		j := k
		if next.reduction != nil {
			j = next.reduction.Column[k]
		}
		if l.incumbent != nil {
			next.incumbent[k] = l.incumbent[j]
		}
		if l.parent != nil {
			j = l.origin[j]
		}
		next.origin, next.place[j] = append(next.origin, j), k
	}
	return next
}

// toParent returns a point in the columns of the level above.
func (l *level) toParent(x []float64) []float64 {
	if l.reduction == nil {
		return x
	}
	return l.reduction.Postsolve(x)
}

// postsolve returns a point in the model's columns.
func (l *level) postsolve(x []float64) []float64 {
	for ; l.parent != nil; l = l.parent {
		x = l.toParent(x)
	}
	return x
}

func (l *level) setIncumbent(x []float64) {
	for x = slices.Clone(x); l.parent != nil; l, x = l.parent, l.toParent(x) {
		l.incumbent = x
	}
}

// scatter puts a vector in the model's columns, which is enough for those that presolve keeps. The next call overwrites it.
func (l *level) scatter(x []float64) []float64 {
	for k, j := range l.origin {
		l.spread[j] = x[k]
	}
	return l.spread
}

// scatterBounds returns bounds on the model's columns. Those that presolve removed have the given one.
func (l *level) scatterBounds(bounds []float64, none float64) []float64 {
	all := slices.Repeat([]float64{none}, len(l.place))
	for k, j := range l.origin {
		all[j] = bounds[k]
	}
	return all
}

// gather returns the level's columns of a point of the program. Those that the program lacks are NaN.
func (l *level) gather(x []float64) []float64 {
	part := slices.Repeat([]float64{math.NaN()}, len(l.origin))
	for k, j := range l.origin {
		if j < len(x) {
			part[k] = x[j]
		}
	}
	return part
}

// renumber rewrites cuts of the model, in place, for the level's columns.
func (l *level) renumber(cuts []simplex.Row) []simplex.Row {
	for i := range cuts {
		index := make([]int, len(cuts[i].Index))
		for k, j := range cuts[i].Index {
			index[k] = l.place[j]
		}
		cuts[i].Index = index
	}
	return cuts
}

// restore is the inverse of renumber, for one cut.
func (l *level) restore(cut simplex.Row) simplex.Row {
	cut.Index = slices.Clone(cut.Index)
	for k, j := range cut.Index {
		cut.Index[k] = l.origin[j]
	}
	return cut
}
