package dsl

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/powermean"
)

const meanRules = "concave; nonnegative; increasing; implies x ≥ 0"

func equalShares(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

// GeoMean returns the geometric mean.
func GeoMean(x Expr, axis ...AxisOption) Expr { return apply(geoMeanAtom, axis, x) }

// WeightedGeoMean returns Π xᵢ^(wᵢ/Σw), for constant nonnegative weights.
func WeightedGeoMean(x, weights Expr, axis ...AxisOption) Expr {
	return apply(geoMeanAtom, axis, x, weights)
}

var geoMeanAtom = expr.Register(&expr.Atom{
	Name: "geo_mean", Group: expr.GroupReduction, Params: "x, p=, *, axis=, keepdims=false", Rules: meanRules,
	Doc: "The geometric mean, with weights p if given. An entry of weight 0 is left out.",
	Build: func(c *expr.Arguments) *expr.Node {
		shares := sharesOf(c, "p")
		if c.Failed() {
			return expr.Failed()
		}
		return weightedMean(c, 0, shares)
	},
})

// HarmonicMean returns n / Σ(1/xᵢ).
func HarmonicMean(x Expr, axis ...AxisOption) Expr { return apply(harmonicMeanAtom, axis, x) }

var harmonicMeanAtom = expr.Register(&expr.Atom{
	Name: "harmonic_mean", Group: expr.GroupReduction, Params: reductionParams, Rules: meanRules,
	Doc: "The number of entries over the sum of their inverses.",
	Build: func(c *expr.Arguments) *expr.Node {
		shares := sharesOf(c, "")
		if c.Failed() {
			return expr.Failed()
		}
		return weightedMean(c, -1, shares)
	},
})

// PowerMean returns (Σ xᵢᵖ / n)^(1/p): concave for p ≤ 1, and the geometric mean at 0.
func PowerMean(x Expr, p float64, axis ...AxisOption) Expr {
	return apply(powerMeanAtom, axis, x, Scalar(p))
}

// WeightedPowerMean returns (Σ wᵢxᵢᵖ / Σ wᵢ)^(1/p), for constant nonnegative weights.
func WeightedPowerMean(x Expr, p float64, weights Expr, axis ...AxisOption) Expr {
	return apply(powerMeanAtom, axis, x, Scalar(p), weights)
}

var powerMeanAtom = expr.Register(&expr.Atom{
	Name: "power_mean", Group: expr.GroupReduction, Params: "x, p, weights=, *, axis=, keepdims=false",
	Doc:   "(sum(weights * x^p) / sum(weights))^(1/p), and the geometric mean at p = 0.",
	Rules: "concave for p ≤ 1 and convex for p ≥ 1; increasing; has the domain of x^p",
	Build: func(c *expr.Arguments) *expr.Node {
		p, shares := c.Number("p", 1), sharesOf(c, "weights")
		c.Require(!math.IsInf(p, 0), "p", "be finite (use max or min for the limit)", p)
		if c.Failed() {
			return expr.Failed()
		}
		mean := weightedMean(c, p, shares)
		if p == 1 || isEven(p) || !slices.Contains(shares, 0) {
			return mean
		}
		domain := expr.Sum(squareRoot.Elementwise(c.Node("x")), array.AllAxes, false)
		if domain.Curvature() == expr.Unknown || domain.IsConstant() {
			return mean
		}
		return expr.Add(mean, expr.Mul(expr.Scalar(0), domain))
	},
})

// sharesOf returns a call's weights, or equal ones, divided by their sum.
func sharesOf(c *expr.Arguments, name string) []float64 {
	if bad := expr.CheckDense(c.Node("x")); bad != nil {
		c.Fail(bad)
		return nil
	}
	n := c.Length()
	if !c.Has(name) || n == 0 {
		return equalShares(n)
	}
	weights := c.Constant(name).Data
	if len(weights) != n {
		c.Fail(expr.Failf("%s needs %d weights, one for each entry, but %s", c.Name(), n, c.Node(name).Sized()))
		return nil
	}
	shares, sum := powermean.Normalized(weights)
	c.Require(slices.Min(weights) >= 0, name, "have no negative entry", slices.Min(weights))
	c.Require(sum > 0 && !math.IsInf(sum, 1), name, "have a positive, finite sum", sum)
	return shares
}

// weightedMean returns the power mean of the entries of x whose shares are not zero.
func weightedMean(c *expr.Arguments, p float64, shares []float64) *expr.Node {
	x := c.Node("x")
	shape, axis := x.Shape().Reduced(c.Axis(x), c.Keep()), c.Axis(x)
	var kept []int
	for i, share := range shares {
		if share > 0 {
			kept = append(kept, i)
		}
	}
	if len(kept) < len(shares) {
		if axis == array.AllAxes {
			x, axis = flat(x), 0
		}
		x, shares = along(x, axis, array.List(kept)), array.Take(shares, array.View{Shape: array.Of(len(kept)), List: kept})
	}
	f := meanFunc(p, shares)
	if f.Name = c.Name(); f.Name == "power_mean" {
		f.Extra = extra(p)
	}
	return expr.Reshape(f.Reduce(x, axis, false), shape)
}

func meanFunc(p float64, w []float64) *expr.Func {
	f := &expr.Func{Curvature: expr.Concave, Sign: expr.Nonneg, Monotonicity: monotone(expr.Increasing), DomainLower: fromZero, MeanWeights: w, MeanExponent: p}
	f.Value = func(x []float64) float64 { return powermean.Mean(x, w, p) }
	f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) { powermean.PowerSum(b, t, x, w, p) }
	switch {
	case p == 0:
		f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) { powermean.GeoMean(b, t, x, w) }
	case p == 1:
		f.Curvature, f.SignFrom, f.DomainLower = expr.Affine, signOfFirst, nil
		f.Value = func(x []float64) float64 { return floats.Dot(w, x) }
		f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) { b.Zero(b.Minus(b.Dot(w, x), t)) }
	case isEven(p):
		f.Curvature, f.Monotonicity, f.DomainLower = expr.Convex, monotone(expr.AwayFromZero), nil
		f.Value = func(x []float64) float64 { return powermean.Mean(absolute(x), w, p) }
	case p > 1:
		f.Curvature, f.Monotonicity = expr.Convex, monotone(expr.IncreasingIfNonneg)
		f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			powermean.PowerSum(b, t, x, w, p)
			below(b, canon.Affine{}, x)
		}
	}
	return f
}

// InvProd returns 1/Π xᵢ for x > 0.
func InvProd(x Expr, axis ...AxisOption) Expr { return apply(invProdAtom, axis, x) }

var invProdAtom = registerReduction("1 over the product of the entries.", &expr.Func{
	Name: "inv_prod", Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.Decreasing), DomainLower: fromZero, TendsToZero: true,
	Value: func(x []float64) float64 {
		if slices.Min(x) < 0 {
			return math.NaN()
		}
		return 1 / math.Abs(floats.Prod(x))
	},
	Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
		powermean.GeoMean(b, one, append(x, t), equalShares(len(x)+1))
	},
})
