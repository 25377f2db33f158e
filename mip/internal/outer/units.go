package outer

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/svec"
)

const (
	// fitPasses reweight the fit towards least absolute deviations, so that a big M does not set a unit.
	fitPasses = 4
	// fitSteps bounds the conjugate gradient steps of a pass.
	fitSteps = 60
	// tieWeight is the weight, beside an entry's, of an equation that a cone puts on its rows' units.
	tieWeight = 10
	// keptExponent is the binary exponent up to which a linear program keeps its own
	// units, in which presolve and cuts can see whole numbers.
	keptExponent = 6
)

// units are the sizes at which the data suggest the columns and rows. They are powers of two,
// and 1 for an integer column.
type units struct{ column, row []float64 }

// logEquation says that a combination of logarithms of units should have some value.
type logEquation struct {
	unknown       [3]int32
	factor        [3]float32
	value, weight float64
}

func (e *logEquation) at(v []float64) float64 {
	return float64(e.factor[0])*v[e.unknown[0]] + float64(e.factor[1])*v[e.unknown[1]] + float64(e.factor[2])*v[e.unknown[2]]
}

// fitUnits makes every term of a row as near to the row's unit as it can, in logarithms (Curtis and Reid, 1972).
func fitUnits(p *cone.Program, integer []bool, isLinear bool, within *phase.Phase) units {
	n, m := len(p.Q), len(p.B)
	within.Allocate(len(p.A.Values)+2*(n+m), 48)
	equations := logEquations(p, integer)
	logs, weights := make([]float64, n+m+1), make([]float64, len(equations))
	for pass := range fitPasses {
		for k := range equations {
			e := &equations[k]
			if weights[k] = e.weight; pass > 0 {
				weights[k] /= max(1, math.Abs(e.at(logs)-e.value))
			}
		}
		fitLeastSquares(equations, weights, logs, within)
	}
	for k, v := range logs {
		if isLinear && math.Abs(v) <= keptExponent {
			v = 0
		}
		logs[k] = math.Ldexp(1, int(math.Round(max(-500, min(v, 500)))))
	}
	return units{logs[:n], logs[n : n+m]}
}

// logEquations numbers the unknowns by columns, then rows, and last the objective.
func logEquations(p *cone.Program, integer []bool) (equations []logEquation) {
	n, m := len(p.Q), len(p.B)
	term := func(row, j int, power float32, v float64) {
		if j < 0 || integer[j] {
			j, power = row, 0
		}
		if v != 0 && num.IsFinite(v) {
			equations = append(equations, logEquation{[3]int32{int32(row), int32(j)}, [3]float32{1, -power}, math.Log2(math.Abs(v)), 1})
		}
	}
	for j, q := range p.Q {
		term(n+m, j, 1, q)
		if p.P.Cols > 0 {
			if rows, values := p.P.Column(j); len(rows) > 0 && rows[len(rows)-1] == j {
				term(n+m, j, 2, values[len(rows)-1])
			}
		}
		if p.A.Cols > 0 {
			rows, values := p.A.Column(j)
			for k, i := range rows {
				term(n+i, j, 1, values[k])
			}
		}
	}
	for i, b := range p.B {
		term(n+i, -1, 0, b)
	}
	from := n
	// tie makes the unit of a row the weighted geometric mean of those of two others.
	tie := func(row, first, second int, alpha, weight float64) {
		unknown := [3]int32{int32(from + row), int32(from + first), int32(from + second)}
		equations = append(equations, logEquation{unknown, [3]float32{1, -float32(alpha), float32(alpha) - 1}, 0, weight})
	}
	for _, c := range p.Cones {
		switch c.Kind {
		case cone.SecondOrder:
			for i := 1; i < c.Dim; i++ {
				tie(i, 0, 0, 0.5, tieWeight)
			}
		case cone.RotatedSecondOrder:
			for i := 2; i < c.Dim; i++ {
				tie(i, 0, 1, 0.5, tieWeight)
			}
		case cone.Power:
			tie(2, 0, 1, c.Alpha, tieWeight)
		case cone.Exponential:
			tie(0, 1, 1, 0.5, tieWeight)
			tie(2, 1, 1, 0.5, 1.0/tieWeight) // a shift of s₀ is a change of s₂'s unit
		case cone.Semidefinite:
			order, _ := svec.Order(c.Dim)
			for j := range order {
				for i := j + 1; i < order; i++ {
					tie(svec.Index(order, i, j), svec.Index(order, i, i), svec.Index(order, j, j), 0.5, tieWeight)
				}
			}
		}
		from += c.Dim
	}
	return equations
}

// fitLeastSquares improves x by conjugate gradients on the normal equations, with their diagonal as preconditioner.
func fitLeastSquares(equations []logEquation, weights, x []float64, within *phase.Phase) {
	n := len(x)
	diagonal, residual, direction, image := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	spread := func(to []float64, e *logEquation, v float64) {
		for t, u := range e.unknown {
			to[u] += float64(e.factor[t]) * v
		}
	}
	for k := range equations {
		e := &equations[k]
		spread(residual, e, weights[k]*(e.value-e.at(x)))
		for t, u := range e.unknown {
			diagonal[u] += weights[k] * float64(e.factor[t]*e.factor[t])
		}
	}
	previous := math.Inf(1)
	for range fitSteps {
		within.Step(len(equations))
		size := 0.0
		for u, d := range diagonal {
			if d > 0 {
				size += residual[u] * residual[u] / d
			}
		}
		if size < 1e-3 {
			return
		}
		for u, d := range diagonal {
			if d > 0 {
				direction[u] = residual[u]/d + size/previous*direction[u]
			}
		}
		clear(image)
		curvature := 0.0
		for k := range equations {
			v := equations[k].at(direction)
			spread(image, &equations[k], weights[k]*v)
			curvature += weights[k] * v * v
		}
		for u := range x {
			x[u] += size / curvature * direction[u]
			residual[u] -= size / curvature * image[u]
		}
		previous = size
	}
}
