package merton

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cvxgo/cvxgo/internal/replan"
)

// defaultMix is the default that [Scenario] describes.
func (p *Policy) defaultMix() []float64 {
	named := func(name string) int {
		return slices.IndexFunc(p.assets, func(asset string) bool { return strings.EqualFold(asset, name) })
	}
	mix := make([]float64, len(p.assets))
	if stocks, bonds := named("stocks"), named("bonds"); stocks >= 0 && bonds >= 0 {
		mix[stocks], mix[bonds] = 0.6, 0.4
		return mix
	}
	const negligibleShare = 1e-6 // of the largest holding: the solver's noise
	held := p.holdings(p.opening, 0)
	for i, money := range held {
		if money > negligibleShare*slices.Max(held) {
			mix[i] = money
		}
	}
	if floats.Sum(mix) == 0 {
		mix[max(p.cash, 0)] = 1
	}
	total := floats.Sum(mix)
	for i := range mix {
		mix[i] /= total // a product with 1/total would not always give a lone asset exactly 1
	}
	return mix
}

// retirement returns the period in which earnings end, or 0 if they already have. Of the sharp
// falls in income it takes the one that best divides the life in two levels, by least squares.
func (hh *household) retirement() (period int) {
	const sharpFall = 0.85 // of the income before
	income, best := hh.receipts(hh.cashFlows(nil)), 0.0
	for k := 1; k < hh.periods; k++ {
		before, after := stat.Mean(income[:k], nil), stat.Mean(income[k:], nil)
		fit := (before - after) * math.Sqrt(float64(k*(hh.periods-k)))
		if income[k] < sharpFall*income[k-1] && income[0] > after && fit > best {
			period, best = k, fit
		}
	}
	return period
}

// baselineIncome is the part of the fixed inflow that the baseline spends in each period once it has stopped saving.
func (s *Simulator) baselineIncome() []float64 {
	p := s.policy
	later := p.fixedInflow[s.savesUntil:]
	if !s.scenario.SaveAhead || slices.Min(later) == slices.Max(later) {
		return p.fixedInflow
	}
	level := p.valueOf(p.fixedInflow, s.savesUntil) / p.valueOf(slices.Repeat([]float64{1}, p.periods), s.savesUntil)
	return slices.Repeat([]float64{level}, p.periods)
}

// baseline lives on its income and a fixed withdrawal, for as long as wealth lasts. It knows
// nothing of the model's rules, and leaves the layers' own decisions, such as insurance, at 0.
func (s *Simulator) baseline(returns [][]float64) (Life, error) {
	p, income := s.policy, s.baselineIncome()
	w, c, x := make([]float64, p.periods+1), make([]float64, p.periods), make([]float64, len(p.assets)*p.periods)
	lived := point{p.w: w, p.c: c, p.x: x}
	for _, state := range p.states {
		lived[state.variable] = p.opening[state.variable]
	}
	w[0] = max(p.opening[p.w][0], 0)
	ranOut, unpaid := -1, []int(nil)
	for k, gross := range returns {
		if w[k] == 0 && ranOut < 0 && k >= s.savesUntil {
			ranOut = k
		}
		for i, share := range s.scenario.Mix {
			x[i*p.periods+k] = share * w[k]
		}
		inflow, wanted := replan.NewPoint(lived).Value(p.inflow)[k], p.opening[p.c][k]
		if !s.scenario.SaveAhead {
			wanted = inflow + s.scenario.Withdrawal*w[0]
		} else if k >= s.savesUntil {
			wanted = income[k] + s.scenario.Withdrawal*w[s.savesUntil]
		}
		available := max(w[k]*floats.Dot(s.scenario.Mix, gross), 0) + p.h*inflow
		if available < 0 {
			unpaid = append(unpaid, k)
		}
		spent := max(min(p.h*wanted, available), 0)
		c[k], w[k+1] = spent/p.h, max(available-spent, 0)
		if err := p.moveStates(lived, k, gross); err != nil {
			return Life{}, err
		}
	}
	return p.lifeOf(lived, ranOut, unpaid), nil
}
