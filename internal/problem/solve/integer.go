package solve

import (
	"cmp"
	"math"

	"github.com/cvxgo/cvxgo/internal/accuracy"
	"github.com/cvxgo/cvxgo/internal/defaults"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/internal/search"
	"github.com/cvxgo/cvxgo/mip"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	// A sum of logarithms can be zero in any units. So a gap is relative to no less
	// than the change in the objective that this share of the mean would make.
	leastMeanShare = 1e-2
)

var asWritten = problem.Variant{Name: "as written", Objective: problem.AsWritten}

func (r *run) isInteger() bool { return r.result.Integers > 0 }

// nodesLeft is what remains of the budget that all the variants share.
func (r *run) nodesLeft() int { return cmp.Or(r.options.MaxNodes, math.MaxInt) - r.result.Nodes }

// branchAndBound solves a program with integers. A job that only asks a question gets the nodes of a probe.
func (r *run) branchAndBound(j job, c *problem.Compiled, settings solver.Settings) (found *mip.Result, err error) {
	if r.nodesLeft() <= 0 && !j.isFirst {
		return nil, errNoIterations
	}
	limits := mip.Settings{Solver: settings, Gap: cmp.Or(j.gap, r.options.Gap), MaxNodes: max(r.nodesLeft(), 1)}
	if j.divisor == briefDivisor {
		limits.MaxNodes = min(limits.MaxNodes, search.ProbeNodes(r.result.Nodes))
	}
	if j.divisor == briefDivisor || j.Name == diagnose.Feasibility.Name {
		found, err = mip.Solve(r.ctx, c.Program.Plain(nil), limits) // Its objective is not the problem's.
	} else {
		found, err = search.Solve(r.ctx, c.Program.Plain(nil), limits, r.restate(c.Maps))
	}
	if err == nil {
		r.result.Nodes += found.Nodes
	}
	return found, err
}

// restate takes the figures of a search to the objective, of which a mean is a monotone function.
func (r *run) restate(maps *problem.Maps) search.Restate {
	inSense := search.InSense(r.Maximize)
	if maps.Mean == nil {
		return inSense
	}
	return func(p mip.Progress) mip.Progress {
		m := maps.Mean
		p.Bound, _ = m.Cost(m.LevelOf(p.Bound))
		if !num.IsFinite(p.Objective) {
			return inSense(p)
		}
		level := m.LevelOf(p.Objective)
		cost, slope := m.Cost(level)
		if p.Objective = cost; p.Gap > 0 && level > 0 {
			p.Gap = max(cost-p.Bound, 0) / max(math.Abs(cost), leastMeanShare*slope*level)
		}
		return inSense(p)
	}
}

// checkGrowthFirst settles a problem whose relaxation improves without end, as √k does, by whether it has a
// point. Such growth may have no ray, and a search would then run to the largest numbers that it can tell apart.
// A re-plan is spared this, since its first plan had an optimum.
func (r *run) checkGrowthFirst(first *problem.Compiled) bool {
	if !r.isInteger() || r.Objective == nil || r.Fixed != nil || first.IsPolyhedral() {
		return false
	}
	c, err := r.compile(diagnose.Epigraph)
	if err != nil {
		return false
	}
	// Most problems are cleared by their relaxation, which takes no node.
	relaxed, solve := *c.Program, r.directly("the objective may improve without end")
	if relaxed.Integer = nil; diagnose.Growth(&relaxed, solve) == nil {
		return false
	}
	direction := diagnose.Growth(c.Program, solve)
	if direction == nil {
		return false
	}
	// Unlike the domain of the objective, its epigraph has no point on a pole.
	epigraph := *c.Program
	epigraph.Q = make([]float64, len(epigraph.Q))
	r.feasibility, _ = r.solve(job{
		Variant: diagnose.Feasibility, compiled: &problem.Compiled{Program: &epigraph, Maps: c.Maps}, why: "there is no bound if there is a point",
	})
	switch a := r.feasibility; {
	case a.Status == solver.Infeasible:
		r.reportInfeasible(a, nil)
	case a.Status != solver.Optimal:
		r.report(a, math.NaN())
	case r.hasFiniteCost(a):
		r.reportRay(problem.Answer{Maps: c.Maps, Result: direction, Program: c.Program}, math.Inf(-1))
	default:
		return false
	}
	r.result.Start.Maps = first.Maps
	return true
}

// meanGap returns the gap in a mean that gives the wanted one in a sum of powers with no constant.
func (r *run) meanGap(m *problem.Mean) float64 {
	return cmp.Or(r.options.Gap, defaults.Gap) / max(1, math.Abs(m.P))
}

// closeMeanGap searches again if the gap in a mean is small enough, but that in the objective is not.
func (r *run) closeMeanGap(a problem.Answer) problem.Answer {
	wanted := max(cmp.Or(r.options.Gap, defaults.Gap), accuracy.Tolerance(r.options.Settings.Tolerance))
	gapOf := func(a problem.Answer) float64 { return r.restate(a.Maps)(search.Figures(a.Search)).Gap }
	if a.Search == nil || a.Mean == nil || a.Status != solver.Optimal || gapOf(a) <= wanted {
		return a
	}
	again, _ := r.solve(job{
		Variant: problem.Variant{Name: meanName}, compiled: &problem.Compiled{Program: a.Program, Maps: a.Maps},
		why: "the gap is wider in the objective", gap: wanted / 2 * max(a.Search.Gap/gapOf(a), leastMeanShare),
	})
	if again.Status == solver.Optimal {
		return again
	}
	if a.Status = again.Status; isClaim(again.Status) || stalled(again.Status) {
		a.Status = solver.Inaccurate
	}
	return a
}

// reportBound adds the figures of the search that gave an answer about the problem itself.
func (r *run) reportBound(a problem.Answer) {
	res := r.result
	if a.Search == nil || res.Status == solver.Infeasible || a.Status == solver.Unbounded {
		return
	}
	figures := r.restate(a.Maps)(search.Figures(a.Search))
	res.Bound, res.Gap = figures.Bound, figures.Gap
	// The objective is the expression's, which rounding may put beyond the bound.
	if r.Sense()*res.Objective < r.Sense()*res.Bound || res.Gap == 0 {
		res.Bound = res.Objective
	}
}

// atIntegers returns the variant with the integers held at their values in a point.
func atIntegers(v problem.Variant, point map[*expr.Node][]float64) problem.Variant {
	v.Name, v.Hold = v.Name+" with the integers held", point
	return v
}
