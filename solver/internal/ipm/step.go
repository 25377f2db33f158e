package ipm

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kkt"
	"github.com/cvxgo/cvxgo/solver/internal/knob"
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
	for retreats := 3; !m.factorize(); retreats-- {
		if retreats == 0 || m.lastAlpha == 0 || m.Stop() {
			return false
		}
		m.retreat()
		m.Measure()
	}
	m.findAffine(&m.trial)
	if m.refiner.used > 1 {
		m.refine(&m.trial, &m.step)
	}
	return true
}

func (m *Method) factorize() (ok bool) {
	if m.system.Update(m.pair(), m.cautious) {
		m.replacedPivots, ok = m.system.Factorize(m.Stop)
	}
	return ok
}

// Distance estimates, after Prepare, how far x is from the optimum that the path
// leads to: the largest change of an entry, relative to its size plus a floor.
// An entry that has settled on a value has settledFloor, as a share of the largest.
func (m *Method) Distance(settledFloor float64) float64 {
	worst, largest := 0.0, m.MaxAbs(m.X)+1e-4*m.Tau
	for j, change := range m.trial.change.x {
		size, change := math.Abs(m.X[j]), math.Abs(change)
		if change < size/10 {
			size += settledFloor * largest
		} else {
			size += vanishingFloor * largest
		}
		if change > worst*size {
			worst = change / size
		}
	}
	return worst
}

// Extrapolate sets x, after Prepare, to the iterate's at the end of the affine direction.
func (m *Method) Extrapolate(x []float64) { m.Combine(x, 1, m.X, 1, m.trial.change.x) }

var (
	// vanishingFloor is the floor of an entry that is on its way to zero.
	vanishingFloor = knob.F("DF", 0.01)
	// A careful step's σ is carefulGain times the shortfall, within these bounds.
	carefulGain       = knob.F("CK", 2)
	leastCarefulSigma = knob.F("LS", 1e-3)
	mostCarefulSigma  = knob.F("CAP", 0.2)
	// misledStep is the length below which the second-order term is in doubt.
	misledStep = knob.F("MISLED", 0.2)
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
	if m.aim(&m.trial, sigma, 1); m.step.alpha < misledStep {
		// The error of a full affine step says little of one that cannot be taken.
		m.aim(&m.trial, sigma, max(affine, m.step.alpha))
	}
	if careful && sigma < mostCarefulSigma {
		// So near the end, a step's own error is a better guess than the affine one's.
		m.aim(&m.step, sigma, 1)
	}
	correctors := m.correct(sigma)
	report := m.take(sigma)
	report.Shortfall, report.Correctors = shortfall, correctors
	return report
}

// Center steps towards the central path and keeps the gap, after Prepare.
func (m *Method) Center() Report {
	m.aim(&m.trial, 1, 0)
	correctors := m.correct(1)
	report := m.take(1)
	report.Shortfall, report.Correctors = 1, correctors
	return report
}

// aim sets the step to one towards the central point σμ, with weight times the
// second-order error of the direction guess taken into account.
func (m *Method) aim(guess *direction, sigma, weight float64) {
	dir, mu := &m.step, sigma*m.mu()
	m.cones.Target(dir.d, m.pair(), guess.Pair, mu, weight)
	dir.eta, dir.dKappa = 1-sigma, m.Tau*m.Kappa-mu+weight*guess.tau*guess.kappa
	m.find(dir)
}

// worstExcess is the error, over what was asked for, at which a direction is not
// taken if the factorization can be made better.
const worstExcess = 100

func (m *Method) take(sigma float64) Report {
	f := &m.refiner
	m.refine(&m.step, &m.trial)
	alpha := stepLength(m.step.alpha, sigma)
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

var lossK = knob.F("LOSS", 0.1)

// stepLength stops short of the boundary, which lies at reach: by a tenth when the
// step is short, and by ever less as the steps grow full and σ small.
func stepLength(reach, sigma float64) float64 {
	margin := max(1e-3, min(0.01, sigma/2), lossK*(1-reach))
	return min(1, reach*(1-margin))
}

var gondzio = knob.F("GOND", -1)

// affordableCorrectors is how many centrality correctors a step may try, when a
// factorization costs as much as the given number of solves.
func affordableCorrectors(solves float64) int {
	if gondzio >= 0 {
		return int(gondzio)
	}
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

// goodStep is the length beyond which a corrector is not worth its solve.
var goodStep = knob.F("GOOD", 0.8)

// correct lengthens the step with Gondzio's correctors: each draws the products at
// a point further along into a band around the target. It returns how many it kept.
func (m *Method) correct(sigma float64) int {
	for kept := range m.correctors {
		dir, trial := &m.step, &m.trial
		if dir.alpha >= goodStep {
			return kept
		}
		further := min(1, 1.5*dir.alpha+0.2)
		mu := m.mu() * (1 - further*(1-sigma))
		band := cones.Band{Low: 0.1 * mu, High: 10 * mu}
		copy(trial.d, dir.d)
		m.cones.Recenter(trial.d, m.pair(), dir.Pair, further, band)
		trial.eta, trial.dKappa = dir.eta, dir.dKappa-band.Pull((m.Tau+further*dir.tau)*(m.Kappa+further*dir.kappa))
		m.find(trial)
		gain, wanted := trial.alpha-dir.alpha, 0.1*(further-dir.alpha)
		if !(gain > 0) {
			return kept
		}
		if m.step, m.trial = m.trial, m.step; gain < wanted {
			return kept + 1
		}
	}
	return m.correctors
}
