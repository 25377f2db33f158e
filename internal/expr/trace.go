package expr

import "github.com/cvxgo/cvxgo/internal/array"

// deepestTraced bounds the sums and products that a trace is taken through.
const deepestTraced = 8

// Trace returns the sum of the diagonal of a square matrix. That of a product is taken
// as an inner product, for tr CX has n² terms where CX has n³.
func Trace(x *Node) *Node { return trace(x, deepestTraced) }

func trace(x *Node, depth int) *Node {
	if product := x.bare(); product.isPlainProduct() {
		factor, rest := product.factor()
		return inner(Transpose(factor), rest, deepestTraced)
	}
	if x.holdsPlainProduct(depth) {
		return x.bare().distribute(func(term *Node) *Node { return trace(term, depth-1) })
	}
	return Sum(Diagonal(x, 0), array.AllAxes, false)
}

// Diagonal returns the entries of a matrix that are k places above the main diagonal.
func Diagonal(x *Node, k int) *Node {
	if product := x.bare(); k == 0 && product.IsSquare() && product.isPlainProduct() {
		return Sum(Mul(product.a, Transpose(product.b)), 1, false)
	}
	return View(x, array.DiagonalView(x.shape, k))
}

// isPlainProduct reports whether n is an affine product of two matrices, in which no zero weight has a meaning.
func (n *Node) isPlainProduct() bool {
	return n.op == opMatMul && n.isPlain() && n.a.shape.Rank() == 2 && n.b.shape.Rank() == 2
}

// holdsPlainProduct reports whether n is such a product, or a short combination of one with matrices of its shape.
func (n *Node) holdsPlainProduct(depth int) bool {
	if n = n.bare(); n.isPlainProduct() {
		return true
	}
	switch {
	case depth == 0 || !n.isCombination() || n.curv != Affine || n.flags&holdsNonFinite != 0:
		return false
	case n.op == opAdd || n.op == opSub:
		return n.a.shape == n.b.shape && (n.a.holdsPlainProduct(depth-1) || n.b.holdsPlainProduct(depth-1))
	case n.op == opNeg:
		return n.a.holdsPlainProduct(depth - 1)
	}
	_, rest := n.factor()
	return rest.shape == n.shape && rest.holdsPlainProduct(depth-1)
}

// distribute applies a linear function to the terms of a combination.
func (n *Node) distribute(f func(*Node) *Node) *Node {
	switch n.op {
	case opAdd:
		return Add(f(n.a), f(n.b))
	case opSub:
		return Sub(f(n.a), f(n.b))
	case opNeg:
		return Neg(f(n.a))
	}
	factor, rest := n.factor()
	return Mul(Scalar(compute(n.op, 1, factor.Float())), f(rest))
}

// inner returns the sum of the entries of w times those of x. It moves the constant factors of x over to the constant w.
func inner(w, x *Node, depth int) *Node {
	switch product := x.bare(); {
	case depth == 0 || w.Bad():
	case product.isPlainProduct() && product.a.op == opConstant:
		return inner(MatMul(Transpose(product.a), w), product.b, depth-1)
	case product.isPlainProduct():
		return inner(MatMul(w, Transpose(product.b)), product.a, depth-1)
	}
	return Sum(Mul(w, x), array.AllAxes, false)
}
