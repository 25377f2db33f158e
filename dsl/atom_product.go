package dsl

import (
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

const linearInEach = "affine if one argument is constant; increasing in the other if the constant is nonnegative"

var _ = expr.Register(&expr.Atom{ // In Go it is the method Mul.
	Name: "multiply", Group: expr.GroupAffine, Params: "x, y", Rules: linearInEach,
	Labels: label.Elementwise,
	Doc:    "The elementwise product, like x * y.",
	Build:  func(c *expr.Arguments) *expr.Node { return expr.Mul(c.Node("x"), c.Node("y")) },
})

// Outer returns the matrix with entries x[i]·y[j]. One argument must be constant.
func Outer(x, y Expr) Expr { return apply(outerAtom, nil, x, y) }

var outerAtom = expr.Register(&expr.Atom{
	Name: "outer", Group: expr.GroupAffine, Params: "x, y", Rules: linearInEach,
	Largest: allPairs,
	Labels: func(c *label.Call) label.Axes {
		if x, y := c.Args[0], c.Args[1]; x.Shape.Rank() == 1 && y.Shape.Rank() == 1 {
			return label.Axes{x.Axes[0], y.Axes[0]}
		}
		return label.Axes{}
	},
	Doc: "The matrix with entries x[i] * y[j].",
	Build: func(c *expr.Arguments) *expr.Node {
		x, y := c.Node("x"), c.Node("y")
		if bad := expr.CheckDense(x, y); bad != nil {
			return bad
		}
		return expr.Mul(expr.Reshape(x, array.Of(x.Shape().Size(), 1)), expr.Reshape(y, array.Of(1, y.Shape().Size())))
	},
})

func allPairs(args []label.Operand) []int { return []int{args[0].Shape.Size(), args[1].Shape.Size()} }

// Kron returns the Kronecker product. One argument must be constant.
func Kron(x, y Expr) Expr { return apply(kronAtom, nil, x, y) }

var kronAtom = expr.Register(&expr.Atom{
	Name: "kron", Group: expr.GroupAffine, Params: "X, Y", Rules: linearInEach,
	Labels: label.OfFirst, Largest: allPairs, Sparse: true,
	Doc:   "The Kronecker product: the matrix of blocks X[i, j] * Y.",
	Build: func(c *expr.Arguments) *expr.Node { return kron(c.Node("X"), c.Node("Y")) },
})

func kron(x, y *expr.Node) *expr.Node {
	rank := max(x.Shape().Rank(), y.Shape().Rank())
	if rank > 2 {
		return expr.Failf("kron takes vectors and matrices, but %s and %s", x.Sized(), y.Sized())
	}
	sides := func(n *expr.Node) (rows, cols int) {
		sizes := append([]int{1, 1}, n.Shape().Dims()...)
		return sizes[len(sizes)-2], sizes[len(sizes)-1]
	}
	m, n := sides(x)
	p, q := sides(y)
	sizes := []int{m * p, n * q}[2-rank:]
	if x.IsConstant() && y.IsConstant() && !x.MayBeNonFinite() && !y.MayBeNonFinite() {
		blocks := expr.Folded(x, y)(expr.LimitOf(x, y).Kron(x.Array().Reshaped(array.Of(m, n)), y.Array().Reshaped(array.Of(p, q))))
		return expr.Reshape(blocks, array.Of(sizes...))
	}
	shape, err := expr.LimitOf(x, y).NewShape(sizes...)
	if err != nil {
		return expr.Fail(err)
	}
	left, right := make([]int, shape.Size()), make([]int, shape.Size())
	for at := range left {
		i, j := at/(n*q), at%(n*q)
		left[at], right[at] = i/p*n+j/q, i%p*q+j%q
	}
	return expr.Mul(expr.Gather(x, shape, left), expr.Gather(y, shape, right))
}

// Convolve returns the full convolution of two vectors. One must be constant.
func Convolve(x, y Expr) Expr { return apply(convolveAtom, nil, x, y) }

var convolveAtom = expr.Register(&expr.Atom{
	Name: "convolve", Group: expr.GroupAffine, Params: "c, x", Rules: linearInEach,
	Labels: label.OfFirst,
	Doc:    "The full convolution of two vectors: entry k is the sum of c[i] * x[k - i].",
	Build: func(c *expr.Arguments) *expr.Node {
		short, long := c.Node("c"), c.Node("x")
		for _, n := range []*expr.Node{short, long} {
			if n.Shape().Rank() > 1 || n.Shape().Size() == 0 {
				return expr.Failf("convolve takes vectors that are not empty, but %s", n.Sized())
			}
		}
		if short.Shape().Size() > long.Shape().Size() {
			short, long = long, short
		}
		m, n := short.Shape().Size(), long.Shape().Size()
		shape, err := expr.LimitOf(short, long).NewShape(n+m-1, m)
		if err != nil {
			return expr.Fail(err)
		}
		zeros := expr.Constant(array.Full(array.Of(m-1), 0))
		padded := expr.Join([]*expr.Node{zeros, long, zeros}, 1, n+2*(m-1))
		windows := expr.View(padded, array.View{Shape: shape, Offset: m - 1, Strides: [array.MaxRank]int{1, -1}})
		return expr.MatMul(windows, flat(short))
	},
})

// Perspective returns s·f(x/s), where x is every variable in f and s is an affine scalar. It implies s ≥ 0.
func Perspective(f, s Expr) Expr { return apply(perspectiveAtom, nil, f, s) }

var perspectiveAtom = expr.Register(&expr.Atom{
	Name: "perspective", Group: expr.GroupReduction, Params: "f, s",
	Labels: label.OfFirst,
	Doc:    "s * f(x / s), where x is every variable in f and s is an affine scalar. Of a constraint, it is that constraint on x / s.",
	Rules:  "the curvature and sign of f; implies s ≥ 0",
	Build:  func(c *expr.Arguments) *expr.Node { return expr.Perspective(c.Node("f"), c.Node("s")) },
})
