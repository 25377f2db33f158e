package expr

import (
	"cmp"

	"github.com/cvxgo/cvxgo/internal/array"
)

// MatMul returns the matrix product. A vector is a row on the left and a column
// on the right. An array of three axes is a stack of matrices.
func MatMul(a, b *Node) *Node {
	if bad := Spoiled(a, b); bad != nil {
		return bad
	}
	if a.shape.Rank() == array.MaxRank || b.shape.Rank() == array.MaxRank {
		return stackedProduct(a, b)
	}
	shape, bad := productShape(a, b)
	switch {
	case bad != nil:
		return bad
	case a.op == opConstant && b.op == opConstant:
		return foldProduct(shape, a, b)
	case a.op == opConstant || b.op == opConstant || shape.Size() != 1:
		if cheaper := cmp.Or(gatheredProduct(a, b), diagonalProduct(a, b)); cheaper != nil {
			return cheaper
		}
		return derive(opMatMul, shape, a, b).asProduct()
	}
	form, refusal := recognizeQuadratic(a, b)
	if form != nil {
		return Reshape(form, shape)
	}
	n := derive(opMatMul, shape, a, b).asProduct()
	n.detail = &detail{err: refusal}
	return n
}

func productShape(a, b *Node) (array.Shape, *Node) {
	for _, operand := range []*Node{a, b} {
		if operand.shape.Rank() == 0 {
			return array.Shape{}, Failf("@ multiplies vectors and matrices, but %s", operand.Sized()).Hintf("use * to scale by a number")
		}
	}
	left, right := a.shape.Dims(), b.shape.Dims()
	if inner := left[len(left)-1]; inner != right[0] {
		bad := Failf("the shapes do not fit a matrix product: %s, but %s", a.Sized(), b.Sized())
		switch {
		case left[0] == right[0]:
			return array.Shape{}, bad.Hintf("%s.T would fit", a.operand())
		case inner == right[len(right)-1]:
			return array.Shape{}, bad.Hintf("%s.T would fit", b.operand())
		}
		return array.Shape{}, bad.Hintf("the last size on the left (%d) must equal the first on the right (%d)", inner, right[0])
	}
	shape, err := ShapeFrom([]*Node{a, b}, append(left[:len(left)-1], right[1:]...)...)
	if err != nil {
		return shape, Fail(err)
	}
	return shape, nil
}

func stackedProduct(a, b *Node) *Node {
	count := -1
	for _, operand := range []*Node{a, b} {
		if operand.shape.Rank() != array.MaxRank {
			continue
		}
		if count >= 0 && count != operand.shape.Dim(0) || operand.shape.Dim(0) == 0 {
			return Failf("the stacks of matrices do not pair up: %s, and %s", a.Sized(), b.Sized())
		}
		count = operand.shape.Dim(0)
	}
	layer := func(n *Node, i int) *Node {
		if n.shape.Rank() == array.MaxRank {
			return Index(n, array.One(i))
		}
		return n
	}
	products := make([]*Node, count)
	for i := range products {
		if products[i] = MatMul(layer(a, i), layer(b, i)); products[i].Bad() {
			return products[i]
		}
		if _, err := LimitOf(a, b).NewShape(append(products[i].shape.Dims(), count)...); err != nil {
			return Fail(err)
		}
	}
	return Stack(products)
}
