package substitute

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
)

// Shift returns the program in the variables x − origin. So its B is b − A·origin, and
// its Offset is the objective at the origin. It shares the matrices of p.
func Shift(p *cone.Program, origin []float64) *cone.Program {
	b, px := extend(p.B), symmetricProduct(&p.P, origin)
	objective := extended{high: p.Offset}
	for j, x := range origin {
		rows, values := p.A.Column(j)
		for k, i := range rows {
			b[i].addProduct(-values[k], x)
		}
		objective.addProduct(p.Q[j], x)
		objective.addMultiple(x/2, px[j])
		px[j].add(p.Q[j])
	}
	shifted := *p
	shifted.B, shifted.Q, shifted.Offset = round(b), round(px), objective.rounded()
	for i, bound := range p.B {
		if math.IsInf(bound, 1) {
			shifted.B[i] = bound
		}
	}
	return &shifted
}

// symmetricProduct returns P·x, given the upper triangle of P.
func symmetricProduct(p *cone.Matrix, x []float64) []extended {
	px := make([]extended, len(x))
	for j := range p.Cols {
		rows, values := p.Column(j)
		for k, i := range rows {
			if px[i].addProduct(values[k], x[j]); i != j {
				px[j].addProduct(values[k], x[i])
			}
		}
	}
	return px
}
