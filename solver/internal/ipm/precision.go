package ipm

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/schur"
)

// roughProducts is the error in a step's change of sᵀz, as a share of μ, at which
// the rounding of the products with H begins to shorten the steps.
const roughProducts = 1e-3

// jammedStep is a step so short that replaced pivots have spoiled it.
const jammedStep = 0.1

// raisePrecision takes more care with the implicit cones if the step shows the need, and reports whether it does.
func (m *Method) raisePrecision(isNearOptimum bool) bool {
	before, f, dir := m.precision, &m.refiner, &m.step
	switch {
	case !m.system.IsImplicit() || before == schur.PreciseSolve:
	case !(f.errorRatio <= 1):
		m.precision = schur.PreciseSolve
	case f.used > 0 && isNearOptimum || math.IsNaN(dir.theta) || m.replacedPivots > 0 && dir.alpha < jammedStep:
		m.precision = max(before+1, schur.PreciseFactor)
	case before == schur.Plain && math.Abs(m.Dot(m.S, dir.Z)+m.Dot(m.Z, dir.S)+m.targetGap(dir.d)) > roughProducts*m.mu():
		m.precision = schur.PreciseProducts
	}
	m.system.SetPrecision(m.precision, isNearOptimum)
	return m.precision > before
}
