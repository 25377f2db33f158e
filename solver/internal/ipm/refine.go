package ipm

import (
	"math"

	"github.com/cvxgo/cvxgo/internal/memory"
)

const (
	// A direction is good enough when its error is this share of the residual it leaves.
	errorShare = 0.3
	// maxRefinements bounds the solves, and the memory, spent on one direction.
	maxRefinements = 10
)

// refiner removes the errors of regularization and rounding from a direction by
// the generalized conjugate residual method, with the factorization as its
// preconditioner. Unlike plain refinement it cannot diverge, and it copes with the
// few directions in which the regularization is larger than the matrix.
type refiner struct {
	corrections []correction // kept from call to call, and grown on need
	used        int          // by the last direction
	// excess is the last direction's error over what was asked for.
	excess float64
	blame  blame
}

// correction is a change of direction, and its effect on the equations. The
// effects are orthonormal.
type correction struct {
	change, effect vector
	theta          float64
}

// refine improves dir until its error is small beside the residuals. It overwrites spare.
func (m *Method) refine(dir, spare *direction) {
	f, miss := &m.refiner, m.rhs
	m.findMiss(miss, dir)
	f.used, f.excess, f.blame = 0, m.excess(miss, dir), blame{}
	if f.excess <= 1 {
		return
	}
	m.cones.Absorb(miss.z, dir.S, m.pair())
	if f.excess = m.excess(miss, dir); f.excess > 1 {
		f.blame = m.apportion(miss, spare.change, dir)
	}
	for ; f.excess > 1 && m.hasRoomToRefine() && !m.system.Stop(); f.used++ {
		c := m.nextCorrection(miss, spare.S)
		amount := m.Dot(c.effect.all, miss.all)
		if math.IsNaN(amount) {
			break
		}
		m.AddScaled(dir.change.all, -amount, c.change.all)
		dir.theta -= amount * c.theta
		m.AddScaled(miss.all, -amount, c.effect.all)
		f.excess = m.excess(miss, dir)
	}
	if f.used > 0 {
		m.complete(dir)
		m.findMiss(miss, dir)
		m.cones.Absorb(miss.z, dir.S, m.pair())
		f.excess = m.excess(miss, dir)
	}
	m.measureReach(dir)
}

// excess returns the size of a direction's error over what it may be. It may be a
// share of the residual that the step leaves. It may also be anything far below the
// tolerance, as long as it moves the objectives by less than the gap that is left.
func (m *Method) excess(miss vector, dir *direction) float64 {
	left := errorShare * max(1-dir.eta*min(dir.alpha, 1), 0.01)
	size := m.MaxAbs(miss.all)
	excess := size / (left * max(m.residualNorm, 1e-14*m.Tau))
	if excess <= 1 {
		return excess
	}
	shift := math.Abs(m.Dot(m.X, miss.x)) + math.Abs(m.Dot(m.Z, miss.z))
	harmless := max(m.Harmless*m.Tau, 1e-3*left*m.mu()/max(m.Tau, m.Kappa))
	return min(excess, max(size/harmless, shift/(left*m.gap)))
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

func (m *Method) hasRoomToRefine() bool {
	f := &m.refiner
	return f.used < len(f.corrections) || f.used < maxRefinements && memory.Check("refining", 2*8*int64(m.system.Nodes)) == nil
}

func (m *Method) nextCorrection(miss vector, hz []float64) *correction {
	f := &m.refiner
	if f.used == len(f.corrections) {
		f.corrections = append(f.corrections, correction{change: m.newVector(), effect: m.newVector()})
	}
	c := &f.corrections[f.used]
	m.system.Solve(c.change.all, miss.all)
	c.theta = m.addRadial(c.change, 0)
	m.multiply(c.effect, c.change, c.theta)
	m.cones.Apply(hz, c.change.z)
	m.AddScaled(c.effect.z, -1, hz)
	m.AddScaled(c.effect.z, -2*c.theta, m.S)
	m.cones.Project(c.effect.z, m.S)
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
