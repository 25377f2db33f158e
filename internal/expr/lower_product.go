package expr

import (
	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A matrix product is kept in two steps when multiplying it out would give this
// many times the nonzeros, and more than this many in all.
const (
	maxFillRatio   = 4
	negligibleFill = 10_000
)

// matrixProduct multiplies each lane of the variable operand by the constant one.
func (l *Lowerer) matrixProduct(n *Node) []canon.Affine {
	factor, rest := n.factor()
	m, k, cols := array.ProductDims(n.a.shape, n.b.shape)
	in, out := array.Of(k, cols).Lanes(0), array.Of(m, cols).Lanes(0)
	if factor == n.b {
		in, out = array.Of(m, k).Lanes(1), array.Of(m, cols).Lanes(1)
	}
	entries, rows := l.summands(rest), make([]canon.Affine, n.shape.Size())
	if len(rows) == 0 || k == 0 {
		return rows
	}
	var lane []canon.Affine
	products := make([]canon.Affine, out.Length)
	keepDomains := rest.flags&holdsDomain != 0
	matrix, turned := factor.Array(), factor == n.b && cols > 1
	by := multiplier{dense: matrix.Data, rows: out.Length, cols: k, lanes: in.Count, isLazy: l.usedOnce[n] && !keepDomains && !l.inMatrix}
	if matrix.IsSparse() || (in.Count > 1 || keepDomains && out.Length > 1) && matrix.CountNonzeros()*sparsest <= len(matrix.Data) {
		by.sparse = sparseRows(l.phase, matrix, by.rows, k, turned)
	} else if turned {
		by.dense = array.Take(matrix.Data, array.Whole(array.Of(k, cols)).Transposed())
	}
	// The solver's work on a semidefinite cone grows with the columns in it, and ties would hide that two entries are the same.
	by.direct = l.inMatrix && hasLonger(entries, maxFillRatio) && countColumns(entries) <= len(entries)
	for j := range in.Count {
		if in.Stride == 1 {
			lane = entries[in.Position(j, 0):][:k]
		} else {
			lane = array.AppendLane(lane[:0], entries, in, j)
		}
		by.multiply(l.Builder, products, lane, keepDomains)
		for i, product := range products {
			rows[out.Position(j, i)] = product
		}
	}
	return rows
}

// deepestMarked bounds the search below a constraint or function, which a long sum would make quadratic.
const deepestMarked = 8

// markUsedOnce finds the matrix products whose entries each go into one of so many entries of n, and nowhere else.
// The rules that tie long forms have nothing to decide about those, and need not see their length.
func (l *Lowerer) markUsedOnce(n *Node, entries, depth int) {
	size := n.shape.Size()
	if !l.DefersProducts || depth == 0 || size < max(entries, 2) || n.isLeaf() || l.shared(n) {
		return
	}
	switch n.op {
	case opMatMul:
		l.usedOnce[n] = true
	case opJoin:
		for _, part := range n.detail.args {
			l.markUsedOnce(part, 0, depth-1)
		}
	case opAdd, opSub, opMul, opDiv:
		l.markUsedOnce(n.b, size, depth-1)
		fallthrough
	case opAlias, opNeg:
		l.markUsedOnce(n.a, size, depth-1)
	default:
	}
}

// Multiply is [canon.Builder.Multiply] for an atom's cone form, in two steps if that is much smaller.
func Multiply(b *canon.Builder, products []canon.Affine, matrix array.Array, x []canon.Affine) {
	by := multiplier{dense: matrix.Data, rows: len(products), cols: len(x), lanes: 1}
	if matrix.IsSparse() {
		within, _ := b.Monitor.(*phase.Phase)
		by.sparse = sparseRows(within, matrix, by.rows, by.cols, false)
	}
	if len(x) > 0 {
		by.multiply(b, products, seq.Map(x, b.Expand), false)
	}
}

// A multiplier is a constant matrix that is applied to some number of lanes.
type multiplier struct {
	dense             []float64
	sparse            [][]canon.Term // the nonzeros of each row, or nil
	rows, cols, lanes int
	direct            bool // multiplies out whatever the fill
	isLazy            bool
}

func (m multiplier) multiply(b *canon.Builder, products, x []canon.Affine, keepDomains bool) {
	if !m.direct && m.fillsIn(x) {
		x = tieLonger(b, x, 1)
	}
	if m.sparse == nil && m.isLazy {
		b.MultiplyLazily(products, m.dense, x)
		return
	}
	if m.sparse == nil {
		b.Multiply(products, m.dense, x, keepDomains)
		return
	}
	var domains canon.Affine // of all of x, for the zeros of the matrix
	if keepDomains {
		domains = Repeated(b, canon.Affine{Terms: b.Dot(make([]float64, len(x)), x).Terms}, len(products))
	}
	for i, row := range m.sparse {
		b.Add(0, domains)
		for _, t := range row {
			b.Add(t.Value, x[t.Col])
		}
		products[i] = b.Take()
	}
}

// A dense matrix with this many entries for each nonzero is applied by its nonzeros, if it is used more than once.
const sparsest = 8

// sparseRows returns the nonzeros of each row of a rows×cols matrix, which is given by its transpose if turned.
func sparseRows(within *phase.Phase, matrix array.Array, rows, cols int, turned bool) [][]canon.Term {
	const rowBytes, termBytes = 28, 16
	place := func(position int) (row, col int) {
		if turned {
			return position % rows, position / rows
		}
		return position / cols, position % cols
	}
	count := matrix.CountNonzeros()
	within.Allocate(1, rows*rowBytes+count*termBytes)
	byRow, lengths, terms := make([][]canon.Term, rows), make([]int32, rows), make([]canon.Term, count)
	for position := range matrix.Nonzeros {
		row, _ := place(position)
		lengths[row]++
	}
	for i, length := range lengths {
		byRow[i], terms = terms[:0], terms[length:]
	}
	for position, v := range matrix.Nonzeros {
		row, col := place(position)
		byRow[row] = append(byRow[row], canon.Term{Col: int32(col), Value: v})
	}
	return byRow
}

// fillsIn reports whether matrix·x has far more nonzeros than its factors, as F·(Fᵀx) has.
func (m multiplier) fillsIn(x []canon.Affine) bool {
	terms, longest := 0, 0
	for _, a := range x {
		terms, longest = terms+len(a.Terms), max(longest, len(a.Terms))
	}
	rows, negligible := m.rows, negligibleFill/m.lanes
	if longest <= maxFillRatio || rows <= maxFillRatio || rows*terms <= negligible {
		return false
	}
	columns := countColumns(x)
	direct, stepwise := 0, terms
	for i := range rows {
		length, nonzeros := m.rowLength(i, x)
		direct, stepwise = direct+min(length, columns), stepwise+nonzeros
	}
	return direct > negligible && direct > maxFillRatio*stepwise
}

// rowLength counts the terms that go into row i of the product, and the row's nonzeros.
func (m multiplier) rowLength(i int, x []canon.Affine) (terms, nonzeros int) {
	if m.sparse != nil {
		for _, t := range m.sparse[i] {
			terms += len(x[t.Col].Terms)
		}
		return terms, len(m.sparse[i])
	}
	for k, v := range m.dense[i*m.cols:][:m.cols] {
		if v != 0 {
			terms, nonzeros = terms+len(x[k].Terms), nonzeros+1
		}
	}
	return terms, nonzeros
}
