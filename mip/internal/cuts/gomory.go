package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const maxTableauRows = 200

// separateTableau rounds the tableau rows of the most fractional columns. With
// the divisor 1 and plain bounds that is Gomory's mixed-integer cut.
func (s *Separator) separateTableau(lp *simplex.Solver) {
	var columns, rows []int
	for j := range s.n {
		if s.vars[j].fractionality() > leastFraction && lp.IsBasic(j) {
			columns = append(columns, j)
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(s.vars[b].fractionality(), s.vars[a].fractionality()) })
	var weights []float64
	// Dense cuts slow every later iteration.
	limit, maxEntries := s.budget(), 35+s.n/20
	for _, j := range columns[:min(len(columns), maxTableauRows)] {
		if s.work > limit {
			return
		}
		rows, weights = lp.BasisRow(j, rows[:0], weights[:0])
		s.sum.clear()
		largest := 0.0
		for k, i := range rows {
			largest = max(largest, math.Abs(weights[k])*s.vars[s.n+i].norm)
		}
		for k, i := range rows {
			if math.Abs(weights[k])*s.vars[s.n+i].norm > 1e-13*largest {
				s.addRow(i, weights[k])
			}
		}
		best := s.roundSum(maxEntries)
		if s.transform(1, false) {
			best = better(best, s.round(1, maxEntries))
		}
		s.keep(best)
	}
}
