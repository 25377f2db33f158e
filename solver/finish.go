package solver

import "math"

// A gap of 1e-8 leaves x wrong by up to 1e-4, and users read x. So the finish steps
// on until x is accurate too. It goes further on small programs, where steps are cheap.

const (
	// The finish ends after so many steps, or so many that gain little.
	mostFinishingSteps, mostPoorSteps = 16, 2
	// smallFactor is the size of factorization below which slow steps are still worth taking.
	smallFactor = 100_000
	// deepFrom is the error below which ordinary steps would soon run into rounding.
	deepFrom = 1e-11
	// strainedRefinements in one step show that rounding is taking over.
	strainedRefinements = 4
)

// finishGoal is what the finish aims for.
type finishGoal struct {
	// distance is the error in each variable, relative to its size plus a floor.
	distance float64
	// floor is a share of the largest variable.
	floor   float64
	isSmall bool
}

func newFinishGoal(factorSize int, tolerance float64) finishGoal {
	size := float64(factorSize)
	return finishGoal{
		distance: tolerance * min(max(size/300, 4), 20),
		floor:    min(max(size*1e-8, 1e-5), 1e-2),
		isSmall:  factorSize < smallFactor,
	}
}

// harmlessShare is the share of the tolerance at which a residual no longer harms the goal.
func (g finishGoal) harmlessShare(f floors) float64 {
	return max(1e-3, 10*g.floor*min(f.primal, f.dual))
}

// finish polishes what looks like an optimum, and only then asks the judge, who
// costs as much as a step. If the polished point fails, the first one is judged.
func (a *attempt) finish() {
	a.unpolished.Set(&a.kept)
	unpolished := a.keptProgress
	a.polish()
	if a.judgeKept(); a.optimum == nil && unpolished != a.keptProgress {
		a.kept, a.unpolished = a.unpolished, a.kept
		a.keptProgress, a.isKeptJudged = unpolished, false
		a.judgeKept()
	}
	if a.optimum != nil && a.canDeepen() && !a.isAccurate() {
		a.deepen()
	}
}

func (a *attempt) canDeepen() bool { return a.goal.isSmall && a.isCurved }

func (a *attempt) polish() {
	for steps, poor := 0, 0; !a.isAccurate() && a.limitReached() == 0; steps++ {
		if steps == mostFinishingSteps || poor == mostPoorSteps || a.canDeepen() && a.keptError < deepFrom && steps > 1 {
			return
		}
		before := a.distance
		if !a.advance() || a.step.Alpha == 0 {
			return
		}
		p := a.measure()
		if !(a.roughError(&p) <= a.settings.Tolerance) {
			return
		}
		a.keep(&p)
		isSlow, isStrained := a.distance > 0.7*before || a.step.Alpha < 0.5, a.step.Refinements >= strainedRefinements
		if isStrained && !a.goal.isSmall {
			return
		}
		if isSlow && !a.goal.isSmall || a.step.Alpha < shortStep || isStrained {
			poor++
		}
	}
}

// isAccurate estimates whether the last step brought x within the goal. With
// curvature, the affine step's shortfall is the square of its relative error.
func (a *attempt) isAccurate() bool {
	const leastCurvedShrink = 0.2
	shrink := 1 - a.step.Alpha*(1-a.step.Sigma)
	if a.isCurved || len(a.reduced.P.Values) > 0 {
		shrink = max(shrink, math.Sqrt(a.step.Shortfall), leastCurvedShrink)
	}
	return !a.hasObjective || a.distance*shrink <= a.goal.distance
}
