package dsl

import (
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// fromZero is the domain x ≥ 0 of a first argument.
var fromZero = []float64{0}

// extra spells a constant argument for messages.
func extra(v float64) string { return fmt.Sprintf(", %g", v) }

// Square returns x², elementwise.
func Square(x Expr) Expr { return apply(squareAtom, nil, x) }

var squareAtom = expr.Register(&expr.Atom{
	Name: "square", Group: expr.GroupElementwise, Params: "x", Doc: "x^2.",
	Func: &expr.Func{
		Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.AwayFromZero), Power: &expr.Power{Exponent: 2},
		Value: sumOfSquares, Cone: squares, Quadratic: addSquares,
	},
})

// Sqrt returns √x, elementwise. That of a sum of squares or of [QuadForm] is a norm, and convex.
func Sqrt(x Expr) Expr { return apply(sqrtAtom, nil, x) }

var sqrtAtom = expr.Register(&expr.Atom{
	Name: "sqrt", Group: expr.GroupElementwise, Params: "x", Func: squareRoot,
	Doc:   "The square root. That of a sum of squares or of quad_form is a norm, and convex.",
	Build: func(c *expr.Arguments) *expr.Node { return power(c.Node("x"), 0.5) },
})

var squareRoot = powerFunc(0.5, false)

// InvPos returns 1/x for x > 0, elementwise.
func InvPos(x Expr) Expr { return apply(invPosAtom, nil, x) }

var invPosAtom = expr.Register(&expr.Atom{
	Name: "inv_pos", Group: expr.GroupElementwise, Params: "x", Doc: "1 / x for x > 0.",
	Func: func() *expr.Func {
		f := powerFunc(-1, false)
		f.Value = func(x []float64) float64 {
			if x[0] < 0 {
				return math.NaN()
			}
			return 1 / math.Abs(x[0])
		}
		return f
	}(),
})

// Power returns xᵖ, elementwise. It is concave for 0 < p < 1 and otherwise convex,
// and implies x ≥ 0 unless p is 0, 1 or a positive even integer.
func Power(x Expr, p float64) Expr { return apply(powerAtom, nil, x, Scalar(p)) }

var powerAtom = expr.Register(&expr.Atom{
	Name: "power", Group: expr.GroupElementwise, Params: "x, p",
	Doc: "x^p, exactly, for any real p. A positive constant to a variable power is an exponential.",
	Rules: "nonnegative; concave and increasing for 0 < p < 1; convex and decreasing for p < 0; convex and increasing for p > 1; " +
		"implies x ≥ 0 unless p is 0, 1 or a positive even integer",
	Build: func(c *expr.Arguments) *expr.Node {
		x, p := c.Node("x"), c.Node("p")
		switch {
		case x.IsConstant() && !p.IsConstant() && x.Sign() == expr.Nonneg:
			if rate := logAtom.Func.Elementwise(x); !rate.MayBeNonFinite() {
				return expAtom.Func.Elementwise(expr.Mul(expr.Alias(rate, "log("+x.String()+")", nil), p))
			}
			return anyPower.Elementwise(x, p)
		case x.IsConstant() || !p.IsConstant():
			return anyPower.Elementwise(x, p)
		case p.Shape().Rank() > 0:
			return powers(x, p, c.Constant("p"))
		}
		return power(x, c.Number("p", 1))
	},
})

var anyPower = &expr.Func{Name: "power", Curvature: expr.Unknown, Value: func(x []float64) float64 { return math.Pow(x[0], x[1]) }}

func power(x *expr.Node, p float64) *expr.Node {
	switch p {
	case math.Inf(1), math.Inf(-1):
		return expr.Failf("the exponent of %s must be finite, but is %g", x, p)
	case 0:
		return expr.Constant(array.Full(x.Shape(), 1)).Within(expr.LimitOf(x))
	case 1:
		return x
	case 2:
		return squareAtom.Func.Elementwise(x)
	}
	if norm := expr.RecognizeRoot(x, p); norm != nil {
		return norm
	}
	if p == 0.5 {
		return squareRoot.Elementwise(x)
	}
	f := powerFunc(p, x.Sign()&expr.Nonneg != 0)
	f.Name, f.Extra = "power", extra(p)
	return f.Elementwise(x)
}

// powers gives each entry its own exponent.
func powers(x, p *expr.Node, exponents array.Array) *expr.Node {
	whole := anyPower.Elementwise(x, p)
	if whole.Bad() {
		return whole
	}
	shape := whole.Shape()
	bases := flat(expr.View(x, array.Stretched(x.Shape(), shape)))
	entries := make([]*expr.Node, shape.Size())
	for i, exponent := range exponents.Expand(shape).Data {
		entries[i] = power(expr.Entry(bases, i), exponent)
	}
	return expr.Reshape(expr.Stack(entries), shape)
}

func isEven(p float64) bool { return p > 0 && math.Mod(p, 2) == 0 }

// powerFunc is xᵖ for p other than 0 and 1. An argument known to be nonnegative needs no row to say so.
func powerFunc(p float64, nonneg bool) *expr.Func {
	f := &expr.Func{
		Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.Increasing), DomainLower: fromZero, Power: &expr.Power{Exponent: p},
		Value: func(x []float64) float64 { return math.Pow(x[0], p) },
	}
	switch {
	case p < 0:
		f.Monotonicity, f.TendsToZero = monotone(expr.Decreasing), true
		f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) { b.Power(1/(1-p), t, x[0], one) }
	case p < 1:
		f.Curvature = expr.Concave
		f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) { b.Power(p, x[0], one, t) }
	default:
		if isEven(p) {
			f.Monotonicity, f.DomainLower = monotone(expr.AwayFromZero), nil
		}
		f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			b.Power(1/p, t, one, x[0])
			if !nonneg && !isEven(p) {
				b.Nonneg(x[0])
			}
		}
	}
	return f
}
