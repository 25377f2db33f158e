package presolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/mip/internal/probe"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

var inf = math.Inf(1)

type term struct {
	column int
	value  float64
}

type row struct {
	terms        []term // by ascending column; those of removed columns are zero until compact drops them
	lower, upper float64
	moved        float64 // the magnitude of what was moved into the sides, which tells their rounding
	isStale      bool    // it or the bounds of its columns have changed since it was reduced
	isRemoved    bool
}

type column struct {
	rows               []int // those that hold it, and maybe some that no longer do
	cost, lower, upper float64
	scale              float64 // as in probe.Prober
	isInteger, keep    bool
	isRemoved          bool
}

// model is the problem while it is being reduced.
type model struct {
	rows                   []row
	cols                   []column
	offset                 float64
	removed                []removal
	changes, mergedEntries int
	infeasible             bool
}

func newModel(p *Problem) *model {
	m := &model{cols: make([]column, len(p.Cost))}
	for j := range m.cols {
		m.cols[j] = column{cost: p.Cost[j], lower: -inf, upper: inf, isInteger: p.Integer[j], keep: p.Keep != nil && p.Keep[j]}
		m.cols[j].scale = probe.Rescale(0, p.Lower[j], p.Upper[j])
		m.tighten(j, p.Lower[j], p.Upper[j])
	}
	for _, r := range p.Rows {
		terms := make([]term, 0, len(r.Index))
		for k, j := range r.Index {
			if r.Value[k] != 0 {
				terms = append(terms, term{j, r.Value[k]})
			}
		}
		m.addRow(terms, r.Lower, r.Upper)
	}
	return m
}

func (m *model) addRow(terms []term, lower, upper float64) {
	slices.SortFunc(terms, func(a, b term) int { return cmp.Compare(a.column, b.column) })
	for _, t := range terms {
		m.cols[t.column].rows = append(m.cols[t.column].rows, len(m.rows))
	}
	m.rows = append(m.rows, row{terms: terms, lower: lower, upper: upper, isStale: true})
	m.changes++
}

func (m *model) removeRow(i int) {
	m.rows[i] = row{isRemoved: true}
	m.changes++
}

func (r *row) compact() {
	r.terms = slices.DeleteFunc(r.terms, func(t term) bool { return t.value == 0 })
}

func (r *row) export() simplex.Row {
	r.compact()
	out := simplex.Row{Index: make([]int, len(r.terms)), Value: make([]float64, len(r.terms)), Lower: r.lower, Upper: r.upper}
	for k, t := range r.terms {
		out.Index[k], out.Value[k] = t.column, t.value
	}
	return out
}

// find returns the term of column j, or nil.
func (r *row) find(j int) *term {
	k, found := slices.BinarySearchFunc(r.terms, j, func(t term, j int) int { return t.column - j })
	if !found || r.terms[k].value == 0 {
		return nil
	}
	return &r.terms[k]
}

// shift subtracts a constant from both sides.
func (r *row) shift(by float64) {
	r.lower, r.upper, r.moved, r.isStale = r.lower-by, r.upper-by, r.moved+math.Abs(by), true
}

// side returns the limit in sign·aᵀx ≤ limit.
func (r *row) side(sign float64) float64 {
	if sign > 0 {
		return r.upper
	}
	return -r.lower
}

func (r *row) setSide(sign, limit float64) {
	if sign > 0 {
		r.upper = limit
	} else {
		r.lower = 0 - limit
	}
}

var signs = [2]float64{1, -1}

// rowsOf returns the rows that hold column j.
func (m *model) rowsOf(j int) []int {
	c := &m.cols[j]
	c.rows = slices.DeleteFunc(c.rows, func(i int) bool { return m.rows[i].find(j) == nil })
	slices.Sort(c.rows)
	c.rows = slices.Compact(c.rows)
	return c.rows
}

// toward returns the bound at which a·x is largest.
func (c *column) toward(a float64) float64 {
	if a > 0 {
		return c.upper
	}
	return c.lower
}

// tighten intersects the bounds of column j with others.
func (m *model) tighten(j int, lower, upper float64) {
	c := &m.cols[j]
	if c.isInteger {
		lower, upper = math.Ceil(lower-integerTolerance)+0, math.Floor(upper+integerTolerance)
	}
	lower, upper = max(lower, c.lower), min(upper, c.upper)
	if lower > upper || lower == inf || upper == -inf {
		if c.isInteger || !num.IsFinite(lower-upper) || lower-upper > probe.Tolerance(math.Abs(lower)+math.Abs(upper))+probe.BoundError*c.scale {
			m.infeasible = true
			return
		}
		lower = min(lower, c.upper)
		upper = lower
	}
	if lower == c.lower && upper == c.upper {
		return
	}
	c.lower, c.upper = lower, upper
	m.changes++
	for _, i := range c.rows {
		m.rows[i].isStale = true
	}
}

// integerTolerance is how far a computed bound may miss a whole number and still admit it.
const integerTolerance = 1e-9

// slack is limit − sign·aᵀx for one side of a row, at the bounds that make it least or greatest.
type slack struct {
	sum       num.Extended // of the finite terms
	size      float64
	scale     float64 // of the bounds
	unbounded int     // the number of infinite terms
}

// slackOf takes the bounds that give the greatest slack if direction is 1, and the least if it is -1.
func (m *model) slackOf(r *row, sign, direction float64) slack {
	s := slack{sum: num.Extended{High: r.side(sign)}, size: math.Abs(r.side(sign)) + r.moved}
	for _, t := range r.terms {
		a := -sign * t.value
		s.scale += math.Abs(a) * m.cols[t.column].scale
		if bound := m.cols[t.column].toward(a * direction); math.IsInf(bound, 0) {
			s.unbounded++
		} else if bound != 0 {
			s.sum.AddProduct(a, bound)
			s.size += math.Abs(a * bound)
		}
	}
	return s
}
