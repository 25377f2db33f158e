package cones

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
)

// rotated is 2·s₀·s₁ ≥ ‖s₂…‖². It turns each vector into second-order coordinates
// and back. Its gain is in Tie, which may scale s₀ and s₁ apart.
type rotated struct {
	*secondOrder
	heads []float64 // of the borrowed vectors, so that they go back with every bit
}

func newRotated(members []cone.Cone) Batch {
	c := &rotated{secondOrder: makeSecondOrder(members), heads: make([]float64, 0, 8*len(members))}
	c.turned = true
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

// borrow turns vectors in place until giveBack is called with the same ones.
func (c *rotated) borrow(vectors ...[]float64) {
	c.heads = c.heads[:0]
	for _, x := range vectors {
		for k := range c.members {
			head := x[c.members[k].from:]
			c.heads = append(c.heads, head[0], head[1])
			turn(head)
		}
	}
}

func (c *rotated) giveBack(vectors ...[]float64) {
	heads := c.heads
	for _, x := range vectors {
		for k := range c.members {
			from := c.members[k].from
			x[from], x[from+1], heads = heads[0], heads[1], heads[2:]
		}
	}
}

// Tie asks for r₀·r₁ = r², where r is the factor of the other rows.
func (c *rotated) Tie(logFactors []float64, by Evidence) {
	for _, m := range c.members {
		x, w := logFactors[m.from:m.to], by.Weights[m.from:m.to]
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
	c.borrow(p.S, p.Z)
	defer c.giveBack(p.S, p.Z)
	return c.secondOrder.Update(p, cautious, w)
}

func (c *rotated) Apply(dst, v []float64) {
	c.borrow(v)
	defer c.giveBack(v)
	c.secondOrder.Apply(dst, v)
	c.turnAll(dst)
}

func (c *rotated) Target(d []float64, p, step Pair, aim Aim) {
	c.borrow(p.S, p.Z, step.S, step.Z)
	defer c.giveBack(p.S, p.Z, step.S, step.Z)
	c.secondOrder.Target(d, p, step, aim)
	c.turnAll(d)
}

func (c *rotated) Recenter(d []float64, p, step Pair, alpha float64, band Band) {
	c.borrow(step.S, step.Z)
	defer c.giveBack(step.S, step.Z)
	c.turnAll(d)
	c.secondOrder.Recenter(d, p, step, alpha, band)
	c.turnAll(d)
}

func (c *rotated) MaxStep(p, step Pair, limit float64) float64 {
	c.borrow(p.S, p.Z, step.S, step.Z)
	defer c.giveBack(p.S, p.Z, step.S, step.Z)
	return c.secondOrder.MaxStep(p, step, limit)
}
