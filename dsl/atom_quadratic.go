package dsl

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/psd/dense"
	"github.com/cvxgo/cvxgo/internal/seq"
)

func sumOfSquares(x []float64) float64 { return floats.Dot(x, x) }

// squares adds t ≥ Σ xᵢ².
func squares(b *canon.Builder, t canon.Affine, x []canon.Affine) {
	b.Rotated(t, canon.Const(0.5), x...)
}

// addSquares adds weight·Σ xᵢ² to the objective.
func addSquares(b *canon.Builder, weight float64, x []canon.Affine) (canon.Affine, bool) {
	rests := seq.Make(len(x), func(i int) canon.Affine { return b.Square(weight, x[i]) })
	return b.Plus(rests...), true
}

// SumSquares returns the sum of the squares of the entries.
func SumSquares(x Expr, axis ...AxisOption) Expr { return apply(sumSquaresAtom, axis, x) }

var sumSquaresAtom = expr.Register(&expr.Atom{
	Name: "sum_squares", Group: expr.GroupReduction, Params: reductionParams, Doc: "The sum of the squares.",
	Func: &expr.Func{
		Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.AwayFromZero),
		Value: sumOfSquares, OfNonzeros: expr.OneZero(sumOfSquares), Cone: squares, Quadratic: addSquares, SquareRoot: normFunc(2),
	},
})

// QuadOverLin returns (Σ xᵢ²)/y for y > 0. With an [Axis], y may have an entry for each result.
func QuadOverLin(x, y Expr, axis ...AxisOption) Expr { return apply(quadOverLinAtom, axis, x, y) }

var quadOverLinAtom = expr.Register(&expr.Atom{
	Name: "quad_over_lin", Group: expr.GroupReduction, Params: "x, y, *, axis=, keepdims=false", Func: quadOverLin,
	PerResult: true, Labels: label.PerResult,
	Doc: "sum_squares(x) / y. With an axis, y may have an entry for each result.",
	Build: func(c *expr.Arguments) *expr.Node {
		x, y := c.Node("x"), c.Node("y")
		axis := c.Axis(x)
		if s := y.Shape(); s.Size() == 1 || s == x.Shape().Reduced(axis, false) || s == x.Shape().Reduced(axis, true) {
			return c.Reduce(quadOverLin, y)
		}
		if !c.Has("axis") {
			return expr.Failf("the divisor of quad_over_lin must be a scalar, but %s", y.Sized()).
				Hintf("with axis=0 each column of a matrix has its own; for x^2 / y entry by entry write quad_over_lin(vstack([x]), y, axis=0)")
		}
		return expr.Failf("quad_over_lin has %d results along this axis, but %s", x.Shape().Lanes(axis).Count, y.Sized())
	},
})

var quadOverLin = &expr.Func{
	Curvature: expr.Convex, Sign: expr.Nonneg, Monotonicity: monotone(expr.AwayFromZero, expr.Decreasing), DomainLower: []float64{expr.NoLowerBound, 0},
	IsHomogeneous: true,
	Value: func(x []float64) float64 {
		sum, y := sumOfSquares(x[:len(x)-1]), x[len(x)-1]
		switch {
		case y < 0:
			return math.NaN()
		case sum == 0:
			return 0
		}
		return sum / math.Abs(y)
	},
	Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
		b.Rotated(t, b.Scale(0.5, x[len(x)-1]), x[:len(x)-1]...)
	},
	Quadratic: func(b *canon.Builder, weight float64, x []canon.Affine) (canon.Affine, bool) {
		if y := x[len(x)-1]; len(y.Terms) == 0 && y.Const > 0 {
			return addSquares(b, weight/y.Const, x[:len(x)-1])
		}
		return canon.Affine{}, false
	},
}

// QuadForm returns xᵀPx: convex for a constant positive semidefinite P, concave
// for a negative semidefinite one, and affine in P for a constant x.
func QuadForm(x, p Expr) Expr { return apply(quadFormAtom, nil, x, p) }

var quadFormAtom = expr.Register(&expr.Atom{
	Name: "quad_form", Group: expr.GroupReduction, Params: "x, P",
	Doc:   "x @ P @ x, for a symmetric P. The rounding errors of a covariance file are accepted.",
	Rules: "convex and nonnegative if P is positive semidefinite; concave and nonpositive if it is negative semidefinite; affine in P if x is constant",
	Build: func(c *expr.Arguments) *expr.Node {
		x, p := c.Node("x"), c.Node("P")
		n := x.Shape().Size()
		if s := x.Shape(); s.Rank() > 1 && s != array.Of(n, 1) && s != array.Of(1, n) {
			return expr.Failf("quad_form needs a vector, but %s", x.Sized()).
				Hintf("for each column of a matrix X write sum_squares(psd_root(%s) @ X, axis=0)", p)
		}
		if p.Shape() != array.Of(n, n) && (n != 1 || p.Shape().Size() != 1) {
			return expr.Failf("quad_form needs a %d×%d matrix, because %s, but %s", n, n, x.Sized(), p.Sized())
		}
		if x.IsConstant() {
			return expr.MatMul(expr.MatMul(flat(x), expr.Reshape(p, array.Of(n, n))), flat(x))
		}
		var f *expr.Func
		var negative bool
		if form := sparseSemidefinite(c, "P", n); form != nil {
			f, negative = sparseQuadForm(form), form.Negative
		} else if root := semidefinite(c, "P", n); root != nil {
			f, negative = quadForm(root), root.Negative
		} else {
			return expr.Failed()
		}
		if negative {
			return expr.Neg(f.Reduce(x, array.AllAxes, false))
		}
		f.Matrix = p
		return f.Reduce(x, array.AllAxes, false)
	},
})

// semidefinite factors an n×n argument, or records why it cannot and returns nil.
func semidefinite(c *expr.Arguments, name string, n int) *dense.Root {
	if c.Failed() {
		return nil
	}
	matrix := c.Constant(name)
	if c.Failed() {
		return nil
	}
	root, err := dense.Factor(matrix.Data, n)
	if err != nil {
		bad := c.Fail(expr.Fail(fmt.Errorf("%s %w", c.Node(name), err)))
		if errors.Is(err, dense.ErrIndefinite) {
			bad.Hintf("that is more than rounding; a covariance matrix gets this way when its entries come from different samples")
		}
	}
	return root
}

// rootTimes returns the rows of R·x.
func rootTimes(b *canon.Builder, root array.Array, x []canon.Affine) []canon.Affine {
	rows := make([]canon.Affine, root.Shape.Dim(0))
	expr.Multiply(b, rows, root, x)
	for _, entry := range x {
		b.Mention(entry)
	}
	return rows
}

// quadraticFunc is xᵀPx, from the entries of P, its value, and the image of x under a root of P.
func quadraticFunc(entries []float64, value func(x []float64) float64, image func(*canon.Builder, []canon.Affine) []canon.Affine) *expr.Func {
	f := &expr.Func{Name: "quad_form", Extra: ", P", Curvature: expr.Convex, Sign: expr.Nonneg, Value: value}
	if expr.SignOf(entries...)&expr.Nonneg != 0 {
		f.Monotonicity = monotone(expr.AwayFromZero)
	}
	norm := *f
	norm.Name = "sqrt of quad_form"
	norm.Value = func(x []float64) float64 { return math.Sqrt(value(x)) }
	norm.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) { b.SecondOrder(t, image(b, x)...) }
	f.SquareRoot = &norm
	f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) { squares(b, t, image(b, x)) }
	return f
}

func quadForm(root *dense.Root) *expr.Func {
	image := func(b *canon.Builder, x []canon.Affine) []canon.Affine {
		return rootTimes(b, array.Array{Shape: array.Of(root.Rank, root.N), Data: root.R}, x)
	}
	f := quadraticFunc(root.Square, root.Form, image)
	f.Quadratic = func(b *canon.Builder, weight float64, x []canon.Affine) (canon.Affine, bool) {
		if b.KeepSquares || 4*root.Rank < root.N { // the root is better conditioned, or much the smaller
			return addSquares(b, weight, image(b, x))
		}
		return b.Quadratic(weight, x, root.Square), true
	}
	return f
}

// PSDRoot returns a square R with RᵀR = S, for a constant positive semidefinite S.
func PSDRoot(s Expr) Expr { return apply(psdRootAtom, nil, s) }

var psdRootAtom = expr.Register(&expr.Atom{
	Name: "psd_root", Group: expr.GroupConstant, Params: "S", Rules: "constant",
	Labels: func(c *label.Call) label.Axes { return label.Axes{nil, c.Args[0].Axes[1]} },
	Doc:    "A square R with R.T @ R == S, also for a singular S. The rounding errors of a covariance file are accepted.",
	Build: func(c *expr.Arguments) *expr.Node {
		s := c.Node("S")
		if s.Shape().Rank() != 2 || s.Shape().Dim(0) != s.Shape().Dim(1) {
			return expr.Failf("psd_root needs a square matrix, but %s", s.Sized())
		}
		if form := sparseSemidefinite(c, "S", s.Shape().Dim(0)); form != nil {
			return sparseRoot(s, form)
		}
		root := semidefinite(c, "S", s.Shape().Dim(0))
		switch {
		case root == nil:
			return expr.Failed()
		case root.Negative:
			return expr.Failf("%s is not positive semidefinite: it has the eigenvalue %.4g, and no positive one", s, -root.LargestEigenvalue())
		}
		padded := make([]float64, root.N*root.N)
		copy(padded, root.R)
		return expr.Constant(array.Array{Shape: s.Shape(), Data: padded}).Within(expr.LimitOf(s))
	},
})
