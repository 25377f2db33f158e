package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
)

// From the optimum of a nearby program, semismooth Newton steps converge quadratically once the active
// set is right. Nothing makes sure that they get there, so the central path is the fallback.
const (
	// Only so many steps may search for the active set. Beside a small factor each costs a third of a step along the path.
	mostSearchingSteps, mostSmallSearchingSteps = 5, 16
	// They may take this part of the iterations that are left.
	newtonDivisor = 4
	// A step has converged locally if it leaves this share of the error, and is shorter than the last by as much.
	localShare = 0.2
	// One this many times the size of the iterate comes from a singular active set.
	singularStep = 1e3
	// After a step this short that left this share of the error, the factorization serves for the next.
	chordLength, chordShare = 1e-2, 1e-2
	// leastNewtonShare of the last step is taken to remain of the distance.
	leastNewtonShare = 1e-2
	// The steps go on to the level of rounding, which takes one more. It must be within this share of the tolerance.
	newtonError = 1e-3
)

// From the central path they save its last steps, in which a curved program gains a digit at a time.
const (
	// They are tried once, from this error on.
	finishingError = 1e-3
	// The path has all but found the active set. So few steps may search, and none may multiply
	// the residual by finishingGrowth, as one does at a degenerate optimum.
	finishingSearches, finishingGrowth = 3, 15
)

// newtonRule says when Newton steps end.
type newtonRule struct {
	// searches may fail to converge. From a warm start, so does a step that is not much shorter than the last.
	searches int
	isWarm   bool
	// enough is the error at which to stop, and mostGrowth how much a step may multiply the residual.
	enough, mostGrowth float64
}

// fromNearbyOptimum returns the verified optimum that Newton steps reach from the scaled start, or nil.
func (r *run) fromNearbyOptimum() *Result {
	rule := newtonRule{searches: mostSearchingSteps, isWarm: true, enough: rounding, mostGrowth: math.Inf(1)}
	if r.goal.isSmall {
		rule.searches = mostSmallSearchingSteps
	}
	r.method.Reload()
	return r.byNewton(rule)
}

// isReadyForNewton leaves out linear programs, whose last steps are as fast.
func (a *attempt) isReadyForNewton() bool {
	isNear := (a.savedError <= finishingError || a.method.HasOnlyEqualities()) && a.savedProgress == a.progress
	isLinear := !a.isCurved && len(a.reduced.P.Values) == 0
	return isNear && !a.triedNewton && a.stage == converging && a.hasObjective && !isLinear && !a.system.IsImplicit()
}

// finishByNewton goes from the end of the affine step to the optimum. If that fails, it returns nil
// and goes back to the iterate, whose factorization is lost.
func (a *attempt) finishByNewton() *Result {
	m := a.method
	a.triedNewton = true
	m.AffinePoint(a.unscaled)
	rule := newtonRule{searches: finishingSearches, enough: newtonError * a.settings.Tolerance, mostGrowth: finishingGrowth}
	if optimum := a.byNewton(rule); optimum != nil {
		return optimum
	}
	a.note("back to the central path")
	left := m.Measure()
	a.mayHaveSlope = left.Primal <= roundingError && left.Dual > roundingError && left.Dual < closeError
	m.Resume(&a.saved)
	a.progress = m.Measure()
	return nil
}

// byNewton starts from the scaled point in r.unscaled.
func (r *run) byNewton(rule newtonRule) *Result {
	m, searches := r.method, rule.searches
	outcome := m.StartComplementary(r.unscaled)
	if outcome != cones.Smooth || !r.hasObjective {
		return nil
	}
	last := r.iterations + (r.settings.MaxIterations-r.iterations)/newtonDivisor
	progress := m.Measure()
	if rule.isWarm {
		r.observe(&progress, &ipm.Report{})
	}
	length, size, refactor := math.Inf(1), 1+max(progress.SizeX, progress.SizeZ), true
	for searches > 0 && r.iterations < last && r.limitReached() == 0 {
		lengthBefore, errorBefore, residualBefore := length, r.estimatedError(&progress), max(progress.Primal, progress.Dual)
		length, outcome = m.NewtonStep(refactor)
		if r.iterations++; outcome == cones.Undefined || !(length < singularStep*size) {
			break
		}
		progress = m.Measure()
		r.observe(&progress, &ipm.Report{Alpha: 1})
		if max(progress.Primal, progress.Dual) > rule.mostGrowth*max(residualBefore, finishingError) {
			break
		}
		if limit := r.asExactFit(&progress); limit != nil {
			return limit
		}
		e, share := r.estimatedError(&progress), min(1, max(length/lengthBefore, leastNewtonShare))
		isSlow := e > localShare*errorBefore
		isRounding := max(progress.Primal, progress.Dual) <= rounding && e <= r.settings.Tolerance/preciseMultiple
		hasEnded := e <= rule.enough || isSlow && (isRounding || e <= max(newtonError*r.settings.Tolerance, roundingError))
		if hasEnded && r.primalDualDistance()*share <= r.goal.distance {
			if outcome == cones.Smooth && !r.isBadlyScaled(&progress) {
				return r.verifyNewton(&progress)
			}
			break
		}
		if isSlow || share > localShare && rule.isWarm {
			searches--
		}
		refactor = length > chordLength*size || e > chordShare*errorBefore
	}
	return nil
}

// isBadlyScaled reports an iterate that the path would rescale, beside which the regularization may hide an error.
func (r *run) isBadlyScaled(p *ipm.Progress) bool {
	return max(p.SizeX, p.SizeZ) > scaleRange || p.ObjectiveTerms < 1/scaleRange
}

func (r *run) verifyNewton(progress *ipm.Progress) *Result {
	r.scaler.Unscale(r.unscaled, r.method.Point, 1)
	point := r.restore(r.unscaled, false)
	r.reduced.SnapToBounds(point)
	result := r.verifier.optimum(point, r.floorsAt(progress))
	if result.worstError() > r.settings.Tolerance {
		return nil
	}
	result.Status, result.precision.isExact, r.best = Optimal, result.PrimalResidual <= roundingError, result
	return result
}

// asExactFit returns the optimum if the objective has vanished to the level of rounding, and else nil.
func (r *run) asExactFit(p *ipm.Progress) *Result {
	if !(max(p.ObjectiveTerms, p.Gap)/r.scaler.Objective < cancellation*r.verifier.first.objective) {
		return nil
	}
	r.scaler.Unscale(r.unscaled, r.method.Point, 1)
	limit, e := r.zeroLimit(presolve.Point{})
	if !(e <= rounding) {
		return nil
	}
	r.best = limit
	return limit
}
