package sparse

// Graph is the off-diagonal pattern of a symmetric matrix. Every edge is listed
// once at each of its ends.
type Graph struct {
	Start    []int32
	Adjacent []int32
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return len(g.Start) - 1 }

// Neighbours returns the nodes joined to node i, in no particular order.
func (g *Graph) Neighbours(i int32) []int32 { return g.Adjacent[g.Start[i]:g.Start[i+1]] }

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
