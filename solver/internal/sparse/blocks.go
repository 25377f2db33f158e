package sparse

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// A dense block is worth having from this many rows and columns.
const (
	LeastBlockRows = 8
	LeastBlockCols = 8
)

// Block is the dense matrix diag(RowScale)·Values·diag(ColumnScale), in some rows of a run of columns.
// Values never changes. Blocks that differ only by scaling share it, and it can then stay in the cache.
// It has [kernel.Lanes] finite numbers beyond the end of its last column.
type Block struct {
	From, To              int
	Rows                  []int32
	Values                kernel.View
	RowScale, ColumnScale []float64
}

// Cols returns the number of columns.
func (b *Block) Cols() int { return b.To - b.From }

// Column returns the k-th column of Values.
func (b *Block) Column(k int) []float64 { return b.Values.Data[k*b.Values.Stride:][:len(b.Rows)] }

// Entry returns the entry in the block's own row i and column k.
func (b *Block) Entry(i, k int) float64 {
	return b.RowScale[i] * b.Values.Data[i+k*b.Values.Stride] * b.ColumnScale[k]
}

// Shares reports whether two blocks have the same Values.
func (b *Block) Shares(other *Block) bool { return &b.Values.Data[0] == &other.Values.Data[0] }

// TakeFrom reports whether b, whose factors are 1, is a scaling of the Values of another block. If so it shares them.
func (b *Block) TakeFrom(other *Block) bool {
	if len(b.Rows) != len(other.Rows) || b.Cols() != other.Cols() {
		return false
	}
	first := other.Column(0)
	for i, v := range b.Column(0) {
		b.RowScale[i] = v / first[i]
	}
	for k := range b.ColumnScale {
		own, others, rowScale := b.Column(k), other.Column(k)[:len(b.Rows)], b.RowScale[:len(b.Rows)]
		c := own[0] / (rowScale[0] * others[0])
		for i, v := range own {
			if !IsSameScaled(v, rowScale[i]*others[i]*c) {
				Fill(b.RowScale, 1)
				Fill(b.ColumnScale[:k], 1)
				return false
			}
		}
		b.ColumnScale[k] = c
	}
	b.Values = other.Values
	return true
}

// IsSameScaled reports whether two entries differ by no more than the rounding that scaling them leaves.
func IsSameScaled(a, b float64) bool {
	const rounding = 2e-15
	return math.Abs(a-b) <= rounding*math.Abs(a)
}

// widestFactor keeps the squares of Values, and their products with a cone's scaling, within the range of float64.
const widestFactor = 0x1p100

// scale multiplies the factors. If one grows too wide, the block gets Values of its own.
func (b *Block) scale(row, column []float64) {
	isWide := false
	for k, i := range b.Rows {
		b.RowScale[k] *= row[i]
		isWide = isWide || !isModerate(b.RowScale[k])
	}
	for k, c := range column[b.From:b.To] {
		b.ColumnScale[k] *= c
		isWide = isWide || !isModerate(b.ColumnScale[k])
	}
	if !isWide {
		return
	}
	own := make([]float64, 0, len(b.Rows)*b.Cols()+kernel.Lanes)
	for k := range b.Cols() {
		for i := range b.Rows {
			own = append(own, b.Entry(i, k))
		}
	}
	b.Values = kernel.View{Data: own[:cap(own)], Stride: len(b.Rows)}
	Fill(b.RowScale, 1)
	Fill(b.ColumnScale, 1)
}

func isModerate(factor float64) bool {
	return math.Abs(factor) < widestFactor && math.Abs(factor) > 1/widestFactor
}
