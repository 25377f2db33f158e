package ipm

import (
	"math"

	"github.com/cvxgo/cvxgo/internal/memory"
)

const (
	// A direction is good enough when its error is this share of the residual it leaves.
	errorShare = 0.3
	// A step is taken to leave at least leastLeft of the residual, as its length allows no less.
	leastLeft = 0.01
	// roundingResidual is what rounding leaves of rows whose entries are near 1.
	roundingResidual = 1e-14
	// An error that is muShare of μ cannot be told from the distance to the optimum.
	muShare = 1e-3
	// maxRefinements bounds the solves, and the memory, spent on one direction.
	maxRefinements = 10
)

// refiner removes the errors of regularization and rounding from a direction by
// the generalized conjugate residual method (Eisenstat, Elman and Schultz, 1983),
// with the factorization as its
// preconditioner. Unlike plain refinement it cannot diverge, and it copes with the
// few directions in which the regularization is larger than the matrix.
type refiner struct {
	corrections []correction // kept from call to call, and grown on need
	used        int          // by the last direction
	// errorRatio is the last direction's error over what was asked for.
	errorRatio float64
	errorSplit errorSplit
}

// correction is a change of direction, and its image under the equations. The
// images are orthonormal.
type correction struct {
	change, image vector
	theta         float64
}

// refine improves dir until its error is small beside the residuals. It overwrites spare.
func (m *Method) refine(dir, spare *direction) {
	f, kktResidual := &m.refiner, m.rhs
	m.computeKKTResidual(kktResidual, dir)
	f.used, f.errorRatio, f.errorSplit = 0, m.errorRatio(kktResidual, dir), errorSplit{}
	if f.errorRatio <= 1 {
		return
	}
	m.cones.AbsorbRadialError(kktResidual.z, dir.S, m.pair())
	if f.errorRatio = m.errorRatio(kktResidual, dir); f.errorRatio > 1 {
		f.errorSplit = m.splitError(kktResidual, spare.change, dir)
	}
	for ; f.errorRatio > 1 && m.hasRoomToRefine() && !m.system.Stop(); f.used++ {
		c := m.nextCorrection(kktResidual, spare.S)
		amount := m.Dot(c.image.all, kktResidual.all)
		if math.IsNaN(amount) {
			break
		}
		m.AddScaled(dir.change.all, -amount, c.change.all)
		dir.theta -= amount * c.theta
		m.AddScaled(kktResidual.all, -amount, c.image.all)
		f.errorRatio = m.errorRatio(kktResidual, dir)
	}
	if f.used > 0 {
		m.recoverDirection(dir)
		m.computeKKTResidual(kktResidual, dir)
		m.cones.AbsorbRadialError(kktResidual.z, dir.S, m.pair())
		f.errorRatio = m.errorRatio(kktResidual, dir)
	}
	m.computeMaxStep(dir)
}

// errorRatio returns the size of a direction's error over what it may be. It may be a
// share of the residual that the step leaves. It may also be anything far below the
// tolerance, as long as it moves the objectives by less than the gap that is left.
func (m *Method) errorRatio(kktResidual vector, dir *direction) float64 {
	left := errorShare * max(1-dir.eta*min(dir.alpha, 1), leastLeft)
	size := m.MaxAbs(kktResidual.all)
	errorRatio := size / (left * max(m.residualNorm, roundingResidual*m.Tau))
	if errorRatio <= 1 {
		return errorRatio
	}
	shift := math.Abs(m.Dot(m.X, kktResidual.x)) + math.Abs(m.Dot(m.Z, kktResidual.z))
	floor := max(m.ResidualFloor*m.Tau, muShare*left*m.mu()/max(m.Tau, m.Kappa))
	return min(errorRatio, max(size/floor, shift/(left*m.gap)))
}

// computeKKTResidual sets its first argument to the amount by which dir fails the first two equations.
func (m *Method) computeKKTResidual(kktResidual vector, dir *direction) {
	m.multiply(kktResidual, dir.change, dir.eta+dir.theta)
	m.Add(kktResidual.z, 1, dir.S, -dir.theta, m.S)
	m.clearInverted(kktResidual.z)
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

func (m *Method) nextCorrection(kktResidual vector, hz []float64) *correction {
	f := &m.refiner
	if f.used == len(f.corrections) {
		f.corrections = append(f.corrections, correction{change: m.newVector(nil), image: m.newVector(nil)})
	}
	c := &f.corrections[f.used]
	m.system.Solve(c.change.all, kktResidual.all)
	c.theta = m.addTauDirection(c.change, 0)
	m.multiply(c.image, c.change, c.theta)
	m.applyScaling(hz, c.change)
	m.Add(c.image.z, -1, hz, -2*c.theta, m.S)
	m.clearInverted(c.image.z)
	m.cones.RemoveRadial(c.image.z, m.S)
	for k := range f.used {
		earlier := &f.corrections[k]
		overlap := m.Dot(earlier.image.all, c.image.all)
		m.AddScaled(c.image.all, -overlap, earlier.image.all)
		m.AddScaled(c.change.all, -overlap, earlier.change.all)
		c.theta -= overlap * earlier.theta
	}
	factor := 1 / math.Sqrt(m.Dot(c.image.all, c.image.all))
	m.Scale(c.image.all, factor, c.image.all)
	m.Scale(c.change.all, factor, c.change.all)
	c.theta *= factor
	return c
}
