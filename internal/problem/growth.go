package problem

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
)

const (
	// A term with less than this share of the largest weight in the objective may be lost in the solver's tolerance.
	lightShare = 1e-6
	// A light weight buys little, so its base stands out if it is this many times the largest of the others.
	outsized = 10
)

// growth has the bases of the logarithms and roots in an objective, if some of them have a light weight.
type growth struct{ light, heavy []canon.Affine }

func (c *Compiler) findGrowth(cost canon.Affine) (g growth) {
	least := 0.0
	for _, t := range cost.Terms {
		least = max(least, lightShare*math.Abs(t.Value))
	}
	if !slices.ContainsFunc(cost.Terms, func(t canon.Term) bool { return -least < t.Value && t.Value < 0 }) {
		return g
	}
	for _, t := range cost.Terms {
		switch f, x := c.Application(int(t.Col)); {
		case t.Value >= 0 || f == nil || f.Power == nil || f.Power.Exponent < 0 || f.Power.Exponent >= 1:
		case -t.Value < least:
			g.light = append(g.light, c.Builder.Expand(x[0]))
		default:
			g.heavy = append(g.heavy, c.Builder.Expand(x[0]))
		}
	}
	return g
}

// HasLightGrowth reports whether a logarithm or root with a light weight has a large base.
// Nothing may hold it back, and the objective then has no bound, although the answer is within the tolerance.
func (a Answer) HasLightGrowth() bool {
	largest := func(bases []canon.Affine) (size float64) {
		for _, base := range bases {
			size = max(size, a.layout.Value(base, a.X))
		}
		return size
	}
	return largest(a.growth.light) > outsized*largest(a.growth.heavy)
}
