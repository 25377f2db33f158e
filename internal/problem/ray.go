package problem

import (
	"context"
	"slices"
	"time"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/solver"
)

// shortestRay replaces a linear program's ray by the one of least 1-norm. The
// solver's is central, so it moves all that can move, whether that gains or not.
// Curved cones would be left with no interior, so other problems keep theirs.
func (r *run) shortestRay(ctx context.Context, ray attempt) attempt {
	if r.Fixed != nil {
		return ray
	}
	start := time.Now()
	c, err := r.compile(ctx, plan{goal: func(c *compiler, cost canon.Affine) {
		b := c.Builder
		direction := b.Homogenize(canon.Const(0))
		b.Nonneg(b.Minus(canon.Const(-1), direction.Apply(cost)))
		c.adjust = func(_ int, slack canon.Affine, equal bool) (canon.Affine, bool) { return direction.Apply(slack), equal }
		lengths := []canon.Affine{{}}
		for _, v := range ray.variables {
			for _, entry := range c.Rows(v) {
				length := b.Auxiliary()
				b.Nonneg(loosened(b, entry, length, true))
				lengths = append(lengths, length)
			}
		}
		b.Minimize(b.Plus(lengths...))
	}})
	r.result.CompileTime += time.Since(start)
	if err != nil || slices.ContainsFunc(c.program.Cones, func(k cone.Cone) bool { return k.Kind != cone.Zero && k.Kind != cone.Nonnegative }) {
		return ray
	}
	shortest, err := r.solve(ctx, c, new(solver.Solver))
	if err != nil || shortest.Status != solver.Optimal {
		return ray
	}
	return shortest
}

// runaways returns the variables that move along a ray, beyond its rounding.
func (c *compiled) runaways(ray []float64) []*expr.Node {
	const negligible = 1e-7
	values, longest := c.values(ray), 0.0
	for _, entries := range values {
		longest = max(longest, largest(entries))
	}
	var moving []*expr.Node
	for _, v := range c.variables {
		if largest(values[v]) > negligible*longest {
			moving = append(moving, v)
		}
	}
	return moving
}
