package sparse

import (
	"github.com/cvxgo/cvxgo/internal/order"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// Graph is the off-diagonal pattern of a symmetric matrix.
type Graph = order.Graph

// Patch places a matrix inside a larger symmetric one, with its first entry in column 0 of a row.
type Patch struct {
	Matrix *Matrix
	Row    int32
}

// NewGraph returns the graph of the symmetric matrix that has the patches and
// their mirror images. Where these overlap off the diagonal, an edge is repeated.
func NewGraph(nodes int, within *phase.Phase, patches ...Patch) *Graph {
	// Counting at index+2 leaves next[i+1] as node i's cursor, and then as its end.
	next := phase.Make[int32](within, nodes+2)
	for _, p := range patches {
		p.count(next[2:])
	}
	Accumulate(next)
	adjacent := phase.Make[int32](within, int(next[nodes+1]))
	for _, p := range patches {
		p.list(adjacent, next[1:])
	}
	return &Graph{Start: next[:nodes+1], Adjacent: adjacent}
}

func (p Patch) count(degrees []int32) {
	index, from := p.Matrix.Index, int32(0)
	if len(index) == 0 {
		return
	}
	for col, to := range p.Matrix.Start[1:] {
		count := int32(0)
		for ; from < to; from++ {
			if row := p.Row + index[from]; int(row) != col {
				degrees[row]++
				count++
			}
		}
		degrees[col] += count
	}
}

func (p Patch) list(adjacent, next []int32) {
	index, from := p.Matrix.Index, int32(0)
	if len(index) == 0 {
		return
	}
	for col, to := range p.Matrix.Start[1:] {
		at := next[col]
		for ; from < to; from++ {
			if row := p.Row + index[from]; int(row) != col {
				adjacent[next[row]], adjacent[at] = int32(col), row
				next[row]++
				at++
			}
		}
		next[col] = at
	}
}
