package replanner

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/replan"
)

type point struct{ at *expr.Evaluator }

func newPoint(values map[dsl.Expr][]float64) replan.Point {
	at := expr.NewEvaluator(func(v *expr.Node) []float64 {
		entries, given := values[dsl.Expr(v.Ref())]
		switch size := v.Shape().Size(); {
		case !given:
			return make([]float64, size)
		case len(entries) != size:
			return slices.Repeat([]float64{math.NaN()}, size)
		}
		return entries
	})
	at.Strict = true
	return &point{at}
}

func (p *point) Value(e dsl.Expr) []float64 {
	n := expr.Ref(e).Node()
	if n.Bad() {
		return nil
	}
	return slices.Clone(p.at.Values(n))
}

func (p *point) Margin(constraint dsl.Constraint) []float64 {
	c := expr.ConstraintRef(constraint).Constraint()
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
