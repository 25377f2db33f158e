package cones

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
)

// rotated is 2·s₀·s₁ ≥ ‖s₂…‖². It rotates each vector into second-order coordinates
// and back. Its gain is in RectifyScaling, which may scale s₀ and s₁ apart.
type rotated struct {
	*secondOrder
	heads []float64 // of the rotated vectors, so that they go back with every bit
}

func newRotated(members []cone.Cone) Batch {
	c := &rotated{secondOrder: makeSecondOrder(members), heads: make([]float64, 0, 8*len(members))}
	c.isRotated = true
	return c
}

func rotatedContains(_ cone.Cone, s []float64, slack float64) bool {
	return s[0] >= 0 && s[1] >= 0 && 2*s[0]*s[1]*(1+slack) >= dot(s[2:], s[2:])
}

// rotate changes coordinates in place. It is orthogonal and its own inverse.
func rotate(x []float64) {
	x[0], x[1] = (x[0]+x[1])*(math.Sqrt2/2), (x[0]-x[1])*(math.Sqrt2/2)
}

func (c *rotated) rotateAll(x []float64) {
	for k := range c.members {
		rotate(x[c.members[k].from:])
	}
}

// rotateInPlace rotates vectors until restore is called with the same ones.
func (c *rotated) rotateInPlace(vectors ...[]float64) {
	c.heads = c.heads[:0]
	for _, x := range vectors {
		for k := range c.members {
			head := x[c.members[k].from:]
			c.heads = append(c.heads, head[0], head[1])
			rotate(head)
		}
	}
}

func (c *rotated) restore(vectors ...[]float64) {
	heads := c.heads
	for _, x := range vectors {
		for k := range c.members {
			from := c.members[k].from
			x[from], x[from+1], heads = heads[0], heads[1], heads[2:]
		}
	}
}

// RectifyScaling asks for r₀·r₁ = r², where r is the factor of the other rows.
func (c *rotated) RectifyScaling(logFactors []float64, by RowWeights) {
	for _, m := range c.members {
		x, w := logFactors[m.from:m.to], by.Weights[m.from:m.to]
		if len(x) == 2 {
			continue
		}
		mean, total := weightedMean(x[2:], w[2:])
		rectified := projectOnPlane([3]float64{x[0], x[1], mean}, [3]float64{w[0], w[1], total}, [3]float64{1, 1, -2})
		x[0], x[1] = rectified[0], rectified[1]
		fill(x[2:], rectified[2])
	}
}

func (c *rotated) Center(p Pair) {
	c.secondOrder.Center(p)
	c.rotateAll(p.S)
	c.rotateAll(p.Z)
}

func (c *rotated) Update(p Pair, w Writer) bool {
	c.rotateInPlace(p.S, p.Z)
	defer c.restore(p.S, p.Z)
	return c.secondOrder.Update(p, w)
}

func (c *rotated) Apply(dst, v []float64) {
	c.rotateInPlace(v)
	defer c.restore(v)
	c.secondOrder.Apply(dst, v)
	c.rotateAll(dst)
}

func (c *rotated) Target(d []float64, p, step Pair, centering Centering) {
	c.rotateInPlace(p.S, p.Z, step.S, step.Z)
	defer c.restore(p.S, p.Z, step.S, step.Z)
	c.secondOrder.Target(d, p, step, centering)
	c.rotateAll(d)
}

func (c *rotated) CorrectCentrality(d []float64, p, step Pair, alpha float64, band Band) {
	c.rotateInPlace(step.S, step.Z)
	defer c.restore(step.S, step.Z)
	c.rotateAll(d)
	c.secondOrder.CorrectCentrality(d, p, step, alpha, band)
	c.rotateAll(d)
}

func (c *rotated) MaxStep(p, step Pair, limit float64) float64 {
	c.rotateInPlace(p.S, p.Z, step.S, step.Z)
	defer c.restore(p.S, p.Z, step.S, step.Z)
	return c.secondOrder.MaxStep(p, step, limit)
}
