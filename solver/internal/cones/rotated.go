package cones

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// rotated is 2·s₀·s₁ ≥ ‖s₂…‖², a second-order cone in other coordinates.
// Its gain is in RectifyScaling, which may scale s₀ and s₁ apart.
type rotated struct{ *secondOrder }

func newRotated(members []cone.Cone, within *phase.Phase) Batch {
	c := makeSecondOrder(members, within)
	c.turn.first, c.turn.off, c.turn.second = math.Sqrt2/2, math.Sqrt2/2, -math.Sqrt2/2
	return rotated{c}
}

func rotatedContains(_ cone.Cone, s []float64, slack float64) bool {
	return s[0] >= 0 && s[1] >= 0 && 2*s[0]*s[1]*(1+slack) >= dot(s[2:], s[2:])
}

// RectifyScaling asks for r₀·r₁ = r², where r is the factor of the other rows.
func (c rotated) RectifyScaling(logFactors []float64, by RowWeights) {
	for k := range c.members {
		m := &c.members[k]
		x, w := logFactors[m.from:m.to], by.Weights[m.from:m.to]
		if len(x) == 2 {
			continue
		}
		mean, total := weightedMean(x[2:], w[2:])
		x[2] = mean
		projectOnPlane((*[3]float64)(x), &[3]float64{w[0], w[1], total}, 1, 1, -2)
		sparse.Fill(x[3:], x[2])
	}
}
