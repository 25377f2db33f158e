package cones

import (
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// Layout collects the pattern of the cones' block of the KKT matrix.
type Layout struct {
	// FirstRow is the node of the declaring batch's first row.
	FirstRow int32
	// Pivots has an entry for every node, and grows with extra nodes.
	Pivots  []ldl.Pivot
	Entries []sparse.Entry
}

func (l *Layout) row(i int) int32 { return l.FirstRow + int32(i) }

func (l *Layout) add(i, j int32) { l.Entries = append(l.Entries, sparse.Entry{Row: i, Col: j}) }

// addNode adds a node that is no row, and its diagonal entry.
func (l *Layout) addNode(pivot ldl.Pivot) int32 {
	node := int32(len(l.Pivots))
	l.Pivots = append(l.Pivots, pivot)
	l.add(node, node)
	return node
}

// addDense adds the entries below the diagonal of a full block, row by row.
func (l *Layout) addDense(first, size int) {
	for i := range size {
		for j := range i {
			l.add(l.row(first+i), l.row(first+j))
		}
	}
}

// Writer puts a batch's numbers straight into the matrix to be factored.
type Writer struct {
	Values []float64
	// Diagonal has the places of the rows' diagonal entries, and Declared those of the Layout's.
	Diagonal, Declared []int32
	// Regularization is added to the diagonal of H.
	Regularization float64
}

// roundingGuard keeps a block definite when its least eigenvalue is lost in the
// rounding of its largest.
const roundingGuard = 1 + 1e-15

func (w *Writer) diagonal(i int, h float64) {
	w.Values[w.Diagonal[i]] = -(h*roundingGuard + w.Regularization)
}

func (w *Writer) diagonals(from, to int, h float64) {
	values, entry := w.Values, -(h*roundingGuard + w.Regularization)
	for _, at := range w.Diagonal[from:to] {
		values[at] = entry
	}
}

func (w *Writer) next(value float64) {
	w.Values[w.Declared[0]] = value
	w.Declared = w.Declared[1:]
}

// DeclaredSize bounds the extra nodes and the entries that cones declare, unless they are implicit.
func DeclaredSize(product []cone.Cone) (nodes, entries int) {
	for _, c := range product {
		switch {
		case IsLinear(c.Kind):
		case c.Dim <= largestDense:
			entries += c.Dim * (c.Dim - 1) / 2
		default:
			nodes, entries = nodes+2, entries+2*(c.Dim+1)
		}
	}
	return nodes, entries
}
