package sparse

import "github.com/cvxgo/cvxgo/internal/order"

// Graph is the off-diagonal pattern of a symmetric matrix.
type Graph = order.Graph

// Patch places a matrix inside a larger symmetric one, with its first entry at (Row, Col).
type Patch struct {
	Matrix   *Matrix
	Row, Col int32
}

// NewGraph returns the graph of the symmetric matrix that has the patches and their
// mirror images, which overlap on the diagonal at most.
func NewGraph(nodes int, patches ...Patch) *Graph {
	// Counting at index+2 leaves next[i+1] as node i's cursor, and then as its end.
	next := make([]int32, nodes+2)
	for _, p := range patches {
		for j := range p.Matrix.Cols() {
			col, count := p.Col+int32(j), int32(0)
			for _, i := range p.Matrix.Pattern(j) {
				if row := p.Row + i; row != col {
					next[row+2]++
					count++
				}
			}
			next[col+2] += count
		}
	}
	Accumulate(next)
	adjacent := make([]int32, next[nodes+1])
	for _, p := range patches {
		for j := range p.Matrix.Cols() {
			col := p.Col + int32(j)
			at := next[col+1]
			for _, i := range p.Matrix.Pattern(j) {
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
