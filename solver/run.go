package solver

import (
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/knob"
)

// run is one call of Solve.
type run struct {
	*workspace
	limits
	program                *cone.Program
	settings               Settings
	iterations             int
	hasObjective, isCurved bool
	// best is the point with the least error that the judge has seen.
	best *Result
}

var attempts = int(knob.F("ATTEMPTS", 1))

func (r *run) solve() (*Result, error) {
	if err := r.load(r.program); err != nil {
		return nil, err
	}
	if r.method.FactorSize() >= leastSharedSize {
		r.pool.Start(r.settings.Threads)
		defer r.pool.Stop()
	}
	r.method.Tolerance = r.settings.Tolerance
	r.method.Stop = func() bool { return r.reached() != 0 }
	r.hasObjective = len(r.reduced.P.Values) > 0 || kernel.MaxAbs(r.reduced.Q) > 0
	r.isCurved = slices.ContainsFunc(r.reduced.Cones, func(c cone.Cone) bool { return !cones.IsLinear(c.Kind) })
	r.scaler.Reset()
	r.scaler.Balance()
	r.judge.begin(r.program, r.workspace)
	r.logSizes()

	result := newAttempt(r).follow()
	switch {
	case result == nil:
		return r.giveUp(), nil
	case result.Status == Unbounded:
		return r.confirmUnbounded(result)
	}
	return result, nil
}

// limitReached returns the status with which to stop before another step, or 0.
func (r *run) limitReached() Status {
	if status := r.reached(); status != 0 || r.iterations < r.settings.MaxIterations {
		return status
	}
	return IterationLimit
}

// giveUp returns the best point, marked with the reason that it is no better.
func (r *run) giveUp() *Result {
	switch r.best.Status = r.limitReached(); {
	case r.best.Status != 0:
	case r.best.worstError() <= nearTolerance:
		r.best.Status = Inaccurate
	default:
		r.best.Status = NumericalError
	}
	return r.best
}

// confirmUnbounded looks for a feasible point, since an infeasible program can have a ray too.
func (r *run) confirmUnbounded(ray *Result) (*Result, error) {
	r.note("found a ray; looking for a feasible point")
	feasibility := *r.program
	feasibility.P, feasibility.Q = cone.Matrix{}, make([]float64, len(r.program.Q))
	inner := run{workspace: new(workspace), limits: r.limits, program: &feasibility, settings: r.settings, iterations: r.iterations}
	found, err := inner.solve()
	r.iterations = inner.iterations
	switch {
	case err != nil || found.Status == Infeasible:
		return found, err
	case found.Status == Optimal:
		return ray, nil
	}
	return r.giveUp(), nil
}
