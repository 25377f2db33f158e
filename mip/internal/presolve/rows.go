package presolve

import (
	"math"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/mip/internal/probe"
)

func (m *model) reduceRow(i int) {
	r := &m.rows[i]
	r.compact()
	if r.lower == inf || r.upper == -inf || r.lower-r.upper > probe.Tolerance(math.Abs(r.lower)+math.Abs(r.upper)+r.moved) {
		m.infeasible = true
		return
	}
	r.lower = min(r.lower, r.upper)
	m.roundSides(r)
	for _, sign := range signs {
		if r.side(sign) < inf && !m.infeasible {
			m.reduceSide(r, sign)
		}
	}
	switch {
	case r.lower == -inf && r.upper == inf:
		m.removeRow(i)
	case r.lower == -inf:
		m.tightenCoefficients(r, 1)
	case r.upper == inf:
		m.tightenCoefficients(r, -1)
	case r.lower == r.upper:
		m.findImpliedInteger(r)
	}
}

// reduceSide tightens bounds by sign·aᵀx ≤ limit, and drops that side if they then imply it.
func (m *model) reduceSide(r *row, sign float64) {
	most := m.slackOf(r, sign, 1)
	room := most.sum.Rounded()
	if most.unbounded == 0 && room < -probe.Tolerance(most.size)-probe.BoundError*most.scale {
		m.infeasible = true
		return
	}
	if most.unbounded == 0 && (room <= 0 || room <= probe.Rounding(min(most.size, 1e3))) {
		for _, t := range r.terms {
			at := m.cols[t.column].toward(-sign * t.value)
			m.tighten(t.column, at, at)
		}
		r.setSide(sign, inf)
		return
	}
	if len(r.terms) == 1 {
		m.sideToBound(r, sign)
		return
	}
	for _, t := range r.terms {
		c, a := &m.cols[t.column], sign*t.value
		from := c.toward(-a)
		if most.unbounded == 1 && math.IsInf(from, 0) {
			from = 0
		} else if most.unbounded > 0 {
			continue
		}
		if lower, upper, ok := probe.Restrict(c.lower, c.upper, c.isInteger, a, room, from, most.size); ok {
			c.scale = probe.Rescale(c.scale, most.size/a)
			m.tighten(t.column, lower, upper)
		}
	}
	// An equation stays whole, for substitution.
	if least := m.slackOf(r, sign, -1); least.unbounded == 0 && least.sum.Rounded() >= -probe.Rounding(min(least.size, 1e3)) && r.lower != r.upper {
		r.setSide(sign, inf)
		m.changes++
	}
}

// sideToBound replaces a side of a row with one term.
func (m *model) sideToBound(r *row, sign float64) {
	j, a, limit := r.terms[0].column, sign*r.terms[0].value, r.side(sign)
	if math.Abs(limit) <= probe.Rounding(min(r.moved, 1e3)) {
		limit = 0
	}
	if m.cols[j].isInteger {
		limit += min(probe.Tolerance(math.Abs(limit)+r.moved), 1e-6*math.Abs(a)) + probe.Rounding(r.moved)
	}
	m.cols[j].scale = probe.Rescale(m.cols[j].scale, limit/a, r.moved/a)
	if a > 0 {
		m.tighten(j, -inf, limit/a)
	} else {
		m.tighten(j, limit/a, inf)
	}
	r.setSide(sign, inf)
}

// tightenCoefficients shrinks the coefficient of an integer column, such as a big
// M, to the most by which the row can be violated. One step away from the bound
// the row is then still redundant, and at the bound it is the same.
func (m *model) tightenCoefficients(r *row, sign float64) {
	least := m.slackOf(r, sign, -1)
	excess := -least.sum.Rounded()
	if least.unbounded > 0 || excess <= 100*probe.Rounding(least.size)+probe.BoundError*min(least.scale, 1e6) {
		return
	}
	limit := num.Extended{High: r.side(sign)}
	for k, t := range r.terms {
		if c, a := &m.cols[t.column], sign*t.value; c.isInteger && math.Abs(a) > excess*(1+1e-6) {
			smaller := math.Copysign(excess, a)
			limit.AddProduct(-a, c.toward(a))
			limit.AddProduct(smaller, c.toward(a))
			r.terms[k].value, r.isStale = sign*smaller, true
			r.moved = max(r.moved, 1e-3*least.size) // the sums above are exact, so only the data are rounded
			m.changes++
		}
	}
	r.setSide(sign, limit.Rounded())
}

// roundSides divides a row of integer columns by the greatest common divisor of
// its coefficients, so that its activity is whole and its sides can be rounded.
func (m *model) roundSides(r *row) {
	divisor, largest := 0.0, 0.0
	for _, t := range r.terms {
		if !m.cols[t.column].isInteger {
			return
		}
		largest = max(largest, math.Abs(t.value))
	}
	for _, t := range r.terms {
		if divisor = commonDivisor(divisor, math.Abs(t.value), 1e-9*largest); divisor < 1e-6*largest {
			return
		}
	}
	if divisor == 0 {
		return
	}
	divisor = largest / math.Round(largest/divisor) // Euclid's steps lose digits
	for _, t := range r.terms {
		if !isWhole(t.value / divisor) {
			return
		}
	}
	for k, t := range r.terms {
		r.terms[k].value = math.Round(t.value / divisor)
	}
	for _, sign := range signs {
		limit := r.side(sign) / divisor
		r.setSide(sign, math.Floor(limit+1e-6+1e-13*(min(math.Abs(limit), 1e12)+r.moved/divisor)))
	}
	r.moved = 0
	m.infeasible = m.infeasible || r.lower > r.upper
}

// commonDivisor is Euclid's algorithm, with remainders up to noise taken for zero.
func commonDivisor(a, b, noise float64) float64 {
	for b > noise {
		a, b = b, math.Abs(math.Remainder(a, b))
	}
	return a
}

// isWhole allows for the rounding of a quotient.
func isWhole(x float64) bool { return math.Abs(x-math.Round(x)) <= 1e-14*math.Abs(x) }

// forcesWhole reports whether the equation r makes its term t whole when the other integer columns are.
func (m *model) forcesWhole(r *row, t term) bool {
	for _, other := range r.terms {
		if other.column != t.column && (!m.cols[other.column].isInteger || !isWhole(other.value/t.value)) {
			return false
		}
	}
	return isWhole(r.upper/t.value) && math.Abs(r.upper/t.value) < 1e9
}

// findImpliedInteger marks the only continuous column of an equation, if it can only be whole.
func (m *model) findImpliedInteger(r *row) {
	for _, t := range r.terms {
		if c := &m.cols[t.column]; !c.isInteger {
			if !c.keep && m.forcesWhole(r, t) {
				c.isInteger = true
				m.tighten(t.column, c.lower-1e-6, c.upper+1e-6)
			}
			return
		}
	}
}
