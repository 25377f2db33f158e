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
// entry of each rule.
//
// The first minimizes the sum over rules of the 2-norm of their shifts. The sum
// makes as few rules give as it can, and the 2-norm spreads a shortfall over the
// years, where a 1-norm would starve today to invest for tomorrow. The second
// finds the best plan with the shifts fixed. Both keep consumption above a floor,
// since a rule on wealth would else give least if nothing were spent at all.
type giving struct {
	// shifts is by rule, and then by part.
	shifts      [][]dsl.Expr
	floor       dsl.Expr
	least, best *dsl.Problem
}

func newGiving(hh *household) *giving {
	g, total := &giving{floor: dsl.NewVariable("floor", hh.periods)}, dsl.Scalar(0)
	constraints := append(slices.Clone(hh.laws), hh.c.Ge(g.floor))
	for _, r := range hh.rules {
		var shifts, flat []dsl.Expr
		for _, part := range r.Parts {
			shift := dsl.NewVariable("shift", part.Shape()...)
			shifts, flat, constraints = append(shifts, shift), append(flat, dsl.Flatten(shift)), append(constraints, replan.Shift(part, shift))
		}
		g.shifts, total = append(g.shifts, shifts), total.Add(dsl.Norm2(dsl.HStack(flat...)))
	}
	// Times zero, the utility keeps the plan inside its domain.
	g.least = dsl.Minimize(total.Sub(hh.utility.Scale(0))).SubjectTo(constraints...)
	g.best = dsl.Maximize(hh.utility).SubjectTo(constraints...)
	return g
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

// pastShifts fixes the shifts of the entries that are past, so that those are dropped.
func (p *Policy) pastShifts(period int) point {
	fixed := point{}
	for r, shifts := range p.giving.shifts {
		for part, shift := range shifts {
			timings := p.rules[r].timing[part]
			fixed[shift] = make([]float64, len(timings))
			for i, t := range timings {
				if !t.settledBy(wealthStage(period)) {
					fixed[shift][i] = math.NaN()
				}
			}
		}
	}
	return fixed
}

// neededShifts returns every shift, with noise set to zero, and names the rules that move.
func (p *Policy) neededShifts(least *dsl.Solution, noise float64) (shifts point, names []string) {
	shifts = point{}
	sizes := make([]float64, len(p.rules))
	for r, parts := range p.giving.shifts {
		for _, shift := range parts {
			shifts[shift] = least.Value(shift)
			sizes[r] = math.Hypot(sizes[r], floats.Norm(shifts[shift], 2))
		}
	}
	noise = max(noise, negligibleBesideLargest*floats.Norm(sizes, math.Inf(1)))
	for r, parts := range p.giving.shifts {
		factor := 0.0
		if sizes[r] > noise {
			factor, names = 1+extraGive, append(names, p.rules[r].label())
		}
		for _, shift := range parts {
			floats.Scale(factor, shifts[shift])
		}
	}
	return shifts, names
}
