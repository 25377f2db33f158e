package solver

import "math"

// Parts of a program may weigh next to nothing in its objective, as late years do
// under a steep utility. Their variables settle only once μ is far below their
// weight, and by then the heavy cones would be lost in rounding. So the heavy cones
// are held while μ falls on in the light ones, in units that give those a voice.

const (
	mostDeepSteps = 40
	// The units move by up to deepReach bits, every deepRefitSteps steps.
	deepReach, deepRefitSteps = 10, 5
	// deepSigma is the share of μ that each step aims to leave.
	deepSigma = 0.2
	// deepFloor is the floor of the distance, in those units.
	deepFloor = 1e-6
)

// deepen goes on from the optimum that was last kept. The judge keeps the units
// that it has, and the optimum is the last point that it accepts.
func (a *attempt) deepen() {
	m := a.method
	m.Set(&a.kept)
	first, mu := a.optimum.Objective, a.keptProgress.Mu
	leeway := 2 * a.settings.Tolerance * a.objectiveSize(&a.keptProgress) / a.scaler.Objective
	for steps, short := 0, 0; steps < mostDeepSteps && short < mostPoorSteps && a.limitReached() == 0; steps++ {
		if steps%deepRefitSteps == 0 {
			mu *= a.changeUnits(deepReach)
			m.Measure()
			m.Harmless = 0
		}
		if !m.Prepare() || m.Distance(deepFloor) <= a.goal.distance {
			break
		}
		if a.step = m.Deepen(mu, deepSigma); a.step.Alpha < shortStep {
			short++
		}
		mu *= 1 - a.step.Alpha*(1-deepSigma)
		a.iterations++
		p := m.Measure()
		a.logIteration(&p, &a.step)
		// With the objective magnified away, x may run off where it is free, and rounding with it.
		if !(math.Abs((p.Objective+a.reduced.Offset)/a.scaler.Objective-first) <= leeway) {
			return
		}
		if m.IsInterior() {
			a.kept.Set(&m.Iterate)
			a.isKeptJudged = false
			a.judgeKept()
		}
	}
}
