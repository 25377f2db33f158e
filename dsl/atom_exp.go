package dsl

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// Exp returns eˣ, elementwise.
func Exp(x Expr) Expr { return apply(expAtom, nil, x) }

var expAtom = expr.Register(&expr.Atom{
	Name: "exp", Group: expr.GroupElementwise, Params: "x", Doc: "e^x.",
	Func: &expr.Func{
		Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.Increasing), TendsToZero: true,
		Value: func(x []float64) float64 { return math.Exp(x[0]) },
		Cone:  func(b *canon.Builder, t canon.Affine, x []canon.Affine) { b.Exponential(x[0], one, t) },
	},
})

// Log returns the natural logarithm, elementwise. That of Sum(Exp(x)) is [LogSumExp], and convex.
func Log(x Expr) Expr { return apply(logAtom, nil, x) }

var logAtom = expr.Register(&expr.Atom{
	Name: "log", Group: expr.GroupElementwise, Params: "x", Func: logarithm,
	Doc: "The natural logarithm. log(sum(exp(x))) is log_sum_exp(x), and convex.",
	Build: func(c *expr.Arguments) *expr.Node {
		x := c.Node("x")
		if convex := expr.RecognizeLog(x); convex != nil {
			return convex
		}
		return logarithm.Elementwise(x)
	},
})

var logarithm = &expr.Func{
	Curvature: expr.Concave, Monotonicity: monotone(expr.Increasing), DomainLower: fromZero, Power: &expr.Power{},
	Value: func(x []float64) float64 { return math.Log(x[0]) },
	Cone:  func(b *canon.Builder, t canon.Affine, x []canon.Affine) { b.Exponential(t, one, x[0]) },
}

// Log1p returns log(1 + x), elementwise.
func Log1p(x Expr) Expr { return apply(log1pAtom, nil, x) }

var log1pAtom = expr.Register(&expr.Atom{
	Name: "log1p", Group: expr.GroupElementwise, Params: "x", Doc: "log(1 + x), which has the sign of x.",
	Func: logOfOnePlus,
	Build: func(c *expr.Arguments) *expr.Node {
		x := c.Node("x")
		if convex := expr.RecognizeLog(expr.Add(expr.Scalar(1), x)); convex != nil {
			return convex
		}
		return logOfOnePlus.Elementwise(x)
	},
})

var logOfOnePlus = &expr.Func{
	Curvature: expr.Concave, SignFrom: signOfFirst, Monotonicity: monotone(expr.Increasing), DomainLower: []float64{-1}, Power: &expr.Power{Shift: 1},
	Value: func(x []float64) float64 { return math.Log1p(x[0]) },
	Cone:  func(b *canon.Builder, t canon.Affine, x []canon.Affine) { b.Exponential(t, one, x[0].Shift(1)) },
}

// Entr returns −x·log(x), elementwise.
func Entr(x Expr) Expr { return apply(entrAtom, nil, x) }

var entrAtom = expr.Register(&expr.Atom{
	Name: "entr", Group: expr.GroupElementwise, Params: "x", Doc: "-x * log(x), and 0 at 0.",
	Func: &expr.Func{
		Curvature: expr.Concave, DomainLower: fromZero,
		Value: func(x []float64) float64 { return 0 - relativeEntropy(x[0], 1) },
		Cone:  func(b *canon.Builder, t canon.Affine, x []canon.Affine) { b.Exponential(t, x[0], one) },
	},
})

func relativeEntropy(x, y float64) float64 {
	switch {
	case x < 0 || y < 0:
		return math.NaN()
	case x == 0:
		return 0 * y
	}
	return x * math.Log(x/math.Abs(y))
}

// RelEntr returns x·log(x/y), elementwise.
func RelEntr(x, y Expr) Expr { return apply(relEntrAtom, nil, x, y) }

var relEntrAtom = expr.Register(&expr.Atom{
	Name: "rel_entr", Group: expr.GroupElementwise, Params: "x, y", Doc: "x * log(x / y).",
	Func: &expr.Func{
		Curvature: expr.Convex, Monotonicity: monotone(expr.NotMonotone, expr.Decreasing), DomainLower: []float64{0, 0}, IsHomogeneous: true,
		Value: func(x []float64) float64 { return relativeEntropy(x[0], x[1]) },
		Cone:  func(b *canon.Builder, t canon.Affine, x []canon.Affine) { b.Exponential(b.Scale(-1, t), x[0], x[1]) },
	},
})

// KLDiv returns x·log(x/y) − x + y, elementwise.
func KLDiv(x, y Expr) Expr { return apply(klDivAtom, nil, x, y) }

var klDivAtom = expr.Register(&expr.Atom{
	Name: "kl_div", Group: expr.GroupElementwise, Params: "x, y", Doc: "x * log(x / y) - x + y.",
	Func: &expr.Func{
		Curvature: expr.Convex, Sign: expr.Nonneg, DomainLower: []float64{0, 0}, IsHomogeneous: true,
		Value: func(x []float64) float64 { return max(0, relativeEntropy(x[0], x[1])+(x[1]-x[0])) },
		Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			b.Exponential(b.Minus(x[1], b.Plus(x[0], t)), x[0], x[1])
		},
	},
})

// Logistic returns log(1 + eˣ), elementwise.
func Logistic(x Expr) Expr { return apply(logisticAtom, nil, x) }

var logisticAtom = expr.Register(&expr.Atom{
	Name: "logistic", Group: expr.GroupElementwise, Params: "x", Doc: "log(1 + e^x).",
	Func: &expr.Func{
		Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.Increasing), TendsToZero: true,
		Value: func(x []float64) float64 { return max(x[0], 0) + math.Log1p(math.Exp(-math.Abs(x[0]))) },
		Cone:  func(b *canon.Builder, t canon.Affine, x []canon.Affine) { logSumExp(b, t, append(x, canon.Affine{})) },
	},
})

// XExp returns x·eˣ for x ≥ 0, elementwise.
func XExp(x Expr) Expr { return apply(xexpAtom, nil, x) }

var xexpAtom = expr.Register(&expr.Atom{
	Name: "xexp", Group: expr.GroupElementwise, Params: "x", Doc: "x * e^x.",
	Func: &expr.Func{
		Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.IncreasingIfNonneg), DomainLower: fromZero,
		Value: func(x []float64) float64 { return x[0] * math.Exp(x[0]) },
		Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			square := b.Auxiliary() // x·eˣ is x·exp(x²/x)
			squares(b, square, x)
			b.Exponential(square, x[0], t)
		},
	},
})

// LogSumExp returns log Σ exp(xᵢ).
func LogSumExp(x Expr, axis ...AxisOption) Expr { return apply(logSumExpAtom, axis, x) }

var logSumExpAtom = registerReduction("The logarithm of the sum of the exponentials, a smooth maximum.", &expr.Func{
	Name: "log_sum_exp", Curvature: expr.Convex, Monotonicity: monotone(expr.Increasing), Value: floats.LogSumExp, Cone: logSumExp,
	SignFrom:   func(args []*expr.Node) expr.Sign { return args[0].Sign() & expr.Nonneg },
	OfNonzeros: func(x []float64, zeros int) float64 { return floats.LogSumExp(append(x, math.Log(float64(zeros)))) },
})

// logSumExp adds Σ exp(xᵢ − t) ≤ 1.
func logSumExp(b *canon.Builder, t canon.Affine, x []canon.Affine) {
	shares := make([]canon.Affine, len(x))
	for i := range x {
		shares[i] = b.Auxiliary()
		b.Exponential(b.Minus(x[i], t), one, shares[i])
	}
	b.Nonneg(b.Minus(one, b.Plus(shares...)))
}
