package blocked

import (
	"iter"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// Slack is how many values a block has beyond its last, since vector kernels read a little past the end.
const Slack = 4

// Block is the dense matrix diag(RowScale)·Values·diag(ColScale), in some ascending rows and columns.
// None of its entries is zero. Values is column-major, and blocks that repeat a matrix share it.
type Block struct {
	Rows, Cols         []int32
	Values             []float64
	RowScale, ColScale []float64
}

// Column returns the k-th column of Values.
func (b *Block) Column(k int32) []float64 { return b.Values[int(k)*len(b.Rows):][:len(b.Rows)] }

// Entry returns the entry in the block's own row i and column k.
func (b *Block) Entry(i int, k int32) float64 {
	return b.RowScale[i] * (b.Values[int(k)*len(b.Rows)+i] * b.ColScale[k])
}

// Part is a column of a block.
type Part struct{ Block, Col int32 }

// Matrix is the sum of some blocks and of loose entries. No two of them meet in a place.
type Matrix struct {
	Loose  cone.Matrix
	Blocks []Block

	// Column j has parts[start[j]:start[j+1]].
	start []int32
	parts []Part
}

// NewMatrix finds the blocks of each column.
func NewMatrix(loose cone.Matrix, blocks []Block, within *phase.Phase) Matrix {
	m := Matrix{Loose: loose, Blocks: blocks}
	if len(blocks) == 0 {
		return m
	}
	next := phase.Make[int32](within, loose.Cols+2)
	for k := range blocks {
		for _, j := range blocks[k].Cols {
			next[j+2]++
		}
	}
	for j := range loose.Cols {
		next[j+2] += next[j+1]
	}
	size := int(next[loose.Cols+1])
	m.start, m.parts = next[:loose.Cols+1], phase.Grow[Part](within, nil, size)[:size]
	for k := range blocks {
		for col, j := range blocks[k].Cols {
			m.parts[next[j+1]] = Part{int32(k), int32(col)}
			next[j+1]++
		}
	}
	return m
}

// Parts returns the share that the blocks have in column j.
func (m *Matrix) Parts(j int) []Part {
	if m.start == nil {
		return nil
	}
	return m.parts[m.start[j]:m.start[j+1]]
}

// Column yields the rows and values of column j, in no particular order.
func (m *Matrix) Column(j int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for _, part := range m.Parts(j) {
			b := &m.Blocks[part.Block]
			for k, i := range b.Rows {
				if !yield(int(i), b.Entry(k, part.Col)) {
					return
				}
			}
		}
		rows, values := m.Loose.Column(j)
		for k, i := range rows {
			if !yield(i, values[k]) {
				return
			}
		}
	}
}

// At returns entry (i, j).
func (m *Matrix) At(i, j int) float64 {
	rows, values := m.Loose.Column(j)
	if k, found := slices.BinarySearch(rows, i); found {
		return values[k]
	}
	for _, part := range m.Parts(j) {
		b := &m.Blocks[part.Block]
		if k, found := slices.BinarySearch(b.Rows, int32(i)); found {
			return b.Entry(k, part.Col)
		}
	}
	return 0
}

// Entries returns their number.
func (m *Matrix) Entries() int {
	count := len(m.Loose.Values)
	for k := range m.Blocks {
		count += len(m.Blocks[k].Rows) * len(m.Blocks[k].Cols)
	}
	return count
}

// plain merges the parts of each column with its loose entries.
func (m *Matrix) plain(within *phase.Phase) cone.Matrix {
	if len(m.Blocks) == 0 {
		return m.Loose
	}
	size := m.Entries()
	starts, index, values := phase.Make[int](within, m.Loose.Cols+1), phase.Make[int](within, size), phase.Make[float64](within, size)
	for j := range m.Loose.Cols {
		from := starts[j]
		rows, loose := m.Loose.Column(j)
		end := from + copy(index[from:], rows)
		copy(values[from:], loose)
		for _, part := range m.Parts(j) {
			b := &m.Blocks[part.Block]
			within.Step(end - from + len(b.Rows))
			last := end - 1
			end += len(b.Rows)
			for k, at := len(b.Rows)-1, end-1; k >= 0; at-- {
				if last >= from && index[last] > int(b.Rows[k]) {
					index[at], values[at], last = index[last], values[last], last-1
				} else {
					index[at], values[at], k = int(b.Rows[k]), b.Entry(k, part.Col), k-1
				}
			}
		}
		starts[j+1] = end
	}
	return cone.Matrix{Rows: m.Loose.Rows, Cols: m.Loose.Cols, ColStart: starts, RowIndex: index, Values: values}
}
