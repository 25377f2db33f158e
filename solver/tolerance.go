package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/ipm"
)

const (
	// nearTolerance separates Inaccurate from NumericalError.
	nearTolerance = 1e-4

	// An objective in which much cancels is measured against this share of its terms.
	cancelledShare = 1e-3
	// One that is zero is measured against this share of its first scale factor.
	zeroShare = 1e-3
	// A row whose terms all vanish is measured against the largest variable, but
	// against no more than its scale factor and no less than this share of it.
	leastRowShare = 1e-4
)

// floors are added to the sizes of primal rows, dual rows and the objective, as shares of their scale factors.
type floors struct{ primal, dual, objective float64 }

func (r *run) floorsAt(p *ipm.Progress) floors {
	f := floors{min(1, max(p.SizeX, leastRowShare)), min(1, max(p.SizeZ, leastRowShare)), 0}
	if !r.hasObjective {
		f.objective = zeroShare
	}
	return f
}

// objectiveSize is what a duality gap is relative to. A constant may make it
// smaller, but never larger: the constant has no bearing on the variables.
func objectiveSize(value, offset, terms, floor float64) float64 {
	return max(min(math.Abs(value), math.Abs(value+offset)), cancelledShare*terms, floor)
}

func (r *run) objectiveSize(p *ipm.Progress) float64 {
	return objectiveSize(p.Objective, r.reduced.Offset, p.ObjectiveTerms, r.floorsAt(p).objective)
}

func (r *run) relativeGap(p *ipm.Progress) float64 { return p.Gap / r.objectiveSize(p) }

// estimatedError is a cheap stand-in, from norms, for what the verifier would find.
func (r *run) estimatedError(p *ipm.Progress) float64 {
	f := r.floorsAt(p)
	return math.Max(r.relativeGap(p), math.Max(p.Primal/(f.primal+p.SizeX), p.Dual/(f.dual+p.SizeZ)))
}

// worstError is the largest of a point's three errors, and +Inf if any is NaN.
func (result *Result) worstError() float64 {
	worst := max(result.PrimalResidual, result.DualResidual, result.Gap)
	if math.IsNaN(worst) {
		return math.Inf(1)
	}
	return worst
}
