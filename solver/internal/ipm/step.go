package ipm

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kkt"
)

// Report describes a step.
type Report struct {
	// Alpha is its length, and Sigma the share of the gap that it aimed to leave.
	Alpha, Sigma float64
	// Shortfall is how much less than a full step the affine direction allowed.
	Shortfall               float64
	Correctors, Refinements int
	// Excess is the direction's error over what was asked for.
	Excess         float64
	Regularization kkt.Regularization
}

// Prepare factors the Newton system at the iterate last measured, and finds the
// affine direction. It reports whether that could be done. If rounding has left the
// iterate outside a cone, it first takes back half of the last step.
func (m *Method) Prepare() bool {
	for retreats := 3; !m.findAffine(&m.trial); retreats-- {
		if retreats == 0 || m.lastAlpha == 0 || m.system.Stop() {
			return false
		}
		m.retreat()
		m.Measure()
	}
	if m.refiner.used > 1 {
		m.refine(&m.trial, &m.step)
	}
	return true
}

const (
	// A careful step's σ is carefulGain times the shortfall, within these bounds.
	carefulGain       = 2
	leastCarefulSigma = 1e-3
	mostCarefulSigma  = 0.1
	// nearlyFull is the shortfall below which the iterate is in its last approach.
	nearlyFull = 0.1
	// misledStep is the length below which the second-order term is in doubt.
	misledStep = 0.2
)

// Advance takes Mehrotra's predictor-corrector step, after Prepare.
//
// Off the central path, a curved cone leaves x wrong by the root of the gap. So a
// careful step asks for no more than a full step can give while staying central.
// That converges quadratically, and x is then about as accurate as the gap.
func (m *Method) Advance(careful bool) Report {
	affine := min(m.trial.alpha, 1)
	shortfall := 1 - affine
	sigma := shortfall * shortfall * shortfall
	if careful {
		sigma = max(sigma, min(mostCarefulSigma, carefulGain*shortfall), leastCarefulSigma)
	}
	weight := 1.0
	if careful && shortfall < nearlyFull {
		// Where s and z are out of line by an angle φ, the gap holds φ², so Newton's
		// method only halves φ. Twice the second-order term makes up most of the rest.
		weight = 2
	}
	if m.aim(sigma, weight); m.step.alpha < misledStep {
		// The error of a full affine step says little of one that cannot be taken.
		m.aim(sigma, max(affine, m.step.alpha))
	}
	correctors := m.correct(sigma)
	report := m.take(sigma, careful)
	report.Shortfall, report.Correctors = shortfall, correctors
	return report
}

// Center steps towards the central path and keeps the gap, after Prepare.
func (m *Method) Center() Report {
	m.aim(1, 0)
	correctors := m.correct(1)
	report := m.take(1, true)
	report.Shortfall, report.Correctors = 1, correctors
	return report
}

// aim sets the step to one towards the central point σμ, with weight times the
// second-order error of the affine direction taken into account.
func (m *Method) aim(sigma, weight float64) {
	dir, guess, mu := &m.step, &m.trial, sigma*m.mu()
	m.cones.Target(dir.d, m.pair(), guess.Pair, cones.Aim{Mu: mu, Weight: weight})
	dir.eta, dir.dKappa = 1-sigma, m.Tau*m.Kappa-mu+weight*guess.tau*guess.kappa
	m.find(dir)
}

// worstExcess is the error, over what was asked for, at which a direction is not
// taken if the factorization can be made better.
const worstExcess = 100

func (m *Method) take(sigma float64, careful bool) Report {
	f := &m.refiner
	m.refine(&m.step, &m.trial)
	alpha := stepLength(m.step.alpha, sigma, careful)
	isNumber := !math.IsNaN(m.step.theta+f.excess) && alpha > 0
	if tuned := m.tuneRegularization(isNumber); isNumber && (f.excess < worstExcess || !tuned) {
		m.move(alpha)
		m.carryResidual(alpha)
		m.nearRay = m.step.theta < -rayShare*m.step.eta
	} else {
		alpha, m.lastAlpha = 0, 0
	}
	return Report{Alpha: alpha, Sigma: sigma, Refinements: f.used, Excess: f.excess, Regularization: m.regularization}
}

// rayShare is how fast τ must fall, beside the residuals, for the iterate to be near a ray.
const rayShare = 0.7

// stepLength stops short of the boundary, which lies at reach: by a fifth when the
// step is short, and by ever less as the steps grow full and σ small.
func stepLength(reach, sigma float64, careful bool) float64 {
	const least, usual, most, short = 1e-3, 0.01, 0.1, 0.2
	margin := min(usual, sigma/2)
	if careful {
		margin = min(most, sigma/2)
	}
	return min(1, reach*(1-max(least, margin, short*(1-reach))))
}
