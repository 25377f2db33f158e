package problem

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/internal/powermean"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	// A base this small, absolutely or beside the largest variable, may be a zero.
	doubtfulBase = 1e-7
	// Reweighting ends when no share moves by more than this factor, or after this many rounds.
	settledShares = 1e-9
	mostRounds    = 12
	// Shares that still move by more than this in all leave the answer inaccurate.
	unsettledShares = 1e-6
)

// finishMean reports the answer to a problem whose objective was replaced by a mean.
func (r *run) finishMean(ctx context.Context, a attempt) {
	m := a.mean
	if m.p < 1 && r.gaveUp(a.Status) {
		if ray := r.try(ctx, plan{goal: growingBases}, new(solver.Solver)); ray.Status == solver.Unbounded {
			r.reportRunaway(ctx, ray, m, math.NaN())
			return
		}
	}
	if m.iterates() && a.Status == solver.Optimal {
		a = r.reweight(ctx, a)
	}
	if stalled(a.Status) && !m.iterates() {
		if plain := r.try(ctx, plan{goal: asWritten}, new(solver.Solver)); plain.Status == solver.Optimal {
			r.finish(ctx, plain)
			return
		}
	}
	switch a.Status {
	case solver.Infeasible:
		r.report(ctx, a, 0, 0)
	case solver.Unbounded:
		r.reportRunaway(ctx, a, m, m.offset)
	default:
		r.reportMean(ctx, a)
	}
}

func stalled(s solver.Status) bool {
	return s == solver.Inaccurate || s == solver.NumericalError
}

// gaveUp reports whether the solver stopped short by itself, and not at a limit that the user set.
func (r *run) gaveUp(s solver.Status) bool {
	return stalled(s) || s == solver.IterationLimit && r.options.Settings.MaxIterations == 0
}

func (a attempt) mayTouchZero() bool {
	return a.mean != nil && a.Status == solver.Optimal && slices.Min(a.mean.at(a.layout, a.X)) <= doubtfulBase*max(1, largest(a.X))
}

// reportNoRoom reports the problem infeasible if the constraints hold some base at zero.
func (r *run) reportNoRoom(ctx context.Context) bool {
	a := r.try(ctx, plan{goal: positivePoint}, new(solver.Solver))
	if a.Status != solver.Infeasible {
		return false
	}
	res := r.result
	res.Status, res.Objective = solver.Infeasible, r.sense()*math.Inf(1)
	res.PrimalResidual, res.DualResidual, res.Gap = a.PrimalResidual, a.DualResidual, a.Gap
	res.Note = "wherever the constraints hold, the argument of a logarithm or negative power in the objective is zero, so the objective is infinite"
	res.Conflict = r.explain(ctx, a, positivePoint)
	return true
}

// reportRunaway reports a ray. Negative powers improve along it for ever, but
// only up to a limit, which is NaN if it is not known.
func (r *run) reportRunaway(ctx context.Context, a attempt, m *mean, limit float64) {
	if m.p >= 0 || m.direct {
		r.report(ctx, a, math.Inf(-1), 0)
		return
	}
	r.report(ctx, a, limit, 0)
	r.result.Note = "the objective has no optimum: it improves without end as the variables run off"
	if !math.IsNaN(limit) {
		r.result.Note += fmt.Sprintf(", and tends to %g", r.sense()*limit+0)
	}
}

// reweight solves problems in logarithms until their shares give the gradient of
// the powers. Each round shrinks the error by a factor of about |p|.
func (r *run) reweight(ctx context.Context, a attempt) attempt {
	shares, before := a.mean.shares, math.Inf(1)
	for round := 0; ; round++ {
		next, change := a.mean.nextShares(a.mean.at(a.layout, a.X)), 0.0
		for i, share := range shares {
			if share > 0 {
				change = max(change, math.Abs(next[i]/share-1))
			}
		}
		if change <= settledShares || change > before/2 || round == mostRounds {
			if floats.Distance(shares, next, 1) > unsettledShares {
				a.Status = solver.Inaccurate
			}
			return a
		}
		again := r.try(ctx, plan{goal: throughMean(next)}, r.options.Solver)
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

// reportMean maps the value and the duals back by the chain rule.
func (r *run) reportMean(ctx context.Context, a attempt) {
	m := a.mean
	solved := max(a.layout.Value(m.level, a.X), 0)
	level, stretch := solved, 1.0
	if m.iterates() && solved > 0 {
		level = powermean.Mean(m.at(a.layout, a.X), m.shares, m.p)
		stretch = level / solved
	}
	cost, slope := m.cost(level)
	r.report(ctx, a, cost, slope*stretch)
	r.verify(a.compiled, objectiveSlip*slope*level)
}
