package presolve

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// A given block must leave the kernels room to read past its end.
const _ = uint(blocked.Slack - kernel.Lanes)

// copier divides the given A between the blocks and the loose entries of the reduced one.
type copier struct {
	*Reduction
	loose *sparse.Matrix
	at    int32
	// differs is not 0 once an index has changed.
	differs int32
	// place has, by given row, its row in the block at hand, or none.
	place []int32
	// distinct are the latest blocks with values of their own, and used counts the buffers that hold such values.
	distinct []*sparse.Block
	used     int
}

// copyConstraints sets A, given the blocks from findBlocks, and reports whether its pattern is unchanged.
// If so, the blocks stay where they are in memory.
func (r *Reduction) copyConstraints(blocks []sparse.Block) bool {
	size, n, a := 0, len(r.ColumnOrigin), &r.A
	for _, i := range r.RowOrigin {
		size += int(r.rows[i].count)
	}
	for k := range blocks {
		size -= len(blocks[k].Rows) * blocks[k].Cols()
	}
	same := a.Loose.Rows == len(r.B) && a.Cols() == n && len(a.Loose.Index) == size && slices.EqualFunc(blocks, a.Blocks, r.isSameBlock)
	if !same {
		r.phase.Foresee("the solver", int64(size), 12)
		r.buffers, *a = nil, sparse.Blocked{Blocks: r.allocateBlocks(blocks), Loose: sparse.Matrix{
			Rows: len(r.B), Start: phase.Make[int32](r.phase, n+1), Index: phase.Make[int32](r.phase, size), Values: phase.Make[float64](r.phase, size),
		}}
	}
	c, j := copier{Reduction: r, loose: &a.Loose}, 0
	if blocks != nil {
		c.place = phase.Filled[int32](r.phase, len(r.rows), none)
	}
	for k := range blocks {
		c.copyLoose(j, blocks[k].From)
		c.copyBlock(&a.Blocks[k], blocks[k].Rows)
		j = blocks[k].To
	}
	c.copyLoose(j, n)
	return same && c.differs == 0
}

func (r *Reduction) isSameBlock(found, old sparse.Block) bool {
	return found.From == old.From && found.To == old.To &&
		slices.EqualFunc(found.Rows, old.Rows, func(given, i int32) bool { return r.rowIndex[given] == i })
}

func (r *Reduction) allocateBlocks(found []sparse.Block) []sparse.Block {
	blocks := slices.Clone(found)
	for k := range blocks {
		b := &blocks[k]
		b.Rows, b.RowScale, b.ColumnScale = phase.Make[int32](r.phase, len(b.Rows)), phase.Make[float64](r.phase, len(b.Rows)), phase.Make[float64](r.phase, b.Cols())
		for i, given := range found[k].Rows {
			b.Rows[i] = r.rowIndex[given]
		}
	}
	return blocks
}

func (c *copier) add(given int, value float64) {
	if i := c.rowIndex[given]; i != none && value != 0 {
		c.differs |= c.loose.Index[c.at] ^ i
		c.loose.Index[c.at], c.loose.Values[c.at] = i, value
		c.at++
	}
}

func (c *copier) endColumn(j int) {
	c.differs |= c.loose.Start[j+1] ^ c.at
	c.loose.Start[j+1] = c.at
}

// copyLoose copies some columns that are in no block.
func (c *copier) copyLoose(from, to int) {
	for j := from; j < to; j++ {
		for i, value := range c.original.A.Column(int(c.ColumnOrigin[j])) {
			c.add(i, value)
		}
		c.phase.Step(int(c.at - c.loose.Start[j]))
		c.endColumn(j)
	}
}

// copyBlock sets the values and factors of a block with these given rows, and copies the rest of its columns.
func (c *copier) copyBlock(b *sparse.Block, rows []int32) {
	for k, i := range rows {
		c.place[i] = int32(k)
	}
	given := c.givenBlock(b, rows)
	if given != none {
		whole := &c.original.A.Blocks[given]
		b.Values = kernel.View{Data: whole.Values, Stride: len(rows)}
		copy(b.RowScale, whole.RowScale)
		copy(b.ColumnScale, whole.ColScale)
	} else {
		b.Values = c.nextBuffer(kernel.Pad(len(rows)), b.Cols())
		sparse.Fill(b.RowScale, 1)
		sparse.Fill(b.ColumnScale, 1)
	}
	for j := b.From; j < b.To; j++ {
		c.phase.Step(len(rows))
		c.divideColumn(b.Column(j-b.From), int(c.ColumnOrigin[j]), given)
		c.endColumn(j)
	}
	for _, i := range rows {
		c.place[i] = none
	}
	const candidates = 32
	if given == none && !slices.ContainsFunc(c.distinct, b.TakeFrom) {
		c.distinct, c.used = append(c.distinct[max(0, len(c.distinct)+1-candidates):], b), c.used+1
	}
}

// givenBlock returns the given block that is just b, and so needs no copy, or none.
func (c *copier) givenBlock(b *sparse.Block, rows []int32) int32 {
	a := &c.original.A
	for _, part := range a.Parts(int(c.ColumnOrigin[b.From])) {
		if given := &a.Blocks[part.Block]; slices.Equal(given.Rows, rows) && slices.Equal(given.Cols, c.ColumnOrigin[b.From:b.To]) {
			return part.Block
		}
	}
	return none
}

// nextBuffer returns zeros. It is the same memory as the last time, unless a block has kept that.
func (c *copier) nextBuffer(stride, cols int) kernel.View {
	if c.used == len(c.buffers) {
		c.buffers = append(c.buffers, nil)
	}
	c.buffers[c.used] = phase.Resized(c.phase, c.buffers[c.used], stride*cols+kernel.Lanes)
	return kernel.View{Data: c.buffers[c.used], Stride: stride}
}

// divideColumn writes to dense the entries of a given column that the block at hand holds, but for those of one given block.
func (c *copier) divideColumn(dense []float64, origin int, skipped int32) {
	a, place := &c.original.A, c.place
	for _, part := range a.Parts(origin) {
		if part.Block == skipped {
			continue
		}
		b := &a.Blocks[part.Block]
		values, rowScale, colScale := b.Column(part.Col), b.RowScale[:len(b.Rows)], b.ColScale[part.Col]
		for k, i := range b.Rows {
			if value := rowScale[k] * (values[k] * colScale); place[i] != none {
				dense[place[i]] = value
			} else {
				c.add(int(i), value)
			}
		}
	}
	rows, values := a.Loose.Column(origin)
	for k, value := range values[:len(rows)] {
		if at := place[rows[k]]; at != none {
			dense[at] = value
		} else {
			c.add(rows[k], value)
		}
	}
}
