package solve

import (
	"context"
	"math/rand/v2"

	"github.com/cvxgo/cvxgo/internal/accuracy"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/solver"
)

// Nearby returns an optimal result with 0 for its negligible values and duals, and the rest
// moved by about the tolerance. It returns nil if it cannot tell which are negligible.
func (r *Result) Nearby(ctx context.Context, setting float64) *Result {
	first := r.Start
	if r.Status != solver.Optimal || first.Result == nil || first.Status != solver.Optimal {
		return nil
	}
	c, err := problem.Compile(ctx, r.problem, firstVariant) // A result does not keep its program, which is large.
	if err != nil || len(c.Program.Q) != len(first.X) || len(c.Program.B) != len(first.Z) {
		return nil
	}
	tolerance := accuracy.Tolerance(setting)
	x, z := accuracy.Cleaned(c.Program, first.X, first.Z, tolerance)
	random := rand.New(rand.NewPCG(1, 1))
	moved := func(values, cleaned []float64) []float64 {
		return seq.Make(len(values), func(i int) float64 {
			if cleaned[i] == 0 {
				return 0
			}
			return values[i] * (1 + tolerance*random.NormFloat64())
		})
	}
	near := &Result{
		Status: r.Status, Objective: r.Objective, Start: first, problem: r.problem,
		values: map[*expr.Node][]float64{}, duals: first.Mirrored(moved(r.duals, first.Duals(z, 1))),
	}
	cleaned := first.Point(x)
	for _, v := range first.Variables {
		if near.values[v] = r.values[v]; !v.IsInteger() {
			near.values[v] = moved(r.values[v], cleaned[v])
		}
	}
	for v, values := range near.values {
		for i := range values {
			values[i] = values[min(i, v.Mirror(i))]
		}
	}
	return near
}
