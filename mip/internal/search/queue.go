package search

import (
	"container/heap"

	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/mip/internal/domain"
)

const (
	// plungeShare is the share of the gap, above the least bound, within which a plunge goes on.
	plungeShare = 0.3
	// A plunge takes at most shortestPlunge nodes plus plungePerInteger for each integer column.
	shortestPlunge, plungePerInteger = 20, 2
	// memoryPeriod is the number of nodes between checks that headroom more bytes can be had.
	memoryPeriod, headroom = 512, 8 << 20
)

// node is a part of the search that is still to be done.
type node struct {
	path *path
	warm *warmStart
	// bound is proved, and parentObjective is the LP's.
	bound, parentObjective float64
	// The branching moved a column by a distance in a direction. The root has the column -1.
	column, direction int
	distance          float64
	depth, number     int
}

// path is a list of bounds that nodes share.
type path struct {
	parent  *path
	changes []domain.Change
	// length counts the changes of the whole list.
	length int
}

func (p *path) with(changes ...domain.Change) *path {
	switch {
	case len(changes) == 0:
		return p
	case p == nil:
		return &path{nil, changes, len(changes)}
	}
	return &path{p, changes, p.length + len(changes)}
}

// queue has the open nodes: those of the present plunge on a stack, and the others in a heap by bound.
type queue struct {
	heap  []*node
	stack []stacked
	// isBreadthFirst takes the oldest of nodes with equal bounds, so that no endless branch hides the others.
	isBreadthFirst bool
	// plunged counts the nodes since the last one from the heap.
	plunged, pushed int
	// capacity, unless 0, is the size from which the search is depth first, since memory is short.
	capacity int
}

// stacked is a node, with the least bound of it and those below.
type stacked struct {
	*node
	least float64
}

func (q *queue) size() int { return len(q.heap) + len(q.stack) }

func (q *queue) clear() { q.heap, q.stack = nil, nil }

func (q *queue) leastBound() float64 {
	least := inf
	if len(q.heap) > 0 {
		least = q.heap[0].bound
	}
	if len(q.stack) > 0 {
		least = min(least, q.stack[len(q.stack)-1].least)
	}
	return least
}

func (q *queue) push(n *node) {
	least := n.bound
	if len(q.stack) > 0 {
		least = min(least, q.stack[len(q.stack)-1].least)
	}
	q.pushed++
	n.number, q.stack = q.pushed, append(q.stack, stacked{n, least})
}

// pop returns the newest node if that keeps the plunge going or memory is short, and else that with the least bound.
func (q *queue) pop(keepsPlunging func(*node) bool) *node {
	if last := len(q.stack) - 1; last >= 0 {
		if n := q.stack[last].node; q.capacity > 0 && q.size() >= q.capacity || keepsPlunging(n) {
			q.stack[last], q.stack = stacked{}, q.stack[:last]
			q.plunged++
			return n
		}
	}
	for _, s := range q.stack {
		heap.Push((*byBound)(q), s.node)
	}
	clear(q.stack)
	q.stack, q.plunged = q.stack[:0], 0
	return heap.Pop((*byBound)(q)).(*node)
}

// checkMemory lowers the capacity if the process is near its limit.
func (q *queue) checkMemory(nodes int) {
	period := memoryPeriod
	if q.capacity > 0 {
		period *= 16 // each failed check collects the garbage
	}
	if nodes%period == 0 && memory.Check("the search", headroom) != nil {
		q.capacity = max(1, q.size()-q.size()/8)
	}
}

func (t *tree) keepsPlunging(n *node) bool {
	if t.queue.plunged >= shortestPlunge+plungePerInteger*len(t.integers) {
		return false
	}
	least := t.queue.leastBound()
	return t.best.Value == inf || n.bound <= least+plungeShare*(t.best.Value-least) || n.bound >= t.threshold()
}

// byBound is the heap of a queue.
type byBound queue

func (h *byBound) Len() int      { return len(h.heap) }
func (h *byBound) Swap(i, k int) { h.heap[i], h.heap[k] = h.heap[k], h.heap[i] }
func (h *byBound) Push(n any)    { h.heap = append(h.heap, n.(*node)) }

func (h *byBound) Less(i, k int) bool {
	a, b := h.heap[i], h.heap[k]
	if a.bound != b.bound {
		return a.bound < b.bound
	}
	return a.number < b.number == h.isBreadthFirst
}

func (h *byBound) Pop() any {
	last := len(h.heap) - 1
	n := h.heap[last]
	h.heap[last], h.heap = nil, h.heap[:last]
	return n
}
