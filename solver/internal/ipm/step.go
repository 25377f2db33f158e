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
	// AffineShortfall is how much less than a full step the affine direction allowed.
	AffineShortfall         float64
	Correctors, Refinements int
	// ErrorRatio is the direction's error over what was asked for.
	ErrorRatio     float64
	Regularization kkt.Regularization
}

// mostBacktracks shorten the last step to an eighth.
const mostBacktracks = 3

// FactorAndPredict factors the Newton system at the iterate last measured, and finds the
// affine direction. It reports whether that could be done. If rounding has left the
// iterate outside a cone, it first takes back half of the last step.
func (m *Method) FactorAndPredict() bool {
	for backtracks := mostBacktracks; !m.solveAffine(&m.trial); backtracks-- {
		if backtracks == 0 || m.lastAlpha == 0 || m.system.Stop() {
			return false
		}
		m.backtrack()
		m.Measure()
	}
	if m.refiner.used > 1 {
		m.refine(&m.trial, &m.step)
	}
	return true
}

const (
	// To stay central, σ is centralSigmaGain times the shortfall, within these bounds.
	centralSigmaGain  = 2
	leastCentralSigma = 1e-3
	mostCentralSigma  = 0.1
	// nearlyFull is the shortfall below which the iterate is in its last approach.
	nearlyFull = 0.1
)

// PredictorCorrector takes Mehrotra's predictor-corrector step (1992), with σ = (1 − α_affine)³,
// after FactorAndPredict.
//
// Off the central path, a curved cone leaves x wrong by the root of the gap. So with
// stayCentral step asks for no more than a full step can give while staying central.
// That converges quadratically, and x is then about as accurate as the gap.
func (m *Method) PredictorCorrector(stayCentral bool) Report {
	affineStep := min(m.trial.alpha, 1)
	shortfall := 1 - affineStep
	sigma := shortfall * shortfall * shortfall
	if stayCentral {
		sigma = max(sigma, min(mostCentralSigma, centralSigmaGain*shortfall), leastCentralSigma)
	}
	weight := 1.0
	if stayCentral && (shortfall < nearlyFull || m.tauFell) {
		// Where s and z are out of line by an angle φ, the gap holds φ², so Newton's
		// method only halves φ. Twice the second-order term makes up most of the rest.
		// So it does where x runs off with a root of the residual.
		weight = 2
	}
	m.solveCombined(sigma, weight)
	correctors := m.correctCentrality(sigma)
	report := m.applyStep(sigma, stayCentral)
	report.AffineShortfall, report.Correctors = shortfall, correctors
	return report
}

// solveCombined sets the step to one towards the central point σμ, with weight times the
// second-order error of the affine direction taken into account.
func (m *Method) solveCombined(sigma, weight float64) {
	dir, affine, mu := &m.step, &m.trial, sigma*m.mu()
	m.cones.Target(dir.d, m.pair(), affine.Pair, cones.Centering{Mu: mu, Weight: weight})
	dir.eta, dir.dKappa = 1-sigma, m.Tau*m.Kappa-mu+weight*affine.tau*affine.kappa
	m.solveDirection(dir)
}

func (m *Method) applyStep(sigma float64, stayCentral bool) Report {
	f := &m.refiner
	m.refine(&m.step, &m.trial)
	alpha := m.cones.ConfirmStep(m.pair(), m.step.Pair, stepLength(m.step.alpha, sigma, stayCentral))
	if m.raisePrecision(stayCentral) && !(f.errorRatio <= 1) {
		alpha = 0
	}
	isUsable := !math.IsNaN(m.step.theta+f.errorRatio) && alpha > 0
	if m.tuneRegularization(isUsable); isUsable {
		m.move(alpha)
		m.updateResidual(alpha)
		m.nearRay = m.step.theta < -rayShare*m.step.eta
		if m.tauFell = m.system.IsImplicit() && stayCentral && m.step.theta < -runningOffShare; m.tauFell {
			m.tauFalls++
		}
	} else {
		alpha, m.lastAlpha = 0, 0
	}
	return Report{Alpha: alpha, Sigma: sigma, Refinements: f.used, ErrorRatio: f.errorRatio, Regularization: m.regularization}
}

// rayShare is how fast τ must fall, beside the residuals, for the iterate to be near a ray.
const rayShare = 0.7

// The iterate is running off once so many full steps near the optimum would take this share from τ.
const runningOffSteps, runningOffShare = 6, 0.1

// stepLength stops short of the boundary, which lies at maxStep: by a fifth when the
// step is short, and by ever less as the steps grow full and σ small.
func stepLength(maxStep, sigma float64, stayCentral bool) float64 {
	const least, usual, most, short = 1e-3, 0.01, 0.1, 0.2
	margin := min(usual, sigma/2)
	if stayCentral {
		margin = min(most, sigma/2)
	}
	return min(1, maxStep*(1-max(least, margin, short*(1-maxStep))))
}
