package order

import (
	"math/bits"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
)

// stepsPerVisit weighs a visit to a node, which is likely to miss the cache.
const stepsPerVisit = 4

// eliminate turns variable p into an element and updates its neighbours.
func (q *quotient) eliminate(p int32) {
	q.emit(p)
	q.formElement(p)
	e := &q.nodes[p]
	members := q.list(p)[e.head:]
	if len(members) == 0 {
		q.keepIfNew(p)
		return
	}
	q.measureElements(members)
	steps := 0
	for _, i := range members {
		steps += int(q.nodes[i].length)
		q.prune(i, p)
	}
	q.phase.Step(stepsPerVisit * steps)
	if len(members) > 1 {
		q.mergeIndistinguishable(members)
	}
	q.requeue(p)
}

// formElement gathers p's neighbours, direct or through the elements that it now
// absorbs, into a new list. They are left with the current stamp.
func (q *quotient) formElement(p int32) {
	stamp, e := q.newStamp(), &q.nodes[p]
	old, elements := q.list(p), e.head
	*e = node{start: int32(len(q.lists)), state: element}
	for _, absorbed := range old[:elements] {
		if q.nodes[absorbed].state == element {
			q.gather(e, q.list(absorbed), stamp)
			q.nodes[absorbed].state = gone
		}
	}
	q.gather(e, old[elements:], stamp)
	e.length = int32(len(q.lists)) - e.start
}

func (q *quotient) gather(e *node, variables []int32, stamp int32) {
	nodes := q.nodes
	q.phase.Step(len(variables))
	q.lists = phase.Grow(q.phase, q.lists, len(variables))
	for _, i := range variables {
		v := &nodes[i]
		if v.weight == 0 || v.seen == stamp {
			continue
		}
		v.seen = stamp
		e.degree += v.weight
		q.lists = append(q.lists, i)
		if v.state == dense {
			lists, front := q.lists, e.start+e.head
			lists[len(lists)-1], lists[front] = lists[front], i
			e.head++
		} else {
			q.queue.remove(i)
		}
	}
}

// keepIfNew drops an element without active variables if it repeats the one
// before it, as happens for each of many columns under the same dense rows.
func (q *quotient) keepIfNew(p int32) {
	e := &q.nodes[p]
	if last := q.lastDense; last == none || q.nodes[last].length != e.length || !q.allSeen(q.list(last)) {
		q.lastDense = p
		return
	}
	q.lists = q.lists[:e.start]
	e.state = gone
}

func (q *quotient) allSeen(list []int32) bool {
	for _, i := range list {
		if q.nodes[i].seen != q.stamp {
			return false
		}
	}
	return true
}

// measureElements finds, for each element that meets the new one, its weight outside it.
func (q *quotient) measureElements(members []int32) {
	nodes, stamp := q.nodes, q.stamp
	for _, i := range members {
		v := &nodes[i]
		for _, index := range q.lists[v.start : v.start+v.head] {
			e := &nodes[index]
			if e.state != element {
				continue
			}
			if e.seen != stamp {
				e.seen, e.outside = stamp, e.degree
				for _, j := range q.lists[e.start : e.start+e.head] {
					if f := &nodes[j]; f.state == dense && f.seen == stamp {
						e.outside -= f.weight
					}
				}
			}
			e.outside -= v.weight
		}
	}
}

// prune removes from i's list all that the new element p covers, adds p, and
// bounds i's degree outside p. If that is zero, i goes with p at no cost in fill.
func (q *quotient) prune(i, p int32) {
	nodes, stamp, v := q.nodes, q.stamp, &q.nodes[i]
	list := q.list(i)
	kept, outside, hash := 0, 0, int32(0)
	for _, index := range list[:v.head] {
		switch e := &nodes[index]; {
		case e.state != element:
		case e.outside == 0:
			e.state = gone
		default:
			list[kept] = index
			kept, outside, hash = kept+1, outside+int(e.outside), hash+index
		}
	}
	elements := kept
	for _, j := range list[v.head:] {
		if u := &nodes[j]; u.weight > 0 && u.seen != stamp {
			list[kept] = j
			kept, outside, hash = kept+1, outside+int(u.weight), hash+j
		}
	}
	if kept == 0 {
		nodes[p].degree -= v.weight
		q.emit(i)
		v.state = gone
		return
	}
	// There is room, since p or an element it absorbed has left the list.
	list[kept] = list[elements]
	list[elements] = p
	v.head, v.length = int32(elements+1), int32(kept+1)
	v.degree, v.outside = int32(min(int(v.degree), outside)), hash
}

// mergeIndistinguishable makes one variable of members whose lists are the same.
func (q *quotient) mergeIndistinguishable(members []int32) {
	size := 2 << bits.Len(uint(len(members)))
	if size > len(q.hashHead) {
		q.hashHead = slices.Repeat([]int32{none}, size)
	}
	mask := int32(size - 1)
	for _, i := range members {
		if v := &q.nodes[i]; v.weight > 0 && !q.joinSupervariable(i, q.hashHead[v.outside&mask]) {
			q.hashNext[i], q.hashHead[v.outside&mask] = q.hashHead[v.outside&mask], i
		}
	}
	for _, i := range members {
		q.hashHead[q.nodes[i].outside&mask] = none
	}
}

// joinSupervariable merges i into an indistinguishable variable in the hash chain that starts at j, if there is one.
func (q *quotient) joinSupervariable(i, j int32) bool {
	v := &q.nodes[i]
	for ; j != none; j = q.hashNext[j] {
		u := &q.nodes[j]
		if u.outside != v.outside || u.length != v.length || u.head != v.head {
			continue
		}
		stamp := q.newStamp()
		for _, k := range q.list(j) {
			q.nodes[k].seen = stamp
		}
		if q.allSeen(q.list(i)) {
			u.weight += v.weight
			v.weight, v.state = 0, gone
			q.follower[i], q.follower[j] = q.follower[j], q.follower[i]
			return true
		}
	}
	return false
}

// requeue ranks the variables left in element p, and drops the others from it.
func (q *quotient) requeue(p int32) {
	e := &q.nodes[p]
	list, kept := q.list(p), e.head
	for _, i := range list[e.head:] {
		v := &q.nodes[i]
		if v.weight == 0 {
			continue
		}
		v.degree = min(v.degree+e.degree, q.remaining) - v.weight
		q.queue.insert(i, v.degree)
		list[kept] = i
		kept++
	}
	e.length = kept
	q.lists = q.lists[:e.start+kept]
}
