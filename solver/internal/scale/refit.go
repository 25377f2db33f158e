package scale

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/presolve"
)

// Refit rescales the program, and the point with it, to the sizes that the point
// shows. Every variable and every row has a primal size p and a dual size d, whose
// product does not depend on units. The largest product becomes the objective's
// scale F, and each other scale factor moves as little as puts it between p and F/d. Then no
// size is above 1, and a value that happens to be near zero misleads nothing.
//
// Before that, each factor moves by up to reach bits towards the middle of its range,
// where p and d are equal, which magnifies what matters little to the objective.
func (s *Scaler) Refit(point presolve.Point, reach float64) {
	columns, rows := s.sizesAt(point)
	largest := size{0, math.Inf(-1)}
	for _, sizes := range [...][]size{columns, rows} {
		for _, z := range sizes {
			if z.primal+z.dual > largest.primal+largest.dual {
				largest = z
			}
		}
	}
	unit := largest.primal + largest.dual
	if !(math.Abs(unit) < lowestLog) {
		return
	}
	s.objectiveLog = -unit
	common := commonUnit(columns, unit)
	for j, z := range columns {
		s.columnLog[j] = z.clamp(z.middle(common, unit, reach), unit)
	}
	for i := range rows {
		s.rowLog[i] = -rows[i].middle(common, unit, reach)
	}
	// Alternating projections, since a cone's rows must also stay rectified.
	const rounds = 4
	for range rounds {
		for i, z := range rows {
			wanted := -z.clamp(-s.rowLog[i], unit)
			s.weights[i] = 1 / (1 + max(0, unit-z.primal-z.dual))
			if wanted != s.rowLog[i] {
				s.weights[i] += 1
			}
			s.rowLog[i] = wanted
		}
		s.rectify(s.rowLog, nil)
	}
	s.apply(point)
}

// size holds binary logarithms.
type size struct{ primal, dual float64 }

// lowestLog is the size in bits of a value that counts as zero.
const lowestLog = 1000

func (z size) clamp(unit, objectiveUnit float64) float64 {
	return min(max(unit, z.primal), objectiveUnit-z.dual)
}

func (z size) middle(unit, objectiveUnit, reach float64) float64 {
	return min(max((z.primal+objectiveUnit-z.dual)/2, unit-reach), unit+reach)
}

// commonUnit is the mean scale of the variables, weighted by how much each matters.
func commonUnit(columns []size, objectiveUnit float64) float64 {
	sum, total := 0.0, 1e-12 // if none matters, the scale stays
	for _, z := range columns {
		weight := math.Exp2((z.primal + z.dual - objectiveUnit) / 2)
		sum, total = sum+weight*(z.primal+objectiveUnit-z.dual)/2, total+weight
	}
	return sum / total
}

// sizesAt pairs each |x| with the terms of its dual equation, and the terms of each row with its |z|.
func (s *Scaler) sizesAt(point presolve.Point) (columns, rows []size) {
	p := s.program
	columns, rows = make([]size, len(p.Q)), make([]size, len(p.B))
	for j, x := range point.X {
		index, values := p.A.Column(j)
		for k, i := range index {
			rows[i].primal += math.Abs(values[k] * x)
			columns[j].dual += math.Abs(values[k] * point.Z[i])
		}
		index, values = p.P.Column(j)
		for k, i := range index {
			columns[i].dual += math.Abs(values[k] * x)
			columns[j].dual += math.Abs(values[k] * point.X[i])
		}
	}
	for j, x := range point.X {
		columns[j] = size{roughLog(x), roughLog(columns[j].dual + math.Abs(p.Q[j]))}
	}
	for i, z := range point.Z {
		rows[i] = size{roughLog(rows[i].primal + math.Abs(p.B[i]) + math.Abs(point.S[i])), roughLog(z)}
	}
	return columns, rows
}
