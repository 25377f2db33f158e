package merton

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	// The least violation leaves one feasible point, often with nothing to bequeath.
	// The violations are widened by this share, so that the second solve has an interior.
	violationMargin = 1e-3
	// No rule is kept by cutting consumption below this share of what is affordable.
	consumptionFloorShare = 0.5
	// A rule's violation counts as zero below this share of the largest rule's.
	relativeViolationTolerance = 1e-4
	// Unless the re-plan was proved infeasible, so does one below this share of total wealth.
	absoluteViolationTolerance = 1e-9
)

// elasticProblem holds the two problems of the fallback, in which each entry of each
// rule has a slack variable. A rule's violation at one time is the 1-norm of its slacks then.
//
// The first minimizes the sum over rules of the 2-norm of their violations. The sum
// favours relaxing few rules, and the 2-norm spreads a violation over the years, where
// a 1-norm would cut consumption today to invest for tomorrow. The second finds the
// best plan with the violations fixed, and so chooses which entries bear them: a debt
// under long_only is borrowed, not sold short in every asset. Both keep consumption above
// a floor, since a rule on wealth would else be violated least by spending nothing.
type elasticProblem struct {
	rules       []elasticRule
	floor       dsl.Expr
	least, best *dsl.Problem
}

// elasticRule has a slack for each entry of a rule, and a violation for each of its times.
type elasticRule struct {
	slack, violation dsl.Expr
	times            []timing
	// entries lists the positions in slack, by time.
	entries [][]int
}

func newElasticProblem(hh *household) *elasticProblem {
	g, total := &elasticProblem{floor: dsl.NewVariable("floor", hh.periods)}, dsl.Scalar(0)
	constraints := append(slices.Clone(hh.hardConstraints), hh.c.Ge(g.floor))
	for _, r := range hh.rules {
		elastic, relaxed := addSlacks(r)
		if r.isLogical() {
			relaxed = append(relaxed, r.Parts...)
		}
		g.rules, constraints, total = append(g.rules, elastic), append(constraints, relaxed...), total.Add(dsl.Norm2(elastic.violation))
	}
	// Times zero, the utility keeps the plan inside its domain.
	g.least = dsl.Minimize(total.Sub(hh.utility.Scale(0))).SubjectTo(constraints...)
	g.best = dsl.Maximize(hh.utility).SubjectTo(constraints...)
	return g
}

// addSlacks also returns the constraints that take the rule's place.
func addSlacks(r *rule) (b elasticRule, constraints []dsl.Constraint) {
	timings, positions := slices.Concat(r.timing...), map[timing]int{}
	for entry, t := range timings {
		if _, seen := positions[t]; !seen {
			positions[t], b.times, b.entries = len(b.times), append(b.times, t), append(b.entries, nil)
		}
		b.entries[positions[t]] = append(b.entries[positions[t]], entry)
	}
	b.slack, b.violation = dsl.NewVariable("slack", len(timings)), dsl.NewVariable("violation", len(b.times))
	first := 0
	for _, part := range r.Parts {
		end := first + size(part.Shape())
		constraints, first = append(constraints, replan.Shift(part, dsl.Reshape(b.slack.Slice(first, end), part.Shape()...))), end
	}
	for i, entries := range b.entries {
		constraints = append(constraints, dsl.Norm1(b.slack.Index(dsl.List(entries...))).Le(b.violation.At(i)))
	}
	return b, constraints
}

// fixViolations fixes the rule's violations, apart from those that are NaN. Where one is 0 it
// fixes the slacks too, so that an entry with nothing else to decide is dropped.
func (b elasticRule) fixViolations(fixed point, violations []float64) {
	slacks := make([]float64, size(b.slack.Shape()))
	for i, entries := range b.entries {
		for _, entry := range entries {
			if violations[i] != 0 {
				slacks[entry] = math.NaN()
			}
		}
	}
	fixed[b.slack], fixed[b.violation] = slacks, violations
}

// relax decides when the plain re-plan has ended with the given status.
func (p *Policy) relax(ctx context.Context, period int, known point, status solver.Status) (*Decision, error) {
	totalWealth := known[p.w][period] + p.capitalAt(known, period)
	least, floor, err := p.minimizeViolation(ctx, period, known, totalWealth)
	if err != nil {
		return nil, err
	}
	if !usable(least) {
		return p.spreadEvenly(period, known, basisAfter(least)), nil
	}
	tolerance := absoluteViolationTolerance * totalWealth
	if status == solver.Infeasible {
		tolerance = 0
	}
	slacks, names := p.neededViolations(least, tolerance)
	best, err := p.solve(ctx, p.elastic.best, period, nil, known, floor, slacks)
	switch {
	case err != nil:
		return nil, err
	case names == nil && usable(best):
		return p.decision(period, p.pointOf(best), Approximate), nil
	case names == nil:
		return p.spreadEvenly(period, known, basisAfter(best)), nil
	case !usable(best):
		best = least
	}
	d := p.decision(period, p.pointOf(best), GaveWay)
	d.GaveWay = names
	return d, nil
}

// basisAfter says that there is no plan only if the solver has proved it.
func basisAfter(failed *dsl.Solution) Basis {
	if failed.Status == solver.Infeasible {
		return NoPlan
	}
	return SolverFailed
}

// minimizeViolation solves the first problem, without the floor if even that cannot be afforded.
// Affordable is an even spread of total wealth, or the opening plan's part of it if that is less.
func (p *Policy) minimizeViolation(ctx context.Context, period int, known point, totalWealth float64) (least *dsl.Solution, floor point, err error) {
	wealthRatio := min(totalWealth/(p.opening[p.w][period]+p.humanCapital[period]), 1)
	for _, share := range []float64{consumptionFloorShare, 0} {
		levels := make([]float64, p.periods)
		for k, planned := range p.opening[p.c] {
			levels[k] = p.essential[k] + share*max(min(p.evenSpread(period, totalWealth), wealthRatio*(planned-p.essential[k])), 0)
		}
		floor = point{p.elastic.floor: levels}
		if least, err = p.solve(ctx, p.elastic.least, period, nil, known, floor, p.pastViolations(period)); err != nil || usable(least) {
			break
		}
	}
	return least, floor, err
}

func usable(s *dsl.Solution) bool {
	return s.Status == solver.Optimal || s.Status == solver.Inaccurate || hasWholePoint(s)
}

// pastViolations leaves the violations open, apart from those that are past.
func (p *Policy) pastViolations(period int) point {
	fixed := point{}
	for _, b := range p.elastic.rules {
		violations := make([]float64, len(b.times))
		for i, t := range b.times {
			if !t.settledBy(wealthStage(period)) {
				violations[i] = math.NaN()
			}
		}
		b.fixViolations(fixed, violations)
	}
	return fixed
}

// neededViolations fixes every violation, with those below the tolerance at zero, and names the rules that are relaxed.
func (p *Policy) neededViolations(least *dsl.Solution, tolerance float64) (fixed point, names []string) {
	fixed = point{}
	for _, b := range p.elastic.rules {
		tolerance = max(tolerance, relativeViolationTolerance*floats.Norm(least.Value(b.violation), 2))
	}
	for r, b := range p.elastic.rules {
		violations, factor := least.Value(b.violation), 0.0
		if floats.Norm(violations, 2) > tolerance {
			factor, names = 1+violationMargin, append(names, p.rules[r].label())
		}
		for i, violation := range violations {
			violations[i] = factor * max(violation, 0)
		}
		b.fixViolations(fixed, violations)
	}
	return fixed, names
}

// countUndefined reports as relaxed the rules that are undefined at a decision. A limit on
// shares of wealth is one, in debt: it is then kept only as multiplied through by wealth.
func (p *Policy) countUndefined(d *Decision, period int) {
	at, isNow := replan.NewPoint(d.plan), func(t timing) bool { return t.latest == decisionStage(period) }
	for _, r := range p.rules {
		for i, part := range r.Parts {
			if !slices.ContainsFunc(r.timing[i], isNow) {
				continue
			}
			for entry, margin := range replan.Margin(at, part) {
				if math.IsNaN(margin) && isNow(r.timing[i][entry]) && !slices.Contains(d.GaveWay, r.label()) {
					d.Basis, d.GaveWay = GaveWay, append(d.GaveWay, r.label())
				}
			}
		}
	}
}
