package expr

import (
	"github.com/cvxgo/cvxgo/internal/array"
)

// Add returns a + b.
func Add(a, b *Node) *Node {
	n := binary(opAdd, a, b)
	if n.op == opAdd {
		n.curv, n.sign = a.curv|b.curv, a.sign&b.sign
	}
	return n
}

// Sub returns a − b.
func Sub(a, b *Node) *Node {
	n := binary(opSub, a, b)
	if n.op == opSub {
		n.curv, n.sign = a.curv|b.curv.flipped(), a.sign&b.sign.Flipped()
	}
	return n
}

// Neg returns −a.
func Neg(a *Node) *Node {
	if a.op <= opConstant {
		return Sub(Scalar(0), a)
	}
	n := derive(opNeg, a.shape, a, nil)
	n.curv, n.sign = a.curv.flipped(), a.sign.Flipped()
	return n
}

// Mul returns the elementwise product.
func Mul(a, b *Node) *Node {
	if a.op > opConstant && b.op > opConstant {
		if square := recognizeSquare(a, b); square != nil {
			return square
		}
	}
	return binary(opMul, a, b).asProduct()
}

// Div returns the elementwise quotient.
func Div(a, b *Node) *Node {
	if a.op == opConstant && b.op > opConstant && b.sign&Nonneg != 0 && b.curv.Meets(Concave) {
		if _, bad := broadcast(a, b); bad != nil {
			return bad
		}
		return Mul(a, call("inv_pos", b))
	}
	n := binary(opDiv, a, b).asProduct()
	switch {
	case n.op != opDiv:
	case b.op != opConstant:
		n.curv = Unknown
	case b.Array().Find(func(x float64) bool { return x == 0 }) >= 0:
		n.flags |= holdsNonFinite
		if b.sign == Zero {
			n.curv, n.sign = a.curv, a.sign
		}
	}
	return n
}

// Pow returns a^b.
func Pow(a, b *Node) *Node { return call("power", a, b) }

// asProduct sets the curvature and sign of a new product.
func (n *Node) asProduct() *Node {
	if n.op <= opConstant {
		return n
	}
	n.sign = n.a.sign.Times(n.b.sign)
	if factor, rest := n.factor(); factor != nil {
		n.curv = rest.curv.times(factor.sign)
	} else {
		n.curv = Unknown
	}
	return n
}

// factor splits a product or quotient into its constant and the rest. Both are nil if it has none.
func (n *Node) factor() (constant, rest *Node) {
	switch {
	case n.b.op == opConstant:
		return n.b, n.a
	case n.a.op == opConstant && n.op != opDiv:
		return n.a, n.b
	}
	return nil, nil
}

// binary returns the elementwise operation: bad, folded, or a new node.
func binary(op op, a, b *Node) *Node {
	if a.op == opConstant && b.op == opConstant && (a.IsSparse() || b.IsSparse()) {
		return foldEntries(func(x []float64) float64 { return compute(op, x[0], x[1]) }, a, b)
	}
	shape := a.shape
	if a.op == opBad || b.op == opBad || a.shape != b.shape {
		var bad *Node
		if shape, bad = broadcast(a, b); bad != nil {
			return bad
		}
	}
	switch {
	case a.op != opConstant || b.op != opConstant:
		return derive(op, shape, a, b)
	case shape.Rank() == 0:
		return Scalar(compute(op, a.number, b.number)).tracedTo(a, b)
	}
	return folded(array.Zip(shape, a.Array(), b.Array(), arithmetic[op]), a, b)
}

var arithmetic = [...]func(x, y float64) float64{opAdd: array.Plus, opSub: array.Minus, opMul: array.Times, opDiv: array.Over}

func compute(op op, x, y float64) float64 { return arithmetic[op](x, y) }

// Sum adds the entries along an axis, or all of them.
func Sum(a *Node, axis int, keep bool) *Node {
	if a.op == opBad {
		return a
	}
	shape := a.shape.Reduced(axis, keep)
	if a.op == opConstant {
		return Folded(a)(a.limit.Fold(a.Array(), axis, keep, 0, array.Plus))
	}
	if shape.Size() == 1 {
		if dot := sparseDot(a); dot != nil {
			return Reshape(dot, shape)
		}
	}
	n := derive(opSum, shape, a, nil)
	n.detail = &detail{axis: axis}
	return n
}

// Perspective returns s·f(x/s), where x is every variable in f.
func Perspective(f, s *Node) *Node {
	if bad := Spoiled(f, checkScale(s)); bad != nil {
		return bad
	}
	if f.op == opConstant && s.op == opConstant {
		return Mul(f, Reshape(s, array.Shape{}))
	}
	if bad := CheckDense(f, s); bad != nil {
		return bad
	}
	n := derive(opPerspective, f.shape, f, s)
	n.flags |= holdsDomain
	return n
}

// checkScale returns s if it can be the scale of a perspective, and else a bad node.
func checkScale(s *Node) *Node {
	switch {
	case s.op == opBad:
	case s.shape.Size() != 1:
		return Failf("the scale of a perspective must be a scalar, but %s", s.Sized()).
			Hintf("write one perspective for each entry of %s", s)
	case s.curv != Affine:
		return Failf("the scale of a perspective must be affine, but %s is %v", s, s.curv)
	}
	return s
}

// term is a node with its weight in a sum.
type term struct {
	node   *Node
	weight float64
}

// isCombination reports whether n is a sum, a difference or a multiple by a number.
func (n *Node) isCombination() bool {
	switch n.op {
	case opAlias, opAdd, opSub, opNeg:
		return true
	case opMul, opDiv:
		factor, _ := n.factor()
		return factor != nil && factor.isNumber()
	default:
		return false
	}
}

// flattener opens nested sums without recursion.
type flattener struct {
	*Sharing
	terms   []term // a stack, on which each flattening leaves its terms
	pending []term
}

// flatten pushes the terms of weight·n. It leaves whole those that are shared or
// have fewer than size entries, except that it opens n itself if root.
func (f *flattener) flatten(n *Node, weight float64, size int, root bool) {
	for {
		if n.isCombination() && (root || !f.shared(n) && n.shape.Size() == size) {
			n, weight = f.open(n, weight)
			root = false
			continue
		}
		f.terms = append(f.terms, term{n, weight})
		if len(f.pending) == 0 {
			return
		}
		next := f.pending[len(f.pending)-1]
		f.pending = f.pending[:len(f.pending)-1]
		n, weight = next.node, next.weight
	}
}

// open returns the first term of a combination and leaves any second one pending.
func (f *flattener) open(n *Node, weight float64) (*Node, float64) {
	switch n.op {
	case opAdd:
		f.pending = append(f.pending, term{n.b, weight})
	case opSub:
		f.pending = append(f.pending, term{n.b, -weight})
	case opNeg:
		weight = -weight
	case opMul, opDiv:
		factor, rest := n.factor()
		return rest, compute(n.op, weight, factor.Float())
	default:
	}
	return n.a, weight
}

// Recursion moves to a new goroutine at every so many levels, so that no depth
// of nesting can exhaust a stack.
const levelsPerStack = 50_000

// descend calls step one level deeper. It takes a method expression and its
// arguments, since a closure would be allocated on every call.
func descend[Walker, In, Out any](depth *int, step func(Walker, In) Out, walker Walker, in In) Out {
	*depth++
	defer func() { *depth-- }()
	if *depth%levelsPerStack != 0 {
		return step(walker, in)
	}
	return onNewStack(step, walker, in)
}

func onNewStack[Walker, In, Out any](step func(Walker, In) Out, walker Walker, in In) (out Out) {
	ended := make(chan any)
	go func() {
		defer func() { ended <- recover() }()
		out = step(walker, in)
	}()
	if cause := <-ended; cause != nil {
		panic(cause)
	}
	return out
}
