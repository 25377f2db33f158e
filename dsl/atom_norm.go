package dsl

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/powermean"
)

var normRules = "convex; nonnegative; " + expr.AwayFromZero.String()

// pnorm returns (Σ |xᵢ|ᵖ)^(1/p) along an axis, for p other than 0.
func pnorm(x *expr.Node, p float64, axis int, keep bool) *expr.Node {
	if p == 1 {
		return expr.Sum(absAtom.Func.Elementwise(x), axis, keep)
	}
	return normFunc(p).Reduce(x, axis, keep)
}

func normFunc(p float64) *expr.Func {
	f := &expr.Func{Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.AwayFromZero)}
	f.Value = func(x []float64) float64 { return floats.Norm(x, p) }
	f.OfNonzeros = expr.OneZero(func(x []float64) float64 { return f.Value(x) })
	switch p {
	case 2:
		f.Name = "norm2"
		f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) { b.SecondOrder(t, x...) }
		return f
	case math.Inf(1):
		f.Name, f.Cone = "norm_inf", around
		return f
	}
	f.Name, f.Extra = "pnorm", extra(p)
	if p < 1 {
		f.Curvature, f.Monotonicity, f.DomainLower = expr.Concave, monotone(expr.Increasing), fromZero
	}
	f.Value = func(x []float64) float64 {
		if len(x) == 0 {
			return 0
		}
		if p > 1 {
			x = absolute(x)
		}
		return powermean.Mean(x, equalShares(len(x)), p) * math.Pow(float64(len(x)), 1/p)
	}
	f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
		powermean.PowerSum(b, t, x, slices.Repeat([]float64{1}, len(x)), p)
	}
	return f
}

func absolute(x []float64) []float64 { return array.Array{Data: x}.Map(math.Abs).Data }

// exponent returns a norm's p, which may be written "inf".
func exponent(c *expr.Arguments, name string, fallback float64) float64 {
	text, ok := c.Text(name)
	switch {
	case !ok:
		return c.Number(name, fallback)
	case text == "inf":
		return math.Inf(1)
	case text == "fro":
		return 2
	}
	c.Fail(expr.Failf("there is no %q norm", text).Hintf(`use 1, 2, inf, any p ≥ 1, or "fro"; norm also takes "spectral" and "nuc"`))
	return fallback
}

// vectorNorm is pnorm for the atoms that elsewhere give an operator norm of a matrix.
func vectorNorm(c *expr.Arguments, p float64) *expr.Node {
	x := c.Node("x")
	s := x.Shape()
	text, _ := c.Text("p")
	// The two readings agree for a column, and at p = 2 for a row.
	line := s.Rank() == 2 && (s.Dim(1) == 1 || s.Dim(0) == 1 && p == 2)
	if s.Rank() > 1 && !line && !c.Has("axis") && text != "fro" {
		all := fmt.Sprintf(`norm(%s, "fro")`, x)
		if p != 2 {
			all = fmt.Sprintf("pnorm(%s, %s)", x, strings.Replace(fmt.Sprint(p), "+Inf", "inf", 1))
		}
		operator := ""
		if p == 2 {
			operator = fmt.Sprintf(`; norm(%s, "spectral") is the largest singular value`, x)
		}
		return expr.Failf("%s of a matrix could mean several things: %s", c.Name(), x.Sized()).
			Hintf("write axis=0 for each column, axis=1 for each row, or %s for all entries%s", all, operator)
	}
	return pnorm(x, p, c.Axis(x), c.Keep())
}

// Norm returns the p-norm of a vector, for p ≥ 1 up to infinity. A matrix needs an
// [Axis]; the Frobenius norm is PNorm(x, 2). See also [SigmaMax] and [NormNuc].
func Norm(x Expr, p float64, axis ...AxisOption) Expr { return apply(normAtom, axis, x, Scalar(p)) }

var normAtom = expr.Register(&expr.Atom{
	Name: "norm", Group: expr.GroupReduction, Params: "x, p=2, *, axis=, keepdims=false", Rules: normRules,
	Doc: `The p-norm, for p = 1, 2, inf or any p ≥ 1. A matrix needs an axis, or p = "fro" for the 2-norm of all entries, ` +
		`"spectral" for the largest singular value, or "nuc" for the sum of the singular values. The last two are not monotone.`,
	Build: func(c *expr.Arguments) *expr.Node {
		if name, _ := c.Text("p"); singularNorms[name] != nil {
			return singularNorm(c, singularNorms[name])
		}
		p := exponent(c, "p", 2)
		if p >= 1 {
			return vectorNorm(c, p)
		}
		bad := expr.Failf("a norm needs p ≥ 1, but p is %g", p)
		switch {
		case p == 0:
			return bad.Hintf("a count of the nonzero entries is not convex; norm1 is another function, which also favours zeros")
		case math.IsInf(p, -1):
			return bad
		}
		return bad.Hintf("pnorm is the concave function for p < 1")
	},
})

// Norm1 returns the sum of the absolute values.
func Norm1(x Expr, axis ...AxisOption) Expr { return apply(norm1Atom, axis, x) }

var norm1Atom = expr.Register(&expr.Atom{
	Name: "norm1", Group: expr.GroupReduction, Params: reductionParams, Rules: normRules,
	Doc: "The sum of the absolute values.",
	Build: func(c *expr.Arguments) *expr.Node {
		x := c.Node("x")
		return pnorm(x, 1, c.Axis(x), c.Keep())
	},
})

// Norm2 returns the Euclidean length of a vector. A matrix needs an [Axis].
func Norm2(x Expr, axis ...AxisOption) Expr { return apply(norm2Atom, axis, x) }

var norm2Atom = expr.Register(&expr.Atom{
	Name: "norm2", Group: expr.GroupReduction, Params: reductionParams, Rules: normRules,
	Doc:   "The Euclidean length. A matrix needs an axis.",
	Build: func(c *expr.Arguments) *expr.Node { return vectorNorm(c, 2) },
})

// NormInf returns the largest absolute value.
func NormInf(x Expr, axis ...AxisOption) Expr { return apply(normInfAtom, axis, x) }

var normInfAtom = expr.Register(&expr.Atom{
	Name: "norm_inf", Group: expr.GroupReduction, Params: reductionParams, Func: normFunc(math.Inf(1)),
	Doc: "The largest absolute value.",
})

// PNorm returns (Σ |xᵢ|ᵖ)^(1/p) over all entries. For p < 1 it is concave and implies x ≥ 0.
func PNorm(x Expr, p float64, axis ...AxisOption) Expr { return apply(pnormAtom, axis, x, Scalar(p)) }

var pnormAtom = expr.Register(&expr.Atom{
	Name: "pnorm", Group: expr.GroupReduction, Params: "x, p=2, *, axis=, keepdims=false",
	Doc:   "sum(|x|^p)^(1/p), for any p but 0.",
	Rules: "a norm for p ≥ 1; for p < 1 concave, nonnegative and increasing, and implies x ≥ 0",
	Build: func(c *expr.Arguments) *expr.Node {
		x, p := c.Node("x"), exponent(c, "p", 2)
		c.Require(p != 0 && p > math.Inf(-1), "p", "be neither 0 nor -inf", p)
		return pnorm(x, p, c.Axis(x), c.Keep())
	},
})

// MixedNorm returns the q-norm of the p-norms of a matrix's rows.
func MixedNorm(x Expr, p, q float64) Expr { return apply(mixedNormAtom, nil, x, Scalar(p), Scalar(q)) }

var mixedNormAtom = expr.Register(&expr.Atom{
	Name: "mixed_norm", Group: expr.GroupReduction, Params: "X, p=2, q=1", Rules: normRules,
	Doc: "The q-norm of the p-norms of the rows.",
	Build: func(c *expr.Arguments) *expr.Node {
		x, p, q := c.Node("X"), exponent(c, "p", 2), exponent(c, "q", 1)
		c.Require(p >= 1, "p", "be at least 1", p)
		c.Require(q >= 1, "q", "be at least 1", q)
		if x.Shape().Rank() != 2 {
			return expr.Failf("mixed_norm needs a matrix, but %s", x.Sized())
		}
		return pnorm(pnorm(x, p, 1, false), q, array.AllAxes, false)
	},
})

// TV returns the total variation of a vector, or of a matrix and any more channels of an image.
func TV(x Expr, channels ...Expr) Expr { return apply(tvAtom, nil, append([]Expr{x}, channels...)...) }

var tvAtom = expr.Register(&expr.Atom{
	Name: "tv", Group: expr.GroupReduction, Params: "x...", Rules: "convex; nonnegative; not monotone",
	Doc: "The total variation: norm1(diff(x)) of a vector, or the summed lengths of the gradients of one or more matrices.",
	Build: func(c *expr.Arguments) *expr.Node {
		channels := c.Nodes("x")
		x, later, earlier := channels[0], array.Range(1, array.Open, 1), array.Range(0, -1, 1)
		if x.Shape().Rank() == 1 && len(channels) == 1 {
			return pnorm(expr.Sub(expr.Index(x, later), expr.Index(x, earlier)), 1, array.AllAxes, false)
		}
		var steps []*expr.Node
		for _, channel := range channels {
			if channel.Shape().Rank() != 2 || channel.Shape() != x.Shape() {
				return expr.Failf("tv takes a vector, or matrices of one shape, but %s", channel.Sized())
			}
			corner := expr.Index(channel, earlier, earlier)
			steps = append(steps, expr.Sub(expr.Index(channel, earlier, later), corner), expr.Sub(expr.Index(channel, later, earlier), corner))
		}
		return expr.Sum(pnorm(expr.Stack(steps), 2, 0, false), array.AllAxes, false)
	},
})
