package condense

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// keptBlocks are the parts of the dense blocks that no family takes, and that go to the sparse factorization.
type keptBlocks struct {
	parts   []keptBlock
	pattern sparse.Patch
	places  []int32
}

// keptBlock is some of a block's own rows and columns.
type keptBlock struct {
	*sparse.Block
	rows, cols []int32
}

// keptAs returns the number of a node among those that remain, or none.
func (t *Plan) keptAs(node int32) int32 {
	switch {
	case t.families == nil:
		return node
	case t.seatOf[node] == none:
		return t.copyOf[node]
	}
	return none
}

func (t *Plan) divideBlocks(m Matrix, within *phase.Phase) {
	size := 0
	for k := range m.Blocks {
		b := keptBlock{Block: &m.Blocks[k]}
		b.rows = t.divideRows(b.Block, m.A.Row)
		for j := b.From; b.rows != nil && j < b.To; j++ {
			if t.keptAs(int32(j)) != none {
				b.cols = append(b.cols, int32(j-b.From))
			}
		}
		if b.cols != nil {
			t.blocks.parts, size = append(t.blocks.parts, b), size+len(b.rows)*len(b.cols)
		}
	}
	within.Foresee("the factorization", 2*int64(size), 4) // the graph
	pattern := &sparse.Matrix{Rows: len(t.pivots), Start: []int32{0}, Index: phase.Room[int32](within, size)}
	for _, b := range t.blocks.parts {
		for _, k := range b.cols {
			for col := t.keptAs(int32(b.From) + k); pattern.Cols() < int(col); {
				pattern.Start = append(pattern.Start, int32(len(pattern.Index)))
			}
			for _, i := range b.rows {
				pattern.Index = append(pattern.Index, t.keptAs(m.A.Row+b.Rows[i]))
			}
			pattern.Start = append(pattern.Start, int32(len(pattern.Index)))
			within.Step(len(b.rows))
		}
	}
	t.blocks.pattern.Matrix = pattern
}

// divideRows returns the rows of a block that remain, and tells the families where theirs are.
func (t *Plan) divideRows(b *sparse.Block, firstRow int32) (kept []int32) {
	last, offset := int32(none), 0
	for row, i := range b.Rows {
		if t.keptAs(firstRow+i) != none {
			kept = append(kept, int32(row))
			continue
		}
		index := t.seatOf[firstRow+i]
		s := t.seats[index]
		if index != last {
			last, offset = index, slices.Index(s.dense, s.role)*len(s.blocks)+slices.Index(s.blocks, b)
		}
		s.rowIn[int(t.copyOf[firstRow+i])*len(s.dense)*len(s.blocks)+offset] = int32(row)
	}
	return kept
}

func (k *keptBlocks) load(values []float64) {
	places := k.places
	for _, b := range k.parts {
		for _, col := range b.cols {
			column, scale := b.Column(int(col)), b.ColumnScale[col]
			for n, i := range b.rows {
				values[places[n]] = b.RowScale[i] * column[i] * scale
			}
			places = places[len(b.rows):]
		}
	}
}
