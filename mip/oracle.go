package mip

import (
	"context"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/mip/internal/outer"
	"github.com/cvxgo/cvxgo/mip/internal/restrict"
	"github.com/cvxgo/cvxgo/mip/internal/search"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	// rounding is the share of its terms by which an objective may be off.
	rounding = 2e-15
	// An objective below zeroShare of its terms is zero, and has no relative gap. A bound
	// may then be below it by zeroAllowance of the least cost of a column.
	zeroShare, zeroAllowance = 1e-13, 1e-9
	// defaultFeasibility is the continuous solver's tolerance.
	defaultFeasibility = 1e-8
	// The work of an interior-point step for each entry and for each row or column, in the simplex method's units.
	entryWork, lineWork = 20, 150
)

// oracle answers the search's questions with the continuous solver, on the program as it was given.
type oracle struct {
	ctx     context.Context
	program *cone.Program
	conic   *restrict.Solver
	model   *outer.Model
	// feasibility is the largest primal residual of a point.
	gap, feasibility float64

	// best is the best point, and ray a proof that the relaxation is unbounded. Either may be nil.
	best, ray *solver.Result
	// allowance is how far below the best point a bound may be, and resolution how far it cannot be told from it.
	allowance, resolution float64
}

// solve ends the phase if the solver returns an error.
func (o *oracle) solve(lower, upper []float64) *solver.Result {
	// Each solve would otherwise flash by on the display of progress.
	result, err := o.conic.Solve(phase.WithBoard(o.ctx, nil), lower, upper)
	if err != nil {
		phase.Abort(err)
	}
	if result.Status == solver.Unbounded {
		o.ray = result
	}
	return result
}

// solveRelaxation solves the program without its integer marks.
func (o *oracle) solveRelaxation() *solver.Result {
	n := len(o.program.Q)
	return o.solve(slices.Repeat([]float64{-inf}, n), slices.Repeat([]float64{inf}, n))
}

// answer puts a result in the model's terms.
func (o *oracle) answer(result *solver.Result) search.Answer {
	p := o.program
	answer := search.Answer{Bound: -inf, Point: search.Point{Value: inf}, IsUnbounded: result.Status == solver.Unbounded, Cuts: o.model.Support(result)}
	if result.Status == solver.Optimal || result.Status == solver.Infeasible {
		answer.Bound = o.model.Value(result.Objective)
	}
	answer.Work = int64(result.Iterations+1) * int64(entryWork*(len(p.A.Values)+len(p.P.Values))+lineWork*(len(p.Q)+len(p.B)))
	return answer
}

// Relax implements [search.Oracle].
func (o *oracle) Relax(lower, upper []float64) search.Answer {
	result := o.solve(lower, upper)
	answer := o.answer(result)
	if result.Status == solver.Optimal || result.Status == solver.Inaccurate {
		for j, x := range result.X {
			answer.X = append(answer.X, x/o.model.Unit[j])
		}
	}
	return answer
}

// Fix implements [search.Oracle].
func (o *oracle) Fix(x []float64) search.Answer {
	whole := make([]float64, len(o.program.Q))
	for _, j := range o.program.Integer {
		if whole[j] = math.Round(x[j]); !(math.Abs(whole[j]) < inf) {
			return search.Answer{Bound: -inf, Point: search.Point{Value: inf}}
		}
	}
	result := o.solve(whole, whole)
	answer := o.answer(result)
	if o.isBetter(result) {
		o.accept(result)
		answer.Point = o.point()
	}
	return answer
}

// isBetter also takes a feasible point from a solve that made no claim, as where the optimum
// is not attained or has no duals, if that gains more than the gap.
func (o *oracle) isBetter(result *solver.Result) bool {
	if result.Status == solver.Optimal {
		return o.best == nil || result.Objective < o.best.Objective
	}
	return num.IsFinite(result.Objective) && result.PrimalResidual <= o.feasibility &&
		(o.best == nil || result.Objective < o.best.Objective-o.allowance)
}

// accept makes a point the best. As in the continuous solver, a constant term can only make its gap stricter.
func (o *oracle) accept(result *solver.Result) {
	p := o.program
	_, terms := restrict.Objective(p, result.X)
	size := min(math.Abs(result.Objective), math.Abs(result.Objective-p.Offset))
	o.best, o.resolution = result, rounding*terms
	for i, z := range result.Z {
		if z != 0 {
			terms += math.Abs(z * p.B[i])
		}
	}
	if size <= zeroShare*terms {
		o.resolution = max(o.resolution, zeroAllowance*o.model.LeastCost)
	}
	o.allowance = max(o.gap*size, o.resolution)
}

// point returns the best point in the model's terms.
func (o *oracle) point() search.Point {
	if o.best == nil {
		return search.Point{Value: inf}
	}
	value := o.model.Value(o.best.Objective)
	return search.Point{Value: value, Allowance: value - o.model.Value(o.best.Objective-o.allowance)}
}

// relativeGap returns that between the best point and a bound.
func (o *oracle) relativeGap(bound float64) float64 {
	switch {
	case o.best == nil:
		return inf
	case o.best.Objective-bound <= o.resolution:
		return 0
	}
	return (o.best.Objective - bound) / math.Abs(o.best.Objective)
}
