package canon

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// leastBlockRows is the height from which a block takes much less memory than its entries.
const leastBlockRows = 8

// denseBlock is a block of the program while its rows are gathered.
type denseBlock struct {
	blocked.Block
	*lane
	products []int32 // the column of each row's product
}

// eachProduct yields the products in the rows, with their multiples.
func (b *Builder) eachProduct(yield func(*product, float64) bool) {
	for k := 0; b.products != nil && k < b.rows.count; k++ {
		for _, t := range b.rows.at(k).Terms {
			if p := b.productOf(t.Col); p != nil && t.Value != 0 && !yield(p, t.Value) {
				return
			}
		}
	}
}

// findBlocks chooses the lanes that become blocks, and marks their columns as used. It counts the entries of all other products.
func (b *Builder) findBlocks(counts []int32, isUsed []bool) (blocks []denseBlock) {
	for p, multiple := range b.eachProduct {
		if p.isFull(multiple) {
			p.fullRows++
		}
	}
	for p, multiple := range b.eachProduct {
		switch {
		case p.fullRows < leastBlockRows || !p.isFull(multiple):
			b.count(len(p.terms))
			p.countEntries(multiple, counts)
		case p.block == 0:
			blocks = append(grow(b, blocks, 1), denseBlock{lane: p.lane})
			p.block = int32(len(blocks))
			for _, t := range p.terms {
				isUsed[t.Col] = true
			}
		}
	}
	return blocks
}

// start gives the block its columns, and room for its rows. It takes the column scale of the one before if that is the same.
func (d *denseBlock) start(places []int32, before []float64, within *phase.Phase) {
	rows, cols := int(d.fullRows), len(d.terms)
	d.Rows, d.RowScale, d.products = phase.Room[int32](within, rows), phase.Room[float64](within, rows), phase.Room[int32](within, rows)
	if d.Cols, d.ColScale = phase.Make[int32](within, cols), before; !slices.EqualFunc(d.terms, before, func(t Term, v float64) bool { return t.Value == v }) {
		d.ColScale = phase.Make[float64](within, cols)
	}
	for k, t := range d.terms {
		d.Cols[k], d.ColScale[k] = places[t.Col], t.Value
	}
}

func (d *denseBlock) addRow(row int, t Term) {
	d.Rows, d.RowScale, d.products = append(d.Rows, int32(row)), append(d.RowScale, -t.Value), append(d.products, t.Col)
}

// finishBlocks gives the blocks their values. Those with the same rows of the same matrix share them.
func (b *Builder) finishBlocks(gathered []denseBlock, within *phase.Phase) []blocked.Block {
	blocks, byFirstRow := grow[blocked.Block](b, nil, len(gathered)), map[*float64]*denseBlock{}
	haveSameWeights := func(i, j int32) bool { return isSameSlice(b.productOf(i).weights, b.productOf(j).weights) }
	for k := range gathered {
		d := &gathered[k]
		first := &b.productOf(d.products[0]).weights[0]
		if earlier := byFirstRow[first]; earlier != nil && slices.EqualFunc(d.products, earlier.products, haveSameWeights) {
			d.Values = earlier.Values
		} else {
			d.Values, byFirstRow[first] = b.transposed(d.products, len(d.Cols), within), d
		}
		blocks = append(blocks, d.Block)
	}
	return blocks
}

// transposed returns the weights of some products as the rows of a column-major matrix.
func (b *Builder) transposed(products []int32, cols int, within *phase.Phase) []float64 {
	const rowsAtOnce = 8 // which fill a cache line
	rows := len(products)
	values := phase.Make[float64](within, rows*cols+blocked.Slack)
	var weights [rowsAtOnce][]float64
	for first := 0; first < rows; first += rowsAtOnce {
		group := weights[:min(rowsAtOnce, rows-first)]
		for i := range group {
			group[i] = b.productOf(products[first+i]).weights
		}
		within.Step(len(group) * cols)
		for k := range cols {
			column := values[k*rows+first:][:len(group)]
			for i, row := range group {
				column[i] = row[k]
			}
		}
	}
	return values
}
