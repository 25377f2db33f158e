package solver

import "math"

// A gap of 1e-8 leaves x wrong by up to 1e-4, and users read x. So polishing steps on
// until x is accurate too. It goes further on small programs, where steps are cheap.
const (
	// Polishing ends after so many steps, or so many that gain little.
	mostPolishingSteps, mostPoorSteps = 16, 2
	// A step gains little if it is this short.
	shortStep = 0.1
	// On a large program a step gains little if it is this short, or leaves this share of the distance.
	slowStep, slowShare = 0.5, 0.7
	// So does one with this many refinements, since rounding is then taking over.
	poorRefinements = 4
	// Below roundingError, a step can only follow the rounding of the data, along a direction of no cost.
	roundingError = 1e-14
	// smallFactor is the size of factorization up to which a step takes about a millisecond.
	smallFactor = 100_000
	// dualWeight is how much an error in z counts beside one in x.
	dualWeight = 0.1
	// leastCurvedShare of the distance is taken to remain after a step, if there is curvature.
	leastCurvedShare = 0.2
)

// Parts of a program may weigh next to nothing in its objective, as late years do under
// a steep utility. Their variables settle only once μ is far below their weight, where
// the other cones would be lost in rounding. So μ is then reduced in the light cones
// alone, under a scaling that magnifies them.
const (
	// reducingFrom is the error below which ordinary steps would soon run into rounding.
	reducingFrom      = 1e-11
	mostReducingSteps = 40
	// The scaling moves by up to so many bits, every so many steps: about as fast as μ falls.
	reducingRescaleBits, reducingRescaleSteps = 10, 5
	reducingSigma                             = 0.2
	// reducingFloor is the floor of the distance under that scaling.
	reducingFloor = 1e-6
)

// polishGoal is the error in each variable that polishing aims for.
type polishGoal struct {
	// distance is relative to the variable's size plus floor times the largest variable.
	distance, floor float64
	isSmall         bool
}

// newPolishGoal asks for 4 tolerances of a tiny program, and 20 from a factor of 6,000 entries.
func newPolishGoal(factorSize int, tolerance float64) polishGoal {
	size := float64(factorSize)
	return polishGoal{
		distance: tolerance * min(max(size/300, 4), 20),
		floor:    min(max(size*1e-8, 1e-5), 1e-2),
		isSmall:  factorSize < smallFactor,
	}
}

// residualFloor is the share of the tolerance below which a residual does not harm the goal.
func (g polishGoal) residualFloor(f floors) float64 {
	return max(1e-3, 10*g.floor*min(f.primal, f.dual))
}

type polishState struct {
	steps, poorSteps int // in this stage
	// distance is that of x from the optimum before the last step, and earlier the one before it.
	distance, earlier float64
	// While μ is reduced, the objective must stay within leeway of where it was.
	mu, objective, leeway float64
}

// estimateDistance reads it off the affine direction.
func (a *attempt) estimateDistance(isNear bool) {
	s := &a.polish
	switch s.earlier, s.distance = s.distance, math.Inf(1); {
	case a.stage == reducingMu:
		s.distance = a.method.Distance(reducingFloor)
	case isNear && a.canReduceMu():
		s.distance = a.primalDualDistance()
	case isNear:
		s.distance = a.method.Distance(a.goal.floor)
	}
}

func (r *run) primalDualDistance() float64 {
	return max(r.method.Distance(r.goal.floor), dualWeight*r.method.DualDistance())
}

func (a *attempt) canReduceMu() bool { return a.goal.isSmall && a.isCurved && !a.system.IsImplicit() }

// isAccurate estimates whether the last step brought x within the goal. With
// curvature, the affine step's shortfall is the square of its relative error.
func (a *attempt) isAccurate() bool {
	share := 1 - a.step.Alpha*(1-a.step.Sigma)
	if a.isCurved || len(a.reduced.P.Values) > 0 {
		share = max(share, math.Sqrt(a.step.AffineShortfall), leastCurvedShare)
	}
	return !a.hasObjective || a.polish.distance*share <= a.goal.distance
}

func (a *attempt) wasPoorStep() bool {
	isSlow := a.polish.distance > slowShare*a.polish.earlier || a.step.Alpha < slowStep
	return isSlow && !a.goal.isSmall || a.step.Alpha < shortStep || a.step.Refinements >= poorRefinements
}

// checkPolishing starts, continues or ends that stage. It returns to converging if the point fails verification.
func (a *attempt) checkPolishing() stage {
	s := &a.polish
	if a.stage != polishing {
		s.steps, s.poorSteps = 0, 0
	} else if s.steps++; a.wasPoorStep() {
		s.poorSteps++
	}
	hasFailed := a.isBlocked || s.steps > 0 && a.step.Alpha == 0 || !(a.estimatedError(&a.progress) <= a.settings.Tolerance)
	isSpent := s.steps == mostPolishingSteps || s.poorSteps == mostPoorSteps || a.canReduceMu() && a.savedError < reducingFrom && s.steps > 1
	isSpent = isSpent || a.savedError < roundingError || a.progress.IsRunningOff
	if !hasFailed && !isSpent && !a.isAccurate() && a.limitReached() == 0 {
		return polishing
	}
	switch a.verifySaved(); {
	case a.answer == nil:
		return converging
	case !a.canReduceMu() || a.isAccurate() || a.limitReached() != 0:
		return finished
	}
	a.method.Set(&a.saved)
	leeway := 2 * a.settings.Tolerance * a.objectiveSize(&a.savedProgress) / a.scaler.Objective
	*s = polishState{mu: a.savedProgress.Mu, objective: a.answer.Objective, leeway: leeway}
	return reducingMu
}

// checkReducingMu makes the answer the last point that passes verification.
func (a *attempt) checkReducingMu() stage {
	s := &a.polish
	// With the objective scaled away, x may run off where it is free, and rounding with it.
	if a.isBlocked || !(math.Abs((a.progress.Objective+a.reduced.Offset)/a.scaler.Objective-s.objective) <= s.leeway) {
		return finished
	}
	if s.steps++; a.step.Alpha < shortStep {
		s.poorSteps++
	}
	s.mu *= 1 - a.step.Alpha*(1-reducingSigma)
	if a.method.IsInterior() {
		a.saved.Set(&a.method.Iterate)
		a.isSavedVerified = false
		a.verifySaved()
	}
	if s.steps == mostReducingSteps || s.poorSteps == mostPoorSteps || a.limitReached() != 0 {
		return finished
	}
	return reducingMu
}
