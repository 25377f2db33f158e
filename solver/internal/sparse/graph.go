package sparse

import (
	"iter"

	"github.com/cvxgo/cvxgo/internal/order"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// Graph is the off-diagonal pattern of a symmetric matrix.
type Graph = order.Graph

// Patch places a matrix inside a larger symmetric one, with its first entry at (Row, Col).
type Patch struct {
	Matrix   *Matrix
	Row, Col int32
	// Blocks are dense parts of the matrix, in order. The other entries are loose.
	Blocks []Block
}

// LooseStarts yields each column, and the index at which its loose entries start.
func (p Patch) LooseStarts() iter.Seq2[int, int32] {
	return func(yield func(int, int32) bool) {
		blocks := p.Blocks
		for j, from := range p.Matrix.Start[:p.Matrix.Cols()] {
			if len(blocks) > 0 && j >= blocks[0].From {
				if from += int32(len(blocks[0].Rows)); j+1 == blocks[0].To {
					blocks = blocks[1:]
				}
			}
			if !yield(j, from) {
				return
			}
		}
	}
}

// LooseEntries returns their number.
func (p Patch) LooseEntries() int {
	count := len(p.Matrix.Index)
	for k := range p.Blocks {
		count -= len(p.Blocks[k].Rows) * p.Blocks[k].Cols()
	}
	return count
}

// NewGraph returns the graph of the symmetric matrix that has the loose entries of the patches and
// their mirror images. Where these overlap off the diagonal, an edge is repeated.
func NewGraph(nodes int, within *phase.Phase, patches ...Patch) *Graph {
	// Counting at index+2 leaves next[i+1] as node i's cursor, and then as its end.
	next := make([]int32, nodes+2)
	for _, p := range patches {
		for j, from := range p.LooseStarts() {
			col, count := p.Col+int32(j), int32(0)
			for _, i := range p.Matrix.Index[from:p.Matrix.Start[j+1]] {
				if row := p.Row + i; row != col {
					next[row+2]++
					count++
				}
			}
			next[col+2] += count
		}
	}
	Accumulate(next)
	within.Allocate(int(next[nodes+1]), 4)
	adjacent := make([]int32, next[nodes+1])
	for _, p := range patches {
		for j, from := range p.LooseStarts() {
			col := p.Col + int32(j)
			at := next[col+1]
			for _, i := range p.Matrix.Index[from:p.Matrix.Start[j+1]] {
				if row := p.Row + i; row != col {
					adjacent[next[row+1]], adjacent[at] = col, row
					next[row+1]++
					at++
				}
			}
			next[col+1] = at
		}
	}
	return &Graph{Start: next[:nodes+1], Adjacent: adjacent}
}
