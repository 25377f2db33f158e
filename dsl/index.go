package dsl

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Selector picks indexes on one axis, for [Expr.Index]. Negative indexes count from the end.
type Selector struct{ selector array.Selector }

// End stands for an omitted end of a range: as far as the axis goes in that direction.
const End = array.Open

// All picks a whole axis.
func All() Selector { return Selector{array.All()} }

// One picks one index and drops the axis.
func One(i int) Selector { return Selector{array.One(i)} }

// Range picks from, from + step, … up to but not including to. Either end may be [End].
func Range(from, to, step int) Selector { return Selector{array.Range(from, to, step)} }

// List picks the listed indexes. Lists on two axes pick entries in pairs, as in NumPy.
func List(indexes ...int) Selector { return Selector{array.List(slices.Clone(indexes))} }

// Index returns e[selectors…]. Axes with no selector are taken whole.
func (e Expr) Index(selectors ...Selector) Expr {
	inner := seq.Map(selectors, func(s Selector) array.Selector { return s.selector })
	return unary(func(n *expr.Node) *expr.Node { return expr.Index(n, inner...) }, e)
}

// At returns e[i, j, …]: an entry or, with one index on a matrix, a row.
func (e Expr) At(index ...int) Expr {
	if e.varies() {
		kept := slices.Clone(index)
		return unary(func(n *expr.Node) *expr.Node { return expr.Entry(n, kept...) }, e)
	}
	return placed(expr.Entry(e.node(), index...))
}

// Col returns column j of a matrix, as a vector.
func (e Expr) Col(j int) Expr { return e.Index(All(), One(j)) }

// Slice returns e[from:to] along the first axis. The end may be [End].
func (e Expr) Slice(from, to int) Expr { return e.Index(Range(from, to, 1)) }
