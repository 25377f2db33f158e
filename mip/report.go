package mip

import (
	"fmt"
	"io"

	"github.com/cvxgo/cvxgo/internal/phase"
)

// logGrowth is the factor by which the nodes grow between lines of the log that have no better point.
const logGrowth = 1.5

// reporter tells the display, the log and the observer how far a search has come.
type reporter struct {
	within   *phase.Phase
	log      io.Writer
	observer func(Progress) bool
	// pivots were made by searches that are over.
	pivots int
	// logged is the last line of the table, if hasLogged.
	logged    Progress
	hasLogged bool
}

// note writes a line to the log. A log that fails is no reason to fail the search.
func (r *reporter) note(line string) {
	if r.log != nil {
		fmt.Fprintln(r.log, line)
	}
}

func (r *reporter) report(p Progress, pivots int) (proceed bool) {
	if r.within.IsShown() && p.Objective == inf {
		r.within.Report(fmt.Sprintf("%d nodes, no point yet", p.Nodes))
	} else if r.within.IsShown() {
		r.within.Report(fmt.Sprintf("%d nodes, gap %.3g%%", p.Nodes, 100*p.Gap))
	}
	if r.log != nil && (!r.hasLogged || p.Objective < r.logged.Objective || float64(p.Nodes) > logGrowth*float64(r.logged.Nodes)) {
		if !r.hasLogged {
			r.note("    nodes      open      pivots        objective            bound      gap")
		}
		r.note(fmt.Sprintf("%9d %9d %11d  %15.8e  %15.8e  %7.1e", p.Nodes, p.Open, r.pivots+pivots, p.Objective, p.Bound, p.Gap))
		r.logged, r.hasLogged = p, true
	}
	return r.observer == nil || r.observer(p)
}

func (r *reporter) finish(result *Result) {
	r.note(fmt.Sprintf("%v after %d nodes, %d pivots and %d interior-point iterations: gap %.1e",
		result.Status, result.Nodes, r.pivots, result.Iterations, result.Gap))
}
