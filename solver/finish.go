package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/knob"
)

var (
	// distanceGoal is the error in x that the finish aims for, in tolerances.
	distanceGoal = knob.F("DG", 20)
	leastShrink  = knob.F("LSH", 0.2)
	// The finish takes so many steps at most, and ends after so many that gain little.
	mostFinishingSteps = 12
	mostPoorSteps      = int(knob.F("FAILS", 2))
)

// finish steps on from an optimum until x is accurate too, and not only the
// objective. It returns the last point that the judge accepts.
func (a *attempt) finish() *Result {
	for steps, poor := 0, 0; !a.isAccurate() && a.limitReached() == 0; steps++ {
		if steps == mostFinishingSteps || poor == mostPoorSteps {
			a.extrapolate()
			break
		}
		before := a.distance
		if !a.advance() {
			break
		}
		p := a.measure()
		if !(a.roughError(&p) <= a.settings.Tolerance) {
			break
		}
		a.keep(&p)
		if a.step.Alpha == 0 {
			break
		}
		if a.distance > 0.7*before || a.step.Alpha < 0.5 || a.step.Refinements > 3 {
			poor++
		}
	}
	a.judgeKept()
	return a.optimum
}

// isAccurate estimates whether the last step brought x within the goal. With
// curvature, the affine step's shortfall is the square of its relative error.
func (a *attempt) isAccurate() bool {
	shrink := 1 - a.step.Alpha*(1-a.step.Sigma)
	if a.isCurved || len(a.reduced.P.Values) > 0 {
		shrink = max(shrink, math.Sqrt(a.step.Shortfall), leastShrink)
	}
	return !a.hasObjective || a.distance*shrink <= distanceGoal*a.settings.Tolerance
}

// extrapolate moves x alone to where the path leads. Rounding in the largest cones
// keeps μ from falling further, but μ still holds the smallest entries off their values.
func (a *attempt) extrapolate() {
	if a.method.FactorSize() >= leastSharedSize {
		return
	}
	a.judgeKept()
	if a.method.Prepare() {
		a.method.Extrapolate(a.kept.X)
		a.isKeptJudged = false
	}
}

// settledFloor is the share of the largest variable down to which the finish wants
// relative accuracy. It goes further on smaller programs, whose steps cost little.
func (r *run) settledFloor() float64 {
	return min(max(1e-8*float64(r.method.FactorSize()), 1e-5), 1e-2)
}
