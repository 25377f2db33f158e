// Package cuts finds inequalities that every integer point of a linear program
// satisfies, and the optimum of its relaxation does not.
//
// Rows are combined as equations aᵀx − r = 0, where the variable n+i is the
// activity r of row i. Any multipliers then give a true equation, so that errors
// of the simplex method can weaken a cut but not make it wrong.
package cuts

import (
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/probe"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

var inf = math.Inf(1)

// fractionalTolerance is how far from whole a value must be to be worth cutting off.
const fractionalTolerance = 1e-4

// variable is a column, or the activity of a row.
type variable struct {
	lower, upper float64 // global
	value        float64 // in the relaxation
	scale        float64 // of the numbers in its bounds, as in probe.Prober
	norm         float64 // 1 for a column
	isInteger    bool
}

// Separator holds what is known about one problem. Its cuts are globally valid,
// if every row of the relaxation is.
type Separator struct {
	n, modelRows int
	vars         []variable
	rows         []simplex.Row
	rowsOf       [][]term // by column: the model's rows, if it is continuous
	entries      int      // of the model's rows
	implications

	pool      []candidate // found earlier, and not in the relaxation
	found     []candidate // in this round
	work      int
	nextStart int // the row at which aggregation goes on, if a round ran out of work

	sum, expanded accumulator
	knapsack      knapsack
	cover         coverLifter
}

// New takes the first modelRows rows of lp as the model's, which must never be
// deleted, and its present bounds as the global ones.
func New(lp *simplex.Solver, integer []bool, modelRows int) *Separator {
	n := lp.NumCols()
	s := &Separator{n: n, modelRows: modelRows, rowsOf: make([][]term, n)}
	var p simplex.Problem
	for j := range n {
		lower, upper := lp.Bounds(j)
		if integer[j] {
			lower, upper = math.Ceil(lower-1e-9), math.Floor(upper+1e-9)
		}
		s.vars = append(s.vars, variable{lower: lower, upper: upper, scale: probe.Rescale(0, lower, upper), norm: 1, isInteger: integer[j]})
		p.Lower, p.Upper = append(p.Lower, lower), append(p.Upper, upper)
	}
	for i := range modelRows {
		r := lp.Row(i)
		p.Rows, s.entries = append(p.Rows, r), s.entries+len(r.Index)
		for k, j := range r.Index {
			if !integer[j] && r.Value[k] != 0 {
				s.rowsOf[j] = append(s.rowsOf[j], term{i, r.Value[k]})
			}
		}
	}
	s.findImplications(&p, integer)
	return s
}

// SetGlobalBounds tells of tighter bounds that hold in the whole search.
func (s *Separator) SetGlobalBounds(j int, lower, upper float64) {
	v := &s.vars[j]
	if v.isInteger {
		lower, upper = math.Ceil(lower-1e-9), math.Floor(upper+1e-9)
	}
	v.lower, v.upper = lower, upper
}

// Separate returns one round of cuts for the optimum that lp has just found.
func (s *Separator) Separate(lp *simplex.Solver) []simplex.Row {
	if s.load(lp); !s.hasFractional() {
		return nil
	}
	s.separateImpliedBounds()
	s.separateCliques()
	s.separateCovers()
	s.separateAggregations()
	s.separateZeroHalf()
	s.separateTableau(lp)
	return s.choose(lp)
}

func (s *Separator) load(lp *simplex.Solver) {
	s.vars, s.rows, s.found = s.vars[:s.n], s.rows[:0], s.found[:0]
	for j, x := range lp.X() {
		s.vars[j].value = x
	}
	for i, activity := range lp.Activities() {
		r := lp.Row(i)
		v := variable{lower: r.Lower, upper: r.Upper, value: activity, isInteger: true}
		for k, j := range r.Index {
			a := r.Value[k]
			v.norm += a * a
			v.isInteger = v.isInteger && s.vars[j].isInteger && a == math.Floor(a)
		}
		if v.norm = math.Sqrt(v.norm); v.isInteger {
			v.lower, v.upper = math.Ceil(v.lower-1e-6), math.Floor(v.upper+1e-6)
		}
		s.rows, s.vars = append(s.rows, r), append(s.vars, v)
	}
	s.sum.reserve(len(s.vars))
	s.expanded.reserve(len(s.vars))
}

// fractionality returns the distance of an integer variable from the nearest whole number.
func (v *variable) fractionality() float64 {
	if !v.isInteger {
		return 0
	}
	return math.Abs(v.value - math.Round(v.value))
}

// toward returns the bound at which a·x is largest.
func (v *variable) toward(a float64) float64 {
	if a > 0 {
		return v.upper
	}
	return v.lower
}

func (s *Separator) hasFractional() bool {
	for j := range s.n {
		if s.vars[j].fractionality() > 1e-11 { // a big M makes much of little
			return true
		}
	}
	return false
}

// budget returns the count of work at which one separator ends its round.
func (s *Separator) budget() int { return s.work + min(500_000+500*s.entries, 50_000_000) }
