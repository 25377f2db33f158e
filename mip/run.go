package mip

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/mip/internal/outer"
	"github.com/cvxgo/cvxgo/mip/internal/restrict"
	"github.com/cvxgo/cvxgo/mip/internal/search"
	"github.com/cvxgo/cvxgo/solver"
)

var inf = math.Inf(1)

// farOut is the multiple of its unit from which a column may be on its way to infinity.
const farOut = 1e6

// run is the solve of one program with integer columns.
type run struct {
	oracle
	settings Settings
	reporter reporter
	// relaxed is the outcome without the integer marks, once that is known.
	relaxed *solver.Result
	// bound is the best that has been proved, and nodes have been solved by searches that are over.
	bound float64
	nodes int
}

func solveInteger(ctx context.Context, p *cone.Program, settings Settings) (*Result, error) {
	conic := restrict.New(p, solver.Settings{
		Tolerance: settings.Solver.Tolerance, MaxIterations: settings.Solver.MaxIterations, Threads: settings.Solver.Threads,
	})
	r := &run{oracle: oracle{ctx: ctx, program: p, conic: conic, gap: settings.Gap}, settings: settings, bound: -inf}
	r.feasibility = cmp.Or(settings.Solver.Tolerance, defaultFeasibility)
	var status solver.Status
	err := phase.Run(ctx, "branch and bound", func(within *phase.Phase) {
		r.reporter = reporter{within: within, log: settings.Solver.Log, observer: settings.Observer}
		status = r.solve(within)
	})
	if err != nil {
		if !errors.Is(err, ctx.Err()) {
			return nil, err
		}
		status = stopStatus(ctx)
	}
	if status == solver.Unbounded {
		return r.confirmUnbounded()
	}
	result := r.result(status)
	r.reporter.finish(result)
	return result, nil
}

func stopStatus(ctx context.Context) solver.Status {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return solver.TimeLimit
	}
	return solver.Interrupted
}

// solve returns Unbounded as soon as the relaxation is.
func (r *run) solve(within *phase.Phase) solver.Status {
	if outer.IsCurved(r.program) {
		switch r.relaxed = r.solveRelaxation(); r.relaxed.Status {
		case solver.Infeasible, solver.Unbounded, solver.TimeLimit, solver.Interrupted:
			r.nodes = 1
			return r.relaxed.Status
		case solver.Optimal:
			r.bound = r.relaxed.Objective
		}
	}
	r.model = outer.New(r.program, r.relaxed, within)
	outcome := r.search(false)
	if outcome.Ending == search.Exhausted && outcome.IsUnresolved && !r.mayRunOff() {
		r.reporter.note("some nodes failed: searching again without presolve")
		if r.nodes == r.settings.MaxNodes {
			return solver.IterationLimit
		}
		outcome = r.search(true)
	}
	switch {
	case outcome.Ending == search.Unbounded:
		return solver.Unbounded
	case outcome.Ending == search.NodeLimit:
		return solver.IterationLimit
	case outcome.Ending == search.Canceled:
		return stopStatus(r.ctx)
	case r.best != nil && (outcome.IsUnresolved || r.mayRunOff()):
		return solver.Inaccurate
	case r.best != nil:
		return solver.Optimal
	case outcome.IsUnresolved:
		return solver.NumericalError
	}
	if r.relaxed == nil {
		r.relaxed = r.solveRelaxation()
	}
	return solver.Infeasible
}

// mayRunOff reports whether the objective may fall without end along no ray, as −log x does. Its
// slope is then soon within the LP's tolerance, and no bound of the search can be trusted.
func (r *run) mayRunOff() bool {
	if r.model == nil || r.relaxed == nil || r.relaxed.Status == solver.Optimal || r.relaxed.Status == solver.Infeasible {
		return false
	}
	if r.best == nil {
		return r.isFarOut(r.relaxed.X)
	}
	hasClosed := r.best.Objective-r.bound <= r.allowance
	return r.isFarOut(r.best.X) || !hasClosed && r.isFarOut(r.relaxed.X)
}

func (r *run) isFarOut(x []float64) bool {
	for j, unit := range r.model.Unit {
		if math.Abs(x[j]) > farOut*unit {
			return true
		}
	}
	return false
}

func (r *run) search(isPlain bool) search.Outcome {
	options := search.Options{Best: r.point(), IsPlain: isPlain, Observe: r.observe}
	if r.relaxed != nil {
		options.Root = r.answer(r.relaxed)
	}
	options.Root.Bound = r.model.Value(r.bound)
	if r.settings.MaxNodes > 0 {
		options.MaxNodes = r.settings.MaxNodes - r.nodes
	}
	outcome := search.Run(r.ctx, r.model, &r.oracle, options)
	r.nodes, r.bound = r.nodes+outcome.Nodes, max(r.bound, r.model.Objective(outcome.Bound))
	r.reporter.pivots += outcome.Pivots
	return outcome
}

func (r *run) observe(p search.Progress) bool {
	progress := Progress{Nodes: r.nodes + p.Nodes, Open: p.Open, Objective: inf, Bound: max(r.bound, r.model.Objective(p.Bound))}
	if r.best != nil {
		progress.Objective, progress.Bound = r.best.Objective, min(progress.Bound, r.best.Objective)
	}
	progress.Gap = r.relativeGap(progress.Bound)
	return r.reporter.report(progress, p.Pivots)
}

func (r *run) result(status solver.Status) *Result {
	if status != solver.Infeasible && r.mayRunOff() {
		r.bound = -inf
	}
	result := &Result{Bound: r.bound, Nodes: r.nodes}
	switch {
	case r.best != nil:
		result.Result, result.Bound = *r.best, min(r.bound, r.best.Objective)
	case status == solver.Infeasible && r.relaxed.Status == solver.Infeasible:
		result.Result, result.Bound = *r.relaxed, inf
	default:
		result.Result, result.RestsOnIntegrality = *restrict.Blank(r.program, status), status == solver.Infeasible
	}
	result.Status, result.Iterations, result.Gap = status, r.conic.Iterations, r.relativeGap(result.Bound)
	return result
}

// confirmUnbounded looks for any whole point. With rational data, one such point and a ray of the
// relaxation make the program unbounded (Meyer, 1974), and without one it is infeasible.
func (r *run) confirmUnbounded() (*Result, error) {
	result := r.result(solver.Optimal)
	if r.best == nil {
		r.reporter.note("the relaxation is unbounded: searching for any whole point")
		feasibility := *r.program
		feasibility.P, feasibility.Q, feasibility.Offset = cone.Matrix{}, make([]float64, len(r.program.Q)), 0
		settings := r.settings
		if observer := settings.Observer; observer != nil {
			settings.Observer = func(p Progress) bool {
				return observer(Progress{Nodes: p.Nodes, Open: p.Open, Objective: inf, Bound: -inf, Gap: inf})
			}
		}
		var err error
		if result, err = solveInteger(r.ctx, &feasibility, settings); err != nil {
			return nil, err
		}
		result.Iterations += r.conic.Iterations
	}
	if result.Status == solver.Infeasible {
		return result, nil
	}
	if result.Bound, result.Gap = -inf, inf; !math.IsNaN(result.Objective) {
		iterations := result.Iterations
		result.Result = *r.ray
		result.Iterations = iterations
	}
	return result, nil
}
