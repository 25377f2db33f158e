package ldl

import (
	"cmp"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
)

// leastMergedHeight spares the search for supernodes too short to gain from a panel.
const leastMergedHeight = 5

// amalgamate merges siblings with each other and children with their parents,
// storing some zeros, wherever the cost model says that it saves time.
func (t *forest) amalgamate() {
	var tall, adopters []int32
	for _, index := range t.bottomUp {
		parent := &t.nodes[index]
		if parent.child == none {
			continue
		}
		if tall = t.mergeChildren(parent, tall); len(tall) == 0 {
			continue
		}
		width := parent.width
		for _, c := range tall {
			child := &t.nodes[c]
			if merged, _ := bestCost(parent.width+child.width, parent.height, false); merged < parent.cost()+child.cost() {
				t.absorb(parent, child, false)
			}
		}
		if t.relinkChildren(parent); parent.width > width {
			adopters = append(adopters, index)
		}
	}
	// The children of merged supernodes have become siblings only now.
	for _, index := range adopters {
		if parent := &t.nodes[index]; parent.width > 0 {
			tall = t.mergeChildren(parent, tall)
			t.relinkChildren(parent)
		}
	}
}

// mergeChildren merges the tall children with each other, and returns those that are left in the memory of tall.
func (t *forest) mergeChildren(parent *supernode, tall []int32) []int32 {
	tall = tall[:0]
	for c := parent.child; c != none; c = t.nodes[c].sibling {
		if t.nodes[c].height >= leastMergedHeight {
			tall = append(tall, c)
		}
	}
	if len(tall) < 2 {
		return tall
	}
	slices.SortFunc(tall, func(a, b int32) int {
		p, q := &t.nodes[a], &t.nodes[b]
		return cmp.Or(cmp.Compare(q.height, p.height), cmp.Compare(p.hash, q.hash), cmp.Compare(b, a))
	})
	return t.mergeSimilar(t.mergeIdentical(tall))
}

// mergeIdentical merges runs of single columns that have the same rows. A run is
// judged whole, since a panel may pay for hundreds of columns and not for two.
func (t *forest) mergeIdentical(siblings []int32) []int32 {
	kept := siblings[:0]
	for len(siblings) > 0 {
		leader := &t.nodes[siblings[0]]
		run := 1
		for leader.width == 1 && run < len(siblings) && t.areIdentical(leader, &t.nodes[siblings[run]]) {
			run++
		}
		if merged, _ := bestCost(int32(run), leader.height, true); run > 1 && merged < float64(run)*leader.cost() {
			for _, c := range siblings[1:run] {
				t.absorb(leader, &t.nodes[c], true)
			}
			kept = append(kept, siblings[0])
		} else {
			kept = append(kept, siblings[:run]...)
		}
		siblings = siblings[run:]
	}
	return kept
}

func (t *forest) areIdentical(a, b *supernode) bool {
	if b.width != 1 || a.height != b.height || a.hash != b.hash {
		return false
	}
	if a.start == b.start {
		return true
	}
	t.stampRows(a)
	return t.unstampedRows(b) == 0
}

// mergeSimilar merges each sibling into one of the last few before it, where that pays.
func (t *forest) mergeSimilar(siblings []int32) []int32 {
	const candidates = 3
	kept := siblings[:0]
	for _, c := range siblings {
		k, first := len(kept)-1, max(0, len(kept)-candidates)
		for k >= first && !t.mergeIfCheaper(&t.nodes[kept[k]], &t.nodes[c]) {
			k--
		}
		if k < first {
			kept = append(kept, c)
		}
	}
	return kept
}

func (t *forest) mergeIfCheaper(leader, s *supernode) bool {
	independent, apart := leader.independent && s.independent, leader.cost()+s.cost()
	pays := func(extra int32) bool {
		merged, _ := bestCost(leader.width+s.width, leader.height+extra, independent)
		return merged < apart
	}
	if !pays(0) {
		return false
	}
	if t.stamped != leader {
		t.stampRows(leader)
	}
	extra := t.unstampedRows(s)
	if extra > 0 {
		if !pays(extra) {
			return false
		}
		t.addRows(leader, s)
	}
	t.absorb(leader, s, independent)
	return true
}

func (t *forest) stampRows(s *supernode) {
	stamp := t.newStamp()
	t.stamped = s
	t.phase.Step(int(s.height))
	for _, i := range t.rows(s) {
		t.mark[i] = stamp
	}
}

// unstampedRows returns the height that the rows of s would add to the stamped ones.
func (t *forest) unstampedRows(s *supernode) int32 {
	count := int32(0)
	t.phase.Step(int(s.height))
	for _, i := range t.rows(s) {
		if t.mark[i] != t.stamp {
			count++
		}
	}
	return count
}

// addRows gives into, whose rows are stamped, those of s as well.
func (t *forest) addRows(into, s *supernode) {
	t.pool = phase.Grow(t.phase, t.pool, int(into.height+s.height))
	if int(into.start+into.height) != len(t.pool) {
		start := int32(len(t.pool))
		t.pool = append(t.pool, t.rows(into)...)
		into.start = start
	}
	for _, i := range t.rows(s) {
		if t.mark[i] != t.stamp {
			t.mark[i] = t.stamp
			t.pool = append(t.pool, i)
			into.height++
		}
	}
}

// absorb puts the columns of s before those of into, which adopts its children.
func (t *forest) absorb(into, s *supernode, independent bool) {
	t.nextColumn[s.last] = into.first
	into.first, into.width, into.independent = s.first, into.width+s.width, independent
	s.width = 0
	for c := s.child; c != none; {
		next := t.nodes[c].sibling
		t.nodes[c].sibling, into.child = into.child, c
		c = next
	}
}

// relinkChildren drops the absorbed supernodes from a parent's list.
func (t *forest) relinkChildren(parent *supernode) {
	link := &parent.child
	for c := parent.child; c != none; c = t.nodes[c].sibling {
		if t.nodes[c].width > 0 {
			*link = c
			link = &t.nodes[c].sibling
		}
	}
	*link = none
}
