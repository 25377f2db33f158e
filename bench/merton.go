package main

import (
	"fmt"
	"math"
	"os"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/seq"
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
	w := canon.Const(wealth)
	for range p.periods {
		x := seq.Make(p.assets, func(i int) canon.Affine { return b.variable(0) })
		next, c, t := b.variable(0), b.variable(0), b.variable(0)
		b.require(cone.Zero, b.forms.Minus(b.forms.Plus(x...), w))
		b.require(cone.Nonnegative, b.forms.Dot([]float64{1 / h, -1 / h, -1, (gamma - 1) / 2, 1}, []canon.Affine{w, next, c, t, b.forms.Dot(m.mu, x)}))
		if p.longOnly {
			b.require(cone.Nonnegative, x...)
		}
		b.boundSquares(b.forms.Scale(riskBalance, w), b.forms.Scale(1/riskBalance, t), m.exposures(&b.forms, x)...)
		addUtility(&b, h, c)
		w = next
	}
	addUtility(&b, beta, w)
	return b.program()
}

// exposures returns [Fᵀx; √D·x], whose squares add up to xᵀΣx.
func (m market) exposures(forms *canon.Builder, x []canon.Affine) []canon.Affine {
	rows := make([]canon.Affine, len(m.F[0]))
	for i, loadings := range m.F {
		for j, loading := range loadings {
			rows[j].Terms = append(rows[j].Terms, forms.Scale(loading, x[i]).Terms...)
		}
		rows = append(rows, forms.Scale(math.Sqrt(m.D[i]), x[i]))
	}
	return rows
}

// addUtility adds weight·z⁻²/2 to the cost, by way of v·z ≥ 1 and u ≥ v².
func addUtility(b *builder, weight float64, z canon.Affine) {
	one := canon.Const(1)
	v, u := b.variable(0), b.variable(weight/-gamma)
	b.boundSquares(v, z, one)
	b.boundSquares(u, one, v)
}
