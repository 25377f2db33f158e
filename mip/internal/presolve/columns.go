package presolve

import (
	"math"
	"slices"
)

// removal tells how to find the value of a removed column from those that remained.
type removal struct {
	column       int
	lower, upper float64
	isInteger    bool
	rows         []row // those that limit it, as they were
}

// value returns a value within the bounds that satisfies the rows. x is zero in the column itself.
func (step *removal) value(x []float64) float64 {
	lower, upper := -inf, inf
	for _, r := range step.rows {
		rest, a := 0.0, r.find(step.column).value
		for _, t := range r.terms {
			rest += t.value * x[t.column]
		}
		one, other := (r.lower-rest)/a, (r.upper-rest)/a
		lower, upper = max(lower, min(one, other)), min(upper, max(one, other))
	}
	if step.isInteger && lower == upper {
		lower, upper = math.Round(lower), math.Round(upper)
	} else if step.isInteger {
		lower, upper = math.Ceil(lower-integerTolerance), math.Floor(upper+integerTolerance)
	}
	return min(max(min(max(0, lower), upper), step.lower), step.upper)
}

// removeColumn records that column j is to be found from the given rows.
func (m *model) removeColumn(j int, rows ...int) {
	c := &m.cols[j]
	step := removal{column: j, lower: c.lower, upper: c.upper, isInteger: c.isInteger}
	for _, i := range rows {
		r := m.rows[i]
		r.terms = slices.Clone(r.terms)
		step.rows = append(step.rows, r)
	}
	m.removed, c.isRemoved = append(m.removed, step), true
	m.changes++
}

// reduceColumn removes a column that is fixed, or that neither its cost nor any
// row keeps from going to a bound.
func (m *model) reduceColumn(j int) {
	c := &m.cols[j]
	if c.lower == c.upper {
		m.moveToSides(j)
		return
	}
	if c.keep {
		return
	}
	rows := m.rowsOf(j)
	for _, direction := range [2]float64{-1, 1} {
		if direction*c.cost > 0 {
			continue
		}
		locks, lock := 0, 0
		for _, i := range rows {
			if r := &m.rows[i]; r.side(direction*r.find(j).value) < inf {
				locks, lock = locks+1, i
			}
		}
		bound := c.toward(direction)
		switch {
		case locks == 0 && !math.IsInf(bound, 0):
			m.tighten(j, bound, bound)
			m.moveToSides(j)
			return
		case locks == 0 && c.cost == 0:
			m.removeColumn(j, rows...)
			for _, i := range rows {
				m.removeRow(i)
			}
			return
		case locks == 1 && len(rows) == 1 && !c.isInteger:
			m.makeTight(&m.rows[lock], j, direction)
		}
	}
}

// moveToSides takes a fixed column out of its rows.
func (m *model) moveToSides(j int) {
	c := &m.cols[j]
	for _, i := range m.rowsOf(j) {
		t := m.rows[i].find(j)
		m.rows[i].shift(t.value * c.lower)
		m.rows[i].moved += 1e-6 * math.Abs(t.value) * c.scale // which probe.Tolerance turns into its BoundError
		t.value = 0
		m.changes++
	}
	if !c.keep {
		m.offset += c.cost * c.lower
		m.removeColumn(j)
	}
}

// makeTight turns the only row of column j into an equation, if the column's cost
// drives it in the given direction until that row stops it, and never its bound.
func (m *model) makeTight(r *row, j int, direction float64) {
	c := &m.cols[j]
	if r.lower == r.upper || c.cost == 0 || len(r.terms) > maxSubstitutedRow {
		return
	}
	sign := math.Copysign(1, direction*r.find(j).value)
	if m.impliesBound(r, *r.find(j), sign) {
		r.setSide(-sign, -r.side(sign))
		r.isStale = true
		m.changes++
	}
}
