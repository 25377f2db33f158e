package presolve

import (
	"context"
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/probe"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// Probing ends after this much work per entry without a reduction, or ten times that in all.
	probingWorkPerEntry = 100
	leastProbingWork    = 200_000
	mostProbingWork     = 10_000_000
)

// probe tries both values of each binary column. It fixes one that has only one
// feasible value, keeps what follows from both, and strengthens its coefficients.
func (m *model) probe(ctx context.Context) {
	var p simplex.Problem
	integer, entries := make([]bool, len(m.cols)), 0
	for j, c := range m.cols {
		p.Lower, p.Upper, integer[j] = append(p.Lower, c.lower), append(p.Upper, c.upper), c.isInteger && !c.isRemoved
	}
	for i := range m.rows {
		if !m.rows[i].isRemoved {
			p.Rows, entries = append(p.Rows, m.rows[i].export()), entries+len(m.rows[i].terms)
		}
	}
	b := probe.New(&p, integer)
	for j, c := range m.cols {
		b.Scale[j] = c.scale
	}
	patience := min(leastProbingWork+probingWorkPerEntry*entries, mostProbingWork)
	limit := patience
	for j := range m.cols {
		if m.infeasible || b.Work > min(limit, 10*patience) || ctx.Err() != nil {
			return
		}
		if b.IsBinary(j) && m.try(func() { m.probeColumn(b, j) }) {
			limit = b.Work + patience
		}
	}
}

func (m *model) probeColumn(b *probe.Prober, j int) {
	var atZero, implied []probe.Bounds
	zeroFeasible := b.Assume(j, 0)
	if zeroFeasible {
		atZero = impliedBounds(b)
		m.strengthen(b, j, 0)
	}
	b.Retract()
	switch oneFeasible := b.Assume(j, 1); {
	case !oneFeasible && !zeroFeasible:
		m.infeasible = true
	case !oneFeasible:
		implied = atZero
	case !zeroFeasible:
		implied = impliedBounds(b)
	default:
		m.strengthen(b, j, 1)
		for _, zero := range atZero[1:] {
			k := zero.Column
			implied = append(implied, probe.Bounds{Column: k, Lower: min(zero.Lower, b.Lower[k]), Upper: max(zero.Upper, b.Upper[k])})
			if zero.Lower == zero.Upper && b.Lower[k] == b.Upper[k] {
				m.link(j, k, zero.Lower, b.Lower[k])
			}
		}
	}
	b.Retract()
	for _, c := range implied {
		m.cols[c.Column].scale = b.Scale[c.Column]
		m.tighten(c.Column, c.Lower, c.Upper)
		b.Lower[c.Column], b.Upper[c.Column] = m.cols[c.Column].lower, m.cols[c.Column].upper
	}
}

func impliedBounds(b *probe.Prober) []probe.Bounds {
	bounds := make([]probe.Bounds, len(b.Changed))
	for k, c := range b.Changed {
		bounds[k] = probe.Bounds{Column: c.Column, Lower: b.Lower[c.Column], Upper: b.Upper[c.Column]}
	}
	return bounds
}

// link adds the equation for a column k that is atZero or atOne as the binary j is 0 or 1.
func (m *model) link(j, k int, atZero, atOne float64) {
	step := atOne - atZero
	if !m.cols[k].keep && math.Abs(step) >= leastPivot && math.Abs(step) <= 1/leastPivot {
		m.addRow([]term{{j, -step}, {k, 1}}, atZero, atZero)
	}
}

// strengthen uses up the slack that an inequality must have while the binary j
// has the assumed value, by changing its coefficient.
func (m *model) strengthen(b *probe.Prober, j int, value float64) {
	if len(b.Changed) == 1 {
		return
	}
	for _, i := range m.rowsOf(j) {
		r, sign := &m.rows[i], 1.0
		if r.upper == inf {
			sign = -1
		}
		if r.side(-sign) < inf || r.side(sign) == inf {
			continue
		}
		spare, size := r.side(sign), math.Abs(r.side(sign))
		for _, t := range r.terms {
			if t.value != 0 {
				most := max(sign*t.value*b.Lower[t.column], sign*t.value*b.Upper[t.column])
				spare, size = spare-most, size+math.Abs(most)
			}
		}
		b.Work += len(r.terms)
		t := r.find(j)
		if !(spare > 1e-3*math.Abs(t.value)+1e-6*size) {
			continue
		}
		if value == 0 {
			t.value = difference(t.value, sign*spare)
			r.shift(sign * spare)
		} else {
			t.value = difference(t.value, -sign*spare)
		}
		r.moved, r.isStale = max(r.moved, size), true
		m.changes++
	}
}
