package ldl

import (
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

const none = -1

// supernode is a set of columns with the same rows below them. Columns and rows
// are numbered by the fill-reducing order.
type supernode struct {
	first, last   int32 // ends of the list of its columns; last is the highest
	width         int32 // 0 once it is merged into another
	start, height int32 // its rows in the pool, in no order
	hash          uint32
	child         int32
	sibling       int32
	shared        bool // another supernode has the same rows in the pool
	isScalar      bool // set by schedule
	independent   bool // no column depends on another
}

// forest is the elimination tree over supernodes.
type forest struct {
	nodes      []supernode
	pool       []int32
	nextColumn []int32
	original   []int32 // the node of each column
	bottomUp   []int32 // children before their parents
	roots      int32
	mark       []int32
	stamp      int32
	stamped    *supernode // the one whose rows have the stamp, if any
	phase      *phase.Phase
}

func (t *forest) rows(s *supernode) []int32 { return t.pool[s.start : s.start+s.height] }

func (t *forest) newStamp() int32 {
	t.stamp, t.stamped = t.stamp+1, nil
	return t.stamp
}

// newForest finds the structure of the factor: a column's rows are those of the
// matrix together with its children's, and its parent is the first of them.
func newForest(g *sparse.Graph, sequence []int32, within *phase.Phase) *forest {
	n := len(sequence)
	t := &forest{
		nodes: phase.Grow[supernode](within, nil, n), pool: phase.Room[int32](within, 4*n), roots: none,
		nextColumn: phase.Filled[int32](within, n, none), mark: phase.Make[int32](within, n), original: sequence, phase: within,
	}
	position, children, nodeOf := phase.Make[int32](within, n), phase.Filled[int32](within, n, none), phase.Make[int32](within, n)
	for k, i := range sequence {
		position[i] = int32(k)
	}
	for k := range int32(n) {
		start := int32(len(t.pool))
		t.gatherRows(k, children[k], g.Neighbours(sequence[k]), position)
		index := t.addColumn(k, children[k], start)
		nodeOf[k] = index

		s, parent, hash := &t.nodes[index], int32(n), uint32(0)
		for _, i := range t.rows(s) {
			parent, hash = min(parent, i), hash+uint32(i)*uint32(i+0x9e3779b)
		}
		siblings := &t.roots
		if s.hash = hash; s.height > 0 {
			siblings = &children[parent]
		}
		if s.height >= leastMergedHeight {
			t.shareRows(s, *siblings)
		}
		s.sibling, *siblings = *siblings, index
	}
	t.bottomUp = children[:0]
	for k, index := range nodeOf {
		if t.nodes[index].last == int32(k) {
			t.bottomUp = append(t.bottomUp, index)
		}
	}
	return t
}

// gatherRows appends the rows of column k to the pool, and stamps them.
func (t *forest) gatherRows(k, child int32, neighbours, position []int32) {
	stamp, mark, pool, steps := t.newStamp(), t.mark, t.pool, len(neighbours)
	mark[k] = stamp
	for done := int32(none); child != none; child = t.nodes[child].sibling {
		s := &t.nodes[child]
		if s.shared && s.start == done {
			continue
		}
		done, pool, steps = s.start, phase.Grow(t.phase, pool, int(s.height)), steps+int(s.height)
		end, room := len(pool), pool[:cap(pool)]
		for _, i := range pool[s.start:][:s.height] {
			// Without a branch, which would often be mispredicted.
			if room[end] = i; mark[i] != stamp {
				end++
			}
			mark[i] = stamp
		}
		pool = pool[:end]
	}
	pool = phase.Grow(t.phase, pool, len(neighbours))
	for _, j := range neighbours {
		if i := position[j]; i > k && mark[i] != stamp {
			mark[i] = stamp
			pool = append(pool, i)
		}
	}
	t.pool = pool
	t.phase.Step(steps)
}

// addColumn puts column k, whose rows end the pool from start, into a child that
// has no other rows, or else into a new supernode. That adopts the other children.
func (t *forest) addColumn(k, children, start int32) int32 {
	height := int32(len(t.pool)) - start
	host := int32(none)
	for c := children; c != none && host == none; c = t.nodes[c].sibling {
		if t.nodes[c].height == height+1 && !t.nodes[c].shared {
			host = c
		}
	}
	if host == none {
		t.nodes = t.nodes[:len(t.nodes)+1]
		s := &t.nodes[len(t.nodes)-1]
		s.first, s.last, s.width, s.start, s.height, s.child, s.independent = k, k, 1, start, height, children, true
		return int32(len(t.nodes) - 1)
	}
	s := &t.nodes[host]
	for c := children; c != none; {
		next := t.nodes[c].sibling
		if c != host {
			t.nodes[c].sibling, s.child = s.child, c
		}
		c = next
	}
	t.nextColumn[s.last] = k
	s.last, s.width, s.height, s.independent = k, s.width+1, height, false
	copy(t.rows(s), t.pool[start:])
	t.pool = t.pool[:start]
	return host
}

// shareRows frees the rows of s if they end the pool and its sibling has the same.
func (t *forest) shareRows(s *supernode, sibling int32) {
	if sibling == none || s.width > 1 {
		return
	}
	other := &t.nodes[sibling]
	if other.hash != s.hash || other.height != s.height {
		return
	}
	for _, i := range t.rows(other) {
		if t.mark[i] != t.stamp {
			return
		}
	}
	t.pool = t.pool[:s.start]
	s.start, s.shared, other.shared = other.start, true, true
}
