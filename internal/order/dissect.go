package order

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
)

const (
	// Nodes that minimum degree eliminates with at most lowDegree neighbours go before any dissection.
	lowDegree = 6
	// Dissection is tried if the factorization takes leastWork multiplications, and workPerEdge for each edge to be dissected.
	leastWork, workPerEdge = 2e8, 2000
	// It ends at pieces with the share 1/mostPieces of the nodes, or with leastPiece.
	mostPieces, leastPiece = 64, 300
)

// Best returns the order of [MinimumDegree], or that of nested dissection if it is worth trying and predicts less work.
func Best(g *Graph, within *phase.Phase) []int32 {
	var q quotient
	sequence := q.order(g, nil, within)
	work := q.work
	// The core seldom has less than an eighth of the edges.
	if work < leastWork || work < workPerEdge*float64(len(g.Adjacent))/8 {
		return sequence
	}
	core, hubs := coreOf(g, sequence[:q.lowPivots], within)
	if work < workPerEdge*float64(len(core.Adjacent)) {
		return sequence
	}
	const bytesPerNode, bytesPerNeighbour = 80, 40
	within.Allocate(1, bytesPerNode*core.Nodes()+bytesPerNeighbour*len(core.Adjacent))
	d := dissector{random: rand.New(rand.NewPCG(1, 2)), phase: within, leastPiece: max(leastPiece, core.Nodes()/mostPieces)}
	if d.dissect(core); len(d.separators) == 0 {
		return sequence
	}
	other := q.order(g, append(d.separators, hubs...), within)
	if predictWork(g, other, within) < work {
		return other
	}
	return sequence
}

// piece is a graph whose nodes stand for some of another's.
type piece struct {
	Graph
	original []int32
}

// coreOf returns the graph that is left once the first nodes are eliminated, but for its hubs: nodes with so many neighbours that they would be in every separator.
func coreOf(g *Graph, first []int32, within *phase.Phase) (core *piece, hubs []int32) {
	const eliminated, visited, hub = -1, -2, -3
	const bytesPerNode = 60
	within.Allocate(g.Nodes(), bytesPerNode)
	number, core := make([]int32, g.Nodes()), &piece{}
	for _, i := range first {
		number[i] = eliminated
	}
	hubDegree := int(10 * math.Sqrt(float64(g.Nodes())))
	for i := range int32(g.Nodes()) {
		switch {
		case number[i] == eliminated:
		case len(g.Neighbours(i)) > hubDegree:
			number[i], hubs = hub, append(hubs, i)
		default:
			number[i], core.original = int32(len(core.original)), append(core.original, i)
		}
	}
	// Each component of the eliminated nodes joins all of its neighbours, which are few.
	var cliques, stack, clique []int32 // cliques has their members, each followed by none
	counts := make([]int32, len(core.original)+2)
	for _, i := range first {
		if number[i] != eliminated {
			continue
		}
		for number[i], stack, clique = visited, append(stack, i), clique[:0]; len(stack) > 0; {
			neighbours := g.Neighbours(stack[len(stack)-1])
			stack = stack[:len(stack)-1]
			for _, j := range neighbours {
				if number[j] == eliminated {
					number[j], stack = visited, append(stack, j)
				} else if number[j] >= 0 && !slices.Contains(clique, number[j]) {
					clique = append(clique, number[j])
				}
			}
		}
		for _, j := range clique {
			counts[j+2] += int32(len(clique) - 1)
		}
		cliques = append(append(cliques, clique...), none)
	}
	core.join(g, number, cliques, counts, within)
	return core, hubs
}

// join gives the core its edges in g and those of the cliques, of which node i has counts[i+2].
func (p *piece) join(g *Graph, number, cliques, counts []int32, within *phase.Phase) {
	for k, i := range p.original {
		counts[k+2] += counts[k+1]
		for _, j := range g.Neighbours(i) {
			if number[j] >= 0 {
				counts[k+2]++
			}
		}
	}
	within.Allocate(int(counts[len(counts)-1]), 4)
	p.Start, p.Adjacent = counts[:len(counts)-1], make([]int32, counts[len(counts)-1])
	add := func(i, j int32) {
		if j >= 0 && i != j {
			p.Adjacent[counts[i+1]] = j
			counts[i+1]++
		}
	}
	for k, i := range p.original {
		for _, j := range g.Neighbours(i) {
			add(int32(k), number[j])
		}
	}
	for len(cliques) > 0 {
		clique := cliques[:slices.Index(cliques, none)]
		for _, i := range clique {
			for _, j := range clique {
				add(i, j)
			}
		}
		cliques = cliques[len(clique)+1:]
	}
	p.RemoveRepeats()
}

type dissector struct {
	separators []int32 // each after those of the two pieces that it parts
	leastPiece int
	random     *rand.Rand
	phase      *phase.Phase

	levels []*level // their memory serves one piece after another
	refiner
	number []int32
}

func (d *dissector) dissect(p *piece) {
	if p.Nodes() <= d.leastPiece || len(p.Adjacent) == 0 {
		return
	}
	sides := d.separate(&p.Graph)
	var halves [3]piece
	var edges [3]int32
	d.number = resized(d.number, p.Nodes())
	halves[0].original = p.original[:0]
	for i, side := range sides {
		d.number[i], halves[side].original = int32(len(halves[side].original)), append(halves[side].original, p.original[i])
		edges[side] += p.Start[i+1] - p.Start[i]
	}
	// A graph with no good separator is left to minimum degree.
	if between := len(halves[separator].original); min(len(halves[0].original), len(halves[1].original)) <= max(between/2, p.Nodes()/20) {
		return
	}
	for side := range halves[:separator] {
		h := &halves[side]
		h.Start = make([]int32, 1, len(h.original)+1)
	}
	// The halves take the place of the piece's edges. The first cannot overtake those still to be read.
	d.place = resized(d.place, int(edges[1]))
	halves[0].Adjacent, halves[1].Adjacent = p.Adjacent[:0], d.place[:0]
	for i, side := range sides {
		if h := &halves[side]; side != separator {
			for _, j := range p.Neighbours(int32(i)) {
				if sides[j] == side {
					h.Adjacent = append(h.Adjacent, d.number[j])
				}
			}
			h.Start = append(h.Start, int32(len(h.Adjacent)))
		}
	}
	halves[1].Adjacent = append(p.Adjacent[len(halves[0].Adjacent):][:0], halves[1].Adjacent...)
	d.dissect(&halves[0])
	d.dissect(&halves[1])
	d.separators = append(d.separators, halves[separator].original...)
}

// resized returns n entries of any value, in the memory of s if that is large enough.
func resized[T int32 | uint8](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
