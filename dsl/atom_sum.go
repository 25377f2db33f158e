package dsl

import (
	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

const (
	reductionParams = "x, *, axis=, keepdims=false"
	keepsCurvature  = "affine; increasing"
)

func signOfFirst(args []*expr.Node) expr.Sign { return args[0].Sign() }

func monotone(s ...expr.Monotonicity) []expr.Monotonicity { return s }

// Sum returns the sum of the entries.
func Sum(x Expr, axis ...AxisOption) Expr { return apply(sumAtom, axis, x) }

var sumAtom = expr.Register(&expr.Atom{
	Name: "sum", Group: expr.GroupAffine, Params: reductionParams, Rules: keepsCurvature,
	Doc: "The sum of the entries; 0 if there are none.",
	Build: func(c *expr.Arguments) *expr.Node {
		x := c.Node("x")
		return expr.Sum(x, c.Axis(x), c.Keep())
	},
})

// Mean returns the average of the entries.
func Mean(x Expr, axis ...AxisOption) Expr { return apply(meanAtom, axis, x) }

var meanAtom = expr.Register(&expr.Atom{
	Name: "mean", Group: expr.GroupAffine, Params: reductionParams, Rules: keepsCurvature,
	Doc: "The average of the entries.",
	Build: func(c *expr.Arguments) *expr.Node {
		return expr.Div(sumAtom.Build(c), expr.Scalar(float64(c.Length())))
	},
})

// Cumsum returns the running sums. A matrix needs an [Axis].
func Cumsum(x Expr, axis ...AxisOption) Expr { return apply(cumsumAtom, axis, x) }

var cumsumAtom = expr.Register(&expr.Atom{
	Name: "cumsum", Group: expr.GroupAffine, Params: "x, *, axis=", Rules: keepsCurvature,
	Labels: label.OfFirst,
	Doc:    "The running sums. A matrix needs an axis.",
	Build:  func(c *expr.Arguments) *expr.Node { return runningSum.Scan(alongAxis(c)) },
})

var runningSum = &expr.Func{Name: "cumsum", SignFrom: signOfFirst, Monotonicity: monotone(expr.Increasing), Value: floats.Sum}

// alongAxis returns x and the axis of a function that runs along one, which only a vector may leave out.
func alongAxis(c *expr.Arguments) (*expr.Node, int) {
	x := c.Node("x")
	if x.Shape().Rank() > 1 && !c.Has("axis") {
		c.Fail(expr.Failf("%s of a matrix needs an axis: %s", c.Name(), x.Sized()).
			Hintf("write axis=0 to go down each column, or axis=1 to go along each row"))
	}
	if x.Shape().Rank() == 0 {
		x = expr.Reshape(x, array.Of(1))
	}
	return x, max(c.Axis(x), 0)
}

// Diff returns the differences of neighbours, x[i+1] − x[i], taken k times. A matrix needs an [Axis].
func Diff(x Expr, k int, axis ...AxisOption) Expr {
	return apply(diffAtom, axis, x, Scalar(float64(k)))
}

var diffAtom = expr.Register(&expr.Atom{
	Name: "diff", Group: expr.GroupAffine, Params: "x, k=1, *, axis=", Rules: "affine; not monotone",
	Labels: func(c *label.Call) label.Axes { // the later label of each pair, as in x[1:] - x[:-1]
		labels := c.Args[0].Axes
		for i, a := range labels {
			if a != nil && len(a.Names) > c.Result.Shape.Dim(i) {
				labels[i] = &label.Axis{Names: a.Names[len(a.Names)-c.Result.Shape.Dim(i):], Source: a.Source}
			}
		}
		return labels
	},
	Doc: "The differences x[i + 1] - x[i], taken k times. A matrix needs an axis.",
	Build: func(c *expr.Arguments) *expr.Node {
		x, axis := alongAxis(c)
		k := c.Int("k", 1)
		c.Require(k >= 0, "k", "not be negative", float64(k))
		for ; k > 0 && x.Shape().Dim(axis) > 0; k-- {
			x = expr.Sub(along(x, axis, array.Range(1, array.Open, 1)), along(x, axis, array.Range(0, -1, 1)))
		}
		return x
	},
})

// along indexes one axis and keeps the others whole.
func along(x *expr.Node, axis int, s array.Selector) *expr.Node {
	return expr.Index(x, append(make([]array.Selector, axis), s)...)
}

// Trace returns the sum of the diagonal of a square matrix.
func Trace(x Expr) Expr { return apply(traceAtom, nil, x) }

var traceAtom = expr.Register(&expr.Atom{
	Name: "trace", Group: expr.GroupAffine, Params: "X", Rules: keepsCurvature,
	Doc: "The sum of the diagonal of a square matrix.",
	Build: func(c *expr.Arguments) *expr.Node {
		x := c.Node("X")
		if !x.IsSquare() {
			return expr.Failf("trace needs a square matrix, but %s", x.Sized())
		}
		return expr.Trace(x)
	},
})
