package cuts

import (
	"context"
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	maxRootRounds = 60
	// The loop ends when stallRounds rounds have added less than stallShare to the gain in the bound.
	stallRounds = 4
	stallShare  = 0.01
)

// Root solves lp, and adds rounds of cuts for as long as they raise its bound. Of
// its own cuts it leaves only those that are tight. It returns the status of the last solve.
func (s *Separator) Root(ctx context.Context, lp *simplex.Solver) simplex.Status {
	status := lp.Solve(ctx, simplex.Limits{})
	first, start := lp.NumRows(), lp.Basis()
	bounds := []float64{lp.Objective()}
	for status == simplex.Optimal && len(bounds) <= maxRootRounds && !hasStalled(bounds) {
		found := s.Separate(lp)
		if len(found) == 0 {
			break
		}
		s.dropSlack(lp, first)
		lp.AddRows(found...)
		status = lp.Solve(ctx, simplex.Limits{})
		bounds = append(bounds, lp.Objective())
	}
	switch gain := bounds[len(bounds)-1] - bounds[0]; {
	case lp.NumRows() == first || status == simplex.Infeasible || status == simplex.Canceled:
		return status
	case status == simplex.Optimal && (gain > 1e-9*math.Abs(bounds[0]) || s.isWhole(lp)):
		s.dropSlack(lp, first)
	default: // the cuts were of no use, or too much for the simplex method
		remove := make([]bool, lp.NumRows())
		for i := first; i < len(remove); i++ {
			remove[i] = true
		}
		lp.DeleteRows(remove)
		lp.SetBasis(start)
	}
	return lp.Solve(ctx, simplex.Limits{})
}

func (s *Separator) isWhole(lp *simplex.Solver) bool {
	s.load(lp)
	return !s.hasFractional()
}

func hasStalled(bounds []float64) bool {
	last := len(bounds) - 1
	return last >= stallRounds && bounds[last]-bounds[last-stallRounds] <= stallShare*(bounds[last]-bounds[0])+1e-9*math.Abs(bounds[0])
}

// dropSlack moves the rows from first on to the pool if they are basic.
func (s *Separator) dropSlack(lp *simplex.Solver, first int) {
	remove := make([]bool, lp.NumRows())
	for i := first; i < len(remove); i++ {
		if remove[i] = lp.IsRowBasic(i); remove[i] {
			c := candidate{Row: lp.Row(i)}
			for _, a := range c.Value {
				c.norm += a * a
			}
			c.norm = math.Sqrt(c.norm)
			s.addToPool(c)
		}
	}
	lp.DeleteRows(remove)
}
