package presolve

import (
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/probe"
)

const (
	// leastPivot is the least ratio of a pivot to the largest coefficient of its row.
	leastPivot = 1e-3
	// maxSubstitutedRow keeps the tests of implied bounds from taking quadratic time.
	maxSubstitutedRow = 200
	// maxMergedEntries does so for substitutions into a long row.
	maxMergedEntries = 20_000_000
)

// substituteColumns eliminates one column from each equation that has a suitable one.
func (m *model) substituteColumns() {
	for i := range m.rows {
		r := &m.rows[i]
		if r.compact(); m.mergedEntries > maxMergedEntries || r.isRemoved || r.lower != r.upper || len(r.terms) < 2 {
			continue
		}
		largest := 0.0
		for _, t := range r.terms {
			largest = max(largest, math.Abs(t.value))
		}
		best, fewest := term{}, math.MaxInt
		for _, t := range r.terms {
			if count := len(m.cols[t.column].rows); count < fewest && math.Abs(t.value) >= leastPivot*largest && m.canSubstitute(r, t, count) {
				best, fewest = t, count
			}
		}
		if best.value != 0 {
			m.substitute(i, best)
		}
	}
}

// canSubstitute reports whether the equation r can eliminate a column that is in
// count rows, with no loss of integrality and no growth of the matrix.
func (m *model) canSubstitute(r *row, t term, count int) bool {
	c, length := &m.cols[t.column], len(r.terms)
	isSmall := count == 1 || length == 2
	if c.keep || !isSmall && (count-1)*(length-1) > count+length-1 {
		return false
	}
	if count == 1 && !c.isInteger {
		return true
	}
	if length > maxSubstitutedRow || c.isInteger && !m.forcesWhole(r, t) {
		return false
	}
	return length == 2 || m.impliesBound(r, t, 1) && m.impliesBound(r, t, -1)
}

// impliesBound reports whether one side of r makes the bound of t on that side redundant.
func (m *model) impliesBound(r *row, t term, sign float64) bool {
	a := sign * t.value
	bound := m.cols[t.column].toward(a)
	if math.IsInf(bound, 0) {
		return true
	}
	room, size := r.side(sign)-a*bound, math.Abs(a*bound)
	for _, other := range r.terms {
		if other.column != t.column && other.value != 0 {
			least := sign * other.value * m.cols[other.column].toward(-sign*other.value)
			room, size = room-least, size+math.Abs(least)
		}
	}
	return room < inf && room <= probe.Rounding(size)
}

// substitute eliminates the column of pivot by the equation i, which then holds its bounds.
func (m *model) substitute(i int, pivot term) {
	r, j := &m.rows[i], pivot.column
	c := &m.cols[j]
	m.removeColumn(j, i)
	for _, k := range m.rowsOf(j) {
		if k != i {
			m.subtractRow(k, r, pivot)
		}
	}
	if ratio := c.cost / pivot.value; ratio != 0 {
		m.offset += ratio * r.upper
		for _, t := range r.terms {
			m.cols[t.column].cost = difference(m.cols[t.column].cost, ratio*t.value)
		}
	}
	r.find(j).value = 0
	r.moved += math.Abs(r.upper)
	r.lower, r.upper = r.upper-pivot.value*c.toward(pivot.value), r.upper-pivot.value*c.toward(-pivot.value)
	r.isStale = true
}

// subtractRow takes the multiple of the equation from row k that cancels the pivot's column.
func (m *model) subtractRow(k int, equation *row, pivot term) {
	r := &m.rows[k]
	ratio := r.find(pivot.column).value / pivot.value
	r.compact()
	merged, rest := make([]term, 0, len(r.terms)+len(equation.terms)), r.terms
	for _, t := range equation.terms {
		for len(rest) > 0 && rest[0].column < t.column {
			merged, rest = append(merged, rest[0]), rest[1:]
		}
		old := 0.0
		if len(rest) > 0 && rest[0].column == t.column {
			old, rest = rest[0].value, rest[1:]
		} else {
			m.cols[t.column].rows = append(m.cols[t.column].rows, k)
		}
		if t.column != pivot.column {
			merged = append(merged, term{t.column, difference(old, ratio*t.value)})
		}
	}
	r.terms = append(merged, rest...)
	m.mergedEntries += len(r.terms)
	r.shift(ratio * equation.upper)
	r.moved += math.Abs(ratio) * equation.moved
}

// difference is a − b, or zero if that is only their rounding.
func difference(a, b float64) float64 {
	if math.Abs(a-b) <= 1e-14*math.Abs(a) {
		return 0
	}
	return a - b
}
