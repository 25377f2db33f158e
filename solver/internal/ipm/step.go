package ipm

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kkt"
	"github.com/cvxgo/cvxgo/solver/internal/knob"
)

var (
	// stepShare is how much of the way to the boundary a step goes.
	stepShare  = knob.F("SHARE", 0.99)
	gondzio    = knob.F("GOND", -1)
	lossK      = knob.F("LOSS", 0.1)
	rayK       = knob.F("RAY", 0.7)
	carefulCap = knob.F("CAP", 0.2)
	carefulK   = knob.F("CK", 2)
	leastSigma = knob.F("LS", 1e-3)
	leastGap   = knob.F("LG", 1e-3)
	shareLow   = knob.F("SHARELOW", 0.9)
)

// Report describes a step.
type Report struct {
	Shortfall               float64
	Alpha, Sigma            float64
	Correctors, Refinements int
	ReplacedPivots          int
	// Excess is the direction's error over what was asked for.
	Excess         float64
	Regularization kkt.Regularization
}

// Prepare factors the Newton system at the iterate last measured, and finds the
// affine direction. It reports whether that could be done.
func (m *Method) Prepare() bool {
	if !m.system.Update(m.pair(), m.cautious) {
		return false
	}
	var ok bool
	if m.replaced, ok = m.system.Factorize(m.Stop); !ok {
		return false
	}
	m.findAffine(&m.step)
	if m.refiner.used > 1 {
		m.refine(&m.step)
	}
	return true
}

// Distance estimates, after Prepare, how far x is from the optimum that the path
// leads to: the largest change of an entry, relative to its size plus floor.
func (m *Method) Distance(floor float64) float64 {
	largest := 0.0
	floor *= m.MaxAbs(m.X) + 1e-4*m.Tau
	for j, change := range m.step.change.x {
		if size := math.Abs(m.X[j]) + floor; math.Abs(change) > largest*size {
			largest = math.Abs(change) / size
		}
	}
	return largest
}

// Advance takes Mehrotra's predictor-corrector step, after Prepare.
//
// Off the central path, a curved cone leaves x wrong by the root of the gap. So a
// careful step asks for no more than a full step can give while staying central;
// that converges quadratically, and x is then about as accurate as the gap.
func (m *Method) Advance(careful bool) Report {
	shortfall := 1 - min(m.step.alpha, 1)
	sigma := shortfall * shortfall * shortfall
	if careful {
		sigma = max(sigma, min(carefulCap, carefulK*shortfall), leastSigma)
	}
	m.aim(sigma, 1)
	report := m.take(sigma, m.correct(sigma))
	report.Shortfall = shortfall
	return report
}

// Center steps towards the central path and keeps the gap, after Prepare.
func (m *Method) Center() Report {
	m.aim(1, 0)
	if m.step.alpha > 1 {
		m.aim(1, 1)
	}
	return m.take(1, 0)
}

// aim replaces the step by one towards the central point σμ, with weight times the
// step's second-order error taken into account.
func (m *Method) aim(sigma, weight float64) {
	dir, mu := &m.step, sigma*m.mu()
	m.cones.Target(dir.d, m.pair(), dir.Pair, mu, weight)
	dir.eta, dir.dKappa = 1-sigma, m.Tau*m.Kappa-mu+weight*dir.tau*dir.kappa
	m.find(dir)
}

// worstExcess is the error, over what was asked for, at which a direction is not
// taken if the factorization can be made better.
const worstExcess = 100

func (m *Method) take(sigma float64, correctors int) Report {
	m.refine(&m.step)
	reach, f := m.step.alpha, &m.refiner
	alpha := min(1, reach*(1-min(1-shareLow, max(leastGap, min(1-stepShare, sigma/2), (1-reach)*lossK))))
	isNumber := !math.IsNaN(m.step.theta+f.excess) && alpha > 0
	if tuned := m.tuneRegularization(isNumber); isNumber && (f.excess < worstExcess || !tuned) {
		m.move(&m.step, alpha)
		m.nearRay = m.step.theta < -rayK*m.step.eta
	} else {
		alpha = 0
	}
	return Report{
		Alpha: alpha, Sigma: sigma, Correctors: correctors, Refinements: f.used,
		ReplacedPivots: m.replaced, Excess: f.excess, Regularization: m.regularization,
	}
}

// affordableCorrectors is how many centrality correctors a step may try, when a
// factorization costs as much as the given number of solves.
func affordableCorrectors(solves float64) int {
	if gondzio >= 0 {
		return int(gondzio)
	}
	switch {
	case solves > 30:
		return 3
	case solves > 12:
		return 2
	}
	return 1
}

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
		gain := trial.alpha - dir.alpha
		if !(gain > 0) {
			return kept
		}
		wanted := 0.1 * (further - dir.alpha)
		if m.step, m.trial = m.trial, m.step; gain < wanted {
			return kept + 1
		}
	}
	return m.correctors
}
