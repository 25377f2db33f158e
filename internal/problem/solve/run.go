package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/cvxgo/cvxgo/internal/conflict"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/solver"
)

// Step is one entry of a solve's trail: a variant that was tried, and how it ended.
type Step struct {
	Variant, Why string
	Status       solver.Status
	Iterations   int
	Elapsed      time.Duration
	// Err is why the solver did not run, such as a lack of memory, or nil.
	Err error
}

func (s Step) String() string {
	if s.Err != nil {
		return fmt.Sprintf("%s (%s): not solved: %v", s.Variant, s.Why, s.Err)
	}
	return fmt.Sprintf("%s (%s): %v after %d iterations in %.3g s", s.Variant, s.Why, s.Status, s.Iterations, s.Elapsed.Seconds())
}

const (
	// defaultIterations is the solver's own default.
	defaultIterations = 500
	// With curved cones or an ill-conditioned P, the solver can go on for ever. So the first solve then
	// leaves the other variants a quarter of the budget beyond what an ordinary solve may need.
	ordinaryIterations, reserveDivisor = 100, 4
)

var errNoIterations = errors.New("no iterations are left")

// run is the state of one call of Solve.
type run struct {
	*problem.Problem
	ctx     context.Context
	options Options
	result  *Result
}

// iterationsLeft is what remains of the budget that all the variants share.
func (r *run) iterationsLeft() int {
	return cmp.Or(r.options.Settings.MaxIterations, defaultIterations) - r.result.Iterations
}

// A job is a variant to solve. One without a reason is a probe of the conflict search,
// which has a budget of its own and is left out of the trail.
type job struct {
	problem.Variant
	why string
	// compiled is set for the first job, and solver to keep an analysis.
	compiled *problem.Compiled
	solver   *solver.Solver
}

// solve is the only place that starts the solver. It keeps the budget and the trail.
// With an error, the answer has the status that the error stands for.
func (r *run) solve(j job) (a problem.Answer, err error) {
	res, c, start := r.result, j.compiled, time.Now()
	settings := solver.Settings{MaxIterations: conflict.ProbeIterations, Threads: r.options.Settings.Threads}
	if j.why != "" {
		settings = r.options.Settings
		settings.MaxIterations, settings.Start = r.iterationsLeft(), nil
	}
	switch {
	case c != nil:
		settings.Start = cmp.Or(c.Start(r.options.Start), r.options.Settings.Start)
		if !c.IsPolyhedral() || c.HasCrossTerms {
			settings.MaxIterations -= max(0, settings.MaxIterations-ordinaryIterations) / reserveDivisor
		}
	case settings.MaxIterations <= 0:
		err = errNoIterations
	default:
		c, err = problem.Compile(r.ctx, r.Problem, j.Variant)
	}
	compileTime := time.Since(start)
	if err == nil {
		a.Maps = c.Maps
		a.Result, err = cmp.Or(j.solver, new(solver.Solver)).Solve(r.ctx, c.Program, settings)
	}
	if err != nil {
		a = failed(err)
	}
	if j.why != "" {
		step := Step{j.Name, j.why, a.Status, a.Iterations, time.Since(start), err}
		res.Trail, res.Iterations = append(res.Trail, step), res.Iterations+a.Iterations
		res.CompileTime, res.SolveTime = res.CompileTime+compileTime, res.SolveTime+a.Elapsed
	}
	return a, err
}

// because returns a function that solves further variants for a reason. Their errors are only in the trail.
func (r *run) because(why string) diagnose.Solve {
	return func(v problem.Variant) problem.Answer {
		a, _ := r.solve(job{Variant: v, why: why})
		return a
	}
}

// failed returns the status that an error stands for, and no point.
func failed(err error) problem.Answer {
	nan := math.NaN()
	answer := &solver.Result{Status: solver.NumericalError, Objective: nan, PrimalResidual: nan, DualResidual: nan, Gap: nan}
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		answer.Status = solver.TimeLimit
	case errors.Is(err, context.Canceled):
		answer.Status = solver.Interrupted
	case errors.Is(err, errNoIterations):
		answer.Status = solver.IterationLimit
	}
	return problem.Answer{Result: answer}
}

func stalled(s solver.Status) bool { return s == solver.Inaccurate || s == solver.NumericalError }

// gaveUp reports whether the solver stopped short while some of the budget was left.
func (r *run) gaveUp(s solver.Status) bool {
	return stalled(s) || s == solver.IterationLimit && r.iterationsLeft() > 0
}
