package ipm

import "github.com/cvxgo/cvxgo/solver/internal/cones"

// affordableCorrectors is how many centrality correctors a step may try, when a
// factorization costs as much as the given number of solves.
func affordableCorrectors(solves float64) int {
	switch {
	case solves > 25:
		return 4
	case solves > 10:
		return 3
	case solves > 5:
		return 2
	}
	return 1
}

const (
	// goodStep is the length beyond which a corrector is not worth its solve.
	goodStep = 0.8
	// A corrector aims at the step stepGrowth·α + stepIncrement.
	stepGrowth, stepIncrement = 1.5, 0.2
	// These are Gondzio's: products go within a factor of bandWidth of μ, and another
	// corrector is tried if leastGain of the increase was won.
	bandWidth, leastGain = 10, 0.1
)

// correctCentrality lengthens the step with Gondzio's correctors (1996): each moves the products at
// a point further along into a band around the target. It returns how many it kept.
func (m *Method) correctCentrality(sigma float64) int {
	for kept := range m.correctors {
		dir, trial := &m.step, &m.trial
		if dir.alpha >= goodStep {
			return kept
		}
		further := min(1, stepGrowth*dir.alpha+stepIncrement)
		mu := m.mu() * (1 - further*(1-sigma))
		band := cones.Band{Low: mu * (1.0 / bandWidth), High: bandWidth * mu}
		copy(trial.d, dir.d)
		m.cones.CorrectCentrality(trial.d, m.pair(), dir.Pair, further, band)
		trial.eta, trial.dKappa = dir.eta, dir.dKappa-band.Correction((m.Tau+further*dir.tau)*(m.Kappa+further*dir.kappa))
		m.solveDirection(trial)
		gain, wanted := trial.alpha-dir.alpha, leastGain*(further-dir.alpha)
		if !(gain > 0) {
			return kept
		}
		if m.step, m.trial = m.trial, m.step; gain < wanted {
			return kept + 1
		}
	}
	return m.correctors
}
