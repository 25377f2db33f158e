package presolve

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// mergedPair is two opposite inequalities that became the equality kept.
type mergedPair struct {
	kept, dropped int32
	ratio         float64 // the dropped row over the kept one; negative
}

// candidate is a linear row whose hash shows that it may be a multiple of another.
type candidate struct {
	row     int32
	first   float64 // its first entry, by which it is normalized
	entries []rowEntry
}

type rowEntry struct {
	column int32
	value  float64
}

// mergeParallelRows keeps, of rows that are multiples of each other, only those that matter.
func (r *Reduction) mergeParallelRows() {
	index, count := phase.Make[int32](r.phase, len(r.rows)), int32(0) // numbers from 1 the rows to be compared
	for i := range r.rows {
		if w := &r.rows[i]; !w.dropped && w.count > 1 && w.isLinear() {
			count++
			index[i] = count
		}
	}
	if count < 2 {
		return
	}
	hashes, firsts := phase.Make[uint64](r.phase, int(count)), phase.Make[float64](r.phase, int(count))
	r.eachEntry(index, func(k, j int32, value float64) {
		if firsts[k] == 0 {
			firsts[k] = value
		}
		hashes[k] = mix(hashes[k], uint64(j)<<32|uint64(math.Float32bits(float32(value/firsts[k]))))
	})
	candidates, ends := r.groupRows(index, linkEqual(hashes, r.phase), firsts)
	if candidates == nil {
		return
	}
	r.eachEntry(index, func(k, j int32, value float64) {
		candidates[k].entries = append(candidates[k].entries, rowEntry{j, value})
	})
	from := 0
	for _, end := range ends {
		r.mergeGroup(candidates[from:end])
		from = end
	}
}

// eachEntry visits, column by column, the entries of the rows that index numbers from 1. It passes that number less 1.
func (r *Reduction) eachEntry(index []int32, visit func(k, j int32, value float64)) {
	a := &r.original.A
	isMet := make([]bool, len(a.Blocks))
	for k := range a.Blocks {
		isMet[k] = slices.ContainsFunc(a.Blocks[k].Rows, func(i int32) bool { return index[i] != 0 })
	}
	for j := range r.columns {
		if r.columns[j].fixed {
			continue
		}
		rows, values := a.Loose.Column(j)
		r.phase.Step(1 + len(rows))
		for k, value := range values[:len(rows)] {
			if at := index[rows[k]]; at != 0 && value != 0 {
				visit(at-1, int32(j), value)
			}
		}
		for _, part := range a.Parts(j) {
			if b := &a.Blocks[part.Block]; isMet[part.Block] {
				r.phase.Step(len(b.Rows))
				for k, i := range b.Rows {
					if index[i] != 0 {
						visit(index[i]-1, int32(j), b.Entry(k, part.Col))
					}
				}
			}
		}
	}
}

// groupRows returns the runs of two or more rows that next links, and where each ends. It renumbers index to those.
func (r *Reduction) groupRows(index, next []int32, firsts []float64) (candidates []candidate, ends []int) {
	if !slices.ContainsFunc(next, func(k int32) bool { return k != none }) {
		return nil, nil
	}
	rowOf := phase.Room[int32](r.phase, len(next))
	for i, number := range index {
		if number != 0 {
			rowOf, index[i] = append(rowOf, int32(i)), 0
		}
	}
	for leader, i := range rowOf {
		if next[leader] == none || index[i] != 0 {
			continue
		}
		for k := int32(leader); k != none; k = next[k] {
			entries := phase.Grow[rowEntry](r.phase, nil, int(r.rows[rowOf[k]].count))
			candidates = append(phase.Grow(r.phase, candidates, 1), candidate{rowOf[k], firsts[k], entries})
			index[rowOf[k]] = int32(len(candidates))
		}
		ends = append(ends, len(candidates))
	}
	return candidates, ends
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
func (r *Reduction) mergeGroup(group []candidate) {
	lower, upper, equal := bound{row: none, value: math.Inf(-1)}, bound{row: none, value: math.Inf(1)}, bound{row: none}
	for k := range group {
		c, w := &group[k], &r.rows[group[k].row]
		switch found := (bound{c.row, c.first, w.b / c.first}); {
		case math.IsInf(found.value, 0) || !c.isParallelTo(&group[0]):
		case w.is(cone.Zero) && equal.row == none:
			equal = found
		case w.is(cone.Zero):
			w.dropped = nearlyEqual(found.value, equal.value)
		case c.first > 0:
			if r.tighten(&upper.row, c.row, found.value < upper.value); upper.row == c.row {
				upper = found
			}
		default:
			if r.tighten(&lower.row, c.row, found.value > lower.value); lower.row == c.row {
				lower = found
			}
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
		r.rows[upper.row].kind, r.rows[lower.row].dropped = uint8(cone.Zero), true
		r.merged = append(r.merged, mergedPair{upper.row, lower.row, lower.coefficient / upper.coefficient})
	}
}
