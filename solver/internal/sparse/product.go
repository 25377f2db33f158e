package sparse

import (
	"slices"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
)

// A dense block is worth having from this many rows and columns.
const (
	LeastBlockRows = 8
	LeastBlockCols = 8
)

const (
	maxBlockCols = 128  // a block is read twice, so it should fit the L1 cache
	stripLines   = 8192 // rows or columns in one piece of work
)

// Block is a run of equally long columns that start with the same rows. In place
// in the matrix, those entries form a dense matrix with the length as its stride.
type Block struct {
	From, To int
	Rows     []int32
	Values   kernel.View

	gathered, sums []float64
}

// Product multiplies by a matrix and its transpose at once. Each result is summed
// in a fixed order, so the bits do not depend on the number of threads.
type Product struct {
	Blocks []Block
	// Rest is where each column's entries outside the blocks start.
	Rest []int32

	matrix *Matrix
	byRow  Matrix  // the transpose of the entries outside the blocks
	source []int32 // where each of them stands in matrix

	pool          *parallel.Pool
	loop          parallel.Loop[*Product]
	ax, atz, x, z []float64
}

// NewProduct finds the blocks of m, whose Values must have a capacity of
// kernel.Lanes beyond their length. Call Refresh before multiplying.
func NewProduct(m *Matrix, pool *parallel.Pool) *Product {
	p := &Product{matrix: m, pool: pool, Rest: slices.Clone(m.Start[:m.Cols()])}
	for from := 0; from < m.Cols(); {
		to, rows := m.blockAt(from)
		if to-from < LeastBlockCols {
			from++
			continue
		}
		padded := kernel.Pad(len(rows))
		p.Blocks = append(p.Blocks, Block{
			From: from, To: to, Rows: rows, gathered: make([]float64, padded), sums: make([]float64, padded),
			Values: kernel.View{Data: m.Values[m.Start[from]:cap(m.Values)], Stride: len(m.Pattern(from))},
		})
		for ; from < to; from++ {
			p.Rest[from] += int32(len(rows))
		}
	}
	p.transposeRest()
	return p
}

// blockAt returns the end of the block that starts at column from, and its rows.
func (m *Matrix) blockAt(from int) (to int, rows []int32) {
	rows = m.Pattern(from)
	length := len(rows)
	for to = from + 1; to < min(m.Cols(), from+maxBlockCols) && len(m.Pattern(to)) == length; to++ {
		next, common := m.Pattern(to), 0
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

func (p *Product) transposeRest() {
	m, next := p.matrix, make([]int32, p.matrix.Rows+2)
	for j, from := range p.Rest {
		for _, i := range m.Index[from:m.Start[j+1]] {
			next[i+2]++
		}
	}
	Accumulate(next)
	size := next[m.Rows+1]
	p.byRow = Matrix{Rows: m.Cols(), Start: next[:m.Rows+1], Index: make([]int32, size), Values: make([]float64, size)}
	p.source = make([]int32, size)
	for j, from := range p.Rest {
		for k := from; k < m.Start[j+1]; k++ {
			at := &next[m.Index[k]+1]
			p.byRow.Index[*at], p.source[*at] = int32(j), k
			*at++
		}
	}
}

// Refresh takes note of new values in the matrix.
func (p *Product) Refresh() {
	for k, at := range p.source {
		p.byRow.Values[k] = p.matrix.Values[at]
	}
}

func strips(lines int) int { return (lines + stripLines - 1) / stripLines }

// Multiply sets ax to A·x and atz to Aᵀ·z.
func (p *Product) Multiply(ax, atz, x, z []float64) {
	p.ax, p.atz, p.x, p.z = ax, atz, x, z
	p.loop.Run(p.pool, p, strips(len(ax))+strips(len(atz)), func(p *Product, strip, _ int) {
		if rowStrips := strips(len(p.ax)); strip < rowStrips {
			p.byRow.dotColumns(p.ax, p.byRow.Start, p.x, strip)
		} else {
			p.matrix.dotColumns(p.atz, p.Rest, p.z, strip-rowStrips)
		}
	})
	p.loop.Run(p.pool, p, (len(p.Blocks)+blocksAtOnce-1)/blocksAtOnce, func(p *Product, piece, _ int) {
		for k := piece * blocksAtOnce; k < min(len(p.Blocks), (piece+1)*blocksAtOnce); k++ {
			p.multiplyBlock(&p.Blocks[k])
		}
	})
	for k := range p.Blocks {
		for r, i := range p.Blocks[k].Rows {
			ax[i] += p.Blocks[k].sums[r]
		}
	}
}

const blocksAtOnce = 16

// dotColumns sets a strip of dst to the products of x with the columns, each taken from starts.
func (m *Matrix) dotColumns(dst []float64, starts []int32, x []float64, strip int) {
	from := strip * stripLines
	dst = dst[from:min(len(dst), from+stripLines)]
	starts, ends := starts[from:][:len(dst)], m.Start[from+1:][:len(dst)]
	index, values := m.Index, m.Values[:len(m.Index)]
	for j := range dst {
		sum := 0.0
		for k, end := int(starts[j]), int(ends[j]); k < end; k++ {
			sum += values[k] * x[index[k]]
		}
		dst[j] = sum
	}
}

func (p *Product) multiplyBlock(b *Block) {
	var buffer [maxBlockCols]float64
	for r, i := range b.Rows {
		b.gathered[r] = p.z[i]
	}
	columns := buffer[:b.To-b.From]
	kernel.MulTrans(columns, b.Values, b.gathered)
	kernel.AddScaled(p.atz[b.From:b.To], 1, columns)
	clear(b.sums)
	kernel.MulAdd(b.sums, b.Values, p.x[b.From:b.To])
}

// AddRowSums adds to each row the sum of x over the columns in which it has entries.
func (p *Product) AddRowSums(rows, x []float64) {
	for i := range rows {
		rows[i] += sumAt(x, p.byRow.Pattern(i))
	}
	for k := range p.Blocks {
		b, sum := &p.Blocks[k], 0.0
		for _, v := range x[b.From:b.To] {
			sum += v
		}
		for _, i := range b.Rows {
			rows[i] += sum
		}
	}
}

// AddColumnSums adds to each column the sum of z over the rows in which it has entries.
func (p *Product) AddColumnSums(columns, z []float64) {
	for j, from := range p.Rest {
		columns[j] += sumAt(z, p.matrix.Index[from:p.matrix.Start[j+1]])
	}
	for k := range p.Blocks {
		b := &p.Blocks[k]
		sum := sumAt(z, b.Rows)
		for j := b.From; j < b.To; j++ {
			columns[j] += sum
		}
	}
}

func sumAt(x []float64, index []int32) float64 {
	sum := 0.0
	for _, i := range index {
		sum += x[i]
	}
	return sum
}
