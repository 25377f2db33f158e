package cones

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/ldl"
)

// largestDense is the largest second-order cone whose H is written as a full block.
// Its 10 entries off the diagonal are as many as the expanded form has.
const largestDense = 5

func (c *secondOrder) Declare(l *Layout) {
	for k := range c.members {
		from, to := int(c.members[k].from), int(c.members[k].to)
		if to-from <= largestDense {
			l.addDense(from, to-from)
			continue
		}
		for _, pivot := range [...]ldl.Pivot{ldl.LatePositive, ldl.Negative} {
			node := l.addNode(pivot)
			for i := from; i < to; i++ {
				l.add(l.row(i), node)
			}
		}
	}
}

func (c *secondOrder) write(out *Writer) {
	for k := range c.members {
		if m := &c.members[k]; m.to-m.from <= largestDense {
			c.writeDense(m, out)
		} else {
			c.writeExpanded(m, out)
		}
	}
}

// writeDense writes H = η²·(I + 2wwᵀ − 2eeᵀ), e = (1, 0, …), entry by entry.
func (c *secondOrder) writeDense(m *member, out *Writer) {
	w, e, eta2, from := c.turned(m.w), &c.turn, m.eta*m.eta, int(m.from)
	out.diagonal(from, eta2*(1+2*(w.head*w.head-e.first*e.first)))
	out.diagonal(from+1, eta2*(1+2*(w.u*w.u-e.off*e.off)))
	out.next(-2 * eta2 * (w.u*w.head - e.off*e.first))
	if m.hasThird == 0 {
		return
	}
	out.diagonal(from+2, eta2*(1+2*w.v*w.v))
	out.next(-2 * eta2 * w.v * w.head)
	out.next(-2 * eta2 * w.v * w.u)
	if !m.hasRest() {
		return
	}
	all := [largestDense]float64{w.head, w.u, w.v}
	for k, wi := range m.of(c.w) {
		all[3+k] = wi
		out.diagonal(from+3+k, eta2*(1+2*wi*wi))
		for _, wj := range all[:3+k] {
			out.next(-2 * eta2 * wi * wj)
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
	out.diagonals(int(m.from), int(m.to), m.eta*m.eta)
	w1 := m.of(c.w)
	radius := max(math.Sqrt(m.w.tailDot(m.w)+dot(w1, w1)), math.SmallestNonzeroFloat32)
	for _, side := range [...]struct{ sign, length float64 }{
		{1, m.eta * math.Sqrt(radius*(m.w.head+radius))},
		{-1, m.eta * math.Sqrt(radius/(m.w.head+radius))},
	} {
		scale := side.sign * side.length / radius
		first, values, places := c.turned(lead{side.length, scale * m.w.u, scale * m.w.v}), out.Values, out.Declared[:4+len(w1)]
		values[places[0]], values[places[1]], values[places[2]], values[places[3]] = side.sign*roundingGuard, first.head, first.u, first.v
		for i, at := range places[4:] {
			values[at] = scale * w1[i]
		}
		out.Declared = out.Declared[len(places):]
	}
}
