package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/ipm"
)

// This file has the rules by which an attempt recovers or gives up. Those within a
// step are in package ipm, and the restarts in run.go.

const (
	// A measure makes progress when it falls below this share of its record.
	progressShare = 0.8
	// mostIdleSteps may pass without progress, and half as many near the end.
	mostIdleSteps = 15
	// With implicit cones, a direction that the most precise solves cannot mend counts as so many more.
	inexactIdleSteps = 3
)

// stallDetector counts the steps since the error or either certificate's residual made progress.
type stallDetector struct {
	records [3]float64
	idle    int
}

func newStallDetector() stallDetector {
	return stallDetector{records: [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}}
}

func (d *stallDetector) record(estimatedError float64, p *ipm.Progress) {
	d.idle++
	for k, measure := range [...]float64{estimatedError, p.PrimalInfeasResidual, p.DualInfeasResidual} {
		if measure < progressShare*d.records[k] {
			d.records[k], d.idle = measure, 0
		}
	}
}

func (d *stallDetector) isStalled(leastError float64) bool {
	return d.idle > mostIdleSteps || d.idle > mostIdleSteps/2 && leastError < nearTolerance/10
}

// Rescaling to the iterate leaves the path as it is, and restores the meaning of the
// regularization and of the floors, which assume entries near 1.
const (
	// scaleRange is how far the iterate may stray from 1: the root of the regularization.
	scaleRange = 1e4
	// implicitScaleRange is wider, as the pivots of a Schur complement are guarded relative to their sizes.
	implicitScaleRange = 1e8
	// mostRescalings move the scaling by some 150 orders of magnitude in all.
	mostRescalings = 40
	// leastRegularization is an ε so low that the scaling is in doubt.
	leastRegularization = 1e-10
	// The iterate shows the size of the solution once the relative gap is below meaningfulGap.
	meaningfulGap = 0.1
	// It is on its way to a certificate while κ/τ is rayRatio times the objective, for up to raySteps.
	rayRatio, raySteps = 100, 20
	// inexactSteps after a rescaling, a direction that refinement cannot mend calls for another.
	inexactSteps = 10
)

type rescalingState struct {
	count, stepsSince int
	// objective is the unscaled one at the last rescaling, and hadSettled says that it was about the same at the one before.
	objective  float64
	hadSettled bool
}

func (a *attempt) needsRescaling() bool {
	p, m, steps := &a.progress, a.method, a.rescaling.stepsSince
	if steps < 2 || a.rescaling.count >= mostRescalings || a.certificate.steps > 0 {
		return false
	}
	if a.isObjectiveSmall() && !p.NearRay {
		return true
	}
	isRay := p.NearRay && m.Kappa/m.Tau > rayRatio*math.Abs(p.Objective) && steps < raySteps
	isInDoubt := a.certificate.result != nil || a.isCurved && min(a.step.Regularization.Variables, a.step.Regularization.Rows) < leastRegularization
	isMeaningful := a.relativeGap(p) < meaningfulGap || isInDoubt && !isRay
	if a.system.IsImplicit() {
		return isMeaningful && max(p.SizeX, p.SizeZ) > implicitScaleRange
	}
	return isMeaningful && (p.SizeX > scaleRange || p.SizeZ > scaleRange || a.step.ErrorRatio > 1 && steps > inexactSteps)
}

func (a *attempt) isObjectiveSmall() bool {
	return a.hasObjective && max(a.progress.ObjectiveTerms, a.progress.Gap) < 1/scaleRange
}

// rescale fits the scaling to the iterate if the stage calls for that.
func (a *attempt) rescale() {
	switch {
	case a.stage == reducingMu && a.polish.steps%reducingRescaleSteps == 0:
		// The verifier keeps the scaling that it has.
		a.polish.mu *= a.rescaleToIterate(reducingRescaleBits)
		a.method.ResidualFloor = 0
	case a.stage == converging && a.needsRescaling():
		a.verifySaved()
		a.rescaleToIterate(0)
		a.verifier.latest = scaleFactors{}
		a.verifier.latest.set(a.run)
		a.stall, a.rescaling = newStallDetector(), a.rescaling.next(a.progress.Objective/a.scaler.Objective)
		a.note("rescaled to the iterate")
		a.save()
		a.stall.record(a.estimatedError(&a.progress), &a.progress)
	}
}

// rescaleToIterate measures the iterate anew, and returns the factor by which μ changes.
func (a *attempt) rescaleToIterate(bits float64) float64 {
	m, before, tau := a.method, a.scaler.Objective, a.method.Tau
	m.Normalize()
	a.scaler.Refit(m.Point, bits)
	m.Kappa *= a.scaler.Objective / before
	m.Reload()
	a.progress = m.Measure()
	return a.scaler.Objective / before / (tau * tau)
}

// divergingRescalings in one attempt that is not converging suggest that there is no optimum. An objective such
// as an entropy then runs off without end, and never lets the iterate become a certificate.
const divergingRescalings = 3

// An objective that changes by less than settledShare between two of them is not running off.
const settledShare = 0.01

func (s rescalingState) next(objective float64) rescalingState {
	return rescalingState{count: s.count + 1, objective: objective, hadSettled: math.Abs(objective-s.objective) < settledShare*math.Abs(objective)}
}

func (s rescalingState) suggestsDivergence() bool {
	return s.count >= divergingRescalings && !s.hadSettled
}

// checkDivergence returns a certificate, or nil.
func (a *attempt) checkDivergence() *Result {
	switch objective := a.progress.Objective / a.scaler.Objective / a.verifier.first.objective; {
	case !a.rescaling.suggestsDivergence() || a.savedError <= finishingError:
	case objective > 1:
		return a.withoutObjective()
	case objective < -1:
		return a.findRay()
	}
	return nil
}
