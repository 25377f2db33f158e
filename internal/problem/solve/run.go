package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/defaults"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/internal/search"
	"github.com/cvxgo/cvxgo/mip"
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
	// The solver can go on for ever. So the first solve leaves the other variants
	// a quarter of the budget beyond what an ordinary solve may need.
	ordinaryIterations, reserveDivisor = 100, 4
	// A solve that only asks a question takes a third of what is left. No share is less than leastShare.
	briefDivisor, leastShare = 3, 25
)

var errNoIterations = errors.New("no iterations are left")

// run is the state of one call of Solve.
type run struct {
	*problem.Problem
	ctx     context.Context
	options Options
	result  *Result

	// feasibility is the answer without the objective, once that has been tried.
	feasibility problem.Answer
	// mayBeInfinite reports that the constraints may hold the objective on a pole.
	mayBeInfinite bool
	// nearlySingular is a call in the objective whose matrix the constraints may keep singular, or nil.
	nearlySingular *expr.Node
	// isOutside reports that the result's point is outside a domain which the program does not enforce.
	isOutside bool
	// runningOff lists the variables that run off if the best value is not attained.
	runningOff []*expr.Node
	// prober solves the probes of the conflict search.
	prober *search.Prober
}

// iterationsLeft is what remains of the budget that all the variants share. With integers,
// they share nodes instead, and each continuous solve may take all the iterations.
func (r *run) iterationsLeft() int {
	if r.isInteger() {
		return cmp.Or(r.options.Settings.MaxIterations, defaults.Iterations)
	}
	return cmp.Or(r.options.Settings.MaxIterations, defaults.Iterations) - r.result.Iterations
}

// A job is a variant to solve. One without a reason is a probe of the conflict search,
// which has a budget of its own and is left out of the trail.
type job struct {
	problem.Variant
	why string
	// compiled, if set, takes the place of the variant. solver is set to keep an analysis.
	compiled *problem.Compiled
	solver   *solver.Solver
	isFirst  bool
	// divisor, if above 1, limits the job to that fraction of the iterations that are left.
	divisor int
	// gap, unless 0, replaces that of the options.
	gap float64
}

// solve is the only way to the solver. It keeps the budget and the trail.
// With an error, the answer has the status that the error stands for.
func (r *run) solve(j job) (a problem.Answer, err error) {
	res, c, start := r.result, j.compiled, time.Now()
	settings := r.options.Settings
	settings.MaxIterations, settings.Start = r.iterationsLeft(), nil
	switch {
	case j.isFirst:
		settings.Start = cmp.Or(c.Start(r.options.Start), r.options.Settings.Start)
		if r.Objective != nil && !r.isInteger() {
			settings.MaxIterations -= max(0, settings.MaxIterations-ordinaryIterations) / reserveDivisor
		}
	case settings.MaxIterations <= 0 && j.why != "":
		err = errNoIterations
	case c == nil:
		c, err = problem.Compile(r.ctx, r.Problem, j.Variant)
	}
	if j.divisor > 1 {
		settings.MaxIterations = min(settings.MaxIterations, max(settings.MaxIterations/j.divisor, leastShare))
	}
	compileTime := time.Since(start)
	if err == nil {
		a, err = r.start(j, c, settings)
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

// start hands a program to the solver that it needs.
func (r *run) start(j job, c *problem.Compiled, settings solver.Settings) (a problem.Answer, err error) {
	a.Maps, a.Program = c.Maps, c.Program
	var found *mip.Result
	switch {
	case j.why == "":
		found, err = r.prober.Solve(r.ctx, c.Program)
	case len(c.Program.Integer) > 0:
		found, err = r.branchAndBound(j, c, settings)
		a.Search = found
	default:
		a.Result, err = cmp.Or(j.solver, new(solver.Solver)).SolveBlocked(r.ctx, c.Program, settings)
	}
	if found != nil {
		a.Result = &found.Result
	}
	return a, err
}

// because returns a function that solves further variants for a reason. Their errors are only in the trail.
func (r *run) because(why string) diagnose.Solve { return r.withShare(1, why) }

// briefly is like because, for variants that only ask a question.
func (r *run) briefly(why string) diagnose.Solve { return r.withShare(briefDivisor, why) }

func (r *run) withShare(divisor int, why string) diagnose.Solve {
	return func(v problem.Variant) problem.Answer {
		a, _ := r.solve(job{Variant: v, why: why, divisor: divisor})
		return a
	}
}

// directly is like briefly, for cone programs that are made from the problem's.
func (r *run) directly(why string) diagnose.SolveProgram {
	return func(name string, p *blocked.Program) *solver.Result {
		a, _ := r.solve(job{Variant: problem.Variant{Name: name}, why: why, compiled: &problem.Compiled{Program: p}, divisor: briefDivisor})
		return a.Result
	}
}

// compile compiles a variant that is not solved as it stands.
func (r *run) compile(v problem.Variant) (*problem.Compiled, error) {
	defer func(start time.Time) { r.result.CompileTime += time.Since(start) }(time.Now())
	return problem.Compile(r.ctx, r.Problem, v)
}

func (r *run) hasTried(variant string) bool {
	return slices.ContainsFunc(r.result.Trail, func(s Step) bool { return s.Variant == variant })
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
	return stalled(s) || s == solver.IterationLimit && r.iterationsLeft() > 0 && !r.isInteger()
}
