package solver

import (
	"context"
	"errors"
	"slices"

	"github.com/cvxgo/cvxgo/internal/order"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/psd"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

var errNotConvex = errors.New("matrix P is not positive semidefinite, so the objective is not convex")

// checkConvex refuses an indefinite P, at whose saddle points the method could stop.
// That needs proof, so it factors the scaled P + tolerance·I.
func checkConvex(ctx context.Context, p *sparse.Matrix) error {
	if len(p.Values) == 0 {
		return nil
	}
	return phase.Run(ctx, "checking that P is convex", func(within *phase.Phase) {
		within.Allocate(len(p.Values), 16)
		unit := psd.Scale(p.Cols(), p.Column, 0)
		if unit.Indefinite >= 0 {
			phase.Abort(errNotConvex)
		}
		if unit.Dominant {
			return
		}
		scaled := make([]float64, 0, len(p.Values))
		unit.Each(func(_, _ int, v float64) { scaled = append(scaled, v) })
		pivots, patch := slices.Repeat([]ldl.Pivot{ldl.WeakPositive}, p.Cols()), sparse.Patch{Matrix: p}
		graph := sparse.NewGraph(p.Cols(), within, patch)
		f := ldl.Analyze(graph, order.MinimumDegree(graph, within), pivots, new(parallel.Pool), within)
		places := f.Locate(patch)
		f.Reserve(nil, 0)
		f.Stop = func() bool { return ctx.Err() != nil }
		f.Load(func(values []float64) { kernel.Scatter(values, scaled, places) })
		for j := range pivots {
			f.Input[f.DiagonalPlace(j)] = 1 + psd.Tolerance
		}
		if replaced, _ := f.Factorize(nil); replaced > 0 {
			phase.Abort(errNotConvex)
		}
	})
}
