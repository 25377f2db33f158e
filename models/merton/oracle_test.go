package merton_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/models/merton"
)

// exactLayers keep an exact answer in any combination, but for income with
// mortality and no insurance, and factor with varying_risk.
var exactLayers = []string{"factor", "varying_returns", "varying_risk", "discount", "mortality", "insurance", "income", "epstein_zin"}

// exactCase is a household that is written down twice, sharing no code: as a
// model, and as data for the recursion.
type exactCase struct {
	layers []string
	gamma  float64
	// unit is the number of units of money in a dollar.
	unit    float64
	periods int
}

func (c exactCase) has(layer string) bool { return slices.Contains(c.layers, layer) }

func (c exactCase) isExact() bool {
	uninsuredEarner := c.has("income") && c.has("mortality") && !c.has("insurance")
	return !uninsuredEarner && (!c.has("factor") || !c.has("varying_risk"))
}

func (c exactCase) source() string {
	text := fmt.Sprintf("mu = [1%%, 2.5%%, 6%%]\nw_init = %v\nage = 52\nT = 36\nK = %d\ngamma = %v\nbeta = 4\n", 600_000*c.unit, c.periods, c.gamma)
	for _, layer := range c.layers {
		text += map[string]string{
			"factor":          "factors = 2\nF = [[0, 0], [0.05, 0.03], [0.15, -0.04]]\nD = [0, 0.003, 0.01]\n",
			"varying_returns": "mu_t = [mu * (1 + 0.3 * sin(k)) for k in range(K)]\n",
			"varying_risk":    "Sigma_t = [Sigma * (1 + k / K) for k in range(K)]\n",
			"discount":        "discount_rate = 3%\n",
			"insurance":       "payout = 0.9 * h / merton_death\n",
			"income":          fmt.Sprintf("salary = %v\npension = %v\nretire_age = 64\n", 70_000*c.unit, 20_000*c.unit),
			"epstein_zin":     "rho = -0.7\n",
		}[layer]
	}
	return source(text, c.layers...)
}

func (c exactCase) market(k int) (mu []float64, sigma *mat.Dense) {
	mu, sigma = []float64{0.01, 0.025, 0.06}, mat.NewDense(3, 3, []float64{0, 0, 0, 0, 0.0064, 0.002, 0, 0.002, 0.0324})
	if c.has("factor") {
		sigma = mat.NewDense(3, 3, []float64{0, 0, 0, 0, 0.0064, 0.0063, 0, 0.0063, 0.0341})
	}
	if c.has("varying_returns") {
		floats.Scale(1+0.3*math.Sin(float64(k)), mu)
	}
	if c.has("varying_risk") {
		sigma.Scale(1+float64(k)/float64(c.periods), sigma)
	}
	return mu, sigma
}

// answer returns the optimum by the recursion, and the best mix in each period.
func (c exactCase) answer(t testing.TB) (*merton.Optimum, [][]float64) {
	t.Helper()
	p := merton.Discrete{H: 36 / float64(c.periods), Rho: c.gamma, Beta: 4, Wealth: 600_000 * c.unit}
	if c.has("epstein_zin") {
		p.Rho = -0.7
	}
	var mixes [][]float64
	for k := range c.periods {
		mu, sigma := c.market(k)
		theta, rate, err := merton.BestMix(mu, sigma, c.gamma)
		if err != nil {
			t.Fatal(err)
		}
		mixes, p.Return = append(mixes, theta), append(p.Return, rate)
		c.addPeriod(&p, float64(36*k)/float64(c.periods), mu[0])
	}
	optimum, err := p.Solve()
	if err != nil {
		t.Fatal(err)
	}
	return optimum, mixes
}

func (c exactCase) addPeriod(p *merton.Discrete, time, cashReturn float64) {
	death := 1 - math.Exp(-p.H*0.105*math.Exp((math.Floor(52+time)-88)/10))
	if c.has("discount") {
		p.Discount = append(p.Discount, math.Exp(-0.03*time))
	}
	if c.has("mortality") || c.has("insurance") {
		p.Death = append(p.Death, death)
	}
	if c.has("insurance") {
		p.Payout = append(p.Payout, 0.9*p.H/death)
	}
	if c.has("income") {
		income := 70_000.0
		if 52+time >= 64 {
			income = 20_000
		}
		p.Income, p.CashReturn = append(p.Income, income*c.unit), append(p.CashReturn, cashReturn)
	}
}

// holdings returns θ·(w + v), less v in cash.
func holdings(mix []float64, wealth, humanCapital float64) []float64 {
	x := floats.ScaleTo(make([]float64, len(mix)), wealth+humanCapital, mix)
	x[0] -= humanCapital
	return x
}

// check holds the solved model to the recursion. A plan that grows by orders of
// magnitude is held, in its small entries, to a thousandth of its largest.
func (c exactCase) check(t *testing.T, tolerance float64) {
	t.Helper()
	got := solve(t, c.source())
	want, mixes := c.answer(t)
	near(t, "the objective", []float64{got.Objective}, []float64{want.Utility}, tolerance, 0)
	near(t, "c", got.all("c"), want.Consumption, tolerance, 1e-3*slices.Max(want.Consumption))
	floor := max(1e-3*slices.Max(want.Wealth), want.HumanCapital[0]/10)
	near(t, "w", got.all("w"), want.Wealth, tolerance, floor)
	var x []float64
	for k, mix := range mixes {
		x = append(x, holdings(mix, want.Wealth[k], want.HumanCapital[k])...)
	}
	near(t, "x.T", got.all("x.T"), x, tolerance, max(floats.Norm(x, math.Inf(1))/10, floor))
	if c.has("insurance") {
		near(t, "l", got.all("l"), want.Premium, tolerance, floats.Norm(want.Premium, math.Inf(1)))
	}
}
