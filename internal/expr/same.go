package expr

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
)

// same reports whether two expressions are built alike from the same variables.
func same(a, b *Node) bool { return a.shape == b.shape && sameEntries(a, b) }

// sameEntries is like same, but a row may stand for a column or a vector.
func sameEntries(a, b *Node) bool {
	type pair [2]*Node
	seen := map[pair]bool{}
	for stack := []pair{{a, b}}; len(stack) > 0; {
		p := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		x, y := p[0].bare(), p[1].bare()
		if x == y || seen[p] {
			continue
		}
		if !sameOperation(x, y) {
			return false
		}
		seen[p] = true
		others := y.operands()
		for i, operand := range x.operands() {
			if operand.shape != others[i].shape {
				return false
			}
			stack = append(stack, pair{operand, others[i]})
		}
	}
	return true
}

func sameOperation(x, y *Node) bool {
	if x.op != y.op || x.shape.Size() != y.shape.Size() || x.number != y.number {
		return false
	}
	switch x.op {
	case opBad, opVariable, opComputed:
		return false
	case opConstant:
		return array.Equal(x.Array(), y.Array())
	case opView:
		return samePositions(*x.detail.view, *y.detail.view)
	case opSum, opJoin, opFunc:
		d, e := x.detail, y.detail
		return d.axis == e.axis && d.fn == e.fn && len(d.args) == len(e.args)
	default:
		return true
	}
}

func samePositions(v, w array.View) bool {
	return slices.Equal(slices.Collect(v.Positions), slices.Collect(w.Positions))
}
