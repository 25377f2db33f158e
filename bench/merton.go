package main

import (
	"fmt"
	"math"
	"os"

	"github.com/cvxgo/cvxgo/cone"
)

// The investor of every workload.
const (
	gamma  = -2.0 // The utility cones of plan.program hold for this exponent only.
	beta   = 1.0
	years  = 50.0
	wealth = 30.0 // Consumption then comes out near 1, which suits ECOS.
)

// riskBalance scales the sides of a risk cone to σw and t/σ, which are of one
// size when σ is the portfolio's volatility. ECOS is sensitive to it: at 1, it
// needs half as many iterations again on paper-long.
const riskBalance = 0.03

// plan is the shape of a Merton problem.
type plan struct {
	assets, factors, periods int
	longOnly                 bool
}

var plans = map[string]plan{
	"paper":      {assets: 500, factors: 25, periods: 50},
	"paper-long": {assets: 500, factors: 25, periods: 50, longOnly: true},
	"small":      {assets: 5, factors: 2, periods: 50, longOnly: true},
	"monthly":    {assets: 5, factors: 2, periods: 600, longOnly: true},
}

// arguments saves the market in a new folder under dir, and returns the
// arguments of cvxgo solve.
func (p plan) arguments(m market, dir string) ([]string, error) {
	dir, err := os.MkdirTemp(dir, "market-")
	if err != nil {
		return nil, err
	}
	args := []string{"merton/factor.cvx"}
	if p.longOnly {
		args = append(args, "merton/long_only.cvx")
	}
	set := func(param string, value float64) { args = append(args, "--set", fmt.Sprintf("%s=%g", param, value)) }
	set("gamma", gamma)
	set("beta", beta)
	set("T", years)
	set("w_init", wealth)
	set("K", float64(p.periods))
	data, err := m.save(dir)
	return append(args, data...), err
}

// program states the plan for ECOS, minimizing minus the utility. A period has
// the holdings x, the next wealth, consumption c, the risk t ≥ xᵀΣx/w and two
// variables for its utility.
func (p plan) program(m market) (*cone.Program, error) {
	var b builder
	h := years / float64(p.periods)
	w := affine{constant: wealth}
	for range p.periods {
		x := make([]affine, p.assets)
		for i := range x {
			x[i] = b.variable(0)
		}
		next, c, t := b.variable(0), b.variable(0), b.variable(0)
		invested := w.times(-1)
		slack := sum(w.times(1/h), next.times(-1/h), c.times(-1), t.times((gamma-1)/2))
		for i := range x {
			invested.add(1, x[i])
			slack.add(m.mu[i], x[i])
		}
		b.require(cone.Zero, invested)
		b.require(cone.Nonnegative, slack)
		if p.longOnly {
			b.require(cone.Nonnegative, x...)
		}
		b.boundSquares(w.times(riskBalance), t.times(1/riskBalance), m.exposures(x)...)
		addUtility(&b, h, c)
		w = next
	}
	addUtility(&b, beta, w)
	return b.program()
}

// exposures returns [Fᵀx; √D·x], whose squares add up to xᵀΣx.
func (m market) exposures(x []affine) []affine {
	rows := make([]affine, len(m.F[0]))
	for i, loadings := range m.F {
		for j, loading := range loadings {
			rows[j].add(loading, x[i])
		}
		rows = append(rows, x[i].times(math.Sqrt(m.D[i])))
	}
	return rows
}

// addUtility adds weight·z⁻²/2 to the cost, by way of v·z ≥ 1 and u ≥ v².
func addUtility(b *builder, weight float64, z affine) {
	one := affine{constant: 1}
	v, u := b.variable(0), b.variable(weight/-gamma)
	b.boundSquares(v, z, one)
	b.boundSquares(u, one, v)
}
