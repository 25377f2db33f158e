package sparse

// Graph is the off-diagonal pattern of a symmetric matrix. Every edge is listed
// once at each of its ends. A node may stand for several of the matrix's indexes,
// which are then taken to be joined to each other and to the same neighbours.
type Graph struct {
	Start    []int32
	Adjacent []int32
	members  Matrix // a column for each node
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return len(g.Start) - 1 }

// Indexes returns the size of the matrix.
func (g *Graph) Indexes() int { return g.members.Rows }

// Neighbours returns the nodes joined to node i, in no particular order.
func (g *Graph) Neighbours(i int32) []int32 { return g.Adjacent[g.Start[i]:g.Start[i+1]] }

// Members returns the indexes that node i stands for.
func (g *Graph) Members(i int32) []int32 { return g.members.Pattern(int(i)) }

// Weight returns how many they are.
func (g *Graph) Weight(i int32) int32 { return g.members.Start[i+1] - g.members.Start[i] }

// Patch places a matrix inside a larger symmetric one, with its first entry at (Row, Col).
type Patch struct {
	Matrix   *Matrix
	Row, Col int32
}

// NewGraph returns the graph of the symmetric matrix that has the patches and their
// mirror images, which overlap on the diagonal at most. Each of the disjoint bundles
// of indexes becomes one node.
func NewGraph(size int, patches []Patch, bundles [][]int32) *Graph {
	g := new(Graph)
	nodeOf := g.numberNodes(size, bundles)

	// Counting at index+2 leaves next[i+1] as node i's cursor, and then as its end.
	nodes := g.members.Cols()
	next := make([]int32, nodes+2)
	for _, p := range patches {
		for j := range p.Matrix.Cols() {
			col, count := nodeOf[p.Col+int32(j)], int32(0)
			for _, i := range p.Matrix.Pattern(j) {
				if row := nodeOf[p.Row+i]; row != col {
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
			col := nodeOf[p.Col+int32(j)]
			at := next[col+1]
			for _, i := range p.Matrix.Pattern(j) {
				if row := nodeOf[p.Row+i]; row != col {
					adjacent[next[row+1]], adjacent[at] = col, row
					next[row+1]++
					at++
				}
			}
			next[col+1] = at
		}
	}
	if g.Start, g.Adjacent = next[:nodes+1], adjacent; len(bundles) > 0 {
		g.dropRepeats()
	}
	return g
}

// numberNodes fills in the members, and returns the node of every index.
func (g *Graph) numberNodes(size int, bundles [][]int32) []int32 {
	nodeOf := make([]int32, size)
	for k, bundle := range bundles {
		for _, i := range bundle {
			nodeOf[i] = int32(-1 - k)
		}
	}
	m := Matrix{Rows: size, Start: make([]int32, 1, size+1), Index: make([]int32, 0, size)}
	for i, mark := range nodeOf {
		switch node := int32(m.Cols()); {
		case mark == 0:
			nodeOf[i], m.Index = node, append(m.Index, int32(i))
		case mark < 0:
			bundle := bundles[-1-mark]
			for _, member := range bundle {
				nodeOf[member] = node
			}
			m.Index = append(m.Index, bundle...)
		default:
			continue
		}
		m.Start = append(m.Start, int32(len(m.Index)))
	}
	g.members = m
	return nodeOf
}

func (g *Graph) dropRepeats() {
	seenBy := Filled[int32](g.Nodes(), -1)
	kept, from := int32(0), int32(0)
	for i := range int32(g.Nodes()) {
		for _, j := range g.Adjacent[from:g.Start[i+1]] {
			if seenBy[j] != i {
				seenBy[j], g.Adjacent[kept] = i, j
				kept++
			}
		}
		from, g.Start[i+1] = g.Start[i+1], kept
	}
	g.Adjacent = g.Adjacent[:kept]
}
