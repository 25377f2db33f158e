package cones

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
)

func (c *secondOrder) Declare(l *Layout) {
	for _, m := range c.members {
		if m.to-m.from <= largestDense {
			l.addDense(m.from, m.to-m.from)
			continue
		}
		for _, pivot := range [...]ldl.Pivot{ldl.LatePositive, ldl.Negative} {
			node := l.addNode(pivot)
			for i := m.from; i < m.to; i++ {
				l.add(l.row(i), node)
			}
		}
	}
}

// writeDense writes H = η²·(I + 2wwᵀ − 2eeᵀ), e = (1, 0, …), entry by entry.
func (c *secondOrder) writeDense(m *member, out *Writer) {
	w, e := c.w[m.from:m.to], [largestDense]float64{1}
	if c.isRotated {
		w = c.product[:copy(c.product, w)]
		rotate(w)
		e[0], e[1] = math.Sqrt2/2, math.Sqrt2/2
	}
	eta2 := m.eta * m.eta
	for i, wi := range w {
		out.diagonal(m.from+i, eta2*(1+2*(wi*wi-e[i]*e[i])))
		for j, wj := range w[:i] {
			out.next(-2 * eta2 * (wi*wj - e[i]*e[j]))
		}
	}
}

// writeExpanded writes H = η²·I + uuᵀ − vvᵀ as a diagonal and two extra nodes, like the
// sparse expansion of Domahidi, Chu and Boyd (2013),
//
//	⎡ −η²I  u   v ⎤
//	⎢  uᵀ   1     ⎥
//	⎣  vᵀ      −1 ⎦,
//
// where u and v lie along the eigenvectors (1, ±w₁/‖w₁‖), whose eigenvalues are
// η²·(w₀ ± ‖w₁‖)². Since ‖v‖ < η, the matrix stays quasidefinite.
func (c *secondOrder) writeExpanded(m *member, out *Writer) {
	w0, w1 := m.of(c.w)
	for i := m.from; i < m.to; i++ {
		out.diagonal(i, m.eta*m.eta)
	}
	radius := max(math.Sqrt(dot(w1, w1)), math.SmallestNonzeroFloat32)
	column := c.product[:m.to-m.from]
	for _, side := range [...]struct{ sign, length float64 }{
		{1, m.eta * math.Sqrt(radius*(w0+radius))},
		{-1, m.eta * math.Sqrt(radius/(w0+radius))},
	} {
		column[0] = side.length
		combine(column[1:], side.sign*side.length/radius, w1, 0, w1)
		if c.isRotated {
			rotate(column)
		}
		out.next(side.sign * roundingGuard)
		kernel.Scatter(out.Values, column, out.Declared[:len(column)])
		out.Declared = out.Declared[len(column):]
	}
}
