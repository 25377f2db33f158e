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

// RemoveRepeats leaves one of each edge that is listed several times.
func (g *Graph) RemoveRepeats() {
	seenFrom, kept, from := make([]int32, g.Nodes()), g.Adjacent[:0], int32(0)
	for i := range int32(g.Nodes()) {
		for _, j := range g.Adjacent[from:g.Start[i+1]] {
			if seenFrom[j] != i+1 {
				seenFrom[j], kept = i+1, append(kept, j)
			}
		}
		from, g.Start[i+1] = g.Start[i+1], int32(len(kept))
	}
	g.Adjacent = kept
}
