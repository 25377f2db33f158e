package ipm

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/knob"
)

var (
	// A direction is good enough when its error is this share of the residual it leaves.
	errorShare = knob.F("ESHARE", 0.3)
	// maxRefinements bounds the solves, and the memory, spent on one direction.
	maxRefinements = int(knob.F("REFS", 10))
)

// refiner removes the errors of regularization and rounding from a direction by
// the generalized conjugate residual method, with the factorization as its
// preconditioner. Unlike plain refinement it cannot diverge, and it copes with the
// few directions in which the regularization is larger than the matrix.
type refiner struct {
	corrections []correction // kept from call to call, and grown on need
	used        int          // by the last direction
	// excess is the last direction's error over what was asked for.
	excess     float64
	blame      blame
	leastSlack float64
}

// correction is a change of direction, and its effect on the equations. The
// effects are orthonormal.
type correction struct {
	change, effect vector
	theta          float64
}

// mostStretch bounds the relative change of s that may absorb an error.
const mostStretch = 1e-3

// refine improves dir until its error is small beside the residuals.
func (m *Method) refine(dir *direction) {
	f, miss := &m.refiner, m.rhs
	m.findMiss(miss, dir)
	wanted := errorShare * max(1-dir.eta*min(dir.alpha, 1), 0.01) *
		max(m.residualNorm, 1e-3*m.mu()/max(m.Tau, m.Kappa), 1e-14*m.Tau)
	size := m.MaxAbs(miss.all)
	f.used, f.excess, f.blame = 0, size/wanted, blame{}
	if size <= wanted {
		return
	}
	f.leastSlack = size / mostStretch
	m.cones.Absorb(miss.z, dir.S, m.S, f.leastSlack)
	if size = m.MaxAbs(miss.all); size > wanted {
		f.blame = m.apportion(miss, dir)
	}
	for ; size > wanted && f.used < maxRefinements && !m.Stop(); f.used++ {
		c := m.nextCorrection(miss)
		amount := m.Dot(c.effect.all, miss.all)
		if math.IsNaN(amount) {
			break
		}
		m.AddScaled(dir.change.all, -amount, c.change.all)
		dir.theta -= amount * c.theta
		m.AddScaled(miss.all, -amount, c.effect.all)
		size = m.MaxAbs(miss.all)
	}
	if f.used > 0 {
		m.complete(dir)
		m.findMiss(miss, dir)
		m.cones.Absorb(miss.z, dir.S, m.S, m.MaxAbs(miss.z)/mostStretch)
		size = m.MaxAbs(miss.all)
	}
	f.excess = size / wanted
	m.measureReach(dir)
}

// findMiss sets miss to the amount by which dir fails the first two equations.
func (m *Method) findMiss(miss vector, dir *direction) {
	m.multiply(miss, dir.change, dir.eta+dir.theta)
	m.AddScaled(miss.z, 1, dir.S)
	m.AddScaled(miss.z, -dir.theta, m.S)
}

// multiply sets dst to (P·x′ + Aᵀz′, A·x′) + share·(rx, rz).
func (m *Method) multiply(dst, change vector, share float64) {
	m.product.Multiply(dst.z, dst.x, change.x, change.z)
	m.program.P.AddSymmetricProduct(dst.x, change.x)
	m.AddScaled(dst.all, share, m.residual.all)
}

func (m *Method) nextCorrection(miss vector) *correction {
	f := &m.refiner
	if f.used == len(f.corrections) {
		f.corrections = append(f.corrections, correction{change: m.newVector(), effect: m.newVector()})
	}
	c, hz := &f.corrections[f.used], m.trial.S
	m.system.Solve(c.change.all, miss.all)
	c.theta = m.addRadial(c.change, 0)
	m.multiply(c.effect, c.change, c.theta)
	m.cones.Apply(hz, c.change.z)
	m.AddScaled(c.effect.z, -1, hz)
	m.AddScaled(c.effect.z, -2*c.theta, m.S)
	m.cones.Absorb(c.effect.z, nil, m.S, f.leastSlack)
	for k := range f.used {
		earlier := &f.corrections[k]
		overlap := m.Dot(earlier.effect.all, c.effect.all)
		m.AddScaled(c.effect.all, -overlap, earlier.effect.all)
		m.AddScaled(c.change.all, -overlap, earlier.change.all)
		c.theta -= overlap * earlier.theta
	}
	factor := 1 / math.Sqrt(m.Dot(c.effect.all, c.effect.all))
	m.Scale(c.effect.all, factor, c.effect.all)
	m.Scale(c.change.all, factor, c.change.all)
	c.theta *= factor
	return c
}
