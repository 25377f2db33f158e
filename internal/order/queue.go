package order

import "github.com/cvxgo/cvxgo/internal/phase"

// queue holds nodes in buckets by a small integer rank, last in first out.
type queue struct {
	first  []int32
	links  []link
	lowest int32
}

type link struct{ previous, next, rank int32 }

func newQueue(n, ranks int, within *phase.Phase) queue {
	return queue{first: phase.Filled[int32](within, ranks+1, none), links: phase.Grow[link](within, nil, n)[:n]}
}

func (q *queue) insert(i, rank int32) {
	next := q.first[rank]
	q.links[i] = link{none, next, rank}
	if next != none {
		q.links[next].previous = i
	}
	q.first[rank] = i
	q.lowest = min(q.lowest, rank)
}

func (q *queue) remove(i int32) {
	l := q.links[i]
	if l.next != none {
		q.links[l.next].previous = l.previous
	}
	if l.previous != none {
		q.links[l.previous].next = l.next
	} else {
		q.first[l.rank] = l.next
	}
}

// least returns a node of the lowest rank, or none.
func (q *queue) least() int32 {
	for ; int(q.lowest) < len(q.first); q.lowest++ {
		if i := q.first[q.lowest]; i != none {
			return i
		}
	}
	return none
}
