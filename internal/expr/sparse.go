package expr

import (
	"fmt"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A sparse constant may have far more entries than the limit, but no other node has. So it is
// folded with other constants, or is a factor of a matrix product, or else must pass [CheckDense].

// IsSparse reports whether n is a constant that keeps only its nonzeros.
func (n *Node) IsSparse() bool { return n.detail != nil && n.detail.sparse != nil }

// foldsSparse reports whether all the nodes are constants, and one is sparse.
func foldsSparse(nodes ...*Node) bool {
	return slices.ContainsFunc(nodes, (*Node).IsSparse) && allConstant(nodes)
}

// CheckDense returns a bad node if one of the nodes is sparse, and too large to be made dense. Otherwise it returns nil.
func CheckDense(nodes ...*Node) *Node {
	for _, n := range nodes {
		if !n.IsSparse() {
			continue
		}
		if err := LimitOf(nodes...).CheckDense(n.Array()); err != nil {
			return Fail(fmt.Errorf("this needs every entry of the sparse %s, but %w", n.operand(), err))
		}
	}
	return nil
}

// ShapeFrom checks the sizes of an array that is made from the nodes, and is sparse if they are constants and one of them is.
func ShapeFrom(nodes []*Node, dims ...int) (array.Shape, error) {
	if foldsSparse(nodes...) {
		return LimitOf(nodes...).SparseShape(dims...)
	}
	return LimitOf(nodes...).NewShape(dims...)
}

// Folded returns a function that makes a node of the outcome of an operation on the constants.
func Folded(args ...*Node) func(array.Array, error) *Node {
	return func(a array.Array, err error) *Node {
		if err != nil {
			return Fail(err)
		}
		return folded(a, args...)
	}
}

// foldEntries applies a function to the broadcast entries of constants, of which one is sparse.
func foldEntries(f func(x []float64) float64, args ...*Node) *Node {
	shape, limit := args[0].shape, LimitOf(args...)
	for i, arg := range args[1:] {
		next, err := limit.BroadcastSparse(shape, arg.shape)
		if err != nil {
			return broadcastFailure(args[:i+1], arg, err)
		}
		shape = next
	}
	return Folded(args...)(limit.Apply(shape, f, seq.Map(args, (*Node).Array)...))
}

// OneZero is the [Func.OfNonzeros] of a function to which many zeros are as one, such as a norm.
func OneZero(value func(x []float64) float64) func(nonzeros []float64, zeros int) float64 {
	return func(nonzeros []float64, zeros int) float64 {
		if zeros > 0 {
			nonzeros = append(nonzeros, 0)
		}
		return value(nonzeros)
	}
}

// foldProduct returns the matrix product of constants.
func foldProduct(shape array.Shape, a, b *Node) *Node {
	x, y := a.Array(), b.Array()
	if (a.flags|b.flags)&holdsNonFinite != 0 && CheckDense(a, b) == nil { // 0·∞ is NaN
		x, y = x.Dense(), y.Dense()
	}
	return Folded(a, b)(LimitOf(a, b).Product(shape, x, y))
}

// gatheredProduct returns the product of a sparse vector with an expression as that of its nonzeros
// with the entries that they meet, so that it costs no more than they do. It returns nil for other operands.
func gatheredProduct(a, b *Node) *Node {
	vector, rest, axis := a, b, 0
	if b.IsSparse() {
		vector, rest, axis = b, a, a.shape.Rank()-1
	}
	if !vector.IsSparse() || vector.shape.Rank() != 1 || rest.HasDomain() { // a zero keeps the domain of its term
		return nil
	}
	sparse, selectors := vector.Array(), make([]array.Selector, axis+1)
	values := sparse.Stored()
	selectors[axis] = array.List(seq.Make(len(values), sparse.Position))
	weights := folded(array.Array{Shape: array.Of(len(values)), Data: values}, vector)
	if vector == a {
		return MatMul(weights, Index(rest, selectors...))
	}
	return MatMul(Index(rest, selectors...), weights)
}

// sparseDot returns the sum of the entries of n as an inner product, if n is a
// sparse constant times an expression of the same shape. Otherwise it returns nil.
func sparseDot(n *Node) *Node {
	if n.op != opMul {
		return nil
	}
	factor, rest := n.factor()
	if factor == nil || !factor.IsSparse() || factor.shape != rest.shape {
		return nil
	}
	line := array.Of(n.shape.Size())
	return gatheredProduct(Reshape(factor, line), Reshape(rest, line))
}

// isPlain reports whether n is affine, and a weight of zero on it leaves nothing: no domain, and no NaN.
func (n *Node) isPlain() bool { return n.curv == Affine && n.flags&(holdsDomain|holdsNonFinite) == 0 }

// sparseMultiple splits a term of a sum of some shape into a sparse constant of that shape and a plain scalar,
// as in F₀ + Σ xₖFₖ, which then costs only its nonzeros. Both are nil for any other term.
func (n *Node) sparseMultiple(shape array.Shape) (matrix, scalar *Node) {
	if n.op != opMul || !n.isPlain() {
		return nil, nil
	}
	if matrix, scalar = n.factor(); matrix == nil || !matrix.IsSparse() || matrix.shape != shape || scalar.shape.Size() != 1 {
		return nil, nil
	}
	return matrix, scalar
}

// DiagonalMatrix returns that of a vector which holds variables, as a product with the sparse identity if it can, and else nil.
func DiagonalMatrix(x *Node) *Node {
	if !x.isPlain() {
		return nil
	}
	shape, err := x.limit.NewShape(x.shape.Size(), x.shape.Size())
	if err != nil {
		return Fail(err)
	}
	n := Mul(Folded(x)(x.limit.Eye(shape, 0)), x)
	if n.op == opMul {
		n.detail = &detail{isDiagonal: true}
	}
	return n
}

// diagonalProduct returns the product of a constant with a diagonal matrix of variables as a scaling of
// its rows or columns, so that Vᵀ·diag(p)·V costs no more than V does. It returns nil for other operands.
func diagonalProduct(a, b *Node) *Node {
	diagonalOf := func(n *Node) *Node {
		if n = n.bare(); n.op == opMul && n.detail != nil && n.detail.isDiagonal {
			return n.b
		}
		return nil
	}
	switch left, right := diagonalOf(a), diagonalOf(b); {
	case left == nil && right == nil || (a.flags|b.flags)&holdsNonFinite != 0 || CheckDense(a, b) != nil:
	case a.op == opConstant:
		return Mul(a, right)
	case b.op == opConstant && b.shape.Rank() == 1:
		return Mul(left, b)
	case b.op == opConstant:
		return Mul(Reshape(left, array.Of(left.shape.Size(), 1)), b)
	}
	return nil
}
