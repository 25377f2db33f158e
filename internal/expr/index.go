package expr

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Entry returns a[i, j, …]. With an index for every axis it is the cheapest of nodes.
func Entry(a *Node, index ...int) *Node {
	if a.op == opBad {
		return a
	}
	if len(index) != a.shape.Rank() {
		return Index(a, seq.Map(index, array.One)...)
	}
	position := 0
	for axis, i := range index {
		i, err := array.Wrap(i, axis, a.shape.Dim(axis))
		if err != nil {
			return indexFailure(a, err)
		}
		position = position*a.shape.Dim(axis) + i
	}
	return entryAt(a, position)
}

func entryAt(a *Node, position int) *Node {
	if a.op == opConstant {
		return Scalar(a.Array().At(position)).tracedTo(a)
	}
	n := derive(opEntry, array.Shape{}, a, nil)
	n.number = float64(position)
	return n
}

// Index returns a[selectors…], as NumPy does.
func Index(a *Node, selectors ...array.Selector) *Node {
	if a.op == opBad {
		return a
	}
	if len(selectors) > a.shape.Rank() {
		return Failf("too many indexes: %d given, but %s", len(selectors), a.Sized())
	}
	if a.IsSparse() {
		picked, err := a.limit.Select(a.Array(), selectors...)
		if err != nil {
			return indexFailure(a, err)
		}
		return folded(picked, a)
	}
	base, view := a.strided()
	view, err := view.Select(a.limit, selectors...)
	if err != nil {
		return indexFailure(a, err)
	}
	return View(base, view)
}

func indexFailure(a *Node, err error) *Node {
	outside, ok := errors.AsType[*array.RangeError](err)
	if !ok {
		return Fail(err)
	}
	where := ""
	if a.shape.Rank() > 1 {
		where = fmt.Sprintf(" on axis %d", outside.Axis)
	}
	bad := Failf("index %d is out of range%s: %s", outside.Index, where, a.Sized())
	if outside.Size == 0 {
		return bad
	}
	return bad.Hintf("indexes run from 0 to %d", outside.Size-1)
}

// strided returns a as a strided view, so that a slice of a slice costs only its own size.
func (n *Node) strided() (base *Node, view array.View) {
	if n.op == opView && n.detail.view.List == nil {
		return n.a, *n.detail.view
	}
	return n, array.Whole(n.shape)
}

// View returns the entries of a that the view picks.
func View(a *Node, view array.View) *Node {
	switch {
	case a.op == opBad:
		return a
	case view.Shape.Rank() == 0 && view.List != nil:
		return entryAt(a, view.List[0])
	case view.Shape.Rank() == 0:
		return entryAt(a, view.Offset)
	case a.op == opConstant:
		return Folded(a)(a.limit.Take(a.Array(), view))
	}
	n := derive(opView, view.Shape, a, nil)
	n.detail = &detail{view: &view}
	return n
}

// Gather returns the entries of a at the given row-major positions, in a new shape.
// The caller must not change the positions afterwards.
func Gather(a *Node, shape array.Shape, positions []int) *Node {
	if a.op == opBad {
		return a
	}
	if len(positions) != shape.Size() {
		return Failf("%d positions cannot fill the shape %v", len(positions), shape)
	}
	size := a.shape.Size()
	for _, at := range positions {
		if at < 0 || at >= size {
			return Failf("position %d is out of range: %s", at, a.Sized())
		}
	}
	return View(a, array.View{Shape: shape, List: positions})
}

// Transpose reverses the axes.
func Transpose(a *Node) *Node {
	if a.shape.Rank() < 2 {
		return a
	}
	if a.op == opConstant {
		return Folded(a)(a.limit.Transpose(a.Array()))
	}
	base, view := a.strided()
	return View(base, view.Transposed())
}

// Reshape returns the entries of a, in row-major order, in a shape of the same size.
func Reshape(a *Node, shape array.Shape) *Node {
	switch {
	case a.op == opBad || a.shape == shape:
		return a
	case a.shape.Size() != shape.Size():
		return Failf("%s, which cannot fill the shape %v", a.Sized(), shape)
	case a.op == opConstant:
		return folded(a.Array().Reshaped(shape), a)
	}
	return View(a, array.Whole(shape))
}

// Stack joins nodes of one shape along a new first axis.
func Stack(parts []*Node) *Node {
	if bad := Spoiled(parts...); bad != nil {
		return bad
	}
	if len(parts) == 0 {
		return folded(array.Array{Shape: array.Of(0)})
	}
	for _, part := range parts {
		if part.shape != parts[0].shape {
			return Failf("the items of a list must have one shape, but %s and %s", parts[0].Sized(), part.Sized()).
				Hintf("use hstack to join scalars and vectors end to end")
		}
	}
	return Join(parts, 1, append([]int{len(parts)}, parts[0].shape.Dims()...)...)
}

// Join interleaves good nodes as [array.Interleave] does, into an array of the given sizes.
func Join(parts []*Node, pieces int, dims ...int) *Node {
	shape, err := ShapeFrom(parts, dims...)
	if err != nil {
		return Fail(err)
	}
	if allConstant(parts) {
		return Folded(parts...)(LimitOf(parts...).Join(shape, pieces, seq.Map(parts, (*Node).Array)))
	}
	n := over(opJoin, shape, parts)
	n.detail.axis, n.sign = pieces, Zero
	for _, part := range parts {
		n.curv |= part.curv
		n.sign &= part.sign
	}
	return n
}

// over returns a node with any number of operands.
func over(op op, shape array.Shape, args []*Node) *Node {
	n := &Node{op: op, shape: shape, limit: LimitOf(args...), serial: serials.Add(1), detail: &detail{args: append([]*Node(nil), args...)}}
	for _, arg := range args {
		n.flags |= arg.flags
	}
	return n
}

func allConstant(nodes []*Node) bool {
	return !slices.ContainsFunc(nodes, func(n *Node) bool { return n.op != opConstant })
}
