package order

import (
	"github.com/cvxgo/cvxgo/internal/phase"
)

// firstDegreeBound makes a list of over 64 neighbours dense at first. Shorter ones are cheap to keep up.
const firstDegreeBound = 32

// In a small graph, keeping up even those would take longer than the factorizations gain. So there the bound falls with the nodes.
const nodesPerDegree, leastDegreeBound = 128, 12

// isLong reports whether a variable with a list of this length counts as dense.
func (q *quotient) isLong(length int32) bool { return length/2 > q.degreeBound }

// restoreDense raises the degree bound beyond the best pivot p, which may be none, and
// brings back the dense variables whose lists are no longer long.
func (q *quotient) restoreDense(g *Graph, p int32) {
	if p != none {
		q.degreeBound = max(q.degreeBound, q.nodes[p].degree)
	}
	q.degreeBound = int32(min(2*int(q.degreeBound), g.Nodes()))
	q.lastDense = none

	for _, i := range q.dense {
		q.nodes[i].length = 0
	}
	q.eachDenseMember(func(v *node, _ int32) { v.length++ })
	var restored []int32
	stillDense := q.dense[:0]
	for _, i := range q.dense {
		if q.reserveList(i, g.Neighbours(i)) {
			restored = append(restored, i)
		} else {
			stillDense = append(stillDense, i)
		}
	}
	q.dense = stillDense
	q.eachDenseMember(func(v *node, e int32) {
		if v.head < v.outside {
			q.lists[v.start+v.head] = e
			v.head++
		}
	})
	for _, i := range restored {
		v := &q.nodes[i]
		v.state, v.degree = active, q.exactDegree(i)
		q.queue.insert(i, v.degree)
	}
}

func (q *quotient) eachDenseMember(visit func(v *node, e int32)) {
	for index := range q.nodes {
		if e := &q.nodes[index]; e.state == element {
			for _, i := range q.lists[e.start : e.start+e.head] {
				if v := &q.nodes[i]; v.state == dense {
					visit(v, int32(index))
				}
			}
		}
	}
}

// reserveList writes a new list for dense variable i, unless it would be long. It
// leaves room for the elements, whose number moves from length to outside.
func (q *quotient) reserveList(i int32, neighbours []int32) bool {
	v := &q.nodes[i]
	elements, start := v.length, len(q.lists)
	q.lists = append(phase.Grow(q.phase, q.lists, int(elements)+len(neighbours)), make([]int32, elements)...)
	for _, j := range neighbours {
		if q.nodes[j].weight > 0 {
			q.lists = append(q.lists, j)
		}
	}
	length := int32(len(q.lists) - start)
	if q.isLong(length) {
		q.lists = q.lists[:start]
		return false
	}
	v.start, v.length, v.outside = int32(start), length, elements
	return true
}

func (q *quotient) exactDegree(i int32) int32 {
	stamp, degree := q.newStamp(), int32(0)
	q.nodes[i].seen = stamp
	count := func(variables []int32) {
		q.phase.Step(len(variables))
		for _, j := range variables {
			if u := &q.nodes[j]; u.weight > 0 && u.seen != stamp {
				u.seen = stamp
				degree += u.weight
			}
		}
	}
	list, elements := q.list(i), q.nodes[i].head
	for _, e := range list[:elements] {
		count(q.list(e))
	}
	count(list[elements:])
	return degree
}

// isNearlyFull reports whether even the best pivot has a long list, and a third of what remains as its neighbours.
// Each step would then read all lists, as between the rows and columns of a transport problem, and save little.
func (q *quotient) isNearlyFull(p int32) bool {
	v := &q.nodes[p]
	return v.length > 2*firstDegreeBound && v.degree >= q.remaining/3 && len(q.dense) == 0
}

// finishByDegree emits all variables by their present degrees.
func (q *quotient) finishByDegree() {
	for p := q.queue.least(); p != none; p = q.queue.least() {
		q.queue.remove(p)
		columns := q.nodes[p].weight
		q.emit(p)
		q.count(columns, min(q.nodes[p].degree, q.remaining))
	}
}
