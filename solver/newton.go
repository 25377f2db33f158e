package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/ipm"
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

// byNewton returns the verified optimum that Newton steps reach from the scaled start, or nil.
func (r *run) byNewton() *Result {
	m, searches := r.method, mostSearchingSteps
	if r.goal.isSmall {
		searches = mostSmallSearchingSteps
	}
	outcome := m.StartComplementary(r.unscaled)
	if outcome != cones.Smooth || !r.hasObjective {
		return nil
	}
	last := r.iterations + (r.settings.MaxIterations-r.iterations)/newtonDivisor
	progress := m.Measure()
	r.observe(&progress, &ipm.Report{})
	length, size, refactor := math.Inf(1), 1+max(progress.SizeX, progress.SizeZ), true
	for searches > 0 && r.iterations < last && r.limitReached() == 0 {
		lengthBefore, errorBefore := length, r.estimatedError(&progress)
		length, outcome = m.NewtonStep(refactor)
		if r.iterations++; outcome == cones.Undefined || !(length < singularStep*size) {
			break
		}
		progress = m.Measure()
		r.observe(&progress, &ipm.Report{Alpha: 1})
		e, share := r.estimatedError(&progress), min(1, max(length/lengthBefore, leastNewtonShare))
		isSlow := e > localShare*errorBefore
		hasEnded := e <= rounding || isSlow && e <= max(newtonError*r.settings.Tolerance, roundingError)
		if hasEnded && r.newtonDistance()*share <= r.goal.distance {
			if outcome == cones.Smooth && !r.isBadlyScaled(&progress) {
				return r.verifyNewton(&progress)
			}
			break
		}
		if isSlow || share > localShare {
			searches--
		}
		refactor = length > chordLength*size || e > chordShare*errorBefore
	}
	return nil
}

func (r *run) newtonDistance() float64 {
	return max(r.method.Distance(r.goal.floor), dualWeight*r.method.DualDistance())
}

// isBadlyScaled reports an iterate that the path would rescale, beside which the regularization may hide an error.
func (r *run) isBadlyScaled(p *ipm.Progress) bool {
	return max(p.SizeX, p.SizeZ) > scaleRange || p.ObjectiveTerms < 1/scaleRange
}

func (r *run) verifyNewton(progress *ipm.Progress) *Result {
	r.scaler.Unscale(r.saved.Point, r.method.Point, 1)
	result := r.verifier.optimum(r.restore(r.saved.Point, false), r.floorsAt(progress))
	if result.worstError() > r.settings.Tolerance {
		return nil
	}
	result.Status, result.precision.isExact, r.best = Optimal, result.PrimalResidual <= roundingError, result
	return result
}
