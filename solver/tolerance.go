package solver

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/ipm"
)

const (
	// nearTolerance separates Inaccurate from NumericalError.
	nearTolerance = 1e-4

	// An objective in which much cancels is measured against this share of its terms.
	cancelledShare = 1e-3
	// One that is this many times its error is not zero, and its size is at most the square of this times itself.
	distinctMultiple = 10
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
	terms := p.ObjectiveTerms
	if p.IsRunningOff {
		terms = p.LesserTerms
	}
	return objectiveSize(p.Objective, r.reduced.Offset, terms, r.floorsAt(p).objective)
}

func (r *run) relativeGap(p *ipm.Progress) float64 {
	if !p.IsRunningOff {
		return p.Gap / r.objectiveSize(p)
	}
	// Where the residuals' share makes up the gap, it does so twice: once as sᵀz.
	return max(p.DualityGap, p.Gap/(2*r.verifier.leeway)) / r.objectiveSize(p)
}

// residualLeeway is how many tolerances of the objective the residuals may be worth in the gap itself.
// A semidefinite program often has no interior. Its optimum is then reached only as a variable runs off,
// and that share falls with the root of the residuals, to about 1e-8 when they are rounding errors.
func residualLeeway(p *blocked.Program) float64 {
	if slices.ContainsFunc(p.Cones, func(c cone.Cone) bool { return cones.IsImplicit(c.Kind) }) {
		return preciseMultiple
	}
	return 1
}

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

// preciseMultiple is how many tolerances of the objective itself its residuals may be worth.
const preciseMultiple = 10

// harmlessShare of the tolerance may be lost in the last bits of x without a nearer optimum being sought.
const harmlessShare = 1e-2

// precision says what the residuals of a point mean where their terms cancel. A residual
// that is small beside such terms proves nothing.
type precision struct {
	// effect bounds what they can do to the objective, whose size is the same about any origin.
	effect, size float64
	// terms is the size of the data that it is made of, for when it is zero, and complementarity is Σ|s·z|.
	terms, complementarity float64
	// resolution is what the last bits of x do to it.
	resolution float64
	// cancelling is the size of the products with x over that of the data.
	cancelling float64
	// hasTightConstant reports a row whose slack is next to nothing beside its constant.
	hasTightConstant bool
	// isVisible reports a row that fails by more than a reader would allow.
	isVisible bool
	// isLoose reports that it, or one that fails beside its constant, does so where terms cancel.
	isLoose bool
	// isRough reports residuals above rounding beside an objective of zero. They are refined if they can be.
	isRough bool
	// isFar reports a row whose terms dwarf its constant.
	isFar bool
	// isLost reports that the rounding of the products with x outweighs the data.
	isLost bool
	// isExact reports a complementary point whose rows hold but for rounding.
	isExact bool
	// isUnderdetermined reports, after a restatement, that the optimum is one of many.
	isUnderdetermined bool
}

// isWithin reports whether the objective is right to a share of itself, or both it and its error are below a level.
func (p precision) isWithin(share, zero float64) bool {
	return p.effect <= share*p.size || max(p.effect, p.size) <= zero
}

func (p precision) isPrecise(tolerance float64) bool {
	return p.isWithin(preciseMultiple*tolerance, 0) && !p.isLoose && !p.isRough
}

// isFarOut reports whether x is much larger than the data call for.
func (p precision) isFarOut() bool { return p.isFar || p.cancelling > math.Sqrt(scaleRange) }

// visibleViolation is how far a row may fail in the user's units before more digits are sought.
// It only ever asks for more work than the relative tests do.
const visibleViolation = 1e-3

// addRow takes note of a row whose terms cancel, beside its constant b, slack s and scale factor.
func (p *precision) addRow(row sumWithMagnitude, b, s, scale float64, isInequality bool) {
	residual := math.Abs(row.sum)
	p.hasTightConstant = p.hasTightConstant || math.Abs(s) < closeError*math.Abs(b) && isInequality
	// A constant as small as the rounding of its row stands for zero.
	isRemainder := math.Abs(b) < row.magnitude/math.Sqrt(scaleRange) && math.Abs(b) > exactError*row.magnitude
	if residual > cancellation*row.magnitude {
		isVisible := residual > visibleViolation
		p.isVisible = p.isVisible || isVisible
		p.isLoose = p.isLoose || isRemainder && (isVisible || residual > nearTolerance*math.Abs(b))
	}
	if b != 0 && scale > 0 && row.magnitude > scaleRange*max(math.Abs(b), math.Abs(s), scale) {
		p.isFar = true
		p.isLost = p.isLost || row.magnitude*rounding > closeError*max(math.Abs(b), math.Abs(s), scale)
	}
}
