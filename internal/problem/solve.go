package problem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/solver"
)

// Options steer a solve.
type Options struct {
	Settings solver.Settings
	// Solver is used for the problem itself, so that it keeps its analysis.
	Solver *solver.Solver
	// Start, if not nil, takes the place of Settings.Start.
	Start *solver.Result
	// ConflictBudget bounds the solves that explain infeasibility. Zero means
	// none, and a negative number a default that falls with the problem's size.
	ConflictBudget int
}

// run is the state of one call of Solve.
type run struct {
	*Problem
	options Options
	result  *Result
}

// attempt is a compiled variant of the problem and the solver's answer to it.
type attempt struct {
	*compiled
	*solver.Result
}

// Solve returns the result, or the problem's faults, or an error in the settings.
func (p *Problem) Solve(ctx context.Context, options Options) (*Result, []*expr.Error, error) {
	start := time.Now()
	c, faults, stopped := p.compileChecked(ctx, plan{goal: throughMean(nil)})
	if faults != nil {
		return nil, faults, nil
	}
	options.Settings.Start = cmp.Or(options.Start, options.Settings.Start)
	r := &run{p, options, &Result{problem: p, CompileTime: time.Since(start)}}
	if stopped != nil {
		r.report(ctx, failedAttempt(stopped), math.NaN(), 0)
		return r.result, nil, nil
	}
	if log := options.Settings.Log; log != nil {
		fmt.Fprintf(log, "compiled in %.3g s\n", r.result.CompileTime.Seconds())
	}
	if limit := options.Settings.TimeLimit; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	if c.broken != nil {
		r.reportBroken(c.broken[0])
		return r.result, nil, nil
	}
	answer, err := r.solve(ctx, c, options.Solver)
	if err != nil {
		return nil, nil, err
	}
	// Any further program is of another kind.
	r.result.Start, r.options.Settings.Start = answer.Result, nil
	if c.hasCrossTerms && stalled(answer.Status) {
		if again := r.try(ctx, plan{goal: throughMean(nil), keepSquares: true}, new(solver.Solver)); again.Status == solver.Optimal {
			answer, c = again, again.compiled
		}
	}
	switch {
	case answer.hasNoPoint():
		r.finish(ctx, answer)
	case c.hasPoles && (r.gaveUp(answer.Status) || answer.mayTouchZero()) && r.reportNoRoom(ctx):
	case c.mean != nil:
		r.finishMean(ctx, answer)
	default:
		r.finish(ctx, answer)
	}
	if r.gaveUp(r.result.Status) {
		r.explainRunaway(ctx)
	}
	return r.result, nil, nil
}

// solve runs the solver within what is left of the iteration limit, and keeps the accounts.
func (r *run) solve(ctx context.Context, c *compiled, s *solver.Solver) (attempt, error) {
	settings := r.options.Settings
	if settings.MaxIterations > 0 {
		settings.MaxIterations = max(1, settings.MaxIterations-r.result.Iterations)
	}
	answer, err := s.Solve(ctx, c.program, settings)
	if err != nil {
		return attempt{}, err
	}
	r.result.Iterations += answer.Iterations
	r.result.SolveTime += answer.Elapsed
	c.program = nil
	return attempt{c, answer}, nil
}

// try compiles and solves another variant. A refusal, which the first solve would
// have met too, counts as a numerical error.
func (r *run) try(ctx context.Context, plan plan, s *solver.Solver) attempt {
	start := time.Now()
	c, err := r.compile(ctx, plan)
	if r.result.CompileTime += time.Since(start); err != nil {
		return failedAttempt(err)
	}
	answer, err := r.solve(ctx, c, s)
	if err != nil {
		return failedAttempt(err)
	}
	return answer
}

// failedAttempt has the status that an error stands for, and no point.
func failedAttempt(err error) attempt {
	nan := math.NaN()
	answer := &solver.Result{Status: solver.NumericalError, Objective: nan, PrimalResidual: nan, DualResidual: nan, Gap: nan}
	if errors.Is(err, context.DeadlineExceeded) {
		answer.Status = solver.TimeLimit
	} else if errors.Is(err, context.Canceled) {
		answer.Status = solver.Interrupted
	}
	return attempt{nil, answer}
}

// hasNoPoint reports whether the work was stopped before the first iterate.
func (a attempt) hasNoPoint() bool {
	return math.IsNaN(a.Objective) && (a.Status == solver.TimeLimit || a.Status == solver.Interrupted)
}

// finish reports the answer to the problem as written.
func (r *run) finish(ctx context.Context, a attempt) {
	r.report(ctx, a, a.Objective, 1)
	if r.result.hasPoint() {
		r.verify(a.compiled, math.NaN())
	}
}

// report fills in the result. The cost is the minimized objective, and slope turns the duals into its own.
func (r *run) report(ctx context.Context, a attempt, cost, slope float64) {
	res := r.result
	res.Status, res.Objective = a.Status, r.sense()*cost
	res.PrimalResidual, res.DualResidual, res.Gap = a.PrimalResidual, a.DualResidual, a.Gap
	switch a.Status {
	case solver.Infeasible:
		res.Objective = r.sense() * math.Inf(1)
		res.Conflict = r.explain(ctx, a, anyPoint)
	case solver.Unbounded:
		a = r.shortestRay(ctx, a)
		res.rays, res.Unbounded = a.values(a.X), a.runaways(a.X)
	default:
		if !a.hasNoPoint() {
			res.values, res.duals = a.point(a.X), a.duals(a.Z, slope)
		}
	}
}

func largest(values []float64) (size float64) {
	for _, v := range values {
		size = max(size, math.Abs(v))
	}
	return size
}
