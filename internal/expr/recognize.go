package expr

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
)

// peel splits n into constant factors and the rest. With numbersOnly it stops at an array.
// The factor is nil if there is none.
func peel(n *Node, numbersOnly bool) (factor, rest *Node) {
	for rest = n; ; {
		top := rest.bare()
		var next, inner *Node
		switch top.op {
		case opNeg:
			next, inner = Scalar(-1), top.a
		case opMul, opDiv:
			next, inner = top.factor()
		default:
		}
		if next == nil || numbersOnly && next.shape.Rank() > 0 {
			return factor, rest
		}
		if top.op == opDiv {
			next = Div(Scalar(1), next)
		}
		factor, rest = scaled(factor, next), inner
	}
}

func scaled(factor, n *Node) *Node {
	switch {
	case factor == nil:
		return n
	case n == nil:
		return factor
	}
	return Mul(factor, n)
}

// recognizeSquare returns a·b as a square if it is x·x for an affine x, up to constant factors.
func recognizeSquare(a, b *Node) *Node {
	if a.curv != Affine || b.curv != Affine {
		return nil
	}
	if same(a, b) {
		return call("square", a)
	}
	left, x := peel(a, false)
	right, y := peel(b, false)
	if !same(x, y) {
		return nil
	}
	return scaled(scaled(left, right), call("square", x))
}

// A stage writes a vector as factor·M₁·M₂·…·core.
type stage struct {
	factor   *Node
	matrices []orientedMatrix
	core     *Node
}

type orientedMatrix struct {
	node       *Node
	transposed bool
}

// longestChain bounds the matrices peeled off each side of a quadratic form.
const longestChain = 8

func stagesOf(v *Node) []stage {
	var stages []stage
	var s stage
	for range longestChain {
		factor, core := peel(flat(v), true)
		s.factor, s.core = scaled(s.factor, factor), flat(core)
		stages = append(stages, s)
		top := s.core.bare()
		if top.op != opMatMul {
			break
		}
		matrix, rest := top.factor()
		m, _, n := array.ProductDims(top.a.shape, top.b.shape)
		onRight := matrix == top.b
		if matrix == nil || matrix.shape.Rank() != 2 || onRight && m != 1 || !onRight && n != 1 {
			break
		}
		s.matrices, v = append(slices.Clip(s.matrices), orientedMatrix{matrix, onRight}), rest
	}
	return stages
}

// flat looks through views that change the shape but not the order of the entries.
func flat(n *Node) *Node {
	for top := n.bare(); top.op == opView && top.shape.Size() == top.a.shape.Size(); top = n.bare() {
		if !samePositions(*top.detail.view, array.Whole(top.a.shape)) {
			break
		}
		n = top.a
	}
	return n
}

// recognizeQuadratic returns the inner product of a and b as a quadratic form, if
// both are constant matrices times the same affine x. If the matrix of that form
// is not semidefinite, it returns the refusal instead.
func recognizeQuadratic(a, b *Node) (form *Node, refusal *Error) {
	if a.curv != Affine || b.curv != Affine {
		return nil, nil
	}
	rights := stagesOf(b)
	for _, left := range stagesOf(a) {
		for _, right := range rights {
			if !sameEntries(left.core, right.core) {
				continue
			}
			if form = quadraticOf(left, right); form.Bad() {
				return nil, form.Errors()[0]
			}
			return scaled(scaled(left.factor, right.factor), form), nil
		}
	}
	if square := recognizeSquare(flat(a), flat(b)); square != nil {
		return Sum(square, array.AllAxes, false), nil
	}
	return nil, nil
}

func quadraticOf(left, right stage) *Node {
	x := Reshape(left.core, array.Of(left.core.shape.Size()))
	var chain []orientedMatrix
	for _, m := range slices.Backward(left.matrices) {
		chain = append(chain, orientedMatrix{m.node, !m.transposed})
	}
	chain = append(chain, right.matrices...)
	if len(chain) == 0 {
		return call("sum_squares", x)
	}
	p := chain[0].node // xᵀPx is xᵀPᵀx, so a single matrix needs no turning
	if len(chain) > 1 {
		p = chain[0].oriented()
		for _, m := range chain[1:] {
			p = MatMul(p, m.oriented())
		}
	}
	if turned := Transpose(p); !turned.Bad() && !array.Equal(p.Array(), turned.Array()) {
		p = Alias(Mul(Scalar(0.5), Add(p, turned)), "the symmetric part of "+p.String(), nil)
	}
	return call("quad_form", x, p)
}

func (m orientedMatrix) oriented() *Node {
	if m.transposed {
		return Transpose(m.node)
	}
	return m.node
}
