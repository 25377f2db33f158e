package ipm

import (
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
)

// StartAtCenter loads the program's present numbers, and starts at x = 0 and the
// cones' central point.
func (m *Method) StartAtCenter() {
	m.Reload()
	m.nearRay, m.tauFell, m.tauFalls = false, false, 0
	m.precision = 0
	m.system.SetPrecision(m.precision, false)
	clear(m.X)
	m.cones.Center(m.pair())
	m.Tau, m.Kappa = 1, 1
}

// warmBackoff is the weight of the central point in a start near an old optimum.
const warmBackoff = 0.01

// StartNear starts a little inside the cones from a point near the optimum
// (Skajaa, Andersen and Ye, 2013).
func (m *Method) StartNear(near presolve.Point) {
	m.StartAtCenter()
	copy(m.X, near.X)
	m.mixCenter(cones.Pair{S: near.S, Z: near.Z}, warmBackoff, warmBackoff)
}

// mixCenter moves from the central point to guess plus multiples of that point.
func (m *Method) mixCenter(affine cones.Pair, inS, inZ float64) {
	m.Combine(m.S, inS, m.S, 1, affine.S)
	m.Combine(m.Z, inZ, m.Z, 1, affine.Z)
	if m.cones.Degree > 0 {
		m.Kappa = m.Dot(m.S, m.Z) / float64(m.cones.Degree)
	}
}

// StartAtLeastSquares starts as Mehrotra does: at the least-squares solutions of
// the primal and the dual equations, each shifted until it is well inside the cones.
func (m *Method) StartAtLeastSquares() {
	m.StartAtCenter()
	primal, dual, affine := m.step.change, m.tauDirection, m.step.Pair
	clear(primal.all)
	clear(dual.all)
	copy(primal.z, m.program.B)
	m.Scale(dual.x, -1, m.program.Q)
	if m.cones.Degree == 0 || !m.factorize(primal, dual) {
		return
	}
	if len(m.program.P.Index) > 0 {
		m.AddScaled(primal.all, 1, dual.all)
		copy(dual.all, primal.all)
	}
	m.applyScaling(affine.S, primal)
	for _, b := range m.system.Inverted() {
		copy(affine.S[b.From:b.To], primal.z[b.From:]) // H is I at the center
	}
	m.Scale(affine.S, -1, affine.S)
	copy(affine.Z, dual.z)

	// s + t·e is inside from t = 1/α on, where α is the step from the center e along s.
	const margin, leastShift, mostShift = 1.5, 1e-3, 1e12
	zero, degree := m.trial.S, float64(m.cones.Degree)
	clear(zero)
	inS := margin / m.cones.MaxStep(m.pair(), cones.Pair{S: affine.S, Z: zero}, 1/leastShift)
	inZ := margin / m.cones.MaxStep(m.pair(), cones.Pair{S: zero, Z: affine.Z}, 1/leastShift)

	// A further shift evens out the products of s and z.
	sumS, sumZ := m.Dot(affine.S, m.Z), m.Dot(affine.Z, m.S)
	gap := m.Dot(affine.S, affine.Z) + inS*sumZ + inZ*sumS + inS*inZ*degree
	inS, inZ = inS+gap/(2*(sumZ+inZ*degree)), inZ+gap/(2*(sumS+inS*degree))
	if inS+inZ < mostShift {
		copy(m.X, primal.x)
		m.mixCenter(affine, inS, inZ)
	}
}
