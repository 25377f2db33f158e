package ldl

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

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
	work, size, level := phase.Make[float64](t.phase, len(t.nodes)), phase.Make[int32](t.phase, len(t.nodes)), phase.Make[uint8](t.phase, len(t.nodes))
	total := 0.0
	for _, index := range sequence {
		s := &t.nodes[index]
		cost, isScalar := bestCost(s.width, s.height, s.independent)
		s.isScalar, total = isScalar, total+cost
		count, below := int32(1), uint8(0)
		for c := s.child; c != none; c = t.nodes[c].sibling {
			cost, count, below = cost+work[c], count+size[c], max(below, level[c]+1)
		}
		if work[index], size[index], level[index] = cost, count, min(below, topLevel); !isScalar {
			level[index] = topLevel
		}
	}
	groups := []group{{nodes: sequence}}
	if total >= leastSharedWork {
		groups = t.split(sequence, work, size, total)
	}
	spare := phase.Make[int32](t.phase, min(len(sequence), windowNodes))
	for _, g := range groups {
		for window := range slices.Chunk(g.nodes, windowNodes) {
			t.sortByLevel(window, spare, level)
		}
	}
	return groups
}

// In postorder each scalar column waits for the one before, and its length is hard to predict. So within
// a window that stays in the cache, they go by their level above the leaves, and then by their length.
// Panels, and all from the top level on, keep their order and follow.
const (
	windowNodes = 2048
	topLevel    = 31
)

func (t *forest) sortByLevel(window, spare []int32, level []uint8) {
	const lengths = 16
	key := func(index int32) int32 {
		if s := &t.nodes[index]; level[index] < topLevel {
			return int32(level[index])*lengths + min(s.height+s.width, lengths-1)
		}
		return topLevel * lengths
	}
	var next [topLevel*lengths + 2]int32
	for _, index := range window {
		next[key(index)+1]++
	}
	sparse.Accumulate(next[:])
	for _, index := range spare[:copy(spare, window)] {
		at := &next[key(index)]
		window[*at], *at = index, *at+1
	}
}

// split takes the work and the number of nodes in each subtree.
func (t *forest) split(sequence []int32, work []float64, size []int32, total float64) []group {
	// Backwards, a subtree's root comes first and its other nodes follow at once.
	g := grouper{forest: t, limit: total / tasksWanted, grouped: phase.Make[bool](t.phase, len(t.nodes))}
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

// postorder lists the supernodes with every subtree in one piece, its root last. It uses up bottomUp.
func (t *forest) postorder() []int32 {
	// The stack grows from the front, and the list from the back.
	list, stacked, first := t.bottomUp, 0, len(t.bottomUp)
	for c := t.roots; ; {
		from := stacked
		for ; c != none; c = t.nodes[c].sibling {
			list[stacked], stacked = c, stacked+1
		}
		if stacked > from+1 {
			sortShort(list[from:stacked])
		}
		if stacked == 0 {
			return list[first:]
		}
		stacked, first = stacked-1, first-1
		list[first] = list[stacked]
		c = t.nodes[list[first]].child
	}
}

// sortShort spares the many short lists the overhead of a general sort.
func sortShort(list []int32) {
	const longest = 12
	if len(list) > longest {
		slices.Sort(list)
		return
	}
	for k, value := range list {
		for ; k > 0 && list[k-1] > value; k-- {
			list[k] = list[k-1]
		}
		list[k] = value
	}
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
