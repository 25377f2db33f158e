package problem

import (
	"context"
	"math"
	"strings"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/solver"
)

// An objective such as log(x) improves without end, yet more slowly than any
// line, so the cone program has no ray to show for it.

// A variable has run off once it is this many times as large as the data and a feasible point.
const runOff = 1e12

// explainRunaway looks into a solve that gave up far away. It reports the problem
// unbounded if it can prove that, and else names the variables that ran off.
func (r *run) explainRunaway(ctx context.Context) {
	res := r.result
	if r.Objective == nil || res.reach() < runOff {
		return
	}
	feasible := r.try(ctx, plan{goal: anyPoint}, new(solver.Solver))
	if feasible.Status != solver.Optimal {
		return
	}
	far := runOff * max(1, largest(feasible.X), largest(feasible.S))
	var names []string
	for _, v := range feasible.variables {
		if largest(res.values[v]) >= far {
			names = append(names, v.Name())
		}
	}
	if names == nil || r.reportSlowRay(ctx, feasible) {
		return
	}
	res.Note = "the problem seems to have no optimum: the objective keeps improving with no end to the growth of " +
		strings.Join(names, ", ") + "; check for a missing bound"
}

// reportSlowRay looks for a ray on which the cost does not rise, while the base
// of a logarithm or a root in it grows. On such a ray the cost falls without end.
func (r *run) reportSlowRay(ctx context.Context, feasible attempt) bool {
	at := Result{values: feasible.point(feasible.X)}
	level := r.sense() * at.evaluator().Values(r.Objective)[0]
	if math.IsNaN(level) || math.IsInf(level, 0) {
		return false
	}
	ray := r.try(ctx, plan{goal: func(c *compiler, cost canon.Affine) {
		b := c.Builder
		b.Nonneg(b.Minus(canon.Const(level+math.Abs(level)+1), cost))
		b.Minimize(b.Scale(-1, b.Plus(c.slowBases(cost)...)))
	}}, new(solver.Solver))
	if ray.Status != solver.Unbounded {
		return false
	}
	r.result.values, r.result.duals, r.result.Note = nil, nil, ""
	r.report(ctx, ray, math.Inf(-1), 0)
	return true
}

// slowBases returns the bases of the logarithms and roots in the cost.
func (c *compiler) slowBases(cost canon.Affine) []canon.Affine {
	bases := []canon.Affine{{}}
	for _, t := range cost.Terms {
		if f, x := c.Application(int(t.Col)); t.Value < 0 && f != nil && f.Power != nil && f.Power.Exponent >= 0 && f.Power.Exponent < 1 {
			bases = append(bases, x[0])
		}
	}
	return bases
}
