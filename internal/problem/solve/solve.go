// Package solve runs the variants of a problem under one budget of iterations and
// time, verifies the answer against the user's expressions, and reports it in their terms.
package solve

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/cvxgo/cvxgo/internal/conflict"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/powermean"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/solver"
)

// Options steer a solve.
type Options struct {
	Settings solver.Settings
	// Solver is used for the problem itself, so that it keeps its analysis.
	Solver *solver.Solver
	// Start, if it can be mapped to the problem, takes the place of Settings.Start.
	Start problem.Answer
	// ConflictBudget bounds the solves that explain infeasibility. Zero means
	// none, and a negative number a default that falls with the problem's size.
	ConflictBudget int
}

// firstVariant is the power mean of a sum of like powers, and any other objective as written.
var firstVariant = problem.Variant{Name: "as written", Objective: problem.ThroughMean(nil)}

// fallbacks are tried in turn if the solver gives up, and replace the answer if they reach an optimum.
var fallbacks = []struct {
	problem.Variant
	why     string
	applies func(problem.Answer) bool
}{
	{
		problem.Variant{Name: "squares kept", Objective: problem.AsWritten, KeepSquares: true},
		"P may be ill-conditioned", func(a problem.Answer) bool { return a.HasCrossTerms },
	},
	{
		problem.Variant{Name: "as written", Objective: problem.AsWritten},
		"the power mean stalled", func(a problem.Answer) bool { return stalled(a.Status) && a.Mean != nil && !a.Mean.NeedsReweighting() },
	},
}

// Solve returns the result, or the problem's faults, or an error in the settings.
func Solve(ctx context.Context, p *problem.Problem, options Options) (*Result, []*expr.Error, error) {
	start, log := time.Now(), cmp.Or(options.Settings.Log, io.Discard)
	c, faults, stopped := problem.CompileChecked(ctx, p, firstVariant)
	if faults != nil {
		return nil, faults, nil
	}
	r := &run{p, ctx, options, &Result{problem: p, CompileTime: time.Since(start)}}
	if stopped != nil {
		r.report(failed(stopped), math.NaN())
		return r.result, nil, nil
	}
	fmt.Fprintf(log, "compiled in %.3g s\n", r.result.CompileTime.Seconds())
	if c.Violated != nil {
		a := failed(nil)
		a.Status, r.result.Conflict = solver.Infeasible, diagnose.ConstantConflict(p, c.Violated[0])
		r.report(a, math.Inf(1))
		return r.result, nil, nil
	}
	if limit := options.Settings.TimeLimit; limit > 0 {
		var cancel context.CancelFunc
		r.ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	first := job{firstVariant, "the first attempt", c, options.Solver}
	if c.Mean != nil {
		first.Name = meanName
	}
	a, err := r.solve(first)
	if err != nil {
		return nil, nil, err
	}
	r.result.Start = a
	r.conclude(a)
	for _, step := range r.result.Trail {
		fmt.Fprintln(log, "variant:", step)
	}
	return r.result, nil, nil
}

// conclude goes from the first answer to the result.
func (r *run) conclude(a problem.Answer) {
	if r.checkStrictDomain(a) || r.checkGrowingBases(a) {
		return
	}
	if a.Mean != nil && a.Mean.NeedsReweighting() && a.Status == solver.Optimal {
		a = r.reweight(a)
	}
	for _, f := range fallbacks {
		if r.gaveUp(a.Status) && f.applies(a) {
			if again := r.because(f.why)(f.Variant); again.Status == solver.Optimal {
				a = again
			}
		}
	}
	switch {
	case a.Status == solver.Infeasible:
		r.reportInfeasible(a, false)
	case a.Status == solver.Unbounded && a.Mean != nil:
		r.reportMeanRay(a, a.Mean, a.Mean.Offset)
	case a.Status == solver.Unbounded:
		r.reportRay(diagnose.ShortestRay(r.Problem, a, r.because("to name only the variables that gain")), math.Inf(-1))
	case math.IsNaN(a.Objective) && (a.Status == solver.TimeLimit || a.Status == solver.Interrupted): // before the first iterate
		r.report(a, math.NaN())
	default:
		r.reportPoint(a)
		if r.gaveUp(r.result.Status) {
			r.checkDivergence(a)
		}
	}
}

// report fills in the status and figures. The cost is the objective as it is minimized.
func (r *run) report(a problem.Answer, cost float64) {
	res := r.result
	res.Status, res.Objective = a.Status, r.Sense()*cost
	res.PrimalResidual, res.DualResidual, res.Gap = a.PrimalResidual, a.DualResidual, a.Gap
}

// reportPoint maps values and duals back, by the chain rule if a mean stood for the objective, and verifies them.
func (r *run) reportPoint(a problem.Answer) {
	cost, slope, agreement := a.Objective, 1.0, math.NaN()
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
}

func (r *run) reportInfeasible(a problem.Answer, strict bool) {
	r.report(a, math.Inf(1))
	if r.options.ConflictBudget == 0 {
		return
	}
	budget := &conflict.Budget{Limit: r.options.ConflictBudget}
	search := diagnose.Search{Problem: r.Problem, Budget: budget, Solve: r.because(""), Strict: strict}
	budget.Run(r.ctx, len(a.X)+len(a.Z), r.options.Settings.Log, func() { r.result.Conflict = search.Find(r.ctx, a.Duals(a.Z, 1)) })
	r.result.ConflictTime = budget.Elapsed
}

// checkDivergence looks into a solve that gave up far away. It reports the problem
// unbounded if it can prove that, and else names the variables that diverged.
func (r *run) checkDivergence(a problem.Answer) {
	res, solve := r.result, r.because("the iterates diverged")
	names, cost := diagnose.Diverging(r.Problem, a, solve)
	if names == nil {
		return
	}
	res.Note = "the problem seems to have no optimum: the objective keeps improving with no end to the growth of " +
		strings.Join(names, ", ") + "; check for a missing bound"
	if !num.IsFinite(cost) {
		return
	}
	if ray := solve(diagnose.SlowGrowth(cost)); ray.Status == solver.Unbounded {
		res.values, res.duals, res.Note = nil, nil, ""
		r.reportRay(ray, math.Inf(-1))
	}
}
