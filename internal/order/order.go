// Package order finds an elimination order that keeps a factorization sparse.
//
// The method is approximate minimum degree (Amestoy, Davis and Duff, 1996) on the
// quotient graph, in which an eliminated node lives on as an element: the clique
// of its neighbours. One thing differs. Nodes with long lists are postponed as dense while much
// sparser nodes remain: they count in their neighbours' degrees, but their own
// lists are not kept up, which is what would make dense rows cost quadratic time.
//
// Where that order leaves much work, nested dissection (George, 1973) is tried too. It finds
// separators by a multilevel method and puts them last, and minimum degree orders the rest.
package order

import (
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/internal/phase"
)

const none = -1

type state uint8

const (
	active  state = iota // a variable that may be chosen
	dense                // a variable whose list is out of date
	element              // eliminated, and standing for a clique
	gone                 // merged into a variable, or absorbed by an element
)

// node is a variable or an element. Its list is lists[start : start+length]. The
// first head entries are a variable's elements, or an element's dense variables.
type node struct {
	start, length, head int32
	weight              int32 // how many indexes a variable stands for; 0 if it is none
	degree              int32 // a variable's external degree at most; an element's weight
	seen                int32 // the last stamp under which it was visited
	outside             int32 // an element's weight outside the pivot; a variable's hash
	state               state
}

type quotient struct {
	nodes []node
	lists []int32
	queue queue
	stamp int32

	// The nodes that a variable stands for form a ring through follower.
	follower  []int32
	sequence  []int32
	remaining int32

	dense       []int32
	degreeBound int32 // dense nodes are looked at again when all others exceed this
	lastDense   int32 // the latest element that has only dense variables

	hashHead, hashNext []int32

	phase *phase.Phase
	// fill counts the factor's entries so far, and foreseen is the last bound on all that was checked.
	fill, foreseen int64
	work           float64
	// lowPivots counts the nodes that went before any had more than lowDegree neighbours.
	lowPivots int
}

// MinimumDegree returns the nodes of g in the order in which to eliminate them. It
// ends the phase as soon as the factor is sure not to fit.
func MinimumDegree(g *Graph, within *phase.Phase) []int32 {
	return new(quotient).order(g, nil, within)
}

// order holds some nodes back, as if they were dense, and puts them last in the order given.
// It reuses the memory of an earlier ordering of g, but for its sequence.
func (q *quotient) order(g *Graph, last []int32, within *phase.Phase) []int32 {
	q.start(g, last, within)
	for int(q.remaining) > len(last) {
		p := q.queue.least()
		if len(q.dense) > 0 && (p == none || q.nodes[p].degree > q.degreeBound) {
			within.Step(len(g.Adjacent))
			q.restoreDense(g, p)
			continue
		}
		if last == nil && q.isNearlyFull(p) {
			q.finishByDegree()
			break
		}
		q.queue.remove(p)
		before := q.remaining
		q.eliminate(p)
		columns, rows := before-q.remaining, q.nodes[p].degree
		if q.lowPivots == len(q.sequence)-int(columns) && rows+columns-1 <= lowDegree {
			q.lowPivots = len(q.sequence)
		}
		if last == nil {
			q.count(columns, rows)
		}
	}
	return append(q.sequence, last...)
}

func (q *quotient) count(columns, rows int32) {
	for k := range columns {
		q.work += columnWork(float64(rows + k))
	}
	q.foreseeFill(int64(columns), int64(rows))
}

// foreseeFill counts the factor's new columns, which have some rows below them. That was
// the least degree, so each node that is left has about as many neighbours or more.
func (q *quotient) foreseeFill(columns, rows int64) {
	q.fill += columns*rows + columns*(columns+1)/2
	least := q.fill + rows*int64(q.remaining)/2
	if least < q.foreseen+q.foreseen/16 {
		return
	}
	q.foreseen = least
	q.phase.Foresee("the factorization", least, 8)
	if q.phase.IsShown() {
		q.phase.Report(fmt.Sprintf("%d of %d left", q.remaining, len(q.nodes)))
	}
}

func (q *quotient) start(g *Graph, last []int32, within *phase.Phase) {
	n := g.Nodes()
	if q.nodes == nil {
		*q = quotient{
			nodes: phase.Grow[node](within, nil, n)[:n], queue: newQueue(n, n, within),
			follower: phase.Make[int32](within, n), hashNext: phase.Make[int32](within, n),
		}
	} else {
		clear(q.nodes)
	}
	*q = quotient{
		nodes: q.nodes, lists: q.lists, queue: q.queue, follower: q.follower,
		phase: within, sequence: phase.Room[int32](within, n), remaining: int32(n),
		degreeBound: int32(min(max(n/nodesPerDegree, leastDegreeBound), firstDegreeBound)), lastDense: none, hashNext: q.hashNext,
	}
	for _, i := range last {
		q.nodes[i].state = dense
	}
	size := 0
	for i := range int32(n) {
		length := len(g.Neighbours(i))
		v := &q.nodes[i]
		switch v.weight, v.degree, q.follower[i] = 1, int32(length), i; {
		case v.state == dense:
		case q.isLong(int32(length)):
			v.state, q.dense = dense, append(q.dense, i)
		default:
			size += length
		}
	}
	lists := q.lists[:0]
	if room := size + size/4 + 4*n; cap(lists) < room {
		lists = phase.Room[int32](within, room)
	}
	for i := range int32(n) {
		if v := &q.nodes[i]; v.state == active {
			v.start, v.length = int32(len(lists)), int32(len(g.Neighbours(i)))
			lists = append(lists, g.Neighbours(i)...)
			q.queue.insert(i, v.degree)
		}
	}
	q.lists = lists
}

func (q *quotient) list(i int32) []int32 {
	v := &q.nodes[i]
	return q.lists[v.start : v.start+v.length]
}

func (q *quotient) newStamp() int32 {
	if q.stamp == math.MaxInt32 {
		for i := range q.nodes {
			q.nodes[i].seen = 0
		}
		q.stamp = 0
	}
	q.stamp++
	return q.stamp
}

// emit appends variable i, and all it stands for, to the order.
func (q *quotient) emit(i int32) {
	q.sequence = append(q.sequence, i)
	for j := q.follower[i]; j != i; j = q.follower[j] {
		q.sequence = append(q.sequence, j)
	}
	q.remaining -= q.nodes[i].weight
	q.nodes[i].weight = 0
}
