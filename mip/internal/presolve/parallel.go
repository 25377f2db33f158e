package presolve

import (
	"math"
	"slices"
)

// mergeParallelRows keeps one of each set of rows that are multiples of each other.
func (m *model) mergeParallelRows() {
	first := make(map[uint64]int, len(m.rows))
	for i := range m.rows {
		r := &m.rows[i]
		if r.compact(); len(r.terms) == 0 {
			continue
		}
		hash := uint64(0)
		for _, t := range r.terms {
			hash = mix(hash, t.column, t.value/r.terms[0].value)
		}
		if k, found := first[hash]; !found {
			first[hash] = i
		} else if m.rows[k].absorb(r) {
			m.removeRow(i)
		}
	}
}

// absorb takes over the sides of another row, and reports whether it is parallel.
func (r *row) absorb(other *row) bool {
	ratio := r.terms[0].value / other.terms[0].value
	if !slices.EqualFunc(r.terms, other.terms, func(a, b term) bool {
		return a.column == b.column && math.Abs(a.value-ratio*b.value) <= 1e-15*math.Abs(a.value)
	}) {
		return false
	}
	lower, upper := ratio*other.lower, ratio*other.upper
	if ratio < 0 {
		lower, upper = upper, lower
	}
	r.lower, r.upper = max(r.lower, lower), min(r.upper, upper)
	r.moved, r.isStale = max(r.moved, math.Abs(ratio)*other.moved), true
	return true
}
