package problem

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/powermean"
)

// A sum of like powers has a value such as 1e-40 when its arguments are dollars,
// which no tolerance can resolve. Their power mean has the same maximizer and is
// in dollars, as are all its cones, so the solver is given that instead.

// nearZero is the exponent below which a power cone, whose error grows as 1/|p|,
// gives way to repeated problems in logarithms.
const nearZero = 0.02

// mean describes an objective, to be minimized, as a function of the power mean
// M of its bases: offset + weight·Mᵖ, or with log M at p = 0, or with M itself if direct.
type mean struct {
	bases          []canon.Affine
	shares         []float64 // positive, and sum to 1
	p              float64
	weight, offset float64
	direct         bool
	// level is the column that stands for the mean in the program.
	level canon.Affine
}

// findMean returns the cost as a function of a power mean, or nil if it is not one.
func (c *compiler) findMean(cost canon.Affine) *mean {
	m := &mean{offset: cost.Const}
	var weights []float64
	for _, t := range cost.Terms {
		if t.Value == 0 {
			continue
		}
		f, x := c.Application(int(t.Col))
		switch {
		case f == nil || m.direct || math.IsNaN(t.Value*0+cost.Const*0):
			return nil
		case f.MeanWeights != nil && weights == nil && f.MeanExponent != 0 && math.Abs(f.MeanExponent) < nearZero:
			m.bases, m.shares, m.p, m.weight, m.direct = x, f.MeanWeights, f.MeanExponent, t.Value, true
			continue
		case f.Power == nil || f.Power.Exponent == 2 || weights != nil && f.Power.Exponent != m.p:
			return nil
		}
		m.p = f.Power.Exponent
		m.bases, weights = append(m.bases, x[0].Shift(f.Power.Shift)), append(weights, t.Value)
	}
	if m.bases == nil {
		return nil
	}
	for i, base := range m.bases {
		m.bases[i] = c.Builder.Substitute(base, false)
	}
	if !m.direct { // The rules of convexity give all the weights one sign.
		m.shares, m.weight = powermean.Normalized(weights)
	}
	return m
}

// throughMean returns the goal that puts the mean in the place of the objective
// if it can. Near p = 0 it is the geometric mean, with these shares unless they are nil.
func throughMean(shares []float64) func(*compiler, canon.Affine) {
	return func(c *compiler, cost canon.Affine) {
		m := c.findMean(cost)
		c.out.hasPoles = c.poles(cost) != nil
		if m == nil {
			asWritten(c, cost)
			return
		}
		b := c.Builder
		c.out.mean, m.level = m, b.Auxiliary()
		for _, t := range cost.Terms {
			if t.Value != 0 && m.p < 1 {
				b.Replace(int(t.Col))
			}
		}
		b.Mention(cost)
		if m.p > 1 {
			b.Minimize(m.level)
		} else {
			b.Minimize(b.Scale(-1, m.level))
		}
		switch {
		case len(m.bases) == 1 && m.p < 1:
			powermean.GeoMean(b, m.level, m.bases, m.shares)
		case math.Abs(m.p) >= nearZero:
			powermean.PowerSum(b, m.level, m.bases, m.shares, m.p)
		case shares == nil:
			powermean.LogMean(b, m.level, m.bases, m.shares)
		default:
			powermean.LogMean(b, m.level, m.bases, shares)
		}
	}
}

// iterates reports whether the program is only a step towards the mean's optimum.
func (m *mean) iterates() bool { return m.p != 0 && math.Abs(m.p) < nearZero && len(m.bases) > 1 }

// at returns the bases at the program's point, raised to a sliver of the largest where they are not positive.
func (m *mean) at(layout *canon.Layout, x []float64) []float64 {
	values := make([]float64, len(m.bases))
	for i, base := range m.bases {
		values[i] = layout.Value(base, x)
	}
	least := max(0x1p-60*slices.Max(values), math.SmallestNonzeroFloat64)
	for i, v := range values {
		if v <= 0 {
			values[i] = least
		}
	}
	return values
}

// nextShares returns the shares wᵢ·xᵢᵖ, with which the sum of logarithms has
// the gradient of the sum of powers at x.
func (m *mean) nextShares(x []float64) []float64 {
	shares := make([]float64, len(x))
	for i, v := range x {
		shares[i] = m.shares[i] * math.Pow(v, m.p)
	}
	shares, _ = powermean.Normalized(shares)
	return shares
}

// cost returns the objective where the mean is M, and the size of its slope there.
func (m *mean) cost(level float64) (value, slope float64) {
	switch {
	case m.direct:
		return m.offset + m.weight*level, math.Abs(m.weight)
	case m.p == 0:
		return m.offset + m.weight*math.Log(level), math.Abs(m.weight) / level
	}
	return m.offset + m.weight*math.Pow(level, m.p), math.Abs(m.weight*m.p) * math.Pow(level, m.p-1)
}

// anyPoint keeps only the objective's domain.
func anyPoint(c *compiler, cost canon.Affine) { c.Builder.Mention(cost) }

// poles returns the bases of the logarithms and negative powers in the cost, which is infinite where one is zero.
func (c *compiler) poles(cost canon.Affine) (bases []canon.Affine) {
	for _, t := range cost.Terms {
		if f, x := c.Application(int(t.Col)); t.Value != 0 && f != nil && f.Power != nil && f.Power.Exponent <= 0 {
			bases = append(bases, x[0].Shift(f.Power.Shift))
		}
	}
	return bases
}

// positivePoint asks for a point at which the base of every pole is above zero. With the
// constraints on x/λ for any λ ≥ 1, that is bases ≥ 1, whatever the units.
func positivePoint(c *compiler, cost canon.Affine) {
	b := c.Builder
	lambda := b.Auxiliary()
	b.Nonneg(lambda.Shift(-1))
	scaled := b.Homogenize(lambda)
	b.Mention(scaled.Apply(cost))
	for _, base := range c.poles(cost) {
		b.Nonneg(scaled.Apply(base).Shift(-1))
	}
	c.adjust = func(_ int, slack canon.Affine, equal bool) (canon.Affine, bool) { return scaled.Apply(slack), equal }
}

// growingBases maximizes the plain sum of the bases. That has a ray if any base
// can grow without end at no cost to the others, when the mean itself may have none.
func growingBases(c *compiler, cost canon.Affine) {
	b := c.Builder
	b.Mention(cost)
	b.Minimize(b.Scale(-1, b.Plus(c.findMean(cost).bases...)))
}
