package canon

import (
	"iter"
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
)

// A square is multiplied out only if that keeps P sparse and cancels little:
// when it has few terms and no constant, or is (x − c)² for a modest c.
const (
	longestExpanded = 4
	largestCentre   = 100
)

// Minimize sets the linear part of the objective.
func (b *Builder) Minimize(a Affine) {
	b.cost = b.Substitute(b.Expand(a), false)
	b.use(b.cost, 0)
}

// Square adds weight·a² to the objective, except for a linear part, which it
// returns for the caller to include in [Builder.Minimize].
func (b *Builder) Square(weight float64, a Affine) (rest Affine) {
	a = b.Substitute(a, false)
	short := !b.KeepSquares && a.Const == 0 && len(a.Terms) <= longestExpanded
	if !short && !isSimple(a) || b.hasProduct(a) {
		a = b.Tie(a)
	}
	b.use(a, 0)
	b.addProduct(weight, a, a)
	return b.Scale(2*weight*a.Const, a.Shift(-a.Const/2))
}

// Quadratic adds weight·xᵀMx to the objective, for a positive semidefinite M
// given by rows. Like [Builder.Square] it returns the linear part.
func (b *Builder) Quadratic(weight float64, x []Affine, m []float64) (rest Affine) {
	simple := b.simplified(x)
	for i, u := range simple {
		for j, v := range simple {
			if w := weight * m[i*len(x)+j]; w != 0 {
				b.addCrossTerm(w, u, v)
			}
		}
	}
	return b.Take()
}

// SparseQuadratic is [Builder.Quadratic] for a matrix given by the row-major positions and values of its nonzeros.
func (b *Builder) SparseQuadratic(weight float64, x []Affine, nonzeros iter.Seq2[int, float64]) (rest Affine) {
	simple := b.simplified(x)
	for position, v := range nonzeros {
		b.addCrossTerm(weight*v, simple[position/len(x)], simple[position%len(x)])
	}
	return b.Take()
}

// simplified returns the forms with a column in place of each that may not be multiplied out.
func (b *Builder) simplified(x []Affine) []Affine {
	simple := make([]Affine, len(x))
	for i, a := range x {
		if simple[i] = b.Substitute(a, false); !isSimple(simple[i]) || b.hasProduct(a) {
			simple[i] = b.Tie(a)
		}
		b.use(simple[i], 0)
	}
	return simple
}

// addCrossTerm adds one term w·u·v of a symmetric form to P, and its share of the linear part to the running sum.
func (b *Builder) addCrossTerm(w float64, u, v Affine) {
	b.addProduct(w, u, v)
	if v.Const != 0 {
		b.Add(2*w*v.Const, u.Shift(-u.Const/2))
	}
}

func isSimple(a Affine) bool {
	return len(a.Terms) == 0 || len(a.Terms) == 1 && math.Abs(a.Const) <= largestCentre*math.Abs(a.Terms[0].Value)
}

// addProduct adds the upper triangle of 2·weight·u·vᵀ to P.
func (b *Builder) addProduct(weight float64, u, v Affine) {
	for _, s := range u.Terms {
		for _, t := range v.Terms {
			value := 2 * weight * s.Value * t.Value
			if s.Col > t.Col || value == 0 {
				continue
			}
			if !num.IsFinite(value) {
				b.Fault()
			}
			b.squares = append(grow(b, b.squares, 1), cone.Entry{Row: int(s.Col), Col: int(t.Col), Value: value})
		}
	}
}

// Squares returns the entries of the upper triangle of P so far, by the builder's columns. Their values may be changed.
func (b *Builder) Squares() []cone.Entry { return b.squares }
