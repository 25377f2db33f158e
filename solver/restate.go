package solver

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/substitute"
)

// A program whose sums cancel is solved in other variables, by a run of its own.

// mostRestatements may be nested. Each gains eight digits or so.
const mostRestatements = 4

// subRun prepares to solve a related program with what is left of the budget.
func (r *run) subRun(program *cone.Program, mostIterations int) *run {
	sub := &run{
		workspace: new(workspace), ctx: r.ctx, cancel: r.cancel, program: program, settings: r.settings,
		iterations: r.iterations, depth: r.depth + 1,
	}
	sub.settings.Start, sub.settings.MaxIterations = nil, min(r.settings.MaxIterations, r.iterations+mostIterations)
	return sub
}

// await runs a sub-run. One that cannot be set up has no point.
func (r *run) await(sub *run) *Result {
	result, err := sub.solve()
	if r.iterations = sub.iterations; err != nil {
		r.note(err.Error())
		return nil
	}
	return result
}

// hasRoomToRestate reports whether there is memory for the copies that it takes.
func (r *run) hasRoomToRestate() bool {
	const bytesPerEntry = 96
	p := r.program
	return memory.Check("restating", bytesPerEntry*int64(len(p.A.Values)+len(p.P.Values)+len(p.B)+len(p.Q))) == nil
}

// orthogonalized solves the program with its nearly dependent lines made orthogonal.
// If that fails, the program as it is may still be solved, but a claim must then hold in both forms.
func (r *run) orthogonalized() *Result {
	d := r.dependence
	if !d.isFound() || r.depth >= mostRestatements || !r.hasRoomToRestate() {
		return nil
	}
	r.note(fmt.Sprintf("orthogonalizing %d nearly dependent columns and %d rows", len(d.columns), len(d.rows)))
	program := r.program
	if d.columns != nil {
		program = substitute.Columns(program, d.columns)
	} else {
		program = substitute.Rows(program, d.rows)
	}
	if program.Validate() != nil {
		return nil
	}
	sub := r.subRun(program, max(r.settings.MaxIterations/2, minRestatedIterations))
	sub.resolution = r.resolution
	result := r.await(sub)
	if result != nil {
		r.orthogonal = sub
		d.columns.Multiply(result.X)
		d.rows.Multiply(result.Z)
	}
	return r.adopt(result)
}

// minRestatedIterations leaves a small budget whole to the orthogonalized program.
const minRestatedIterations = 100

// holdsOrthogonalized reports whether a claim on the program as it is also holds in the orthogonal form.
func (r *run) holdsOrthogonalized(claim *Result) bool {
	if r.orthogonal == nil {
		return !r.dependence.isFound()
	}
	v := &r.orthogonal.verifier
	point := presolve.Point{X: r.dependence.columns.Solve(claim.X), S: slices.Clone(claim.S), Z: r.dependence.rows.Solve(claim.Z)}
	switch claim.Status {
	case Infeasible:
		return v.infeasibilityError(point).relative <= nearlyExactError
	case Unbounded:
		return v.unboundednessError(point).relative <= nearlyExactError
	default:
		return v.measure(point, &v.first, floors{leastRowShare, leastRowShare, zeroShare}).worstError() <= preciseMultiple*r.settings.Tolerance
	}
}

// recentered is iterative refinement (Gleixner, Steffy and Wolter, 2016): it solves for the
// correction to a point, in which large values no longer cancel.
func (r *run) recentered(near *Result) *Result {
	if r.depth >= mostRestatements || r.limitReached() != 0 || !r.hasRoomToRestate() {
		return nil
	}
	r.wasRecentered = true
	r.note("solving for a correction to the point")
	program := substitute.Shift(r.program, near.X)
	if program.Validate() != nil {
		return nil
	}
	sub := r.subRun(program, max(r.settings.MaxIterations/4, minRestatedIterations))
	sub.resolution = cmp.Or(r.resolution, near.precision.resolution, math.SmallestNonzeroFloat64)
	result := r.await(sub)
	switch {
	case result == nil || result.Status == Unbounded:
		return nil
	case result.Status == Infeasible:
		// The data's own rounding, as in redundant equalities, is no conflict.
		if normalize(r.program.B, slices.Clone(result.Z)) == 0 {
			near.precision.effect = min(near.precision.effect, near.precision.size*nearTolerance)
			return nil
		}
	default:
		kernel.AddScaled(result.X, 1, near.X)
	}
	return r.adopt(result)
}

// adopt returns a sub-run's claim, restated already. Any other point becomes the best one if it is better.
func (r *run) adopt(result *Result) *Result {
	switch {
	case result == nil:
		return nil
	case result.Status == Infeasible || result.Status == Unbounded:
		return result
	}
	r.chargeRounding(result)
	if result.Status == Optimal {
		return result
	}
	if r.best == nil || result.worstError() < r.best.worstError() || r.best.worstError() <= r.settings.Tolerance {
		r.best = result
	}
	return nil
}

// chargeRounding works out the objective at x as it was rounded to float64. If the
// rounding costs a nonzero objective its fourth digit, the point is not called optimal.
func (r *run) chargeRounding(result *Result) {
	at := substitute.Shift(r.program, result.X)
	change, violations, i := at.Offset-result.Objective, 0.0, 0
	for _, c := range r.program.Cones {
		for end := i + c.Dim; i < end; i++ {
			switch z := result.Z[i]; {
			case z == 0:
			case c.Kind == cone.Nonnegative:
				violations += z * max(0, -at.B[i])
			default:
				change += z * (result.S[i] - at.B[i])
			}
		}
	}
	cost, size := math.Abs(change)+violations, result.precision.size
	if result.Objective = at.Offset; cost > nearTolerance*size && size > preciseMultiple*r.settings.Tolerance*cost+result.precision.resolution {
		result.Status, result.Gap, r.isBeyondFloat64 = Inaccurate, max(result.Gap, cost/size), true
	}
}
