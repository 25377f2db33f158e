package problem

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/powermean"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A sum of like powers has a value such as 1e-40 when its arguments are dollars,
// which no tolerance can resolve. Their power mean has the same maximizer and is
// in dollars, as are all its cones, so the solver is given that instead.

// smallestExponent is the exponent below which a power cone, whose error grows as 1/|p|,
// gives way to repeated problems in logarithms.
const smallestExponent = 0.02

// Mean describes an objective, to be minimized, as a function of the power mean
// M of its bases: offset + weight·Mᵖ, or with log M at p = 0, or with M itself if Direct.
type Mean struct {
	Bases          []canon.Affine
	Shares         []float64 // positive, and sum to 1
	P              float64
	weight, Offset float64
	Direct         bool
	// level is the column that stands for the mean in the program.
	level canon.Affine
}

// FindMean returns the cost as a function of a power mean, or nil if it is not one.
func (c *Compiler) FindMean(cost canon.Affine) *Mean {
	m := &Mean{Offset: cost.Const}
	var weights []float64
	for _, t := range cost.Terms {
		if t.Value == 0 {
			continue
		}
		f, x := c.Application(int(t.Col))
		switch {
		case f == nil || m.Direct || !num.IsFinite(t.Value) || !num.IsFinite(cost.Const):
			return nil
		case f.MeanWeights != nil && weights == nil && f.MeanExponent != 0 && math.Abs(f.MeanExponent) < smallestExponent:
			m.Bases, m.Shares, m.P, m.weight, m.Direct = x, f.MeanWeights, f.MeanExponent, t.Value, true
			continue
		case f.Power == nil || f.Power.Exponent == 2 || weights != nil && f.Power.Exponent != m.P:
			return nil
		}
		m.P = f.Power.Exponent
		m.Bases, weights = append(m.Bases, x[0].Shift(f.Power.Shift)), append(weights, t.Value)
	}
	if m.Bases == nil {
		return nil
	}
	m.Bases = seq.Map(m.Bases, c.Builder.Expand)
	if !m.Direct { // The rules of convexity give all the weights one sign.
		m.Shares, m.weight = powermean.Normalized(weights)
	}
	return m
}

// ThroughMean returns the objective that puts the mean in the place of the cost
// if it can. Near p = 0 it is the geometric mean, with these shares unless they are nil.
func ThroughMean(shares []float64) func(*Compiler, canon.Affine) {
	return func(c *Compiler, cost canon.Affine) {
		m := c.FindMean(cost)
		c.out.HasPoles, c.out.growth = c.Poles(cost) != nil, c.findGrowth(cost)
		if m == nil {
			AsWritten(c, cost)
			return
		}
		b := c.Builder
		c.out.Mean, m.level = m, b.Auxiliary()
		for _, t := range cost.Terms {
			if t.Value != 0 && m.P < 1 {
				b.Replace(int(t.Col))
			}
		}
		b.Mention(cost)
		if m.P > 1 {
			b.Minimize(m.level)
		} else {
			b.Minimize(b.Scale(-1, m.level))
		}
		switch {
		case len(m.Bases) == 1 && m.P < 1:
			powermean.GeoMean(b, m.level, m.Bases, m.Shares)
		case math.Abs(m.P) >= smallestExponent:
			powermean.PowerSum(b, m.level, m.Bases, m.Shares, m.P)
		case shares == nil:
			powermean.LogMean(b, m.level, m.Bases, m.Shares)
		default:
			powermean.LogMean(b, m.level, m.Bases, shares)
		}
	}
}

// NeedsReweighting reports whether the program is only a step towards the mean's optimum.
func (m *Mean) NeedsReweighting() bool {
	return m.P != 0 && math.Abs(m.P) < smallestExponent && len(m.Bases) > 1
}

// Level returns the mean as the program has it.
func (a Answer) Level() float64 { return max(a.layout.Value(a.Mean.level, a.X), 0) }

// LevelOf returns the mean at which the program's objective has a value.
func (m *Mean) LevelOf(objective float64) float64 {
	if m.P > 1 {
		return max(objective, 0)
	}
	return max(-objective, 0)
}

// BaseValues returns the mean's bases, with 2⁻⁶⁰ of the largest for those that are not positive.
func (a Answer) BaseValues() []float64 {
	m := a.Mean
	values := seq.Map(m.Bases, func(base canon.Affine) float64 { return a.layout.Value(base, a.X) })
	least := max(0x1p-60*slices.Max(values), math.SmallestNonzeroFloat64)
	for i, v := range values {
		if v <= 0 {
			values[i] = least
		}
	}
	return values
}

// NextShares returns the shares wᵢ·xᵢᵖ, with which the sum of logarithms has
// the gradient of the sum of powers at x.
func (m *Mean) NextShares(x []float64) []float64 {
	shares := make([]float64, len(x))
	for i, v := range x {
		shares[i] = m.Shares[i] * math.Pow(v, m.P)
	}
	shares, _ = powermean.Normalized(shares)
	return shares
}

// Cost returns the objective where the mean is M, and the size of its slope there.
func (m *Mean) Cost(level float64) (value, slope float64) {
	switch {
	case m.Direct:
		return m.Offset + m.weight*level, math.Abs(m.weight)
	case m.P == 0:
		return m.Offset + m.weight*math.Log(level), math.Abs(m.weight) / level
	}
	return m.Offset + m.weight*math.Pow(level, m.P), math.Abs(m.weight*m.P) * math.Pow(level, m.P-1)
}

// Poles returns the bases of the logarithms and negative powers in the cost, which is infinite where one is zero.
func (c *Compiler) Poles(cost canon.Affine) (bases []canon.Affine) {
	for _, t := range cost.Terms {
		if f, x := c.Application(int(t.Col)); t.Value != 0 && f != nil && f.Power != nil && f.Power.Exponent <= 0 {
			bases = append(bases, x[0].Shift(f.Power.Shift))
		}
	}
	return bases
}
