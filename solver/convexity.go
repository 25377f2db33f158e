package solver

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/order"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// indefiniteness is the negative eigenvalue that P may have, once scaled to a unit
// diagonal. It allows for data that were rounded to five or six digits.
const indefiniteness = 1e-4

var errNotConvex = errors.New("matrix P is not positive semidefinite, so the objective is not convex")

// checkConvex refuses an indefinite P, at whose saddle points the method could stop.
func checkConvex(ctx context.Context, p *sparse.Matrix) error {
	if len(p.Values) == 0 {
		return nil
	}
	return phase.Run(ctx, "checking that P is convex", func(within *phase.Phase) {
		within.Allocate(len(p.Values), 16)
		scaled, offDiagonal, ok := toUnitDiagonal(p)
		if !ok {
			phase.Abort(errNotConvex)
		}
		if kernel.MaxAbs(offDiagonal) <= 1 {
			return // by Gershgorin's theorem
		}
		pivots, patch := slices.Repeat([]ldl.Pivot{ldl.WeakPositive}, p.Cols()), sparse.Patch{Matrix: p}
		graph := sparse.NewGraph(p.Cols(), patch)
		f := ldl.Analyze(graph, order.MinimumDegree(graph, within), pivots, new(parallel.Pool), within)
		places := f.Locate(patch)
		f.Reserve(nil)
		f.Stop = func() bool { return ctx.Err() != nil }
		f.Load(func(values []float64) { kernel.Scatter(values, scaled, places) })
		for j := range pivots {
			f.Input[f.DiagonalPlace(j)] = 1 + indefiniteness
		}
		if replaced, _ := f.Factorize(nil); replaced > 0 {
			phase.Abort(errNotConvex)
		}
	})
}

// toUnitDiagonal returns P's entries so scaled, and the size of each row off the
// diagonal. It fails if a row has entries but no positive one on the diagonal.
func toUnitDiagonal(p *sparse.Matrix) (scaled, offDiagonal []float64, ok bool) {
	root := make([]float64, p.Cols())
	for j := range root {
		rows, values := p.Column(j)
		for k, i := range rows {
			if int(i) == j {
				root[j] = math.Sqrt(values[k])
			}
		}
	}
	scaled, offDiagonal = make([]float64, 0, len(p.Values)), make([]float64, len(root))
	for j := range root {
		rows, values := p.Column(j)
		for k, i := range rows {
			v := values[k] / root[i] / root[j]
			if !(math.Abs(v) <= 1+indefiniteness) {
				return nil, nil, false
			}
			if scaled = append(scaled, v); int(i) != j {
				offDiagonal[i], offDiagonal[j] = offDiagonal[i]+math.Abs(v), offDiagonal[j]+math.Abs(v)
			}
		}
	}
	return scaled, offDiagonal, true
}
