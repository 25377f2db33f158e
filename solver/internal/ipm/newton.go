package ipm

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
)

// Near an optimum there is no need for a path. Among the pairs with s ∈ K, z ∈ K* and sᵀz = 0, the
// two linear equations are left, and Newton's method solves them with the same KKT matrix. Those pairs
// form smooth pieces, one for each active set, and a step that leaves a piece is carried to the next.

// StartComplementary starts at a complementary pair near a point.
func (m *Method) StartComplementary(near presolve.Point) cones.Outcome {
	m.Reload()
	m.Set(&Iterate{Point: near, Tau: 1})
	m.nearRay = false
	clear(m.trial.S)
	return m.cones.Complement(m.pair(), m.trial.Pair)
}

// NewtonStep takes a semismooth Newton step from the complementary iterate last measured, with the
// factorization of the last step unless it is to refactor. It returns the largest change of an entry.
func (m *Method) NewtonStep(refactor bool) (length float64, outcome cones.Outcome) {
	change := m.trial.change
	m.Scale(change.all, -1, m.residual.all)
	if refactor {
		if !m.system.Update(m.trial.Pair) {
			return 0, cones.Undefined
		}
		if _, ok := m.system.Factorize(nil); !ok {
			return 0, cones.Undefined
		}
	}
	m.system.Solve(change.all, change.all)
	m.cones.Apply(m.step.S, change.z)
	m.AddScaled(m.X, 1, change.x)
	m.AddScaled(m.S, -1, m.step.S)
	m.AddScaled(m.Z, 1, change.z)
	return math.Max(m.MaxAbs(change.x), m.MaxAbs(change.z)), m.cones.Complement(m.pair(), m.trial.Pair)
}
