package sparse

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// A dense block is worth having from this many rows and columns.
const (
	LeastBlockRows = 8
	LeastBlockCols = 8
)

// Block is a run of equally long columns that start with the same rows. In place
// in the matrix, those entries form a dense matrix with the length as its stride.
type Block struct {
	From, To int
	Rows     []int32
	Own      kernel.View
	// The block is also diag(RowScale)·Shared·diag(ColumnScale). Blocks that differ only by
	// scaling have the same Shared, which can then stay in the cache.
	Shared                kernel.View
	RowScale, ColumnScale []float64
}

// Cols returns the number of columns.
func (b *Block) Cols() int { return b.To - b.From }

// findBlocks returns the blocks of m, whose Values must have a capacity of kernel.Lanes beyond their length.
func findBlocks(m *Matrix) (blocks []Block) {
	for from := 0; from < m.Cols(); {
		to, rows := m.blockAt(from)
		if to-from < LeastBlockCols {
			from++
			continue
		}
		blocks = append(blocks, Block{
			From: from, To: to, Rows: rows, RowScale: make([]float64, len(rows)), ColumnScale: make([]float64, to-from),
			Own: kernel.View{Data: m.Values[m.Start[from]:cap(m.Values)], Stride: len(m.Pattern(from))},
		})
		from = to
	}
	return blocks
}

// blockAt returns the end of the block that starts at column from, and its rows.
func (m *Matrix) blockAt(from int) (to int, rows []int32) {
	rows = m.Pattern(from)
	length := len(rows)
	for to = from + 1; to < m.Cols() && len(m.Pattern(to)) == length; to++ {
		next, common := m.Pattern(to)[:len(rows)], 0
		for common < len(rows) && next[common] == rows[common] {
			common++
		}
		if common < LeastBlockRows || common < len(rows) && to > from+1 {
			break
		}
		rows = rows[:common]
	}
	return to, rows
}

// share finds, for the present values, which blocks are scalings of earlier ones.
func share(blocks []Block) {
	const candidates = 8
	var distinct []*Block // the latest
	for k := range blocks {
		b := &blocks[k]
		if slices.ContainsFunc(distinct, b.takeFrom) {
			continue
		}
		b.Shared = b.Own
		fill(b.RowScale, 1)
		fill(b.ColumnScale, 1)
		distinct = append(distinct[max(0, len(distinct)+1-candidates):], b)
	}
}

// takeFrom reports whether b is a scaling of other, and makes it share the values if so.
func (b *Block) takeFrom(other *Block) bool {
	rows := len(b.Rows)
	if rows != len(other.Rows) || b.Cols() != other.Cols() {
		return false
	}
	for i := range rows {
		b.RowScale[i] = b.Own.Data[i] / other.Own.Data[i]
	}
	for j := range b.ColumnScale {
		own, others := b.Own.From(0, j).Data[:rows], other.Own.From(0, j).Data[:rows]
		b.ColumnScale[j] = own[0] / (b.RowScale[0] * others[0])
		for i, r := range b.RowScale[:rows] {
			if !IsSameScaled(own[i], r*others[i]*b.ColumnScale[j]) {
				return false
			}
		}
	}
	b.Shared = other.Own
	return true
}

// IsSameScaled reports whether two entries differ by no more than the rounding that scaling them leaves.
func IsSameScaled(a, b float64) bool {
	const rounding = 2e-15
	return math.Abs(a-b) <= rounding*math.Abs(a)
}
