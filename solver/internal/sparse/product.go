package sparse

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
)

// A dense block is worth having from this many rows and columns.
const (
	LeastBlockRows = 8
	LeastBlockCols = 8
)

const (
	maxBlockCols = 128 // a block is read twice, so it should fit the L1 cache
)

// block is a run of equally long columns that start with the same rows. In place
// in the matrix, those entries form a dense matrix with the length as its stride.
type block struct {
	from, to int
	rows     []int32
	values   kernel.View

	gathered, sums []float64
}

// Product multiplies by a matrix and its transpose at once. Each result is summed
// in a fixed order, so the bits do not depend on the number of threads.
type Product struct {
	blocks []block

	matrix *Matrix
	// The entries outside the blocks, sorted by row and by column.
	byRow, byColumn lines

	pool          *parallel.Pool
	loop          parallel.Loop[*Product]
	ax, atz, x, z []float64
}

// NewProduct finds the blocks of m, whose Values must have a capacity of
// kernel.Lanes beyond their length. Call Refresh before multiplying.
func NewProduct(m *Matrix, pool *parallel.Pool, within *phase.Phase) *Product {
	p := &Product{matrix: m, pool: pool}
	rest, loose := slices.Clone(m.Start[:m.Cols()]), len(m.Index)
	for from := 0; from < m.Cols(); {
		to, rows := m.blockAt(from)
		if to-from < LeastBlockCols {
			from++
			continue
		}
		padded := kernel.Pad(len(rows))
		within.Allocate(2*padded, 8)
		loose -= (to - from) * len(rows)
		p.blocks = append(p.blocks, block{
			from: from, to: to, rows: rows, gathered: make([]float64, padded), sums: make([]float64, padded),
			values: kernel.View{Data: m.Values[m.Start[from]:cap(m.Values)], Stride: len(m.Pattern(from))},
		})
		for ; from < to; from++ {
			rest[from] += int32(len(rows))
		}
	}
	const bytesPerEntry = 40
	within.Allocate(loose, bytesPerEntry)
	p.byRow, p.byColumn = newLines(m, rest)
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

// Refresh takes note of new values in the matrix.
func (p *Product) Refresh() {
	p.byRow.refresh(p.matrix.Values)
	p.byColumn.refresh(p.matrix.Values)
}

// Multiply sets ax to A·x and atz to Aᵀ·z.
func (p *Product) Multiply(ax, atz, x, z []float64) {
	p.ax, p.atz, p.x, p.z = ax, atz, x, z
	p.loop.Run(p.pool, p, strips(len(ax))+strips(len(atz)), func(p *Product, strip, _ int) {
		if rowStrips := strips(len(p.ax)); strip < rowStrips {
			p.byRow.multiply(p.ax, p.x, strip)
		} else {
			p.byColumn.multiply(p.atz, p.z, strip-rowStrips)
		}
	})
	p.loop.Run(p.pool, p, (len(p.blocks)+blocksAtOnce-1)/blocksAtOnce, func(p *Product, piece, _ int) {
		for k := piece * blocksAtOnce; k < min(len(p.blocks), (piece+1)*blocksAtOnce); k++ {
			p.multiplyBlock(&p.blocks[k])
		}
	})
	for k := range p.blocks {
		for r, i := range p.blocks[k].rows {
			ax[i] += p.blocks[k].sums[r]
		}
	}
}

const blocksAtOnce = 16

func (p *Product) multiplyBlock(b *block) {
	var buffer [maxBlockCols]float64
	for r, i := range b.rows {
		b.gathered[r] = p.z[i]
	}
	columns := buffer[:b.to-b.from]
	kernel.MulTrans(columns, b.values, b.gathered)
	kernel.AddScaled(p.atz[b.from:b.to], 1, columns)
	clear(b.sums)
	kernel.MulAdd(b.sums, b.values, p.x[b.from:b.to])
}

// AddRowSums adds to each row the sum of x over the columns in which it has entries.
func (p *Product) AddRowSums(rows, x []float64) {
	p.byRow.addSums(rows, x)
	for k := range p.blocks {
		b, sum := &p.blocks[k], 0.0
		for _, v := range x[b.from:b.to] {
			sum += v
		}
		for _, i := range b.rows {
			rows[i] += sum
		}
	}
}

// AddColumnSums adds to each column the sum of z over the rows in which it has entries.
func (p *Product) AddColumnSums(columns, z []float64) {
	p.byColumn.addSums(columns, z)
	for k := range p.blocks {
		b := &p.blocks[k]
		sum := sumAt(z, b.rows)
		for j := b.from; j < b.to; j++ {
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
