package ldl

import "github.com/cvxgo/cvxgo/solver/internal/sparse"

const none = -1

// supernode is a set of columns with the same rows below them. Columns and rows
// are the graph's nodes, numbered by the fill-reducing order, and width and height
// add up their weights. After expand, they are the matrix's indexes.
type supernode struct {
	first, last   int32 // ends of the list of its columns; last is the highest
	width         int32 // 0 once it is merged into another
	height        int32
	start, length int32 // its rows in the pool, in no order
	hash          uint32
	child         int32
	sibling       int32
	shared        bool // another supernode has the same rows in the pool
	independent   bool // no column depends on another
}

// forest is the elimination tree over supernodes.
type forest struct {
	nodes      []supernode
	pool       []int32
	nextColumn []int32
	weight     []int32
	bottomUp   []int32 // children before their parents
	roots      int32
	mark       []int32
	stamp      int32
}

func (t *forest) rows(s *supernode) []int32 { return t.pool[s.start : s.start+s.length] }

func (t *forest) newStamp() int32 {
	t.stamp++
	return t.stamp
}

// newForest finds the structure of the factor: a column's rows are those of the
// matrix together with its children's, and its parent is the first of them.
func newForest(g *sparse.Graph, sequence []int32) *forest {
	n := len(sequence)
	t := &forest{
		nodes: make([]supernode, 0, n), pool: make([]int32, 0, 4*n), roots: none,
		nextColumn: sparse.Filled[int32](n, none), mark: make([]int32, n), weight: make([]int32, n),
	}
	for k, node := range sequence {
		t.weight[k] = g.Weight(node)
	}
	position := invert(sequence)
	children := sparse.Filled[int32](n, none)
	nodeOf := make([]int32, n)
	for k := range int32(n) {
		start := int32(len(t.pool))
		t.gatherRows(k, children[k], g.Neighbours(sequence[k]), position)
		index := t.addColumn(k, children[k], start)
		nodeOf[k] = index

		s, parent := &t.nodes[index], int32(n)
		s.hash, s.height = 0, 0
		for _, i := range t.rows(s) {
			parent, s.height = min(parent, i), s.height+t.weight[i]
			s.hash += uint32(i) * uint32(i+0x9e3779b)
		}
		siblings := &t.roots
		if s.height > 0 {
			siblings = &children[parent]
			t.shareRows(s, *siblings)
		}
		s.sibling, *siblings = *siblings, index
	}
	for k, index := range nodeOf {
		if t.nodes[index].last == int32(k) {
			t.bottomUp = append(t.bottomUp, index)
		}
	}
	return t
}

// gatherRows appends the rows of column k to the pool, and stamps them.
func (t *forest) gatherRows(k, child int32, neighbours, position []int32) {
	stamp, mark, pool := t.newStamp(), t.mark, t.pool
	mark[k] = stamp
	for done := int32(none); child != none; child = t.nodes[child].sibling {
		s := &t.nodes[child]
		if s.shared && s.start == done {
			continue
		}
		done = s.start
		for _, i := range t.rows(s) {
			if mark[i] != stamp {
				mark[i] = stamp
				pool = append(pool, i)
			}
		}
	}
	for _, j := range neighbours {
		if i := position[j]; i > k && mark[i] != stamp {
			mark[i] = stamp
			pool = append(pool, i)
		}
	}
	t.pool = pool
}

// addColumn puts column k, whose rows end the pool from start, into a child that
// has no other rows, or else into a new supernode. That adopts the other children.
func (t *forest) addColumn(k, children, start int32) int32 {
	length := int32(len(t.pool)) - start
	host := int32(none)
	for c := children; c != none && host == none; c = t.nodes[c].sibling {
		if t.nodes[c].length == length+1 && !t.nodes[c].shared {
			host = c
		}
	}
	if host == none {
		t.nodes = append(t.nodes, supernode{
			first: k, last: k, width: t.weight[k], start: start, length: length, child: children, independent: t.weight[k] == 1,
		})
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
	s.last, s.width, s.length, s.independent = k, s.width+t.weight[k], length, false
	copy(t.rows(s), t.pool[start:])
	t.pool = t.pool[:start]
	return host
}

// shareRows frees the rows of s if they end the pool and its sibling has the same.
func (t *forest) shareRows(s *supernode, sibling int32) {
	if sibling == none || s.width > 1 {
		return
	}
	twin := &t.nodes[sibling]
	if twin.hash != s.hash || twin.length != s.length {
		return
	}
	for _, i := range t.rows(twin) {
		if t.mark[i] != t.stamp {
			return
		}
	}
	t.pool = t.pool[:s.start]
	s.start, s.shared, twin.shared = twin.start, true, true
}

// expand restates the supernodes in the matrix's indexes.
func (t *forest) expand(g *sparse.Graph, sequence []int32) {
	size := 0
	for k := range t.nodes {
		if t.nodes[k].width > 0 {
			size += int(t.nodes[k].height)
		}
	}
	pool, next := make([]int32, 0, size), make([]int32, g.Indexes())
	for k := range t.nodes {
		s := &t.nodes[k]
		if s.width == 0 {
			continue
		}
		start := int32(len(pool))
		for _, i := range t.rows(s) {
			if members := g.Members(sequence[i]); len(members) == 1 {
				pool = append(pool, members[0])
			} else {
				pool = append(pool, members...)
			}
		}
		s.start, s.length = start, s.height
		for j, link, left := s.first, &s.first, s.width; left > 0; j = t.nextColumn[j] {
			for _, member := range g.Members(sequence[j]) {
				*link, link, left = member, &next[member], left-1
			}
		}
	}
	t.pool, t.nextColumn, t.weight, t.mark = pool, next, sparse.Filled[int32](g.Indexes(), 1), make([]int32, g.Indexes())
}

func invert(permutation []int32) []int32 {
	inverse := make([]int32, len(permutation))
	for k, i := range permutation {
		inverse[i] = int32(k)
	}
	return inverse
}
