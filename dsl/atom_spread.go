package dsl

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/expr"
)

const (
	spreadParams = "x, *, axis=, keepdims=false, ddof=0"
	spreadRules  = "convex; nonnegative; not monotone"
)

// Var returns the variance of the entries, with the divisor n − ddof.
func Var(x Expr, ddof int, axis ...AxisOption) Expr {
	return apply(varAtom, append(axis[:len(axis):len(axis)], AxisOption{"ddof", ddof}), x)
}

var varAtom = expr.Register(&expr.Atom{
	Name: "var", Group: expr.GroupReduction, Params: spreadParams, Rules: spreadRules,
	Doc:   "The variance of the entries, with the divisor n - ddof.",
	Build: func(c *expr.Arguments) *expr.Node { return c.Reduce(variance(c)) },
})

// Std returns the standard deviation of the entries, with the divisor n − ddof.
func Std(x Expr, ddof int, axis ...AxisOption) Expr {
	return apply(stdAtom, append(axis[:len(axis):len(axis)], AxisOption{"ddof", ddof}), x)
}

var stdAtom = expr.Register(&expr.Atom{
	Name: "std", Group: expr.GroupReduction, Params: spreadParams, Rules: spreadRules,
	Doc:   "The standard deviation of the entries, with the divisor n - ddof.",
	Build: func(c *expr.Arguments) *expr.Node { return c.Reduce(variance(c).SquareRoot) },
})

// variance measures from a free centre, which the optimum moves to the mean. So its rows stay sparse.
func variance(c *expr.Arguments) *expr.Func {
	ddof := c.Number("ddof", 0)
	divisor := float64(c.Length()) - ddof
	c.Require(divisor > 0, "ddof", "be less than the number of entries", ddof)
	deviations := func(b *canon.Builder, x []canon.Affine) []canon.Affine {
		centre := b.Auxiliary()
		for i := range x {
			x[i] = b.Minus(x[i], centre)
		}
		return x
	}
	ofNonzeros := func(x []float64, zeros int) (sum float64) {
		mean := floats.Sum(x) / float64(len(x)+zeros)
		for _, v := range x {
			sum += (v - mean) * (v - mean)
		}
		if zeros > 0 {
			sum += float64(zeros) * mean * mean
		}
		return sum / divisor
	}
	value := func(x []float64) float64 { return ofNonzeros(x, 0) }
	return &expr.Func{
		Name: "var", Curvature: expr.Convex, Sign: expr.Nonneg, Value: value, OfNonzeros: ofNonzeros,
		Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			b.Rotated(t, canon.Const(divisor/2), deviations(b, x)...)
		},
		Quadratic: func(b *canon.Builder, weight float64, x []canon.Affine) (canon.Affine, bool) {
			return addSquares(b, weight/divisor, deviations(b, x))
		},
		SquareRoot: &expr.Func{
			Name: "std", Curvature: expr.Convex, Sign: expr.Nonneg,
			Value:      func(x []float64) float64 { return math.Sqrt(value(x)) },
			OfNonzeros: func(x []float64, zeros int) float64 { return math.Sqrt(ofNonzeros(x, zeros)) },
			Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
				b.SecondOrder(b.Scale(math.Sqrt(divisor), t), deviations(b, x)...)
			},
		},
	}
}
