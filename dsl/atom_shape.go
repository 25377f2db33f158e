package dsl

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Reshape returns the entries, in row-major order, in another shape. One size may be −1, for whatever fits.
func Reshape(x Expr, sizes ...int) Expr {
	shape := seq.Map(sizes, func(size int) float64 { return float64(size) })
	return apply(reshapeAtom, nil, x, Vector(shape))
}

var reshapeAtom = expr.Register(&expr.Atom{
	Name: "reshape", Group: expr.GroupAffine, Params: `x, shape..., order="C"`, Rules: keepsCurvature,
	Labels: label.OfFirst,
	Doc:    `The entries in another shape, row by row (column by column with order="F"). One size may be -1, for whatever fits.`,
	Build:  func(c *expr.Arguments) *expr.Node { return reshape(c, c.Ints("shape")) },
})

// Flatten returns the entries as a vector, in row-major order.
func Flatten(x Expr) Expr { return apply(flattenAtom, nil, x) }

var flattenAtom = expr.Register(&expr.Atom{
	Name: "flatten", Group: expr.GroupAffine, Params: `x, order="C"`, Rules: keepsCurvature,
	Labels: label.OfFirst,
	Doc:    `The entries as a vector, row by row (column by column with order="F").`,
	Build:  func(c *expr.Arguments) *expr.Node { return reshape(c, []int{-1}) },
})

func reshape(c *expr.Arguments, sizes []int) *expr.Node {
	x := c.Node("x")
	free := slices.Index(sizes, -1)
	if free >= 0 {
		sizes[free] = 1
	}
	shape, err := expr.ShapeFrom([]*expr.Node{x}, sizes...)
	if err != nil {
		return expr.Fail(err)
	}
	if free >= 0 {
		if sizes[free] = -1; shape.Size() == 0 || x.Shape().Size()%shape.Size() != 0 {
			return expr.Failf("%s, which cannot fill the shape %s", x.Sized(), array.Format(sizes))
		}
		sizes[free] = x.Shape().Size() / shape.Size()
		if _, err := expr.ShapeFrom([]*expr.Node{x}, sizes...); err != nil {
			return expr.Fail(err)
		}
	}
	switch order, _ := c.Text("order"); {
	case !c.Has("order") || order == "C" || x.Shape().Size() != array.Of(sizes...).Size():
		return expr.Reshape(x, array.Of(sizes...))
	case order == "F":
		slices.Reverse(sizes)
		return expr.Transpose(expr.Reshape(expr.Transpose(x), array.Of(sizes...)))
	}
	return expr.Failf(`the order must be "C", for row by row, or "F", for column by column`)
}

func flat(x *expr.Node) *expr.Node { return expr.Reshape(x, array.Of(x.Shape().Size())) }

var _ = expr.Register(&expr.Atom{ // In Go it is the method T.
	Name: "transpose", Group: expr.GroupAffine, Params: "x", Rules: keepsCurvature,
	Labels: label.Transposed,
	Doc:    "The array with its axes reversed, like x.T.",
	Build:  func(c *expr.Arguments) *expr.Node { return expr.Transpose(c.Node("x")) },
})

// Diag returns the diagonal of a matrix, or the diagonal matrix of a vector.
func Diag(x Expr) Expr { return apply(diagAtom, nil, x) }

var diagAtom = expr.Register(&expr.Atom{
	Name: "diag", Group: expr.GroupAffine, Params: "x, k=0", Rules: keepsCurvature,
	Sparse: true,
	Largest: func(args []label.Operand) []int {
		if x := args[0].Shape; x.Rank() == 1 {
			return []int{x.Size(), x.Size()}
		}
		return nil
	},
	Labels: func(c *label.Call) label.Axes {
		switch x := c.Args[0]; {
		case c.Result.Shape.Dim(0) != x.Shape.Dim(0):
			return label.Axes{}
		case x.Shape.Rank() == 1:
			return label.Axes{x.Axes[0], x.Axes[0]}
		default:
			return label.Axes{x.Axes[0]}
		}
	},
	Doc: "The diagonal of a matrix, or the diagonal matrix of a vector; k places above the main one.",
	Build: func(c *expr.Arguments) *expr.Node {
		x, k := c.Node("x"), c.Int("k", 0)
		switch s := x.Shape(); {
		case s.Rank() == array.MaxRank:
			return expr.Failf("diag takes a vector or a matrix, but %s", x.Sized())
		case s.Rank() == 2 && s.Size() > 1 && min(s.Dim(0), s.Dim(1)) == 1:
			return expr.Failf("diag of a single row or column could mean a matrix or one entry: %s", x.Sized()).
				Hintf("flatten it to get the diagonal matrix")
		case s.Rank() == 2:
			return expr.Diagonal(x, k)
		}
		return diagonalMatrix(flat(x), k)
	},
})

func diagonalMatrix(x *expr.Node, k int) *expr.Node {
	if x.IsConstant() {
		return expr.Folded(x)(expr.LimitOf(x).Diagonal(x.Array(), k))
	}
	if k == 0 {
		if matrix := expr.DiagonalMatrix(x); matrix != nil {
			return matrix
		}
	}
	n := x.Shape().Size()
	side := n + max(k, -k)
	shape, err := expr.LimitOf(x).NewShape(side, side)
	if err != nil {
		return expr.Fail(err)
	}
	positions := slices.Repeat([]int{n}, shape.Size())
	for i := range n {
		positions[(i+max(-k, 0))*side+i+max(k, 0)] = i
	}
	return expr.Gather(expr.Join([]*expr.Node{x, expr.Scalar(0)}, 1, n+1), shape, positions)
}

// HStack joins scalars and vectors end to end, or matrices side by side.
func HStack(items ...Expr) Expr { return applyToList(hstackAtom, items) }

var hstackAtom = expr.Register(&expr.Atom{
	Name: "hstack", Group: expr.GroupAffine, Params: "items...", Rules: keepsCurvature,
	Joins: true, Labels: func(c *label.Call) label.Axes { return label.Concatenation(c, min(c.Result.Shape.Rank()-1, 1)) },
	Doc: "Scalars and vectors joined end to end, or matrices side by side.",
	Build: func(c *expr.Arguments) *expr.Node {
		items := c.Items("items")
		if len(items) > 0 && items[0].Shape().Rank() > 1 {
			return concatenate(c, items, 1, 1)
		}
		return concatenate(c, items, 0, 1)
	},
})

// VStack joins matrices one below another. A vector is one row.
func VStack(items ...Expr) Expr { return applyToList(vstackAtom, items) }

var vstackAtom = expr.Register(&expr.Atom{
	Name: "vstack", Group: expr.GroupAffine, Params: "items...", Rules: keepsCurvature,
	Joins: true, Labels: func(c *label.Call) label.Axes { return label.Concatenation(c, 0) },
	Doc:   "Matrices joined one below another. A vector is one row.",
	Build: func(c *expr.Arguments) *expr.Node { return concatenate(c, c.Items("items"), 0, 2) },
})

// concatenate joins items along an axis, after giving each at least that many axes.
func concatenate(c *expr.Arguments, items []*expr.Node, axis, rank int) *expr.Node {
	sizesOf := func(n *expr.Node) []int {
		return append(slices.Repeat([]int{1}, max(0, rank-n.Shape().Rank())), n.Shape().Dims()...)
	}
	if len(items) == 0 {
		return expr.Join(nil, 1, make([]int, rank)...)
	}
	joined, length := sizesOf(items[0]), 0
	for _, item := range items {
		sizes := sizesOf(item)
		if len(sizes) == len(joined) {
			length, sizes[axis] = length+sizes[axis], joined[axis]
		}
		if !slices.Equal(sizes, joined) {
			bad := expr.Failf("the items of %s do not fit together: %s, but %s", c.Name(), items[0].Sized(), item.Sized())
			if rank == 1 && len(sizes) != len(joined) {
				return bad.Hintf("to put a vector beside a matrix, reshape it to a column")
			}
			return bad
		}
	}
	joined[axis] = length
	if axis == 0 {
		return expr.Join(items, 1, joined...)
	}
	return expr.Join(items, joined[0], joined...)
}
