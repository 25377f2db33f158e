package solver

import (
	"fmt"
	"time"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// note writes a line to the log. A log that fails is no reason to fail the solve.
func (r *run) note(line string) {
	if r.settings.Log != nil {
		fmt.Fprintln(r.settings.Log, line)
	}
}

func (r *run) logSizes() {
	if r.settings.Log == nil {
		return
	}
	const sizes = "%-10s %d variables, %d rows, %d entries"
	p, reduced := r.program, &r.reduced
	r.note(fmt.Sprintf(sizes, "program:", len(p.Q), len(p.B), p.A.Entries()+len(p.P.Values)))
	r.note(fmt.Sprintf(sizes, "presolved:", len(reduced.Q), len(reduced.B), reduced.A.Entries()+len(reduced.P.Values)))
}

func (r *run) logFactor() {
	if r.settings.Log == nil {
		return
	}
	r.note(fmt.Sprintf("factor:    %d entries, %s kernels, threads: %d", r.system.Size(), kernel.Name(), r.pool.Workers()))
	r.note("iter        objective      gap   primal     dual      κ/τ   step        σ  correctors  refinements")
}

// observe reports an iterate to the display of progress, the observer and the log.
func (r *run) observe(p *ipm.Progress, step *ipm.Report) {
	it := Iteration{
		Number: r.iterations, Objective: (p.Objective + r.reduced.Offset) / r.scaler.Objective,
		PrimalResidual: p.Primal, DualResidual: p.Dual, Gap: min(r.relativeGap(p), 1), Step: step.Alpha,
	}
	if r.iterating.IsShown() {
		r.iterating.Report(fmt.Sprintf("iteration %d, gap %.0e", it.Number, it.Gap))
	}
	if r.settings.Observer != nil && !r.settings.Observer.Observe(it) {
		r.cancel()
	}
	if r.settings.Log != nil {
		r.note(fmt.Sprintf("%4d  %15.8e  %7.1e  %7.1e  %7.1e  %7.1e  %5.3f  %7.1e  %10d  %11d", it.Number, it.Objective, it.Gap,
			p.Primal, p.Dual, r.method.Kappa/r.method.Tau, step.Alpha, step.Sigma, step.Correctors, step.Refinements))
	}
}

func (r *run) logResult(result *Result) {
	if r.settings.Log == nil {
		return
	}
	t := r.times
	if r.system != nil {
		t[factoring] = r.system.Time
	}
	r.note(fmt.Sprintf("seconds:   presolve %.3g, ordering %.3g, symbolic analysis %.3g, scaling %.3g, factorizations %.3g, rest of the iterations %.3g",
		t[presolving].Seconds(), t[ordering].Seconds(), t[layingOut].Seconds(), t[scaling].Seconds(), t[factoring].Seconds(),
		max(0, t[iterating]-t[scaling]-t[factoring]).Seconds()))
	r.note(fmt.Sprintf("%v after %d iterations in %.3g s: primal %.1e, dual %.1e, gap %.1e", result.Status,
		result.Iterations, result.Elapsed.Seconds(), result.PrimalResidual, result.DualResidual, result.Gap))
}

// The phases of a solve. Scaling and factoring are parts of iterating.
const (
	presolving = iota
	ordering
	layingOut
	iterating
	scaling
	factoring
)

var phaseNames = [...]string{"presolving", "ordering", "setting up the factorization", "solving"}

type phaseTimes [factoring + 1]time.Duration

func (r *run) timed(which int, work func(*phase.Phase)) error {
	defer func(start time.Time) { r.times[which] += time.Since(start) }(time.Now())
	return phase.Run(r.ctx, phaseNames[which], func(within *phase.Phase) {
		within.Slab = &r.slab
		work(within)
	})
}
