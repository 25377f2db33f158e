package merton

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Discrete is the discretized problem with the extensions that keep an exact
// answer. Each slice has an entry per period, or is nil if its layer is absent.
type Discrete struct {
	// H is the length of a period in years.
	H float64
	// Rho is the exponent of utility: gamma, unless preferences are Epstein–Zin.
	Rho, Beta float64
	// Wealth is the wealth at the start.
	Wealth float64
	// Return is the certainty-equivalent return, as from [BestMix]. It is required.
	Return []float64

	// Discount is the weight α of consumption.
	Discount []float64
	// Death is the chance of dying in a period, if alive at its start.
	Death []float64
	// Payout is what insurance pays per unit of premium. It needs Death.
	Payout []float64
	// Income is yearly, and needs CashReturn. Together with Death it needs Payout.
	Income, CashReturn []float64
}

// Optimum is the exact answer to a [Discrete] problem. The holdings in period k
// are the best mix times Wealth[k] + HumanCapital[k], less HumanCapital[k] in cash.
type Optimum struct {
	Utility float64
	// Consumption and Premium have an entry per period.
	Consumption, Premium []float64
	// Wealth and HumanCapital have one more, for the end.
	Wealth, HumanCapital []float64
}

// shares are what one unit of wealth and human capital buys in a period.
type shares struct{ consumption, carried, estate float64 }

// Solve returns the optimum by backward recursion.
func (p Discrete) Solve() (*Optimum, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	periods, alive := len(p.Return), p.survival()
	o := &Optimum{
		Consumption: make([]float64, periods), Premium: make([]float64, periods),
		Wealth: make([]float64, periods+1), HumanCapital: p.humanCapital(),
	}
	o.Wealth[0] = p.Wealth
	if !(p.Wealth+o.HumanCapital[0] > 0) {
		return nil, errors.New("merton: wealth plus human capital must be positive")
	}
	for k, buys := range p.policy(alive) {
		total, estate := o.Wealth[k]+o.HumanCapital[k], o.Wealth[k]
		o.Consumption[k] = buys.consumption * total
		o.Wealth[k+1] = buys.carried*total - o.HumanCapital[k+1]
		if p.Payout != nil {
			estate = buys.estate * total
			o.Premium[k] = (estate - o.Wealth[k]) / p.Payout[k]
		}
		o.Utility += p.utility(p.H*at(p.Discount, k, 1)*alive[k], o.Consumption[k])
		o.Utility += p.utility(p.Beta*alive[k]*at(p.Death, k, 0), estate)
	}
	o.Utility += p.utility(p.Beta*alive[periods], o.Wealth[periods])
	return o, nil
}

// policy goes back from the end, where the value of wealth W is a·u(W). In each
// period the budget R·W buys goods with a weight and a price: with e = 1/(1−ρ), it
// buys them in proportion to (weight/price)^e.
func (p Discrete) policy(alive []float64) []shares {
	e, policy := 1/(1-p.Rho), make([]shares, len(p.Return))
	a := p.Beta * alive[len(p.Return)]
	for k, rate := range slices.Backward(p.Return) {
		bequest, price := p.Beta*alive[k]*at(p.Death, k, 0), p.estatePrice(k)
		buys := shares{consumption: math.Pow(at(p.Discount, k, 1)*alive[k], e), carried: math.Pow(a, e)}
		if p.Payout != nil {
			buys.estate, bequest = math.Pow(bequest/price, e), 0
		}
		cost, growth := p.H*buys.consumption+buys.carried+price*buys.estate, 1+p.H*rate+price
		if cost > 0 {
			policy[k] = shares{buys.consumption * growth / cost, buys.carried * growth / cost, buys.estate * growth / cost}
		}
		a = math.Pow(cost, 1-p.Rho)*math.Pow(growth, p.Rho) + bequest
	}
	return policy
}

// estatePrice is what a unit of estate costs to insure for a period, or 0 without insurance.
func (p Discrete) estatePrice(k int) float64 { return p.H / at(p.Payout, k, math.Inf(1)) }

func (p Discrete) survival() []float64 {
	alive := []float64{1}
	for k := range p.Return {
		alive = append(alive, alive[k]*(1-at(p.Death, k, 0)))
	}
	return alive
}

func (p Discrete) humanCapital() []float64 {
	v := make([]float64, len(p.Return)+1)
	for k, y := range slices.Backward(p.Income) {
		v[k] = (v[k+1] + p.H*y) / (1 + p.H*p.CashReturn[k] + p.estatePrice(k))
	}
	return v
}

func (p Discrete) utility(weight, z float64) float64 {
	switch {
	case weight == 0:
		return 0
	case p.Rho == 0:
		return weight * math.Log(z)
	}
	return weight * math.Pow(z, p.Rho) / p.Rho
}

func (p Discrete) check() error {
	for _, values := range [][]float64{p.Discount, p.Death, p.Payout, p.Income, p.CashReturn} {
		if values != nil && len(values) != len(p.Return) {
			return fmt.Errorf("merton: a slice has %d entries, but Return has %d", len(values), len(p.Return))
		}
	}
	switch {
	case len(p.Return) == 0 || !(p.H > 0):
		return errors.New("merton: there must be at least one period, of positive length")
	case !(p.Rho < 1 && p.Beta >= 0):
		return errors.New("merton: Rho must be below 1, and Beta not negative")
	case p.Payout != nil && p.Death == nil:
		return errors.New("merton: Payout needs Death")
	case p.Income != nil && p.CashReturn == nil:
		return errors.New("merton: Income needs CashReturn")
	case p.Income != nil && p.Death != nil && p.Payout == nil:
		return errors.New("merton: income with mortality has no exact answer without insurance")
	}
	return nil
}

func at(values []float64, k int, absent float64) float64 {
	if values == nil {
		return absent
	}
	return values[k]
}
