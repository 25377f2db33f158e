package diagnose

import (
	"math"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/solver"
)

// A variable diverges once it is this many times as large as the data and a feasible point.
const divergence = 1e12

// Diverging looks into a point at which the solver gave up. It names the variables that
// are far beyond a feasible point, and returns the cost at that feasible point.
func Diverging(p *problem.Problem, last problem.Answer, solve Solve) (names []string, cost float64) {
	if p.Objective == nil || !(num.MaxAbs(last.X) >= divergence) {
		return nil, 0
	}
	feasible := solve(Feasibility)
	if feasible.Status != solver.Optimal {
		return nil, 0
	}
	point, far := last.Point(last.X), divergence*max(1, num.MaxAbs(feasible.X), num.MaxAbs(feasible.S))
	for _, v := range feasible.Variables {
		if num.MaxAbs(point[v]) >= far {
			names = append(names, v.Name())
		}
	}
	return names, p.Sense() * feasible.Evaluator(feasible.Point(feasible.X), 0).Values(p.Objective)[0]
}

// SlowGrowth maximizes the bases of the logarithms and roots over a sublevel set of the
// cost, given a value that it attains. If that has a ray, the cost falls along it without
// end, though more slowly than any line, so that the problem's own program has none.
func SlowGrowth(attained float64) problem.Variant {
	return problem.Variant{Name: "slow growth", Objective: func(c *problem.Compiler, cost canon.Affine) {
		b, bases := c.Builder, []canon.Affine{{}}
		b.Nonneg(b.Minus(canon.Const(attained+math.Abs(attained)+1), cost))
		for _, t := range cost.Terms {
			if f, x := c.Application(int(t.Col)); t.Value < 0 && f != nil && f.Power != nil && f.Power.Exponent >= 0 && f.Power.Exponent < 1 {
				bases = append(bases, x[0])
			}
		}
		b.Minimize(b.Scale(-1, b.Plus(bases...)))
	}}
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
	c.Adjust = func(_ int, slack canon.Affine, equal bool) (canon.Affine, bool) { return scaled.Apply(slack), equal }
}}

// GrowingBases maximizes the plain sum of the bases. That has a ray if any base
// can grow without end at no cost to the others, when the mean itself may have none.
var GrowingBases = problem.Variant{Name: "sum of bases", Objective: func(c *problem.Compiler, cost canon.Affine) {
	b := c.Builder
	b.Mention(cost)
	b.Minimize(b.Scale(-1, b.Plus(c.FindMean(cost).Bases...)))
}}
