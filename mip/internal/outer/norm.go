package outer

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
)

// normObjective is an objective base + weight·‖terms‖. The model then minimizes ½‖terms‖² in its
// place, which has the same optima, and whose squares can be split and given a perspective.
type normObjective struct {
	base, weight float64
	// row is the first of the cone.
	row int
}

// findNormObjective looks for an objective of one column, whose only row is the radius of a second-order cone.
func (b *builder) findNormObjective() {
	p := b.program
	hasCost := func(q float64) bool { return q != 0 }
	j := slices.IndexFunc(p.Q, hasCost)
	if j < 0 || slices.ContainsFunc(p.Q[j+1:], hasCost) || len(p.P.Values) > 0 || b.Integer[j] || p.A.Cols == 0 {
		return
	}
	rows, values := p.A.Column(j)
	if len(rows) != 1 || len(b.slacks[rows[0]].index) != 1 || !(p.Q[j]/values[0] < 0) {
		return
	}
	b.eachCone(func(c cone.Cone, from int) {
		if weight := -p.Q[j] / values[0]; c.Kind == cone.SecondOrder && c.Dim > 2 && from == rows[0] {
			b.norm = &normObjective{p.Offset - weight*p.B[from], weight, from}
		}
	})
}

// Value returns the model's objective, Costᵀx + Offset, for one of the program.
func (m *Model) Value(objective float64) float64 {
	if n := m.norm; n != nil {
		objective = math.Pow(max(0, objective-n.base)/n.weight, 2) / 2
	}
	return objective / m.objectiveUnit
}

// Objective is the inverse of Value.
func (m *Model) Objective(value float64) float64 {
	if n := m.norm; n != nil {
		return n.base + n.weight*math.Sqrt(2*max(0, value)*m.objectiveUnit)
	}
	return value * m.objectiveUnit
}
