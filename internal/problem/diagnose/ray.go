package diagnose

import (
	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/solver"
)

// ShortestRay replaces a linear program's ray by the one of least 1-norm. The
// solver's is central, so it moves all that can move, whether that gains or not.
// Curved cones would be left with no interior, so other problems keep theirs.
func ShortestRay(p *problem.Problem, ray problem.Answer, solve Solve) problem.Answer {
	if p.Fixed != nil || ray.HasSquares || !ray.IsPolyhedral() {
		return ray
	}
	shortest := solve(problem.Variant{Name: "shortest ray", Objective: func(c *problem.Compiler, cost canon.Affine) {
		b := c.Builder
		direction := b.Homogenize(canon.Const(0))
		b.Nonneg(b.Minus(canon.Const(-1), direction.Apply(cost)))
		c.Homogeneous = direction
		lengths := []canon.Affine{{}}
		for _, v := range ray.Variables {
			for _, entry := range c.Rows(v) {
				length := b.Auxiliary()
				b.Nonneg(loosened(b, entry, length, true))
				lengths = append(lengths, length)
			}
		}
		b.Minimize(b.Plus(lengths...))
	}})
	if shortest.Status != solver.Optimal {
		return ray
	}
	result := *ray.Result
	result.X = shortest.X
	return problem.Answer{Maps: shortest.Maps, Result: &result, Program: shortest.Program}
}

// An entry of a ray below this share of the largest is rounding.
const negligible = 1e-7

// Moving returns the variables that move along a ray.
func Moving(ray problem.Answer) []*expr.Node {
	if ray.X == nil {
		return nil
	}
	values, longest := ray.Values(ray.X), 0.0
	for _, entries := range values {
		longest = max(longest, num.MaxAbs(entries))
	}
	var moving []*expr.Node
	for _, v := range ray.Variables {
		if num.MaxAbs(values[v]) > negligible*longest {
			moving = append(moving, v)
		}
	}
	return moving
}
