package substitute

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
)

// variables returns the given variables at y, or their direction if origin is 0.
func (t *Tableau) variables(y []float64, origin float64) []num.Extended {
	x := make([]num.Extended, len(y))
	for j, amount := range append(slices.Clone(y), origin) {
		for k := range x {
			x[k].AddTimes(num.Extended{High: amount}, t.columns[j][t.cost+1+k].Extended)
		}
	}
	return x
}

// Ray returns a direction in the given variables.
func (t *Tableau) Ray(y []float64) []float64 { return round(t.variables(y, 0)) }

// Point returns y in the given variables, rounded so that the rows move little beside their sizes and slacks.
func (t *Tableau) Point(y, slacks, rowSizes []float64, objectiveSize float64) []float64 {
	const sizeShare, slackShare = 1e-9, 1e-2
	harmless, from := t.withSquares(rowSizes, objectiveSize), 0
	for i := range harmless {
		harmless[i] *= sizeShare
	}
	for _, c := range t.given.Cones {
		for i := from; i < from+c.Dim; i++ {
			if c.Kind == cone.Zero {
				harmless[i] = 0
			} else if c.Kind == cone.Nonnegative && !math.IsInf(slacks[i], 1) {
				harmless[i] = max(harmless[i], slackShare*slacks[i])
			}
		}
		from += c.Dim
	}
	// What tells an equality from those before it counts as a row of its own.
	columns := make([][]num.Extended, len(y))
	for j, column := range t.first {
		columns[j] = slices.Clone(column)
		for _, p := range t.equalities {
			columns[j] = append(columns[j], column[p.row])
		}
	}
	for k, p := range t.equalities {
		for later := t.cost + k + 1; later < t.cost+len(t.equalities); later++ {
			multiple := columns[p.column][later].Over(columns[p.column][t.cost+k]).Negated()
			for _, column := range columns {
				column[later].AddTimes(multiple, column[t.cost+k])
			}
		}
	}
	return roundTogether(t.variables(y, 1), columns, append(harmless, make([]float64, len(t.equalities))...))
}

// ProofNoise returns what the rounding of the given data may do to bᵀz.
func (t *Tableau) ProofNoise(z []float64) (noise float64) {
	for i, dual := range z {
		noise += math.Abs(dual) * t.columns[len(t.given.Q)][i].localNoise()
	}
	return noise
}

// RayNoise returns what it may do to qᵀy.
func (t *Tableau) RayNoise(y []float64) (noise float64) {
	if t.droppedColumn {
		return math.Inf(1)
	}
	for j, amount := range y {
		noise += math.Abs(amount) * t.columns[j][t.cost].localNoise()
	}
	return noise
}
