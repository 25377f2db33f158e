package expr

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Accuracy says how exact a point is taken to be.
type Accuracy struct {
	// Point is the error in a variable or a constant term, as a share of its size.
	Point float64
	// ByEntry makes that the size of each entry, as for rounding. Otherwise it is that of a variable's largest.
	ByEntry bool
	// Value is the error in a function, as a share of its value, beyond what its arguments cause.
	Value float64
	// Floor is the absolute error in a function, and in a variable outside any function, since
	// either may stand for zero. A function that only tends to zero has none.
	Floor float64
}

// Allowance bounds, to first order, how far expressions move if a point is only so accurate.
// It is in their own units: a function passes on the errors of its arguments times its slope.
type Allowance struct {
	accuracy Accuracy
	// These give errors over Point, so that they pass through linear operations as sizes do.
	outside, inside *Evaluator
}

// Allowance returns the allowance at the evaluator's point.
func (e *Evaluator) Allowance(accuracy Accuracy) *Allowance {
	a := &Allowance{accuracy, e.magnitudes(accuracy.ByEntry, accuracy.Floor/accuracy.Point), e.magnitudes(accuracy.ByEntry, 0)}
	a.outside.allowance, a.inside.allowance = a, a
	return a
}

// Of returns the allowance for each entry of an expression.
func (a *Allowance) Of(n *Node) []float64 { return times(a.accuracy.Point, a.outside.Values(n)) }

// OfSlack returns the allowance for each entry of [Evaluator.Slack].
func (a *Allowance) OfSlack(c *Constraint, part int) []float64 {
	return a.outside.exact.compare(c, part, opAdd, func(at *Evaluator, side *Node) []float64 { return a.at(at).Of(side) })
}

// at returns the same allowance at the point of an evaluator, which under a perspective is another.
func (a *Allowance) at(e *Evaluator) *Allowance {
	if e == a.outside.exact {
		return a
	}
	accuracy := a.accuracy
	accuracy.Floor /= e.scale
	return e.Allowance(accuracy)
}

// displacements give the sign in which to move entry i of argument k. A monotone function
// moves most under one of the first four, and the last stands for an arbitrary direction.
var displacements = []func(k, i int, x float64) float64{
	func(int, int, float64) float64 { return 1 },
	func(int, int, float64) float64 { return -1 },
	func(k, _ int, x float64) float64 { return math.Copysign(1, x) * float64(1-2*min(k, 1)) },
	func(k, _ int, x float64) float64 { return math.Copysign(1, x) * float64(2*min(k, 1)-1) },
	func(_, i int, _ float64) float64 { return math.Copysign(1, math.Sin(float64(i)*float64(i))) },
}

// function returns the allowance for a function, over Point.
func (a *Allowance) function(n *Node) []float64 {
	exact, f := a.inside.exact, n.detail.fn
	values, args, sizes := exact.Values(n), argumentEntries(n, exact.Values), argumentEntries(n, a.inside.Values)
	changes := make([]float64, len(values))
	for _, sign := range displacements {
		moved := seq.Make(len(args), func(k int) []float64 {
			return seq.Make(len(args[k]), func(i int) float64 {
				return max(args[k][i]+sign(k, i, args[k][i])*a.accuracy.Point*sizes[k][i], f.LowerBound(k))
			})
		})
		for i, v := range n.compute(moved, f.Value) {
			changes[i] = num.LargestFinite([]float64{changes[i], v - values[i]})
		}
	}
	floors := slices.Repeat([]float64{1}, len(values))
	if f.IsHomogeneous {
		floors = n.compute(args, func(x []float64) float64 { return max(1, num.LargestFinite(x)) })
	}
	for i, v := range values {
		if changes[i] += a.accuracy.Value * num.LargestFinite([]float64{v}); !f.TendsToZero {
			changes[i] += a.accuracy.Floor * floors[i]
		}
	}
	return times(1/a.accuracy.Point, changes)
}
