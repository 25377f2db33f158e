package order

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
