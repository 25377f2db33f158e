package solver

import (
	"cmp"
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/ipm"
)

// stage is how far an attempt has come.
type stage uint8

const (
	converging stage = iota // towards an optimum or a certificate
	polishing               // the gap has closed, but x is not accurate yet
	reducingMu              // in the cones that weigh little in the objective
	finished
)

// nearError is the estimated error below which steps stay central and track the variables.
const nearError = 1e-2

// attempt follows the central path from one starting point.
type attempt struct {
	*run
	stage    stage
	progress ipm.Progress // of the iterate
	step     ipm.Report   // that led to it
	// isBlocked means that no step was taken since the last measurement.
	isBlocked   bool
	triedNewton bool

	// The iterate with the least estimated error is saved in the workspace.
	savedError      float64
	savedProgress   ipm.Progress
	isSavedVerified bool
	// answer is a verified optimum or certificate, or nil.
	answer *Result

	polish      polishState
	zero        zeroObjective
	certificate candidateCertificate
	stall       stallDetector
	rescaling   rescalingState
}

// followPath is the main loop. It returns a verified answer, or nil.
func (r *run) followPath() *Result {
	a := &attempt{run: r, savedError: math.Inf(1), stall: newStallDetector()}
	a.polish.distance = math.Inf(1)
	for {
		a.measure()
		if a.stage = a.checkTermination(); a.stage == finished {
			return a.answer
		}
		a.rescale()
		a.isBlocked = !a.method.FactorAndPredict() || a.findsDependence()
		if !a.isBlocked && a.isReadyForNewton() {
			if optimum := a.finishByNewton(); optimum != nil {
				return optimum
			}
			a.isBlocked = !a.method.FactorAndPredict()
		}
		if !a.isBlocked {
			a.takeStep()
		}
	}
}

// findsDependence looks once in a run, and ends the attempt if it finds any.
func (a *attempt) findsDependence() bool {
	if !a.seeksDependence {
		return false
	}
	a.seeksDependence, a.dependence = false, a.findDependence()
	return a.dependence.isFound()
}

// measure works out the residuals, and saves the iterate if it is the best so far.
func (a *attempt) measure() {
	if a.isBlocked {
		return
	}
	a.progress = a.method.Measure()
	a.ranOff = a.ranOff || a.progress.IsRunningOff
	a.observe(&a.progress, &a.step)
	if a.stage == reducingMu {
		return
	}
	a.method.ResidualFloor = a.goal.residualFloor(a.floorsAt(&a.progress)) * a.settings.Tolerance
	e := a.estimatedError(&a.progress)
	if e < a.savedError || e <= a.settings.Tolerance || a.best == nil && a.savedProgress == (ipm.Progress{}) {
		a.save()
	}
}

func (a *attempt) save() {
	a.savedError, a.savedProgress, a.isSavedVerified = a.estimatedError(&a.progress), a.progress, false
	a.saved.Set(&a.method.Iterate)
}

// checkTermination returns the stage in which to take the next step.
func (a *attempt) checkTermination() stage {
	switch {
	case a.stage == reducingMu:
		return a.checkReducingMu()
	case a.stage == polishing, a.hasConverged():
		if next := a.checkPolishing(); next != converging {
			return next
		}
	}
	a.stall.record(a.estimatedError(&a.progress), &a.progress)
	if a.system.IsImplicit() && a.step.ErrorRatio > 1 {
		a.stall.idle += inexactIdleSteps
	}
	found := cmp.Or(a.trackZeroObjective(), a.trackCertificate(), a.checkDivergence())
	isStalled := a.stall.isStalled(a.savedError) && !a.needsRescaling()
	if found == nil && !isStalled && !a.isBlocked && a.limitReached() == 0 {
		return converging
	}
	if a.verifySaved(); found == nil && a.answer == nil && a.limitReached() == 0 {
		a.verifyStalled()
	}
	if a.answer = cmp.Or(found, a.answer); a.answer == nil && a.limitReached() == 0 {
		a.answer = a.zero.candidate
	}
	return finished
}

// hasConverged leaves out an objective so small that the iterate must first be rescaled.
func (a *attempt) hasConverged() bool {
	return a.estimatedError(&a.progress) <= a.settings.Tolerance && !a.isObjectiveSmall()
}

// verifySaved checks the saved iterate on the original program, which costs about as much as a step.
func (a *attempt) verifySaved() {
	if a.isSavedVerified {
		return
	}
	a.isSavedVerified = true
	a.scaler.Unscale(a.unscaled, a.saved.Point, a.saved.Tau)
	result := a.verifier.optimum(a.restore(a.unscaled, false), a.floorsAt(&a.savedProgress))
	if a.best == nil || result.worstError() <= max(a.best.worstError(), a.settings.Tolerance) {
		a.best = result
	}
	if result.worstError() <= a.settings.Tolerance {
		result.Status, a.answer = Optimal, result
	}
}

// verifyStalled allows the residuals of a program with leeway as much as [run.confirm] does, once no step gains.
func (a *attempt) verifyStalled() {
	if usual := a.verifier.leeway; usual > 1 && a.savedError <= nearTolerance {
		a.verifier.leeway, a.isSavedVerified = preciseMultiple*usual, false
		a.verifySaved()
		a.verifier.leeway = usual
	}
}

func (a *attempt) takeStep() {
	m, isNear := a.method, a.savedError < nearError
	a.estimateDistance(isNear)
	switch {
	case a.stage == reducingMu && a.polish.distance <= a.goal.distance:
		a.isBlocked = true
		return
	case a.stage == reducingMu:
		a.step = m.ReduceMu(a.polish.mu, reducingSigma)
	default:
		a.step = m.PredictorCorrector(isNear && a.isCurved)
	}
	a.iterations++
	a.rescaling.stepsSince++
}
