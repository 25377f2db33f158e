package cuts

import (
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/probe"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// maxImplications limits the memory of what probing finds.
const maxImplications = 2_000_000

// variableBound is the bound slope·x[on] + constant, where x[on] is an integer
// column. A plain bound has no slope.
type variableBound struct {
	on              int
	slope, constant float64
}

// implications are what the values of integer columns imply for other columns.
type implications struct {
	bounds    [][2][]variableBound // by column, lower and upper
	nearest   [][2]variableBound   // of those and the plain ones, the tightest in the relaxation
	conflicts [][]int32            // by literal: those that cannot be true with it
	isProbed  []bool               // by literal
	prober    *probe.Prober
	implied   int // the number of implications
}

// literal stands for x[j] = value, for a binary column.
func literal(j int, value float64) int32 { return int32(2*j + int(value)) }

func (s *Separator) boundValue(b variableBound) float64 {
	return b.slope*s.vars[b.on].value + b.constant
}

func (s *Separator) findImplications(p *simplex.Problem, integer []bool) {
	s.bounds, s.nearest, s.conflicts = make([][2][]variableBound, s.n), make([][2]variableBound, s.n), make([][]int32, 2*s.n)
	for _, r := range p.Rows {
		if len(r.Index) == 2 && r.Value[0] != 0 && r.Value[1] != 0 && integer[r.Index[0]] != integer[r.Index[1]] {
			s.addBoundRow(r)
		}
	}
	s.prober, s.isProbed = probe.New(p, integer), make([]bool, 2*s.n)
	for l := int32(0); int(l) < 2*s.n && s.implied < maxImplications/2 && s.prober.Work < min(200_000+200*s.entries, 30_000_000); l++ {
		s.conflictsOf(l)
	}
}

// conflictsOf probes a literal when it is first asked about.
func (s *Separator) conflictsOf(l int32) []int32 {
	b, j, value := s.prober, int(l/2), float64(l&1)
	if !s.isProbed[l] && b.IsBinary(j) && s.implied < maxImplications {
		before := b.Work
		if b.Assume(j, value) {
			s.addImplied(b, j, value)
			s.implied += len(b.Changed)
		}
		b.Retract()
		s.isProbed[l], s.work = true, s.work+b.Work-before
	}
	return s.conflicts[l]
}

// addBoundRow records a row of one continuous and one integer column.
func (s *Separator) addBoundRow(r simplex.Row) {
	at := 0
	if s.vars[r.Index[0]].isInteger {
		at = 1
	}
	a, sides := r.Value[at], [2]float64{r.Lower, r.Upper}
	if a < 0 {
		sides = [2]float64{r.Upper, r.Lower}
	}
	for which, side := range sides {
		if list := &s.bounds[r.Index[at]][which]; !math.IsInf(side, 0) {
			*list = append(*list, variableBound{r.Index[1-at], -r.Value[1-at] / a, side / a})
		}
	}
}

// addImplied records the bounds that follow from x[j] = value.
func (s *Separator) addImplied(b *probe.Prober, j int, value float64) {
	for _, old := range b.Changed[1:] {
		k := old.Column
		if s.vars[k].isInteger && old.Lower == 0 && old.Upper == 1 {
			s.conflicts[literal(j, value)] = append(s.conflicts[literal(j, value)], literal(k, 1-b.Lower[k]))
			continue
		}
		for which, pair := range [2][2]float64{{old.Lower, b.Lower[k]}, {old.Upper, b.Upper[k]}} {
			if global, implied := pair[0], pair[1]; global != implied && math.Abs(global) < 1e9 {
				bound := variableBound{j, global - implied, implied}
				if value == 1 {
					bound = variableBound{j, implied - global, global}
				}
				s.bounds[k][which] = append(s.bounds[k][which], bound)
			}
		}
	}
}

// separateImpliedBounds finds the nearest bounds of each column. One that is violated is a cut.
func (s *Separator) separateImpliedBounds() {
	for j := range s.n {
		v := &s.vars[j]
		for which, sign := range [2]float64{-1, 1} {
			best := variableBound{constant: v.toward(sign)}
			for _, b := range s.bounds[j][which] {
				gain := sign * (s.boundValue(best) - s.boundValue(b))
				if tie := 1e-9 * (math.Abs(b.constant) + math.Abs(v.value)); gain > tie || gain >= -tie && best.slope == 0 {
					best = b
				}
			}
			if s.nearest[j][which] = best; best.slope != 0 && sign*(v.value-s.boundValue(best)) > 1e-6*math.Abs(best.slope) {
				s.expanded.clear()
				s.expanded.add(j, sign)
				s.expanded.add(best.on, -sign*best.slope)
				s.keep(s.finish(sign*best.constant, s.n))
			}
		}
	}
}
