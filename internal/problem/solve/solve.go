// Package solve runs the variants of a problem under one budget of iterations and
// time, verifies the answer against the user's expressions, and reports it in their terms.
package solve

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"sync/atomic"
	"time"

	"github.com/cvxgo/cvxgo/internal/conflict"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/powermean"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/internal/search"
	"github.com/cvxgo/cvxgo/solver"
)

// Options steer a solve.
type Options struct {
	Settings solver.Settings
	// Solver is used for the problem itself, so that it keeps its analysis.
	Solver *solver.Solver
	// Start, if it can be mapped to the problem, takes the place of Settings.Start.
	Start problem.Answer
	// KeepsProgram leaves the program in the result's Start. A solve from there that only fixes other values compiles nothing.
	KeepsProgram bool
	// Last, if set, holds the program of the last solve of this problem, to be updated for other values of its parameters.
	Last *atomic.Pointer[problem.Compiled]
	// ConflictBudget bounds the solves that explain infeasibility. Zero means
	// none, and a negative number a default that falls with the problem's size.
	ConflictBudget int
	// Gap and MaxNodes are as in package mip, with the gap in the problem's own objective.
	Gap      float64
	MaxNodes int
}

// firstVariant is the power mean of a sum of like powers, and any other objective as written.
var firstVariant = problem.Variant{Name: "as written", Objective: problem.ThroughMean(nil), Updatable: true}

var squaresKept = problem.Variant{Name: "squares kept", Objective: problem.AsWritten, KeepSquares: true}

// fallbacks are tried in turn if the solver gives up, and replace the answer if they reach a claim.
var fallbacks = []struct {
	problem.Variant
	why     string
	applies func(problem.Answer) bool
}{
	{squaresKept, "P may be ill-conditioned", func(a problem.Answer) bool { return a.HasCrossTerms }},
	{
		asWritten,
		"the power mean stalled", func(a problem.Answer) bool { return a.Mean != nil && !a.Mean.NeedsReweighting() },
	},
}

func isClaim(s solver.Status) bool {
	return s == solver.Optimal || s == solver.Infeasible || s == solver.Unbounded
}

// Solve returns the result, or the problem's faults, or an error in the settings.
func Solve(ctx context.Context, p *problem.Problem, options Options) (*Result, []*expr.Error, error) {
	start, log := time.Now(), cmp.Or(options.Settings.Log, io.Discard)
	c, faults, stopped := compileFirst(ctx, p, options)
	if c != nil && faults == nil && len(c.Program.Integer) > 0 && c.Mean != nil && c.Mean.NeedsReweighting() {
		c, faults, stopped = problem.CompileChecked(ctx, p, asWritten) // Reweighting finds only a local optimum.
	}
	if faults != nil {
		return nil, faults, nil
	}
	r := &run{Problem: p, ctx: ctx, options: options, result: &Result{problem: p, CompileTime: time.Since(start)}}
	if stopped != nil {
		r.report(failed(stopped), math.NaN())
		return r.result, nil, nil
	}
	fmt.Fprintf(log, "compiled in %.3g s\n", r.result.CompileTime.Seconds())
	r.result.Integers = len(c.Program.Integer)
	if c.Violated != nil {
		a := failed(nil)
		a.Status, r.result.Conflict = solver.Infeasible, diagnose.ConstantConflict(p, c.Violated[0])
		if r.report(a, math.Inf(1)); c.Violated[0].By == 0 {
			r.result.Note = "an exponential, a logistic or a negative power comes ever closer to zero, but is never zero"
		}
		return r.result, nil, nil
	}
	if limit := options.Settings.TimeLimit; limit > 0 {
		var cancel context.CancelFunc
		r.ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	first := job{Variant: firstVariant, why: "the first attempt", compiled: c, solver: options.Solver, isFirst: true}
	if c.Mean != nil {
		first.Name, first.gap = meanName, r.meanGap(c.Mean)
	}
	if !r.checkGrowthFirst(c) {
		a, err := r.solve(first)
		if err != nil {
			return nil, nil, err
		}
		if options.Solver == nil {
			const solverBytesPerNode = 300
			memory.Collect(solverBytesPerNode * (len(a.X) + len(a.Z)))
		}
		r.result.Start = problem.Answer{Maps: a.Maps, Result: a.Result}
		if options.KeepsProgram {
			r.result.Start = a
		}
		r.conclude(r.closeMeanGap(a))
	}
	for _, step := range r.result.Trail {
		fmt.Fprintln(log, "variant:", step)
	}
	return r.result, nil, nil
}

// compileFirst compiles only if no earlier program can be brought up to date.
func compileFirst(ctx context.Context, p *problem.Problem, options Options) (*problem.Compiled, []*expr.Error, error) {
	if start := options.Start; start.Program != nil {
		if c := (&problem.Compiled{Program: start.Program, Maps: start.Maps}).Refixed(p); c != nil {
			return c, nil, nil
		}
	}
	if options.Last == nil {
		return problem.CompileChecked(ctx, p, firstVariant)
	}
	if last := options.Last.Load(); last != nil {
		if c := last.Updated(p); c != nil {
			fmt.Fprintln(cmp.Or(options.Settings.Log, io.Discard), "updated the numbers of the last program")
			return c, nil, nil
		}
	}
	options.Last.Store(nil)
	c, faults, err := problem.CompileChecked(ctx, p, firstVariant)
	if c != nil && faults == nil && c.IsUpdatable() {
		options.Last.Store(c)
	}
	return c, faults, err
}

// conclude goes from the first answer to the result.
func (r *run) conclude(a problem.Answer) {
	if r.checkStrictDomain(a) || r.checkDefiniteDomain(a) || r.checkGrowingBases(a) {
		return
	}
	if a.Mean != nil && a.Mean.NeedsReweighting() && a.Status == solver.Optimal {
		a = r.reweight(a)
	}
	if isLostInP(a) {
		again := r.withShare(2, "P may have lost the small terms")(squaresKept)
		if isClaim(again.Status) && !isLostInRoot(a, again) || a.Status == solver.Unbounded && again.Maps != nil {
			a = again
		}
	}
	r.reportAnswer(a)
	// Near an optimum, another form is the likelier cure. Far from one, there may be none to find.
	isNear, isUnsure := r.result.Status == solver.Inaccurate, func() bool { return r.gaveUp(r.result.Status) && !r.isOutside }
	if (isUnsure() && !isNear || r.result.Status == solver.Optimal && a.HasLightGrowth()) && r.checkOptimumExists() {
		return
	}
	divisor := 1
	if isNear {
		divisor = 2
	}
	for _, f := range fallbacks {
		if isUnsure() && f.applies(a) && !r.hasTried(f.Name) {
			if again := r.withShare(divisor, f.why)(f.Variant); isClaim(again.Status) {
				a = again
				r.reportAnswer(a)
			}
		}
	}
	if isUnsure() && isNear && r.checkOptimumExists() {
		return
	}
	r.explain(a)
}

func (r *run) reportAnswer(a problem.Answer) {
	a, isSound := r.restoreConstants(a)
	switch {
	case a.Status == solver.Infeasible:
		r.reportInfeasible(a, nil)
	case a.Status == solver.Unbounded && a.Mean != nil:
		r.reportMeanRay(a, a.Mean, a.Mean.Offset)
	case a.Status == solver.Unbounded:
		r.reportRay(diagnose.ShortestRay(r.Problem, a, r.because("to name only the variables that gain")), math.Inf(-1))
	case math.IsNaN(a.Objective) && (a.Status == solver.TimeLimit || a.Status == solver.Interrupted || r.isInteger()): // before the first point
		r.report(a, math.NaN())
	default:
		r.runningOff = r.findUnattained(a)
		r.reportPoint(a)
	}
	if r.reportBound(a); !isSound && r.result.Status == solver.Optimal {
		r.result.Status, r.result.Note = solver.Inaccurate, "a big M leaves too few digits of the other constants in its constraint; make it smaller"
	}
}

// report fills in the status and figures. The cost is the objective as it is minimized.
func (r *run) report(a problem.Answer, cost float64) {
	res := r.result
	res.Status, res.Objective, res.Note = a.Status, r.Sense()*cost, ""
	res.values, res.duals, res.rays, res.Unbounded = nil, nil, nil, nil
	res.PrimalResidual, res.DualResidual, res.Gap = a.PrimalResidual, a.DualResidual, a.Gap
	if r.isInteger() {
		if res.Bound, res.Gap = r.Sense()*math.Inf(-1), math.Inf(1); a.Status == solver.Infeasible {
			res.Bound = res.Objective
		}
	}
}

// reportPoint maps values and duals back, by the chain rule if a mean stood for the objective, and verifies them.
func (r *run) reportPoint(a problem.Answer) {
	cost, slope, agreement := a.Objective, 1.0, 0.0
	if m := a.Mean; m != nil {
		level, correction := a.Level(), 1.0
		if m.NeedsReweighting() && level > 0 {
			level = powermean.Mean(a.BaseValues(), m.Shares, m.P)
			correction = level / a.Level()
		}
		cost, slope = m.Cost(level)
		slope, agreement = slope*correction, objectiveTolerance*slope*level
	}
	r.report(a, cost)
	r.result.values, r.result.duals = a.Point(a.X), a.Duals(a.Z, slope)
	r.verify(a.Maps, agreement)
}

func (r *run) reportRay(a problem.Answer, cost float64) {
	r.report(a, cost)
	r.result.rays, r.result.Unbounded = a.Values(a.X), diagnose.Moving(a)
	r.confirmRayInDomain(a)
}

func (r *run) reportInfeasible(a problem.Answer, strict *problem.Variant) {
	r.report(a, math.Inf(1))
	if r.options.ConflictBudget == 0 {
		if a.Search != nil && a.Search.RestsOnIntegrality {
			r.result.Note = search.IntegralityNote
		}
		return
	}
	budget := &conflict.Budget{Limit: r.options.ConflictBudget}
	r.prober = search.NewProber(r.result.Nodes, r.options.Settings.Threads)
	finder := diagnose.Search{Problem: r.Problem, Budget: budget, Solve: r.because(""), Strict: strict}
	var certificate []float64
	if a.Search == nil || !a.Search.RestsOnIntegrality {
		certificate = a.Duals(a.Z, 1)
	}
	size := len(a.X) + len(a.Z)
	if r.isInteger() {
		size *= search.ProbeCost
	}
	budget.Run(r.ctx, size, r.options.Settings.Log, func() { r.result.Conflict = finder.Find(r.ctx, certificate) })
	r.result.ConflictTime = budget.Elapsed
}
