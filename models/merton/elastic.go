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
	// The rules give this share more, so that the second solve has room to choose.
	extraGive = 1e-3
	// No rule is kept by cutting consumption below this share of what is affordable.
	leanestShare = 0.5
	// A rule has not given way if its shift is below this share of the largest
	// rule's, or, unless one is known to have to, below the second share of wealth and human capital.
	negligibleBesideLargest = 1e-4
	negligibleBesideWealth  = 1e-9
)

// giving holds the two problems of the fallback, in which a variable shifts each
// entry of each rule. A rule's shortfall at one time is the 1-norm of its shifts then.
//
// The first minimizes the sum over rules of the 2-norm of their shortfalls. The sum
// makes as few rules give as it can, and the 2-norm spreads a shortfall over the
// years, where a 1-norm would starve today to invest for tomorrow. The second finds
// the best plan with the shortfalls fixed, and so chooses which entries bear them: a
// debt under long_only is borrowed, not sold short in every asset. Both keep consumption
// above a floor, since a rule on wealth would else give least if nothing were spent at all.
type giving struct {
	rules       []bentRule
	floor       dsl.Expr
	least, best *dsl.Problem
}

// bentRule has a shift for each entry of a rule, and a shortfall for each of its times.
type bentRule struct {
	shift, shortfall dsl.Expr
	times            []timing
	// entries lists the positions in shift, by time.
	entries [][]int
}

func newGiving(hh *household) *giving {
	g, total := &giving{floor: dsl.NewVariable("floor", hh.periods)}, dsl.Scalar(0)
	constraints := append(slices.Clone(hh.laws), hh.c.Ge(g.floor))
	for _, r := range hh.rules {
		bent, moved := bend(r)
		g.rules, constraints, total = append(g.rules, bent), append(constraints, moved...), total.Add(dsl.Norm2(bent.shortfall))
	}
	// Times zero, the utility keeps the plan inside its domain.
	g.least = dsl.Minimize(total.Sub(hh.utility.Scale(0))).SubjectTo(constraints...)
	g.best = dsl.Maximize(hh.utility).SubjectTo(constraints...)
	return g
}

// bend also returns the constraints that take the rule's place.
func bend(r *rule) (b bentRule, constraints []dsl.Constraint) {
	timings, positions := slices.Concat(r.timing...), map[timing]int{}
	for entry, t := range timings {
		if _, seen := positions[t]; !seen {
			positions[t], b.times, b.entries = len(b.times), append(b.times, t), append(b.entries, nil)
		}
		b.entries[positions[t]] = append(b.entries[positions[t]], entry)
	}
	b.shift, b.shortfall = dsl.NewVariable("shift", len(timings)), dsl.NewVariable("shortfall", len(b.times))
	first := 0
	for _, part := range r.Parts {
		end := first + size(part.Shape())
		constraints, first = append(constraints, replan.Shift(part, dsl.Reshape(b.shift.Slice(first, end), part.Shape()...))), end
	}
	for i, entries := range b.entries {
		constraints = append(constraints, dsl.Norm1(b.shift.Index(dsl.List(entries...))).Le(b.shortfall.At(i)))
	}
	return b, constraints
}

// allow fixes the rule's shortfalls, apart from those that are NaN. Where one is 0 it
// fixes the shifts too, so that an entry with nothing else to decide is dropped.
func (b bentRule) allow(fixed point, shortfalls []float64) {
	shifts := make([]float64, size(b.shift.Shape()))
	for i, entries := range b.entries {
		for _, entry := range entries {
			if shortfalls[i] != 0 {
				shifts[entry] = math.NaN()
			}
		}
	}
	fixed[b.shift], fixed[b.shortfall] = shifts, shortfalls
}

// giveWay decides when the plain re-plan has ended with the given status.
func (p *Policy) giveWay(ctx context.Context, period int, known point, status solver.Status) (*Decision, error) {
	means := known[p.w][period] + p.humanCapital[period]
	least, floor, err := p.leastShifts(ctx, period, known, means)
	if err != nil {
		return nil, err
	}
	lastResort, noise := SolverFailed, negligibleBesideWealth*means
	if status == solver.Infeasible || least.Status == solver.Infeasible {
		lastResort, noise = NoPlan, 0
	}
	if !usable(least) {
		return p.spreadEvenly(period, known, lastResort), nil
	}
	shifts, names := p.neededShifts(least, noise)
	best, err := p.solve(ctx, p.giving.best, period, nil, known, floor, shifts)
	switch {
	case err != nil:
		return nil, err
	case names == nil && usable(best):
		return p.decision(period, p.pointOf(best), Approximate), nil
	case names == nil:
		return p.spreadEvenly(period, known, lastResort), nil
	case !usable(best):
		best = least
	}
	d := p.decision(period, p.pointOf(best), GaveWay)
	d.GaveWay = names
	return d, nil
}

// leastShifts solves the first problem, without the floor if even that cannot be afforded.
// Affordable is an even spread of the means, or the opening plan's part of them if that is less.
func (p *Policy) leastShifts(ctx context.Context, period int, known point, means float64) (least *dsl.Solution, floor point, err error) {
	fortune := min(means/(p.opening[p.w][period]+p.humanCapital[period]), 1)
	for _, share := range []float64{leanestShare, 0} {
		levels := make([]float64, p.periods)
		for k, planned := range p.opening[p.c] {
			levels[k] = share * max(min(p.evenSpread(period, means), fortune*planned), 0)
		}
		floor = point{p.giving.floor: levels}
		if least, err = p.solve(ctx, p.giving.least, period, nil, known, floor, p.pastShifts(period)); err != nil || usable(least) {
			break
		}
	}
	return least, floor, err
}

func usable(s *dsl.Solution) bool { return s.Status == solver.Optimal || s.Status == solver.Inaccurate }

// pastShifts leaves the shortfalls open, apart from those that are past.
func (p *Policy) pastShifts(period int) point {
	fixed := point{}
	for _, b := range p.giving.rules {
		shortfalls := make([]float64, len(b.times))
		for i, t := range b.times {
			if !t.settledBy(wealthStage(period)) {
				shortfalls[i] = math.NaN()
			}
		}
		b.allow(fixed, shortfalls)
	}
	return fixed
}

// neededShifts fixes every shortfall, with noise set to zero, and names the rules that move.
func (p *Policy) neededShifts(least *dsl.Solution, noise float64) (fixed point, names []string) {
	fixed = point{}
	for _, b := range p.giving.rules {
		noise = max(noise, negligibleBesideLargest*floats.Norm(least.Value(b.shortfall), 2))
	}
	for r, b := range p.giving.rules {
		shortfalls, factor := least.Value(b.shortfall), 0.0
		if floats.Norm(shortfalls, 2) > noise {
			factor, names = 1+extraGive, append(names, p.rules[r].label())
		}
		for i, shortfall := range shortfalls {
			if shortfalls[i] = 0; shortfall > negligibleBesideLargest*noise {
				shortfalls[i] = factor * shortfall
			}
		}
		b.allow(fixed, shortfalls)
	}
	return fixed, names
}

// countUndefined has the rules give way that mean nothing for a decision. A limit on
// shares of wealth is one, in debt: it is then kept only as multiplied through by wealth.
func (p *Policy) countUndefined(d *Decision, period int) {
	at := replan.NewPoint(d.plan)
	for _, r := range p.rules {
		for i, part := range r.Parts {
			now := slices.IndexFunc(r.timing[i], func(t timing) bool { return t.latest == decisionStage(period) })
			if now >= 0 && math.IsNaN(replan.Margin(at, part)[now]) && !slices.Contains(d.GaveWay, r.label()) {
				d.Basis, d.GaveWay = GaveWay, append(d.GaveWay, r.label())
			}
		}
	}
}
