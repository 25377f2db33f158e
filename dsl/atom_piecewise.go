package dsl

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/expr"
)

var one = canon.Const(1)

// above adds t ≥ xᵢ for all i.
func above(b *canon.Builder, t canon.Affine, x []canon.Affine) {
	for _, entry := range x {
		b.Nonneg(b.Minus(t, entry))
	}
}

// below adds t ≤ xᵢ for all i.
func below(b *canon.Builder, t canon.Affine, x []canon.Affine) {
	for _, entry := range x {
		b.Nonneg(b.Minus(entry, t))
	}
}

// around adds t ≥ |xᵢ| for all i.
func around(b *canon.Builder, t canon.Affine, x []canon.Affine) {
	for _, entry := range x {
		b.Nonneg(b.Minus(t, entry))
		b.Nonneg(b.Plus(t, entry))
	}
}

// Abs returns |x|, elementwise.
func Abs(x Expr) Expr { return apply(absAtom, nil, x) }

var absAtom = expr.Register(&expr.Atom{
	Name: "abs", Group: expr.GroupElementwise, Params: "x", Doc: "|x|.",
	Func: &expr.Func{
		Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.AwayFromZero),
		Value: func(x []float64) float64 { return math.Abs(x[0]) },
		Cone:  around,
	},
})

// PosPart returns the positive part max(x, 0), elementwise.
func PosPart(x Expr) Expr { return apply(posAtom, nil, x) }

var posAtom = expr.Register(&expr.Atom{
	Name: "pos", Group: expr.GroupElementwise, Params: "x", Doc: "The larger of x and 0.",
	Func: &expr.Func{
		Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.Increasing),
		Value: func(x []float64) float64 { return max(x[0], 0) },
		Cone:  func(b *canon.Builder, t canon.Affine, x []canon.Affine) { above(b, t, append(x, canon.Affine{})) },
	},
})

// NegPart returns the negative part max(−x, 0), elementwise. For −x, see [Expr.Neg].
func NegPart(x Expr) Expr { return apply(negAtom, nil, x) }

var negAtom = expr.Register(&expr.Atom{
	Name: "neg", Group: expr.GroupElementwise, Params: "x", Doc: "The larger of -x and 0.",
	Func: &expr.Func{
		Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.Decreasing),
		Value: func(x []float64) float64 { return max(-x[0], 0) },
		Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			b.Nonneg(t)
			b.Nonneg(b.Plus(t, x[0]))
		},
	},
})

// Scalene returns alpha·PosPart(x) + beta·NegPart(x), elementwise.
func Scalene(x Expr, alpha, beta float64) Expr {
	return apply(scaleneAtom, nil, x, Scalar(alpha), Scalar(beta))
}

var scaleneAtom = expr.Register(&expr.Atom{
	Name: "scalene", Group: expr.GroupElementwise, Params: "x, alpha, beta",
	Doc:   "alpha * pos(x) + beta * neg(x), the loss of quantile regression.",
	Rules: "convex and nonnegative for alpha, beta ≥ 0; not monotone",
	Build: func(c *expr.Arguments) *expr.Node {
		x := c.Node("x")
		return expr.Add(expr.Mul(c.Node("alpha"), posAtom.Func.Elementwise(x)), expr.Mul(c.Node("beta"), negAtom.Func.Elementwise(x)))
	},
})

// Huber returns x² where |x| ≤ m, and 2m|x| − m² elsewhere, elementwise.
func Huber(x Expr, m float64) Expr { return apply(huberAtom, nil, x, Scalar(m)) }

var huberAtom = expr.Register(&expr.Atom{
	Name: "huber", Group: expr.GroupElementwise, Params: "x, M=1",
	Doc:   "x^2 where |x| ≤ M, and 2 * M * |x| - M^2 elsewhere.",
	Rules: "convex; nonnegative; " + expr.AwayFromZero.String(),
	Build: func(c *expr.Arguments) *expr.Node {
		m := c.Number("M", 1)
		c.Require(m >= 0, "M", "not be negative", m)
		if math.IsInf(m, 1) {
			return squareAtom.Func.Elementwise(c.Node("x"))
		}
		return huber(m).Elementwise(c.Node("x"))
	},
})

// huber is the least u² + 2m·|x − u| over u.
func huber(m float64) *expr.Func {
	split := func(b *canon.Builder, x canon.Affine) (u, linear canon.Affine) {
		u, excess := b.Auxiliary(), b.Auxiliary()
		around(b, excess, []canon.Affine{b.Minus(x, u)})
		return u, b.Scale(2*m, excess)
	}
	return &expr.Func{
		Name: "huber", Extra: extra(m), Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.AwayFromZero),
		Value: func(x []float64) float64 {
			u := min(math.Abs(x[0]), m)
			return u * (2*math.Abs(x[0]) - u)
		},
		Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			u, linear := split(b, x[0])
			squares(b, b.Minus(t, linear), []canon.Affine{u})
		},
		Quadratic: func(b *canon.Builder, weight float64, x []canon.Affine) (canon.Affine, bool) {
			u, linear := split(b, x[0])
			return b.Plus(b.Square(weight, u), b.Scale(weight, linear)), true
		},
	}
}

// greatest is the function behind maximum, max and cummax.
func greatest(name string) *expr.Func {
	return &expr.Func{
		Name: name, Curvature: expr.Convex, Monotonicity: monotone(expr.Increasing), Value: slices.Max[[]float64], Cone: above, Extreme: true,
		SignFrom: func(args []*expr.Node) expr.Sign { return extremeSign(args, expr.Nonneg) },
	}
}

func least(name string) *expr.Func {
	return &expr.Func{
		Name: name, Curvature: expr.Concave, Monotonicity: monotone(expr.Increasing), Value: slices.Min[[]float64], Cone: below, Extreme: true,
		SignFrom: func(args []*expr.Node) expr.Sign { return extremeSign(args, expr.Nonpos) },
	}
}

// extremeSign has the favoured sign if any argument has it, and the other if all do.
func extremeSign(args []*expr.Node, favoured expr.Sign) expr.Sign {
	some, all := expr.AnySign, expr.Zero
	for _, arg := range args {
		some, all = some|arg.Sign(), all&arg.Sign()
	}
	return some&favoured | all
}

// elementwiseExtreme registers maximum or minimum.
func elementwiseExtreme(f *expr.Func, doc, reduction string) *expr.Atom {
	return expr.Register(&expr.Atom{
		Name: f.Name, Group: expr.GroupElementwise, Params: "x...", Doc: doc, Func: f,
		Build: func(c *expr.Arguments) *expr.Node {
			args := c.Items("x")
			if len(args) == 0 {
				return expr.Failf("%s needs something to compare", f.Name)
			}
			if given := c.Given("x"); len(given) == 1 && given[0].Node != nil && given[0].Node.Shape().Rank() > 0 {
				return expr.Failf("%s compares two or more arguments entry by entry, but has only %s", f.Name, given[0].Node).
					Hintf("use %s for one entry of an array", reduction)
			}
			return f.Elementwise(args...)
		},
	})
}

// Maximum returns the largest of its arguments, elementwise.
func Maximum(x, y Expr, more ...Expr) Expr {
	return apply(maximumAtom, nil, append([]Expr{x, y}, more...)...)
}

var maximumAtom = elementwiseExtreme(greatest("maximum"), "The largest of the arguments, entry by entry.", "max")

// Minimum returns the smallest of its arguments, elementwise.
func Minimum(x, y Expr, more ...Expr) Expr {
	return apply(minimumAtom, nil, append([]Expr{x, y}, more...)...)
}

var minimumAtom = elementwiseExtreme(least("minimum"), "The smallest of the arguments, entry by entry.", "min")
