package presolve

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
)

// mergedPair is two opposite inequalities that became the equality kept.
type mergedPair struct {
	kept, dropped int32
	ratio         float64 // the dropped row over the kept one; negative
}

// candidate is a linear row that may be a multiple of another.
type candidate struct {
	row     int32
	first   float64 // its first entry, by which it is normalized
	hash    uint64
	entries []rowEntry // gathered only if the hash is not its own
	shared  bool
}

type rowEntry struct {
	column int32
	value  float64
}

// mergeParallelRows keeps, of rows that are multiples of each other, only those that matter.
func (r *Reduction) mergeParallelRows() {
	isCandidate := func(w *row) bool { return !w.dropped && w.count > 1 && cones.IsLinear(w.kind) }
	count := 0
	for i := range r.rows {
		if isCandidate(&r.rows[i]) {
			count++
		}
	}
	if count < 2 {
		return
	}
	candidates := make([]candidate, 0, count)
	index := make([]int32, len(r.rows)) // 1 + the row's candidate
	for i := range r.rows {
		if isCandidate(&r.rows[i]) {
			candidates = append(candidates, candidate{row: int32(i)})
			index[i] = int32(len(candidates))
		}
	}
	r.hashRows(candidates, index)
	groups := groupByHash(candidates)
	if len(groups) == 0 {
		return
	}
	for _, group := range groups {
		for _, c := range group {
			c.entries = phase.Grow(r.phase, c.entries, int(r.rows[c.row].count))
		}
	}
	for j := range r.columns {
		rows, values := r.liveColumn(j)
		for k, i := range rows {
			if at := index[i]; at > 0 && values[k] != 0 && candidates[at-1].shared {
				candidates[at-1].entries = append(candidates[at-1].entries, rowEntry{int32(j), values[k]})
			}
		}
	}
	for _, group := range groups {
		r.mergeGroup(group)
	}
}

// liveColumn returns column j of the original matrix, or nothing if it is fixed.
func (r *Reduction) liveColumn(j int) ([]int, []float64) {
	if r.columns[j].fixed {
		return nil, nil
	}
	rows, values := r.original.A.Column(j)
	r.phase.Step(1 + len(rows))
	return rows, values
}

func (r *Reduction) hashRows(candidates []candidate, index []int32) {
	for j := range r.columns {
		rows, values := r.liveColumn(j)
		for k, i := range rows {
			if index[i] == 0 || values[k] == 0 {
				continue
			}
			c := &candidates[index[i]-1]
			if c.first == 0 {
				c.first = values[k]
			}
			c.hash = mix(c.hash, uint64(j)<<32|uint64(math.Float32bits(float32(values[k]/c.first))))
		}
	}
}

func mix(hash, word uint64) uint64 {
	hash = (hash ^ word) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

// groupByHash returns the sets of two or more candidates with one hash.
func groupByHash(candidates []candidate) [][]*candidate {
	var groups [][]*candidate
	type place struct{ leader, group int32 }
	seen := make(map[uint64]place, len(candidates))
	for k := range candidates {
		c := &candidates[k]
		at, found := seen[c.hash]
		if !found {
			seen[c.hash] = place{leader: int32(k)}
			continue
		}
		if leader := &candidates[at.leader]; !leader.shared {
			leader.shared, at.group = true, int32(len(groups))
			groups, seen[c.hash] = append(groups, []*candidate{leader}), at
		}
		c.shared, groups[at.group] = true, append(groups[at.group], c)
	}
	return groups
}

func (c *candidate) isParallelTo(other *candidate) bool {
	if len(c.entries) != len(other.entries) {
		return false
	}
	for k, e := range c.entries {
		if o := other.entries[k]; e.column != o.column || !nearlyEqual(e.value/c.first, o.value/other.first) {
			return false
		}
	}
	return true
}

// mergeGroup treats parallel rows as bounds on their common normalized form.
func (r *Reduction) mergeGroup(group []*candidate) {
	lower, upper, equal := bound{row: none, value: math.Inf(-1)}, bound{row: none, value: math.Inf(1)}, bound{row: none}
	for _, c := range group {
		w := &r.rows[c.row]
		switch found := (bound{c.row, c.first, w.b / c.first}); {
		case math.IsInf(found.value, 0) || !c.isParallelTo(group[0]):
		case w.kind == cone.Zero && equal.row == none:
			equal = found
		case w.kind == cone.Zero:
			w.dropped = nearlyEqual(found.value, equal.value)
		case c.first > 0:
			r.tighten(&upper, found, found.value < upper.value)
		default:
			r.tighten(&lower, found, found.value > lower.value)
		}
	}
	switch {
	case equal.row != none:
		if lower.row != none && (lower.value < equal.value || nearlyEqual(lower.value, equal.value)) {
			r.rows[lower.row].dropped = true
		}
		if upper.row != none && (upper.value > equal.value || nearlyEqual(upper.value, equal.value)) {
			r.rows[upper.row].dropped = true
		}
	case lower.row != none && upper.row != none && nearlyEqual(lower.value, upper.value):
		r.rows[upper.row].kind, r.rows[lower.row].dropped = cone.Zero, true
		r.merged = append(r.merged, mergedPair{upper.row, lower.row, lower.coefficient / upper.coefficient})
	}
}
