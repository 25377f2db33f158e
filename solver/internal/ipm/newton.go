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
	m.Resume(&Iterate{Point: near, Tau: 1})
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

// Resume goes on from another iterate.
func (m *Method) Resume(it *Iterate) {
	m.Set(it)
	m.nearRay, m.lastAlpha, m.residualAge = false, 0, 0
}

// HasOnlyEqualities reports whether the optimality conditions are linear.
func (m *Method) HasOnlyEqualities() bool { return m.cones.Degree == 0 }

// AffinePoint sets dst to the point over τ at the end of the affine direction, after FactorAndPredict.
// There each of s and z has fallen by the other's share, which shows the active set in any scaling.
func (m *Method) AffinePoint(dst presolve.Point) {
	dir := &m.trial
	by := 1 / (m.Tau + dir.tau)
	m.Combine(dst.X, by*(1+dir.theta), m.X, by, dir.change.x)
	m.Combine(dst.S, by, m.S, by, dir.S)
	m.Combine(dst.Z, by, m.Z, by, dir.Z)
}
