package expr

import (
	"errors"
	"fmt"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/diag"
)

// Error is an error in a model, or a note on it, at the smallest subexpression that has a source.
type Error = diag.Error

// ErrNaN is behind the error of an argument that holds a NaN.
var ErrNaN = errors.New("NaN")

// Fail returns a bad node with the error.
func Fail(err error) *Node {
	return &Node{detail: &detail{err: &Error{Cause: err.Error(), Err: err}}}
}

// Failed returns a bad node with no error, for a fault that was told elsewhere.
func Failed() *Node { return &Node{detail: &detail{}} }

// Failf returns a bad node with an error.
func Failf(format string, args ...any) *Node {
	return &Node{detail: &detail{err: &Error{Cause: fmt.Sprintf(format, args...)}}}
}

// Hintf adds the way out to a node that [Failf] just returned.
func (n *Node) Hintf(format string, args ...any) *Node {
	n.detail.err.Hint = fmt.Sprintf(format, args...)
	return n
}

// Spoiled returns a bad node with the errors of all the bad arguments, or nil if there are none.
func Spoiled(args ...*Node) *Node {
	var bad []*Node
	for _, arg := range args {
		if arg.op == opBad {
			bad = append(bad, arg)
		}
	}
	switch len(bad) {
	case 0:
		return nil
	case 1:
		return bad[0]
	}
	return &Node{detail: &detail{args: bad}}
}

// Errors returns the faults that made the node bad, from left to right.
func (n *Node) Errors() []*Error {
	if n.op != opBad {
		return nil
	}
	var all []*Error
	seen := map[*Node]bool{}
	walk(n, func(n *Node) bool {
		if seen[n] {
			return false
		}
		seen[n] = true
		if n.detail.err != nil {
			all = append(all, n.detail.err)
		}
		return true
	})
	return all
}

// walk visits n and, wherever visit returns true, the operands from left to
// right. It uses no recursion, since a long sum is a deep graph.
func walk(n *Node, visit func(*Node) bool) {
	stack := []*Node{n}
	for len(stack) > 0 {
		n, stack = stack[len(stack)-1], stack[:len(stack)-1]
		if !visit(n) {
			continue
		}
		operands := n.operands()
		for i := len(operands) - 1; i >= 0; i-- {
			stack = append(stack, operands[i])
		}
	}
}

// broadcast returns the common shape of the arguments, or else a bad node.
func broadcast(args ...*Node) (array.Shape, *Node) {
	if bad := Spoiled(args...); bad != nil {
		return array.Shape{}, bad
	}
	if bad := CheckDense(args...); bad != nil {
		return array.Shape{}, bad
	}
	shape, limit := args[0].shape, LimitOf(args...)
	for i, arg := range args[1:] {
		next, err := limit.Broadcast(shape, arg.shape)
		if err != nil {
			return shape, broadcastFailure(args[:i+1], arg, err)
		}
		shape = next
	}
	return shape, nil
}

func broadcastFailure(before []*Node, b *Node, err error) *Node {
	a := before[0]
	for _, arg := range before {
		if _, clash := LimitOf(arg, b).Broadcast(arg.shape, b.shape); clash != nil {
			a = arg
			break
		}
	}
	switch {
	case errors.Is(err, array.ErrColumn):
		if a.shape.Rank() > b.shape.Rank() {
			a, b = b, a
		}
		n := a.shape.Size()
		return Failf("%s is a vector %v but %s is a column %v, which would make a %d×%d matrix of all pairs", a, a.shape, b, b.shape, n, n).
			Hintf("flatten the column, or reshape the vector to [1, %d] if all pairs are meant", n)
	case errors.Is(err, array.ErrMismatch):
		bad := Failf("the shapes do not match: %s, but %s", a.Sized(), b.Sized())
		if a.shape.Rank() < b.shape.Rank() {
			a, b = b, a
		}
		if a.shape.Rank() == 2 && b.shape.Rank() == 1 && a.shape.Dim(0) == b.shape.Dim(0) {
			return bad.Hintf("a vector pairs with the last axis; for one entry per row, reshape it to [%d, 1]", b.shape.Dim(0))
		}
		return bad.Hintf("axes pair up from the last, and must be equal or of size 1")
	}
	return Fail(err)
}
