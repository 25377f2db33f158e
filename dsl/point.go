package dsl

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/dsl/internal/expr"
)

// Point evaluates expressions where the variables have given values, with no
// solve. Parameters have their initial values. A Point serves one goroutine.
type Point struct{ at *expr.Evaluator }

// NewPoint returns the point with these entries, in row-major order, which must
// not change while it is in use. A variable that is left out is zero, and one
// with the wrong number of entries is NaN.
func NewPoint(values map[Expr][]float64) *Point {
	return &Point{expr.NewEvaluator(func(v *expr.Node) []float64 {
		entries, given := values[Expr(v.Ref())]
		switch size := v.Shape().Size(); {
		case !given:
			return make([]float64, size)
		case len(entries) != size:
			return slices.Repeat([]float64{math.NaN()}, size)
		}
		return entries
	})}
}

// Value is like [Solution.Value].
func (p *Point) Value(e Expr) []float64 {
	if e.node().Bad() {
		return nil
	}
	return slices.Clone(p.at.Values(e.node()))
}

// Margin returns by how much each entry of a constraint holds, relative to the
// size of its terms: 0 where it is tight, and negative where it fails. An infinite
// bound gives +Inf, and a point outside the domain NaN.
func (p *Point) Margin(constraint Constraint) []float64 {
	c := constraint.inner()
	if c.Bad() {
		return nil
	}
	margins := slices.Repeat([]float64{math.Inf(1)}, c.Shape().Size())
	for part := range c.Parts() {
		sizes := p.at.SlackSizes(c, part)
		for i, slack := range p.at.Slack(c, part) {
			if c.Relation() == expr.IsEqual {
				slack = -math.Abs(slack)
			}
			if slack != 0 && !math.IsInf(slack, 0) {
				slack /= sizes[i]
			}
			margins[i] = min(margins[i], slack)
		}
	}
	return margins
}
