package sparse

import (
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
)

// A block is read twice, so it is cut into tiles that stay in the cache.
const (
	maxTileCols    = 256
	maxTileEntries = 32768
	tilesAtOnce    = 4
)

// tile is the part of a block from some row and column on, with its share of the two products. One that
// has whole columns adds its share of Aᵀz itself, and keeps no columnSums.
type tile struct {
	block                *Block
	row, col, rows, cols int
	rowSums, columnSums  []float64
}

// Product multiplies by a matrix and its transpose at once. Each result is summed
// in a fixed order, so the bits do not depend on the number of threads.
type Product struct {
	blocks []Block
	tiles  []tile
	loose  looseProduct

	pool          *parallel.Pool
	loop          parallel.Loop[*Product]
	scratch       [][]float64
	ax, atz, x, z []float64
}

// NewProduct serves whatever values m will hold.
func NewProduct(m *Blocked, pool *parallel.Pool, within *phase.Phase) *Product {
	p := &Product{blocks: m.Blocks, loose: newLooseProduct(&m.Loose, within), pool: pool}
	for k := range p.blocks {
		p.addTiles(&p.blocks[k], within)
	}
	return p
}

func (p *Product) addTiles(b *Block, within *phase.Phase) {
	for col := 0; col < b.Cols(); col += maxTileCols {
		cols := min(maxTileCols, b.Cols()-col)
		height := kernel.Pad(maxTileEntries / max(cols, LeastBlockCols))
		for row := 0; row < len(b.Rows); row += height {
			rows := min(height, len(b.Rows)-row)
			t := tile{block: b, row: row, col: col, rows: rows, cols: cols, rowSums: phase.Make[float64](within, kernel.Pad(rows))}
			if rows < len(b.Rows) {
				t.columnSums = phase.Make[float64](within, cols)
			}
			p.tiles = append(p.tiles, t)
		}
	}
}

// Multiply sets ax to A·x and atz to Aᵀ·z.
func (p *Product) Multiply(ax, atz, x, z []float64) {
	p.ax, p.atz, p.x, p.z = ax, atz, x, z
	p.multiplyLoose()
	for len(p.tiles) > 0 && len(p.scratch) < p.pool.Workers() {
		p.scratch = append(p.scratch, make([]float64, maxTileCols+min(kernel.Pad(len(ax)), maxTileEntries/LeastBlockCols)))
	}
	p.loop.Run(p.pool, p, (len(p.tiles)+tilesAtOnce-1)/tilesAtOnce, func(p *Product, piece, worker int) {
		for k := piece * tilesAtOnce; k < min(len(p.tiles), (piece+1)*tilesAtOnce); k++ {
			p.multiplyTile(&p.tiles[k], p.scratch[worker])
		}
	})
	for k := range p.tiles {
		t := &p.tiles[k]
		kernel.ScatterAdd(ax, t.rowSums, t.block.Rows[t.row:][:t.rows])
		kernel.AddScaled(atz[t.block.From+t.col:][:len(t.columnSums)], 1, t.columnSums)
	}
}

func (p *Product) multiplyLoose() {
	// Strips read the entries twice, and those of the rows out of order.
	const leastWorkers = 3
	if p.pool.Workers() < leastWorkers {
		p.loose.multiply(p.ax, p.atz, p.x, p.z)
		return
	}
	if p.loose.byStrip == nil {
		p.loose.sortByStrip()
	}
	p.loop.Run(p.pool, p, strips(len(p.ax))+strips(len(p.atz)), func(p *Product, strip, _ int) {
		if rowStrips := strips(len(p.ax)); strip < rowStrips {
			p.loose.multiplyRows(p.ax, p.x, strip)
		} else {
			p.loose.multiplyColumns(p.atz, p.z, strip-rowStrips)
		}
	})
}

func (p *Product) multiplyTile(t *tile, scratch []float64) {
	b := t.block
	values, rowScale, columnScale := b.Values.From(t.row, t.col), b.RowScale[t.row:], b.ColumnScale[t.col:]
	x, z := scratch[:t.cols], scratch[maxTileCols:][:len(t.rowSums)]
	kernel.Gather(z, p.z, b.Rows[t.row:][:t.rows])
	kernel.Times(z[:t.rows], z, rowScale)
	clear(z[t.rows:])
	if kernel.MulTrans(x, values, z); t.columnSums != nil {
		kernel.Times(t.columnSums, x, columnScale)
	} else {
		kernel.Times(x, x, columnScale)
		kernel.AddScaled(p.atz[b.From+t.col:][:t.cols], 1, x)
	}

	kernel.Times(x, p.x[b.From+t.col:], columnScale)
	clear(t.rowSums)
	kernel.MulAdd(t.rowSums, values, x)
	kernel.Times(t.rowSums[:t.rows], t.rowSums, rowScale)
}

// AddRowSums adds to each row the sum of x over the columns in which it has entries.
func (p *Product) AddRowSums(rows, x []float64) {
	addSums(rows, x, p.loose.Index, p.loose.column)
	for k := range p.blocks {
		b, sum := &p.blocks[k], 0.0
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
	addSums(columns, z, p.loose.column, p.loose.Index)
	for k := range p.blocks {
		b := &p.blocks[k]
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
