package solver

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/substitute"
)

// A program whose sums cancel is solved in other variables, by a run of its own.

// mostRestatements may be nested. Each gains eight digits or so.
const mostRestatements = 4

// subRun prepares to solve a related program with what is left of the budget.
func (r *run) subRun(program *blocked.Program, mostIterations int) *run {
	sub := &run{
		workspace: new(workspace), ctx: r.ctx, cancel: r.cancel, program: program, settings: r.settings,
		iterations: r.iterations, depth: r.depth + 1, columnGain: r.columnGain, rowGain: r.rowGain, isCorrection: r.isCorrection,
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
	return memory.Check("restating", bytesPerEntry*int64(p.A.Entries()+len(p.P.Values)+len(p.B)+len(p.Q))) == nil
}

// orthogonalized solves the program with its nearly dependent lines made orthogonal.
// If that fails, the program as it is may still be solved, but a claim must then hold in both forms.
func (r *run) orthogonalized() *Result {
	d := r.dependence
	if !d.isFound() || r.orthogonal != nil || r.depth >= mostRestatements || !r.hasRoomToRestate() {
		return nil
	}
	if claim := r.asTableau(); claim != nil || r.isBeyondFloat64 {
		return claim
	}
	r.note(fmt.Sprintf("orthogonalizing %d nearly dependent columns and %d rows", len(d.columns), len(d.rows)))
	program := r.program.Plain(nil)
	if d.columns != nil {
		program = substitute.Columns(program, d.columns)
	} else {
		program = substitute.Rows(program, d.rows, d.redundant, r.reduced.RepeatedEqualities())
	}
	if program.Validate() != nil {
		return nil
	}
	sub := r.subRun(blocked.Of(program), max(r.settings.MaxIterations/2, minRestatedIterations))
	sub.columnGain, sub.rowGain = d.columns.Gains(r.columnGain), d.rows.Gains(r.rowGain)
	result := r.await(sub)
	if result == nil {
		return nil
	}
	r.orthogonal = sub
	if result.Status == Optimal {
		r.orthogonalOptimum = &Result{Objective: result.Objective, precision: result.precision}
	}
	sizes := sub.verifier.rowSizes(result)
	result.precision.isUnderdetermined = result.precision.isUnderdetermined || sub.verifier.isUnderdetermined(result, sizes)
	d.columns.Multiply(result.X)
	d.rows.Multiply(result.Z)
	if result.Status == Infeasible && normalize(r.program.B, result.Z) == 0 ||
		result.Status == Unbounded && normalize(r.program.Q, result.X, result.S) == 0 {
		return nil // it rests on the rounding of the new data
	}
	// A second restatement magnifies the rounding of the first, which a correction does not feel.
	if result.Status == Optimal && (sub.orthogonal != nil || sub.wasRefined) && !r.isCorrection {
		if claim := r.refined(result); claim != nil && claim.Status == Optimal {
			result = claim
		} else {
			result.Status = Inaccurate
		}
	}
	if d.columns != nil && result.Status != Infeasible && result.Status != Unbounded {
		r.chargeRounding(result, sizes)
	}
	if result.Status == Optimal && (r.inLastBits == Infeasible && d.rows != nil || r.inLastBits == Unbounded) { // those lines magnify the last bits
		result.Status, r.isBeyondFloat64 = Inaccurate, true
	}
	if r.orthogonalOptimum != nil && result.Status == Inaccurate {
		r.rounded = result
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
	if known := r.orthogonalOptimum; known != nil && (claim.Status != Optimal || !known.hasObjectiveOf(claim, r.settings.Tolerance)) {
		return false
	}
	v := &r.orthogonal.verifier
	point := presolve.Point{X: r.dependence.columns.Solve(claim.X), S: slices.Clone(claim.S), Z: r.dependence.rows.Solve(claim.Z)}
	switch claim.Status {
	case Infeasible:
		return v.infeasibilityError(point).relative <= nearlyExactError
	case Unbounded:
		return v.unboundednessError(point).relative <= nearlyExactError
	default:
		return v.measure(point, &v.first, floors{1, 1, zeroShare}).worstError() <= preciseMultiple*r.settings.Tolerance
	}
}

// hasObjectiveOf reports whether two optima agree as closely as this one is known.
func (result *Result) hasObjectiveOf(other *Result, tolerance float64) bool {
	p := result.precision
	return math.Abs(result.Objective-other.Objective) <= max(p.effect, preciseMultiple*preciseMultiple*tolerance*max(p.size, p.complementarity), p.resolution)
}

// mostCorrections each gain eight digits or so.
const mostCorrections = 3

// refined is iterative refinement (Gleixner, Steffy and Wolter, 2016): it solves for corrections
// to a point, in which large values no longer cancel. It returns a claim, or nil.
func (r *run) refined(near *Result) *Result {
	if r.isCorrection || r.ranOff || !r.hasRoomToRestate() {
		return nil
	}
	r.wasRefined = true
	for range mostCorrections {
		next := r.corrected(near)
		switch {
		case next == nil:
			return nil
		case next.Status != Optimal:
			return next
		case next.precision.isWithin(preciseMultiple*r.settings.Tolerance, next.precision.resolution) && !next.precision.isLoose:
			r.chargeRounding(next, nil)
			return r.adopt(next)
		}
		near = next
	}
	return nil
}

// corrected returns the optimum or the certificate that a correction to a point leads to, or nil.
func (r *run) corrected(near *Result) *Result {
	program := substitute.Shift(r.program, near.X)
	if r.limitReached() != 0 || program.Validate() != nil {
		return nil
	}
	r.note("solving for a correction to the point")
	sub := r.subRun(program, max(r.settings.MaxIterations/4, minRestatedIterations))
	sub.isCorrection = true
	result := cmp.Or(r.await(sub), &Result{})
	point := presolve.Point{X: result.X, S: slices.Clone(result.S), Z: slices.Clone(result.Z)}
	switch result.Status {
	case Unbounded:
		if r.verifier.unboundednessError(point).relative <= nearlyExactError {
			return result
		}
	case Infeasible:
		if !r.verifier.isWithinRounding(near.X, result.Z) {
			return result
		}
		// The data's own rounding, as in redundant equalities, is no conflict, and leaves nothing to gain.
		if p := &near.precision; !p.isFarOut() && r.verifier.isWithinRounding(make([]float64, len(near.X)), result.Z) {
			p.isLoose = false
		}
	case Optimal:
		// The correction's constants are slacks, which show best which rows are active.
		isUnderdetermined := sub.verifier.isUnderdetermined(result, sub.verifier.rowSizes(result))
		kernel.AddScaled(result.X, 1, near.X)
		measured := r.verifier.measure(point, &r.verifier.first, floors{1, 1, zeroShare})
		here := measured.precision
		// Constants that are mere residuals can mislead the correction's scaling, so its own test is not enough.
		isSound := measured.worstError() <= preciseMultiple*r.settings.Tolerance && !here.isFarOut() || near.precision.isFarOut() || r.dependence.isFound()
		here.effect, here.size, here.isUnderdetermined = result.precision.effect, result.precision.size, isUnderdetermined
		if result.precision = here; !here.isLost && isSound {
			return result
		}
	default:
	}
	return nil
}

// adopt returns a sub-run's claim, restated already. Any other point becomes the best one if it is better.
func (r *run) adopt(result *Result) *Result {
	if result.Status == Optimal || result.Status == Infeasible || result.Status == Unbounded {
		return result
	}
	if r.best == nil || r.isBeyondFloat64 || result.worstError() < r.best.worstError() || r.best.worstError() <= r.settings.Tolerance {
		r.best = result
	}
	return nil
}

// chargeRounding works out the objective at x as it was rounded to float64, and takes back
// the claim if that costs too much. Four digits will do where the optimum calls for such large
// terms, but not where x is only far out on a set of optima.
func (r *run) chargeRounding(result *Result, rowSizes []float64) {
	at, p := substitute.Shift(r.program, result.X), &result.precision
	// Errors in equalities offset each other as their duals do.
	signed, cost, worstRow, i := at.Offset-result.Objective, 0.0, 0.0, 0
	data := math.Abs(r.program.Offset) // the terms of the objective that do not grow with x
	for _, c := range r.program.Cones {
		for end := i + c.Dim; i < end; i++ {
			if result.Z[i] != 0 {
				data += math.Abs(result.Z[i] * r.program.B[i])
			}
			change := result.S[i] - at.B[i]
			if c.Kind == cone.Nonnegative {
				change = max(0, -at.B[i])
			}
			if math.Abs(change) <= 2*epsilon*math.Abs(r.program.B[i]) { // the constant is known no better
				continue
			}
			if c.Kind == cone.Zero {
				signed += result.Z[i] * change
			} else {
				cost += math.Abs(result.Z[i] * change)
			}
			if rowSizes != nil && rowSizes[i] > math.SmallestNonzeroFloat64 { // a row of fixed variables has no size
				worstRow = max(worstRow, math.Abs(change)/rowSizes[i])
			}
		}
	}
	cost += max(math.Abs(signed), math.Abs(at.Offset-result.Objective))
	size, allowed := max(p.size, p.complementarity), nearTolerance
	isZero := size <= max(preciseMultiple*r.settings.Tolerance*cost, p.resolution, p.effect)
	isAvoidable := p.isFarOut() || p.isUnderdetermined
	if isAvoidable {
		allowed = preciseMultiple * preciseMultiple * r.settings.Tolerance
	}
	if isZero && !isAvoidable {
		size = p.terms
	}
	size = max(size, epsilon*max(min(p.terms, math.Sqrt(scaleRange)*data), 4*data)/allowed) // the data have no more digits
	if !r.hasObjective {
		cost = 0
	}
	if result.Objective = at.Offset; result.Status == Optimal && !r.isCorrection && max(cost/size, worstRow) > allowed {
		result.Status, result.Gap, r.isBeyondFloat64 = Inaccurate, max(result.Gap, cost/size, worstRow), !isAvoidable && cost/size > allowed
	}
}
