package solve

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/internal/search"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	meanName = "power mean"
	// A base this small, absolutely or beside the largest variable, may be a zero.
	zeroBaseTolerance = 1e-7
	// Reweighting ends when no share moves by more than this factor, or after this many rounds.
	shareTolerance = 1e-9
	mostRounds     = 12
	// Shares that still move by more than this in all leave the answer inaccurate.
	acceptableShareChange = 1e-6
)

// checkStrictDomain reports the problem infeasible if the constraints hold the base of some pole at zero.
func (r *run) checkStrictDomain(a problem.Answer) bool {
	nearPole := a.Mean != nil && a.Status == solver.Optimal && slices.Min(a.BaseValues()) <= zeroBaseTolerance*max(1, num.MaxAbs(a.X))
	if !a.HasPoles || !nearPole && !r.gaveUp(a.Status) {
		return false
	}
	const why, note = "the objective may be infinite",
		"wherever the constraints hold, the argument of a logarithm or negative power in the objective is zero, so the objective is infinite"
	best := a
	if a = r.briefly(why)(diagnose.StrictDomain); a.Status != solver.Infeasible {
		r.mayBeInfinite = a.Status != solver.Optimal
		if !nearPole || best.Search == nil {
			return false
		}
		// The best integers leave the mean at zero only if all do.
		if a = r.briefly(why)(atIntegers(diagnose.StrictDomain, best.Point(best.X))); a.Status == solver.Infeasible {
			r.report(a, math.Inf(1))
			r.result.Note = note + "; " + search.IntegralityNote
		}
		return a.Status == solver.Infeasible
	}
	if feasible := r.feasible(); feasible.Status == solver.Infeasible {
		r.reportInfeasible(feasible, nil)
		return true
	}
	r.reportInfeasible(a, &diagnose.StrictDomain)
	r.result.Note = note
	return true
}

// checkGrowingBases reports the problem unbounded if the solver gave up on a sum of negative powers of which a base can grow freely.
func (r *run) checkGrowingBases(a problem.Answer) bool {
	if a.Mean == nil || a.Mean.P >= 0 || a.Mean.Direct || !r.gaveUp(a.Status) {
		return false
	}
	ray := r.briefly("the power mean may have no maximum")(diagnose.GrowingBases)
	if ray.Status == solver.Unbounded {
		r.reportMeanRay(ray, a.Mean, math.NaN())
	}
	return ray.Status == solver.Unbounded
}

// reportMeanRay reports a ray. Negative powers improve along it for ever, but
// only up to a limit, which is NaN if it is not known.
func (r *run) reportMeanRay(a problem.Answer, m *problem.Mean, limit float64) {
	if m.P >= 0 || m.Direct {
		r.reportRay(a, math.Inf(-1))
		return
	}
	if r.reportRay(a, limit); r.isOutside {
		return
	}
	r.result.Note = "the objective has no optimum: it improves without end as the variables run off"
	if !math.IsNaN(limit) {
		r.result.Note += fmt.Sprintf(", and tends to %g", r.Sense()*limit+0)
	}
}

// reweight solves problems in logarithms until their shares give the gradient of
// the powers. Each round shrinks the error by a factor of about |p|.
func (r *run) reweight(a problem.Answer) problem.Answer {
	shares, before := a.Mean.Shares, math.Inf(1)
	for round := 0; ; round++ {
		next, change := a.Mean.NextShares(a.BaseValues()), 0.0
		for i, share := range shares {
			if share > 0 {
				change = max(change, math.Abs(next[i]/share-1))
			}
		}
		if change <= shareTolerance || change > before/2 || round == mostRounds {
			if floats.Distance(shares, next, 1) > acceptableShareChange {
				a.Status = solver.Inaccurate
			}
			return a
		}
		variant := problem.Variant{Name: meanName, Objective: problem.ThroughMean(next)}
		again, _ := r.solve(job{Variant: variant, why: "reweighting", solver: r.options.Solver})
		if again.Status != solver.Optimal {
			a.Status = solver.Inaccurate
			if !stalled(again.Status) && again.Status > solver.Unbounded {
				a.Status = again.Status
			}
			return a
		}
		a, shares, before = again, next, change
	}
}
