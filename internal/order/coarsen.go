package order

// level is a graph whose nodes and edges each stand for several of a finer one.
type level struct {
	Graph
	weight, edgeWeight []int32
	coarser            []int32 // each node's number in the next level
	sides              []uint8
}

const (
	// coarsest is the number of nodes at which coarsening ends.
	coarsest = 200
	// seeds is how many separators of the coarsest graph are tried.
	seeds = 3
)

// separate returns the side of each node, with few in the separator and no edge between the other
// two. It shrinks the graph level by level, parts the smallest, and refines that on the way back (Karypis and Kumar, 1998).
func (d *dissector) separate(g *Graph) []uint8 {
	depth, fine := 0, d.level(0)
	fine.Graph, fine.weight, fine.edgeWeight = *g, ones(fine.weight, g.Nodes()), ones(fine.edgeWeight, len(g.Adjacent))
	for heaviest := int32(max(2, 3*g.Nodes()/(2*coarsest))); fine.Nodes() > coarsest; {
		d.phase.Step(stepsPerVisit * len(fine.Adjacent))
		coarse := d.level(depth + 1)
		if d.contract(coarse, fine, d.match(fine, heaviest)); 20*coarse.Nodes() > 19*fine.Nodes() {
			break
		}
		depth, fine = depth+1, coarse
	}
	d.partCoarsest(fine)
	for ; depth > 0; depth-- {
		coarse, fine := d.levels[depth], d.levels[depth-1]
		fine.sides = resized(fine.sides, fine.Nodes())
		for i, c := range fine.coarser {
			fine.sides[i] = coarse.sides[c]
		}
		d.refine(fine, d.phase)
	}
	return d.levels[0].sides
}

func (d *dissector) level(depth int) *level {
	if depth == len(d.levels) {
		d.levels = append(d.levels, &level{})
	}
	return d.levels[depth]
}

// ones returns n of them. If s has room, it has only ever held ones.
func ones(s []int32, n int) []int32 {
	if n > cap(s) {
		s = make([]int32, n)
		for i := range s {
			s[i] = 1
		}
	}
	return s[:n]
}

// match pairs each node with the free neighbour that it is most strongly joined to, or else with another that
// has found none, and returns the mates. Nodes are taken at random within short runs, which keeps to the cache.
func (d *dissector) match(l *level, heaviest int32) []int32 {
	const run = 256
	n := int32(l.Nodes())
	d.number, l.coarser = resized(d.number, int(n)), resized(l.coarser, int(n))
	mate, waiting := d.number, l.coarser // waiting has, for a node, a lone neighbour of it
	for i := range mate {
		mate[i], waiting[i] = none, none
	}
	var shuffled [run]int32
	for k := range int32(run) {
		other := d.random.Int32N(k + 1)
		shuffled[k], shuffled[other] = shuffled[other], k
	}
	for k := range (n + run - 1) / run * run {
		i := k&^(run-1) + shuffled[(k+k/run*31)%run]
		if i >= n || mate[i] != none {
			continue
		}
		best, strongest, room := i, int32(0), heaviest-l.weight[i]
		weights := l.edgeWeight[l.Start[i]:l.Start[i+1]]
		for e, j := range l.Neighbours(i) {
			if weights[e] > strongest && mate[j] == none && l.weight[j] <= room {
				best, strongest = j, weights[e]
			}
		}
		if best == i && len(weights) <= 2 {
			common := int32(0)
			if len(weights) > 0 {
				common = l.Neighbours(i)[0]
			}
			if other := waiting[common]; other != none && l.weight[other] <= room {
				best, waiting[common] = other, none
			} else {
				waiting[common] = i
			}
		}
		mate[i], mate[best] = best, i
	}
	return mate
}

// contract makes one node of each pair of mates.
func (d *dissector) contract(coarse, fine *level, mate []int32) {
	n := int32(0)
	for i, j := range mate {
		if int(j) >= i {
			fine.coarser[i], fine.coarser[j] = n, n
			n++
		}
	}
	coarse.Start, coarse.weight, d.place = resized(coarse.Start, int(n)+1), resized(coarse.weight, int(n)), resized(d.place, int(n))
	adjacent, weights := resized(coarse.Adjacent, len(fine.Adjacent)), resized(coarse.edgeWeight, len(fine.Adjacent))
	place, end := d.place, int32(0)
	for c := range place {
		place[c] = none
	}
	for i, j := range mate {
		if int(j) < i {
			continue
		}
		c, from := fine.coarser[i], end
		coarse.Start[c], coarse.weight[c] = from, 0
		for member := int32(i); ; member = j {
			coarse.weight[c] += fine.weight[member]
			edgeWeight := fine.edgeWeight[fine.Start[member]:]
			for e, k := range fine.Neighbours(member) {
				if other := fine.coarser[k]; place[other] >= from {
					weights[place[other]] += edgeWeight[e]
				} else if other != c {
					adjacent[end], weights[end], place[other] = other, edgeWeight[e], end
					end++
				}
			}
			if member == j {
				break
			}
		}
	}
	coarse.Start[n], coarse.Adjacent, coarse.edgeWeight = end, adjacent[:end], weights[:end]
}

// partCoarsest grows one side from a random node until it has half the weight, refines that, and keeps the best of several tries.
func (d *dissector) partCoarsest(l *level) {
	n, total := int32(l.Nodes()), int32(0)
	for _, w := range l.weight {
		total += w
	}
	best, least := make([]uint8, n), 0.0
	l.sides = resized(l.sides, int(n))
	for try := range seeds {
		for i := range l.sides {
			l.sides[i] = 1
		}
		queue, seed := d.number[:0], d.random.Int32N(n)
		for grown := int32(0); 5*grown < 2*total; queue = queue[1:] {
			for ; len(queue) == 0; seed = (seed + 1) % n {
				if l.sides[seed] == 1 {
					queue = append(queue, seed)
				}
			}
			l.sides[queue[0]], grown = 0, grown+l.weight[queue[0]]
			for _, j := range l.Neighbours(queue[0]) {
				if l.sides[j] == 1 {
					l.sides[j], queue = separator, append(queue, j)
				}
			}
		}
		if cost := d.refine(l, d.phase); try == 0 || cost < least {
			least = cost
			copy(best, l.sides)
		}
	}
	copy(l.sides, best)
}
