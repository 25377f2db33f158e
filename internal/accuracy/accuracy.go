// Package accuracy tells which entries of a cone program's answer are zero as far as the
// solver can know. It judges an entry by its terms in the program, and so in any units alike.
package accuracy

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/defaults"
)

// loosest is the solver's default tolerance. A looser one hides no more than it does.
const loosest = defaults.Tolerance

// Tolerance returns the share of a sum below which a term is lost, for the solver's setting.
func Tolerance(setting float64) float64 {
	if setting > 0 {
		return min(setting, loosest)
	}
	return loosest
}

// Cleaned returns copies of an optimal x and z with 0 for each entry that is negligible.
//
// An entry of x counts if it has a term above the tolerance in a sum whose size is no accident: a row,
// the objective or an entry of its gradient, with a constant or with an entry that counts. So the row
// x ≥ 0 alone does not make x count. An entry of z counts if its row is tight and it has such
// a term in an entry of Px + q + Aᵀz.
func Cleaned(p *blocked.Program, x, z []float64, tolerance float64) (cleanX, cleanZ []float64) {
	s := sumsOf(p, x)
	cleanX = s.counted(x, tolerance)
	keepCorrelations(p, x, cleanX, tolerance)
	return cleanX, s.duals(p, x, z, tolerance)
}

type term struct {
	col  int
	size float64
}

// sums has the rows of A, then the entries of Px + q, then the objective.
type sums struct {
	// of maps a row to its sum, which the rows under one norm share.
	of       []int
	size     []float64
	anchored []bool
	terms    [][]term // by sum
	uses     [][]int  // by column, the sums that it is in
}

func sumsOf(p *blocked.Program, x []float64) *sums {
	m, n := len(p.B), len(p.Q)
	s := &sums{make([]int, m), make([]float64, m+n+1), make([]bool, m+n+1), make([][]term, m+n+1), make([][]int, n)}
	first := 0
	for _, c := range p.Cones {
		s.addCone(c, first, p.B[first:first+c.Dim])
		first += c.Dim
	}
	s.addConstant(m+n, p.Offset)
	for j := range n {
		s.addConstant(m+j, p.Q[j])
		s.addTerm(m+n, j, p.Q[j]*x[j])
		for i, a := range p.A.Column(j) {
			s.addTerm(s.of[i], j, a*x[j])
		}
		rows, values := p.P.Column(j)
		for k, i := range rows {
			if s.addTerm(m+i, j, values[k]*x[j]); i != j {
				s.addTerm(m+j, i, values[k]*x[i])
			}
		}
	}
	return s
}

// addCone gives each row its sum. What a curved cone needs to be positive, such as the
// argument of a logarithm, counts at any size. Its other rows without a constant are judged together.
func (s *sums) addCone(c cone.Cone, first int, b []float64) {
	shared := -1
	for k, constant := range b {
		i := first + k
		s.of[i] = i
		switch {
		case isLinear(c) || constant != 0:
			s.addConstant(i, constant)
		case c.Kind == cone.Exponential && k > 0, (c.Kind == cone.Power || c.Kind == cone.RotatedSecondOrder) && k < 2:
			s.anchored[i] = true
		case shared < 0:
			shared = i
			for _, other := range b {
				s.addConstant(i, other)
			}
		default:
			s.of[i] = shared
		}
	}
}

func isLinear(c cone.Cone) bool { return c.Kind == cone.Zero || c.Kind == cone.Nonnegative }

func (s *sums) addConstant(sum int, v float64) {
	s.size[sum] += math.Abs(v)
	s.anchored[sum] = s.anchored[sum] || v != 0
}

func (s *sums) addTerm(sum, col int, v float64) {
	if v != 0 {
		s.size[sum] += math.Abs(v)
		s.terms[sum], s.uses[col] = append(s.terms[sum], term{col, math.Abs(v)}), append(s.uses[col], sum)
	}
}

// counted goes from the anchored sums to the entries that count, which anchor further sums.
func (s *sums) counted(x []float64, tolerance float64) []float64 {
	kept := make([]float64, len(x))
	var pending []int
	for sum, anchored := range s.anchored {
		if anchored {
			pending = append(pending, sum)
		}
	}
	for k := 0; k < len(pending); k++ {
		for _, t := range s.terms[pending[k]] {
			if kept[t.col] != 0 || t.size <= tolerance*s.size[pending[k]] {
				continue
			}
			kept[t.col] = x[t.col]
			for _, sum := range s.uses[t.col] {
				if !s.anchored[sum] {
					s.anchored[sum], pending = true, append(pending, sum)
				}
			}
		}
	}
	return kept
}

func (s *sums) duals(p *blocked.Program, x, z []float64, tolerance float64) []float64 {
	slack, counts := slices.Clone(p.B), make([]bool, len(z))
	for j := range p.Q {
		size := s.size[len(p.B)+j]
		for i, a := range p.A.Column(j) {
			slack[i], size = slack[i]-a*x[j], size+math.Abs(a*z[i])
		}
		for i, a := range p.A.Column(j) {
			counts[i] = counts[i] || math.Abs(a*z[i]) > tolerance*size
		}
	}
	kept, first := make([]float64, len(z)), 0
	for _, c := range p.Cones {
		end := first + c.Dim
		if !isLinear(c) && slices.Contains(counts[first:end], true) {
			copy(kept[first:end], z[first:end])
		}
		for i := first; i < end && isLinear(c); i++ {
			// A slack and its dual have a product near the tolerance, so its root tells which of them is zero.
			loose := c.Kind == cone.Nonnegative && s.anchored[i] && slack[i] > math.Sqrt(tolerance)*s.size[i]
			if counts[i] && !loose {
				kept[i] = z[i]
			}
		}
		first = end
	}
	return kept
}
