package cones

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
)

// rotated is 2·s₀·s₁ ≥ ‖s₂…‖². It turns each vector into second-order coordinates
// and back. Its gain is in Tie, which may scale s₀ and s₁ apart.
type rotated struct {
	*secondOrder
	point, step Pair
}

func newRotated(members []cone.Cone) Batch {
	c := &rotated{secondOrder: makeSecondOrder(members)}
	c.turned = true
	rows := len(c.w)
	c.point = Pair{make([]float64, rows), make([]float64, rows)}
	c.step = Pair{make([]float64, rows), make([]float64, rows)}
	return c
}

func rotatedContains(_ cone.Cone, s []float64, slack float64) bool {
	return s[0] >= 0 && s[1] >= 0 && 2*s[0]*s[1]*(1+slack) >= dot(s[2:], s[2:])
}

// turn changes coordinates in place. It is orthogonal and its own inverse.
func turn(x []float64) {
	x[0], x[1] = (x[0]+x[1])*(math.Sqrt2/2), (x[0]-x[1])*(math.Sqrt2/2)
}

func (c *rotated) turnAll(x []float64) {
	for k := range c.members {
		turn(x[c.members[k].from:])
	}
}

func (c *rotated) turnInto(dst, src Pair) Pair {
	copy(dst.S, src.S)
	copy(dst.Z, src.Z)
	c.turnAll(dst.S)
	c.turnAll(dst.Z)
	return dst
}

// Tie asks for r₀·r₁ = r², where r is the factor of the other rows.
func (c *rotated) Tie(logFactors, weights []float64) {
	for _, m := range c.members {
		x, w := logFactors[m.from:m.to], weights[m.from:m.to]
		if len(x) == 2 {
			continue
		}
		mean, total := weightedMean(x[2:], w[2:])
		tied := tieLinear([3]float64{x[0], x[1], mean}, [3]float64{w[0], w[1], total}, [3]float64{1, 1, -2})
		x[0], x[1] = tied[0], tied[1]
		fill(x[2:], tied[2])
	}
}

func (c *rotated) Center(p Pair) {
	c.secondOrder.Center(p)
	c.turnAll(p.S)
	c.turnAll(p.Z)
}

func (c *rotated) Update(p Pair, cautious bool, w Writer) bool {
	return c.secondOrder.Update(c.turnInto(c.point, p), cautious, w)
}

func (c *rotated) Apply(dst, v []float64) {
	copy(dst, v)
	c.turnAll(dst)
	c.secondOrder.Apply(dst, dst)
	c.turnAll(dst)
}

func (c *rotated) Target(d []float64, _, step Pair, mu, weight float64) {
	c.secondOrder.Target(d, c.point, c.turnInto(c.step, step), mu, weight)
	c.turnAll(d)
}

func (c *rotated) Recenter(d []float64, _, step Pair, alpha float64, band Band) {
	c.turnAll(d)
	c.secondOrder.Recenter(d, c.point, c.turnInto(c.step, step), alpha, band)
	c.turnAll(d)
}

func (c *rotated) MaxStep(_, step Pair, limit float64) float64 {
	return c.secondOrder.MaxStep(c.point, c.turnInto(c.step, step), limit)
}
