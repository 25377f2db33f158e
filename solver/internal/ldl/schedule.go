package ldl

import "slices"

const (
	// leastSharedWork is the cost below which a matrix is one task.
	leastSharedWork = 1e6
	// tasksWanted is fixed, so that sums are formed alike for any number of threads.
	tasksWanted = 32
	// contributionShare is how much of a task's cost may go to its contribution block.
	contributionShare = 0.06
)

// group is the supernodes of a task, children first, and the rows they have outside it.
type group struct {
	nodes    []int32
	boundary []int32
}

// schedule splits the forest into groups of whole subtrees, and a last one with the rest.
func (t *forest) schedule() []group {
	sequence := t.postorder()
	work, size := make([]float64, len(t.nodes)), make([]int32, len(t.nodes))
	total := 0.0
	for _, index := range sequence {
		s := &t.nodes[index]
		work[index], size[index] = s.cost(), 1
		total += work[index]
		for c := s.child; c != none; c = t.nodes[c].sibling {
			work[index] += work[c]
			size[index] += size[c]
		}
	}
	if total < leastSharedWork {
		return []group{{nodes: sequence}}
	}

	// Backwards, a subtree's root comes first and its other nodes follow at once.
	g := grouper{forest: t, limit: total / tasksWanted, grouped: make([]bool, len(t.nodes))}
	t.newStamp()
	for end := len(sequence); end > 0; {
		root := sequence[end-1]
		if work[root] > g.limit {
			end--
			continue
		}
		g.add(sequence[end-int(size[root]):end], work[root])
		end -= int(size[root])
	}
	g.close()
	slices.Reverse(g.groups)
	return append(g.groups, group{nodes: slices.DeleteFunc(sequence, func(index int32) bool { return g.grouped[index] })})
}

// postorder lists the supernodes with every subtree in one piece, its root last.
func (t *forest) postorder() []int32 {
	sequence := make([]int32, 0, len(t.nodes))
	var stack []int32
	push := func(c int32) {
		from := len(stack)
		for ; c != none; c = t.nodes[c].sibling {
			stack = append(stack, c)
		}
		slices.Sort(stack[from:])
	}
	for push(t.roots); len(stack) > 0; {
		index := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		sequence = append(sequence, index)
		push(t.nodes[index].child)
	}
	slices.Reverse(sequence)
	return sequence
}

// grouper packs subtrees into groups. The open group's boundary is stamped.
type grouper struct {
	*forest
	limit    float64
	groups   []group
	grouped  []bool
	subtrees [][]int32
	boundary []int32
	work     float64
}

func contributionCost(boundary int) float64 { return float64(boundary) * (float64(boundary)/2 + 10) }

func (g *grouper) add(subtree []int32, work float64) {
	root := &g.nodes[subtree[len(subtree)-1]]
	if g.work+work > g.limit || contributionCost(len(g.boundary)+int(g.unstampedRows(root))) > contributionShare*g.limit {
		g.close()
	}
	for _, i := range g.rows(root) {
		if g.mark[i] != g.stamp {
			g.mark[i] = g.stamp
			g.boundary = append(g.boundary, i)
		}
	}
	g.subtrees, g.work = append(g.subtrees, subtree), g.work+work
}

// close makes a group of the subtrees added, unless they are not worth a task.
func (g *grouper) close() {
	if g.work > g.limit/8 && contributionCost(len(g.boundary)) <= contributionShare*g.work {
		slices.Reverse(g.subtrees)
		nodes := slices.Concat(g.subtrees...)
		for _, index := range nodes {
			g.grouped[index] = true
		}
		g.groups = append(g.groups, group{nodes: nodes, boundary: slices.Clone(g.boundary)})
	}
	g.subtrees, g.boundary, g.work = g.subtrees[:0], g.boundary[:0], 0
	g.newStamp()
}
