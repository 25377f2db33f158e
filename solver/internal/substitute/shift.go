package substitute

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/num"
)

// Shift returns the program in the variables x − origin. So its B is b − A·origin, and
// its Offset is the objective at the origin. It shares the matrices of p.
func Shift(p *blocked.Program, origin []float64) *blocked.Program {
	b, px := extend(p.B), symmetricProduct(&p.P, origin)
	objective := num.Extended{High: p.Offset}
	for j, x := range origin {
		for i, value := range p.A.Column(j) {
			b[i].AddProduct(-value, x)
		}
		objective.AddProduct(p.Q[j], x)
		objective.AddMultiple(x/2, px[j])
		px[j].Add(p.Q[j])
	}
	shifted := *p
	shifted.B, shifted.Q, shifted.Offset = round(b), round(px), objective.Rounded()
	for i, bound := range p.B {
		if math.IsInf(bound, 1) {
			shifted.B[i] = bound
		}
	}
	return &shifted
}

// symmetricProduct returns P·x, given the upper triangle of P.
func symmetricProduct(p *cone.Matrix, x []float64) []num.Extended {
	px := make([]num.Extended, len(x))
	for j := range p.Cols {
		rows, values := p.Column(j)
		for k, i := range rows {
			if px[i].AddProduct(values[k], x[j]); i != j {
				px[j].AddProduct(values[k], x[i])
			}
		}
	}
	return px
}
