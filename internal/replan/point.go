package replan

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/symmetric"
)

// Point evaluates expressions where the variables have given values, with no
// solve. Parameters have their initial values. A Point serves one goroutine.
type Point[E expr.RefType] struct{ at *expr.Evaluator }

// NewPoint returns the point with these entries, in row-major order, which must
// not change while it is in use. A variable that is left out is zero, and one
// with the wrong number of entries is NaN.
func NewPoint[E expr.RefType](values map[E][]float64) Point[E] {
	at := expr.NewEvaluator(func(v *expr.Node) []float64 {
		entries, given := values[E(v.Ref())]
		switch size := v.Shape().Size(); {
		case !given:
			return make([]float64, size)
		case len(entries) != size:
			return slices.Repeat([]float64{math.NaN()}, size)
		}
		return entries
	})
	at.Strict = true
	return Point[E]{at}
}

// Value returns the entries of an expression: NaN outside its domain, and nil if it has an error.
func (p Point[E]) Value(e E) []float64 {
	n := expr.Ref(e).Node()
	if n.Bad() {
		return nil
	}
	return slices.Clone(p.at.Values(n))
}

// Margin returns by how much each entry of a constraint holds, relative to the
// size of its terms: 0 where it is tight, and negative where it fails. An
// infinite bound gives +Inf, and a point outside the domain NaN. In a matrix inequality
// all entries have the margin of the smallest eigenvalue.
func Margin[E expr.RefType, C expr.ConstraintRefType](p Point[E], constraint C) []float64 {
	margins, _ := MarginAgainst(p, p, constraint)
	return margins
}

// MarginAgainst is like [Margin], but takes the size of the terms at another point, and returns that too.
func MarginAgainst[E expr.RefType, C expr.ConstraintRefType](p, typical Point[E], constraint C) (margins, sizes []float64) {
	c := expr.ConstraintRef(constraint).Constraint()
	if c.Bad() {
		return nil, nil
	}
	margins, sizes = slices.Repeat([]float64{math.Inf(1)}, c.Shape().Size()), make([]float64, c.Shape().Size())
	for part := range c.Parts() {
		if p.at.CountComparison(c, part); typical != p {
			typical.at.CountComparison(c, part)
		}
		slacks, terms := p.at.Slack(c, part), typical.at.SlackSizes(c, part)
		if c.IsMatrix() && len(slacks) > 0 {
			slacks = slices.Repeat(symmetric.Eigenvalues(slacks, c.Shape().Dim(0))[:1], len(slacks))
			terms = slices.Repeat([]float64{slices.Max(terms)}, len(terms))
		}
		for i, slack := range slacks {
			if c.Relation() == expr.IsEqual {
				slack = -math.Abs(slack)
			}
			if slack != 0 && !math.IsInf(slack, 0) {
				slack /= terms[i]
			}
			if slack < margins[i] || math.IsNaN(slack) {
				margins[i], sizes[i] = slack, terms[i]
			}
		}
	}
	return margins, sizes
}
