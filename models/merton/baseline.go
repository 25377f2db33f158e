package merton

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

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
	floats.Scale(1/floats.Sum(mix), mix)
	return mix
}

func (s *Simulator) withdrawal() float64 {
	return s.scenario.Withdrawal * max(s.policy.opening[s.policy.w][0], 0)
}

// baseline lives on its income and a fixed withdrawal, for as long as wealth lasts.
// It buys no insurance, and knows nothing of the model's rules.
func (s *Simulator) baseline(returns [][]float64) Life {
	p := s.policy
	life := Life{Consumption: make([]float64, p.periods), Wealth: make([]float64, p.periods+1), RanOut: -1}
	x := make([]float64, len(p.assets)*p.periods)
	lived := point{p.w: life.Wealth, p.c: life.Consumption, p.x: x}
	life.Wealth[0] = max(p.opening[p.w][0], 0)
	for k, gross := range returns {
		wealth := life.Wealth[k]
		if wealth == 0 && life.RanOut < 0 {
			life.RanOut = k
		}
		for i, share := range s.scenario.Mix {
			x[i*p.periods+k] = share * wealth
		}
		inflow := replan.NewPoint(lived).Value(p.inflow)[k]
		available := max(wealth*floats.Dot(s.scenario.Mix, gross), 0) + p.h*inflow
		spent := max(min(p.h*(inflow+s.withdrawal()), available), 0)
		life.Consumption[k], life.Wealth[k+1] = spent/p.h, max(available-spent, 0)
	}
	return p.lifeOf(lived, life.RanOut)
}
