package expr

import (
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A product of more multiplications than this is left to BLAS, which is ten times as fast.
const longestCompensated = 1 << 24

// isCompensated reports whether n is a linear operation whose rounding errors are carried along,
// so that A·x − b keeps its digits however large the terms are that cancel.
func (e *Evaluator) isCompensated(n *Node) bool {
	if !e.Compensated {
		return false
	}
	switch n.op {
	case opMul:
		factor, _ := n.factor()
		return factor != nil && !factor.IsSparse()
	case opMatMul:
		factor, rest := n.factor()
		_, k, _ := array.ProductDims(n.a.shape, n.b.shape)
		return factor != nil && k > 0 && float64(len(factor.Array().Stored()))*float64(rest.shape.Size()/k) <= longestCompensated
	default:
		return n.op == opSum || n.isCombination()
	}
}

// extended returns the entries of n in double-double arithmetic.
func (e *Evaluator) extended(n *Node) []num.Extended {
	if !e.isCompensated(n) {
		return seq.Map(e.Values(n), func(v float64) num.Extended { return num.Extended{High: v} })
	}
	if !e.shared(n) {
		return descend(&e.depth, (*Evaluator).compensate, e, n)
	}
	sums, ok := e.sums[n]
	if !ok {
		if sums = descend(&e.depth, (*Evaluator).compensate, e, n); e.sums == nil {
			e.sums = map[*Node][]num.Extended{}
		}
		e.sums[n] = sums
	}
	return sums
}

func (e *Evaluator) compensate(n *Node) []num.Extended {
	sums := make([]num.Extended, n.shape.Size())
	switch {
	case n.isCombination():
		e.addTerms(sums, n)
	case n.op == opSum:
		entries, lanes := e.extended(n.a), n.a.shape.Lanes(n.detail.axis)
		for lane := range sums {
			for k, at := 0, lanes.Position(lane, 0); k < lanes.Length; k, at = k+1, at+lanes.Stride {
				sums[lane].AddMultiple(1, entries[at])
			}
		}
	case n.op == opMul:
		factor, rest := n.factor()
		entries := array.Expand(e.extended(rest), rest.shape, n.shape)
		for i, weight := range array.Expand(factor.values(), factor.shape, n.shape) {
			sums[i].AddMultiple(weight, entries[i])
		}
	default:
		e.addMatrixProduct(sums, n)
	}
	return sums
}

func (e *Evaluator) addTerms(sums []num.Extended, n *Node) {
	mark := len(e.terms)
	e.flatten(n, 1, n.shape.Size(), true)
	for k, end := mark, len(e.terms); k < end; k++ {
		t := e.terms[k]
		switch matrix, scalar := t.node.sparseMultiple(n.shape); {
		case matrix != nil:
			x := e.extended(scalar)[0]
			for i, v := range matrix.Array().Nonzeros {
				sums[i].AddMultiple(t.weight*v, x)
			}
		case e.isCompensated(t.node):
			num.AddMultiples(sums, t.weight, array.Expand(e.extended(t.node), t.node.shape, n.shape))
		default:
			for i, v := range array.Expand(e.Values(t.node), t.node.shape, n.shape) {
				sums[i].AddMultiple(t.weight, num.Extended{High: v})
			}
		}
	}
	e.terms = e.terms[:mark]
}

func (e *Evaluator) addMatrixProduct(sums []num.Extended, n *Node) {
	factor, rest := n.factor()
	_, k, cols := array.ProductDims(n.a.shape, n.b.shape)
	entries := e.extended(rest)
	if matrix := factor.Array(); factor == n.a && cols == 1 && !matrix.IsSparse() {
		for row := range sums {
			sums[row].AddDot(matrix.Data[row*k:][:k], entries)
		}
		return
	}
	for at, weight := range factor.Array().Nonzeros {
		if factor == n.a {
			num.AddMultiples(sums[at/k*cols:][:cols], weight, entries[at%k*cols:])
			continue
		}
		row, column := at/cols, at%cols
		for i := range len(sums) / cols {
			sums[i*cols+column].AddMultiple(weight, entries[i*k+row])
		}
	}
}
