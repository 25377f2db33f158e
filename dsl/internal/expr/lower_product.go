package expr

import (
	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/dsl/internal/array"
)

// A matrix product is kept in two steps when multiplying it out would give this
// many times the nonzeros, and more than this many in all.
const (
	worstFill    = 4
	harmlessFill = 10_000
)

// matrixProduct multiplies each lane of the variable operand by the constant one.
func (l *Lowerer) matrixProduct(n *Node) []canon.Affine {
	factor, rest := n.factor()
	m, k, cols := productDims(n.a, n.b)
	matrix, in, out := factor.values(), array.Of(k, cols).Lanes(0), array.Of(m, cols).Lanes(0)
	if factor == n.b {
		in, out = array.Of(m, k).Lanes(1), array.Of(m, cols).Lanes(1)
		if cols > 1 {
			matrix = array.Take(matrix, array.Whole(array.Of(k, cols)).Transposed())
		}
	}
	entries, rows := l.Rows(rest), make([]canon.Affine, n.shape.Size())
	if len(rows) == 0 || k == 0 {
		return rows
	}
	var lane []canon.Affine
	products := make([]canon.Affine, out.Length)
	keepDomains := rest.flags&holdsDomain != 0
	var sparse [][]canon.Term
	if in.Count > 1 && !keepDomains {
		sparse = sparseRows(matrix, k)
	}
	for j := range in.Count {
		lane = array.AppendLane(lane[:0], entries, in, j)
		switch {
		case sparse != nil:
			l.multiplySparse(products, sparse, lane)
		case fillsIn(matrix, lane):
			l.Builder.Multiply(products, matrix, l.tie(lane, 1), keepDomains)
		default:
			l.Builder.Multiply(products, matrix, lane, keepDomains)
		}
		for i, product := range products {
			rows[out.Position(j, i)] = product
		}
	}
	return rows
}

// sparseRows returns the nonzeros of each row of a matrix, or nil unless they are few.
func sparseRows(matrix []float64, cols int) [][]canon.Term {
	const sparsest = 8
	rows, count := make([][]canon.Term, len(matrix)/cols), 0
	for at, v := range matrix {
		if v == 0 {
			continue
		}
		if count++; count*sparsest > len(matrix) {
			return nil
		}
		rows[at/cols] = append(rows[at/cols], canon.Term{Col: int32(at % cols), Value: v})
	}
	return rows
}

func (l *Lowerer) multiplySparse(products []canon.Affine, matrix [][]canon.Term, x []canon.Affine) {
	for i, row := range matrix {
		for _, t := range row {
			l.Builder.Add(t.Value, x[t.Col])
		}
		products[i] = l.Builder.Take()
	}
}

// fillsIn reports whether matrix·x has far more nonzeros than its factors, as F·(Fᵀx) has.
func fillsIn(matrix []float64, x []canon.Affine) bool {
	terms, longest := 0, 0
	for _, a := range x {
		terms, longest = terms+len(a.Terms), max(longest, len(a.Terms))
	}
	if longest <= worstFill || len(matrix)/len(x)*terms <= harmlessFill {
		return false
	}
	columns := map[int32]bool{}
	for _, a := range x {
		for _, t := range a.Terms {
			columns[t.Col] = true
		}
	}
	direct, stepwise := 0, terms
	for ; len(matrix) > 0; matrix = matrix[len(x):] {
		length := 0
		for k, v := range matrix[:len(x)] {
			if v != 0 {
				length += len(x[k].Terms)
				stepwise++
			}
		}
		direct += min(length, len(columns))
	}
	return direct > harmlessFill && direct > worstFill*stepwise
}
