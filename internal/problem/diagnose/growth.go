package diagnose

import (
	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A variable diverges once it is this many times as large as the data and a feasible point.
const divergence = 1e12

// Diverging returns the variables that are far beyond a feasible point at the point where the solver gave up.
func Diverging(last, feasible problem.Answer) (variables []*expr.Node) {
	point, far := last.Point(last.X), divergence*max(1, num.MaxAbs(feasible.X), num.MaxAbs(feasible.S))
	for _, v := range feasible.Variables {
		if num.MaxAbs(point[v]) >= far {
			variables = append(variables, v)
		}
	}
	return variables
}

// StrictDomain asks for a point at which the base of every pole is above zero. With the
// constraints on x/λ for any λ ≥ 1, that is bases ≥ 1, whatever the units.
var StrictDomain = problem.Variant{Name: "strict domain", Objective: func(c *problem.Compiler, cost canon.Affine) {
	b := c.Builder
	lambda := b.Auxiliary()
	b.Nonneg(lambda.Shift(-1))
	scaled := b.Homogenize(lambda)
	b.Mention(scaled.Apply(cost))
	for _, base := range c.Poles(cost) {
		b.Nonneg(scaled.Apply(base).Shift(-1))
	}
	c.Homogeneous = scaled
}}

// DefiniteDomain is [StrictDomain] that also asks for M ⪰ I of each matrix that makes the cost infinite by being singular.
var DefiniteDomain = problem.Variant{Name: "definite domain", Objective: func(c *problem.Compiler, cost canon.Affine) {
	StrictDomain.Objective(c, cost)
	for _, t := range cost.Terms {
		if f, x := c.Application(int(t.Col)); t.Value != 0 && f != nil && f.PoleOrder > 0 {
			x, _ = expr.Whiten(c.Builder, f.PoleOrder, x)
			matrix := c.Builder.SymmetricPart(f.PoleOrder, seq.Map(x, c.Homogeneous.Apply))
			c.Builder.Semidefinite(f.PoleOrder, func(i, j int) canon.Affine {
				if i == j {
					return matrix(i, i).Shift(-1)
				}
				return matrix(i, j)
			})
		}
	}
}}

// GrowingBases maximizes the plain sum of the bases. That has a ray if any base
// can grow without end at no cost to the others, when the mean itself may have none.
var GrowingBases = problem.Variant{Name: "sum of bases", Objective: func(c *problem.Compiler, cost canon.Affine) {
	b := c.Builder
	b.Mention(cost)
	b.Minimize(b.Scale(-1, b.Plus(c.FindMean(cost).Bases...)))
}}
