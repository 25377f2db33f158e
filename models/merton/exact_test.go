package merton_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/models/merton"
)

func TestBestMixIsMertonsFraction(t *testing.T) {
	theta, rate, err := merton.BestMix([]float64{0.01, 0.07}, mat.NewDense(2, 2, []float64{0, 0, 0, 0.04}), -2)
	if err != nil {
		t.Fatal(err)
	}
	// The risky share is 0.06/(3·0.04), and it earns half its premium.
	near(t, "theta and the rate", append(theta, rate), []float64{0.5, 0.5, 0.025}, 1e-12, 0)
	if _, _, err := merton.BestMix([]float64{0.01, 0.02}, mat.NewDense(2, 2, nil), -2); err == nil {
		t.Error("two riskless assets with different returns have no best mix")
	}
}

func TestClosedFormSolvesItsEquation(t *testing.T) {
	const dt, at, wealth = 1e-4, 7.0, 3.0
	for _, gamma := range []float64{0.5, 0, -2, -9} {
		for _, rate := range []float64{0.035, 0, -0.01} {
			p := merton.Continuous{Gamma: gamma, Beta: 2, Return: rate, T: 40}
			u := func(z float64) float64 {
				if gamma == 0 {
					return math.Log(z)
				}
				return math.Pow(z, gamma) / gamma
			}
			// Along the optimal path, the value falls at the rate of the utility consumed.
			c := wealth / p.YearsOfSpending(at)
			drift := (rate*wealth - c) * dt
			fall := (p.Value(at-dt, wealth-drift) - p.Value(at+dt, wealth+drift)) / (2 * dt)
			marginal := (p.Value(at, wealth+dt) - p.Value(at, wealth-dt)) / (2 * dt)
			near(t, fmt.Sprint("gamma ", gamma, ", rate ", rate),
				[]float64{fall, marginal, p.Value(40, wealth)}, []float64{u(c), math.Pow(c, gamma-1), 2 * u(wealth)}, 1e-6, 0)
		}
	}
}

func TestRecursionByHand(t *testing.T) {
	// With log utility and no growth, two years and a bequest of weight 2 split wealth 1 : 1 : 2.
	got, err := merton.Discrete{H: 1, Beta: 2, Wealth: 100, Return: []float64{0, 0}}.Solve()
	if err != nil {
		t.Fatal(err)
	}
	near(t, "c, w and the utility", append(append(got.Consumption, got.Wealth...), got.Utility),
		[]float64{25, 25, 100, 75, 50, 2*math.Log(25) + 2*math.Log(50)}, 1e-12, 0)
}

func TestRecursionRefusesWhatItCannotSolve(t *testing.T) {
	one := []float64{0.1}
	for want, p := range map[string]merton.Discrete{
		"one period":        {H: 1, Wealth: 1},
		"2 entries":         {H: 1, Wealth: 1, Return: one, Death: []float64{0, 0}},
		"below 1":           {H: 1, Wealth: 1, Return: one, Rho: 1},
		"needs Death":       {H: 1, Wealth: 1, Return: one, Payout: one},
		"needs CashReturn":  {H: 1, Wealth: 1, Return: one, Income: one},
		"without insurance": {H: 1, Wealth: 1, Return: one, Income: one, CashReturn: one, Death: one},
		"must be positive":  {H: 1, Return: one},
	} {
		if _, err := p.Solve(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestBaseMatchesTheRecursionInAnyUnit(t *testing.T) {
	for _, gamma := range []float64{0.9, 0.5, 0.05, 1e-3, 1e-6, 0, -1e-6, -1e-3, -0.05, -1, -2, -4, -9, -20} {
		for unit, inDollar := range map[string]float64{"cents": 100, "dollars": 1, "billions": 1e-9} {
			t.Run(fmt.Sprint(gamma, " ", unit), func(t *testing.T) {
				exactCase{gamma: gamma, unit: inDollar, periods: 18}.check(t, 1e-6)
			})
		}
	}
}

func TestLayersMatchTheRecursionInAnyUnit(t *testing.T) {
	for _, gamma := range []float64{0.5, 0, -1e-3, -3, -20} {
		for unit, inDollar := range map[string]float64{"cents": 100, "billions": 1e-9} {
			t.Run(fmt.Sprint(gamma, " ", unit), func(t *testing.T) {
				exactCase{[]string{"insurance", "income", "discount"}, gamma, inDollar, 36}.check(t, 1e-6)
			})
		}
	}
}

func TestEveryExactCombinationMatchesTheRecursion(t *testing.T) {
	t.Parallel()
	for bits := range uint(1) << len(exactLayers) {
		c := exactCase{subset(exactLayers, bits), -2.5, 1, 12}
		if c.isExact() && (c.has("mortality") || !c.has("insurance")) {
			t.Run(strings.Join(c.layers, "+"), func(t *testing.T) { c.check(t, 1e-6) })
		}
	}
}

// With one risky asset, the best share within limits is Merton's fraction, clipped.
func TestLimitsOnTheMixMatchTheRecursion(t *testing.T) {
	t.Parallel()
	const market = "assets = ['cash', 'stocks']\nmu = [1%, 7%]\nSigma = [[0, 0], [0, 0.04]]\ngamma = 0.25\nbeta = 4\nT = 20\nK = 10\nw_init = 1e6\n"
	for _, c := range []struct {
		layer, own string
		share      func(k float64) float64
	}{
		{"long_only", "", func(float64) float64 { return 1 }},
		{"limits", "", func(float64) float64 { return 2 }},
		{"limits", "theta_min = [-0.3, -inf]", func(float64) float64 { return 1.3 }},
		{"limits", "theta_max = [inf, 0.7]", func(float64) float64 { return 0.7 }},
		{"limits", "max_leverage = 2", func(float64) float64 { return 1.5 }},
		{"limits", "max_vol = 8%", func(float64) float64 { return 0.4 }},
		{"glide_path", "risky_max = 2.5 - arange(K) / 4", func(k float64) float64 { return min(2, 2.5-k/4) }},
	} {
		for _, others := range [][]string{nil, {"insurance", "discount"}} {
			t.Run(fmt.Sprint(c.layer, " ", c.own, others), func(t *testing.T) {
				got := solve(t, source(market+c.own, append(others, c.layer)...))
				p, shares := merton.Discrete{H: 2, Rho: 0.25, Beta: 4, Wealth: 1e6}, make([]float64, 10)
				for k := range shares {
					shares[k] = c.share(float64(k))
					p.Return = append(p.Return, 0.01+0.06*shares[k]-0.375*0.04*shares[k]*shares[k])
				}
				if others != nil {
					p.Discount, p.Death, p.Payout = got.all("alpha"), got.all("merton_death"), got.all("payout")
				}
				want, err := p.Solve()
				if err != nil {
					t.Fatal(err)
				}
				near(t, "c", got.all("c"), want.Consumption, 1e-6, 0)
				near(t, "theta", got.all("theta['stocks']"), shares, 1e-6, 0)
			})
		}
	}
}

func TestBaseConvergesAtFirstOrder(t *testing.T) {
	for _, gamma := range []float64{0, -2} {
		mu, sigma := exactCase{}.market(0)
		_, rate, err := merton.BestMix(mu, sigma, gamma)
		if err != nil {
			t.Fatal(err)
		}
		limit := merton.Continuous{Gamma: gamma, Beta: 4, Return: rate, T: 36}
		var before []float64
		for _, periods := range []int{72, 144, 288} {
			got := solve(t, exactCase{gamma: gamma, unit: 1, periods: periods}.source())
			misses := []float64{got.one("c[0]") - 600_000/limit.YearsOfSpending(0), got.Objective - limit.Value(0, 600_000)}
			if before != nil {
				near(t, fmt.Sprintf("the errors at gamma %v and K = %d", gamma, periods), misses, []float64{before[0] / 2, before[1] / 2}, 0.03, 0)
			}
			before = misses
		}
	}
}
