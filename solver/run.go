package solver

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/scale"
)

// leastSharedSize is the size of factorization below which threads cost more than they gain.
const leastSharedSize = 200_000

// run is one call of Solve.
type run struct {
	*workspace
	ctx         context.Context
	cancel      context.CancelFunc
	times       phaseTimes
	iterating   *phase.Phase
	program     *cone.Program
	settings    Settings
	iterations  int
	warmStarted bool

	hasObjective bool
	goal         polishGoal
	isCurved     bool // some cone is not a polyhedron

	// best is the point with the least error that the verifier has seen.
	best *Result
}

// solve tries one way after another, until an answer stands or a limit is reached.
func (r *run) solve() (*Result, error) {
	if err := r.prepare(); err != nil {
		return nil, err
	}
	var result *Result
	var err error
	ended := r.timed(iterating, func(within *phase.Phase) {
		r.iterating = within
		result, err = r.attemptAll()
	})
	return result, cmp.Or(ended, err)
}

func (r *run) attemptAll() (*Result, error) {
	if r.system.Size() >= leastSharedSize {
		r.pool.Start(r.settings.Threads)
		defer r.pool.Stop()
	}
	r.logFactor()
	for _, try := range [...]func(*run) (*Result, error){
		(*run).fromGivenStart, (*run).fromCenter, (*run).withoutObjective, (*run).fromLeastSquares,
	} {
		result, err := try(r)
		switch {
		case err != nil:
			return nil, err
		case result != nil:
			return r.confirm(result)
		case r.best != nil && r.limitReached() != 0:
			return r.bestPoint(), nil
		}
	}
	return r.bestPoint(), nil
}

func (r *run) prepare() error {
	if err := r.analyze(); err != nil {
		return err
	}
	stop := func() bool { return r.ctx.Err() != nil }
	r.system.Stop, r.scaler.Stop, r.system.Time = stop, stop, 0
	r.goal = newPolishGoal(r.system.Size(), r.settings.Tolerance)
	r.hasObjective = len(r.reduced.P.Values) > 0 || kernel.MaxAbs(r.reduced.Q) > 0
	r.isCurved = slices.ContainsFunc(r.reduced.Cones, func(c cone.Cone) bool { return !cones.IsLinear(c.Kind) })
	return checkConvex(r.ctx, &r.reduced.P)
}

func (r *run) scaleAfresh(effort scale.Effort) {
	if r.best != nil {
		r.reduced.Reduce(r.program, nil)
	}
	start := time.Now()
	r.scaler.Balance(effort)
	r.times[scaling] += time.Since(start)
	r.verifier.begin(r.program, r.workspace)
}

func (r *run) fromGivenStart() (*Result, error) {
	start := r.settings.Start
	if start == nil || start.Status != Optimal || len(start.X) != len(r.program.Q) ||
		len(start.S) != len(r.program.B) || len(start.Z) != len(r.program.B) {
		return nil, nil
	}
	r.warmStarted = true
	r.scaleAfresh(scale.Quick)
	r.reduced.Project(r.unscaled, start.point())
	r.scaler.Scale(r.unscaled)
	r.method.StartNear(r.unscaled)
	return r.followPath(), nil
}

func (r *run) fromCenter() (*Result, error) {
	r.scaleAfresh(scale.Quick)
	r.method.StartAtCenter()
	return r.followPath(), nil
}

// withoutObjective looks for a proof of infeasibility, which an objective can blur.
func (r *run) withoutObjective() (*Result, error) {
	if !r.hasObjective || r.best.worstError() <= nearTolerance {
		return nil, nil
	}
	r.note("trying without the objective")
	found, err := r.findFeasible()
	if err != nil || found.Status != Infeasible {
		return nil, err
	}
	return found, nil
}

func (r *run) fromLeastSquares() (*Result, error) {
	r.note("trying another scaling and starting point")
	r.scaleAfresh(scale.Thorough)
	r.method.StartAtLeastSquares()
	return r.followPath(), nil
}

// findFeasible solves the program without its objective.
func (r *run) findFeasible() (*Result, error) {
	feasibility := *r.program
	feasibility.P, feasibility.Q = cone.Matrix{}, make([]float64, len(r.program.Q))
	inner := run{workspace: new(workspace), ctx: r.ctx, cancel: r.cancel, program: &feasibility, settings: r.settings, iterations: r.iterations}
	inner.settings.Start = nil
	found, err := inner.solve()
	if r.iterations = inner.iterations; statusOf(err) != 0 {
		return &Result{Status: statusOf(err)}, nil
	}
	return found, err
}

// confirm backs a ray with a feasible point, since an infeasible program can have one too.
func (r *run) confirm(result *Result) (*Result, error) {
	if result.Status != Unbounded {
		return result, nil
	}
	r.note("found a ray; looking for a feasible point")
	found, err := r.findFeasible()
	switch {
	case err != nil || found.Status == Infeasible:
		return found, err
	case found.Status == Optimal:
		return result, nil
	}
	return r.bestPoint(), nil
}

// limitReached returns the status with which to stop before another step, or 0.
func (r *run) limitReached() Status {
	if status := statusOf(r.ctx.Err()); status != 0 || r.iterations < r.settings.MaxIterations {
		return status
	}
	return IterationLimit
}

// bestPoint returns the best point, marked with the reason that it is no better.
func (r *run) bestPoint() *Result {
	switch r.best.Status = r.limitReached(); {
	case r.best.Status != 0:
	case r.best.worstError() <= nearTolerance:
		r.best.Status = Inaccurate
	default:
		r.best.Status = NumericalError
	}
	return r.best
}
