package merton_test

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// These tests hold the layers that are approximations to dynamic programs with random
// returns, at gamma = -3 and one period a year. docs/merton-math.md quotes what they log.

type pair = [2]float64

// A dynamicProgram has two states on a grid, and controls that each lie between 0 and 1.
type dynamicProgram struct {
	periods, controls int
	grid              [2][]float64
	// step is the expected utility from period k on, given that from period k + 1 on.
	step  func(k int, state pair, controls []float64, next func(pair) float64) float64
	final func(state pair) float64
}

// felicity is power utility, continued below a small amount so that a search finds its way back.
func felicity(z float64) float64 {
	if z < 1e-3 {
		return -1e9 / 3 * (1 + 1e-3 - z)
	}
	return -1 / (3 * z * z * z)
}

// solve returns the best controls of the first period.
func (p dynamicProgram) solve(start pair) []float64 {
	next := p.final
	for k := p.periods - 1; k > 0; k-- {
		// The inverse of utility is nearly linear in the states, so that is what is interpolated.
		levels := make([][]float64, len(p.grid[0]))
		for i, a := range p.grid[0] {
			for _, b := range p.grid[1] {
				_, value := p.best(k, pair{a, b}, next, 3)
				levels[i] = append(levels[i], 1/math.Cbrt(-3*value))
			}
		}
		next = func(state pair) float64 {
			i, u := cell(p.grid[0], state[0])
			j, v := cell(p.grid[1], state[1])
			return felicity((1-u)*((1-v)*levels[i][j]+v*levels[i][j+1]) + u*((1-v)*levels[i+1][j]+v*levels[i+1][j+1]))
		}
	}
	controls, _ := p.best(0, start, next, 30)
	return controls
}

func cell(grid []float64, x float64) (int, float64) {
	i := min(max(sort.SearchFloat64s(grid, x)-1, 0), len(grid)-2)
	return i, (x - grid[i]) / (grid[i+1] - grid[i])
}

// best searches along each control in turn, by golden sections.
func (p dynamicProgram) best(k int, state pair, next func(pair) float64, sweeps int) (controls []float64, value float64) {
	controls = slices.Repeat([]float64{0.1}, p.controls)
	for i := range sweeps * p.controls {
		at := func(u float64) float64 {
			controls[i%p.controls] = u
			return p.step(k, state, controls, next)
		}
		end, other, inner := 0.0, 1.0, 1/math.Phi
		value = at(inner)
		for range 18 {
			probe := end + (inner-end)/math.Phi
			if tried := at(probe); tried > value {
				other, inner, value = inner, probe, tried
			} else {
				end, other = other, probe
			}
		}
		controls[i%p.controls] = inner
	}
	return controls, value
}

// denseNearZero is a grid from 0 to top.
func denseNearZero(points int, top float64) []float64 {
	grid := floats.Span(make([]float64, points), 0, math.Sqrt(top))
	return floats.MulTo(grid, grid, grid)
}

// lognormal is the Gauss–Hermite rule of five nodes: each has a value and a chance.
func lognormal(mean, variance float64) (nodes []pair) {
	spread := math.Log1p(variance / (mean * mean))
	for _, n := range []pair{{-2.856970014, 0.01125741133}, {-1.355626180, 0.2220759220}, {0, 8.0 / 15}, {1.355626180, 0.2220759220}, {2.856970014, 0.01125741133}} {
		nodes = append(nodes, pair{mean * math.Exp(n[0]*math.Sqrt(spread)-spread/2), n[1]})
	}
	return nodes
}

var stockNodes = lognormal(1+stockReturn, stockVariance)

func overStocks(f func(gross float64) float64) (mean float64) {
	for _, n := range stockNodes {
		mean += n[1] * f(n[0])
	}
	return mean
}

func mixed(share, gross float64) float64 { return share*gross + (1-share)*(1+cashReturn) }

// gompertz is the default chance of dying within a year.
func gompertz(age int) float64 { return 1 - math.Exp(-0.105*math.Exp(float64(age-88)/10)) }

// compare holds a figure of the plan to within a share of the dynamic program's.
func compare(got solved, expression string, want, tolerance float64) {
	got.t.Helper()
	got.t.Logf("%s is %.1f against %.1f: %+.1f%%", expression, got.one(expression), want, 100*(got.one(expression)/want-1))
	near(got.t, expression, got.all(expression), []float64{want}, tolerance, 0)
}

func TestBaseAgainstADynamicProgram(t *testing.T) {
	t.Parallel()
	u := dynamicProgram{
		periods: 30, controls: 2, grid: [2][]float64{denseNearZero(10, 2000), {0, 1}},
		final: func(s pair) float64 { return 10 * felicity(s[0]) },
		step: func(_ int, s pair, u []float64, next func(pair) float64) float64 {
			return felicity(u[0]*s[0]) + overStocks(func(g float64) float64 { return next(pair{s[0] * (mixed(u[1], g) - u[0]), 0}) })
		},
	}.solve(pair{1000, 0})
	got := solve(t, source(cashAndStocks+"T = 30\nw_init = 1000"))
	compare(got, "c[0]", 1000*u[0], 0.005)
	compare(got, "x['stocks', 0]", 1000*u[1], 0.1)
}

func TestCoupleAgainstADynamicProgram(t *testing.T) {
	t.Parallel()
	const both, you, partner = 0, 1, 2
	for _, c := range []struct {
		wealth, beta float64
		income       [3]float64
	}{{300, 0, [3]float64{70, 60, 10}}, {800, 10, [3]float64{50, 30, 30}}, {1000, 1000, [3]float64{}}} {
		u := dynamicProgram{
			periods: 30, controls: 2, grid: [2][]float64{denseNearZero(50, 2500), {both, you, partner}},
			final: func(s pair) float64 { return max(c.beta, 1e-12) * felicity(s[0]) },
			step: func(k int, s pair, u []float64, next func(pair) float64) float64 {
				who := int(s[1])
				dies := [3]pair{{gompertz(65 + k), gompertz(60 + k)}, {gompertz(65 + k), 1}, {1, gompertz(60 + k)}}[who]
				needs, spend := [3]float64{1, 0.625, 0.625}[who], u[0]*(s[0]*(1+cashReturn)+c.income[who])
				return needs*felicity(spend/needs) + dies[0]*dies[1]*c.beta*felicity(s[0]) + overStocks(func(g float64) float64 {
					w := s[0]*mixed(u[1], g) + c.income[who] - spend
					if w < 0 {
						return felicity(w)
					}
					return (1-dies[0])*(1-dies[1])*next(pair{w, both}) + (1-dies[0])*dies[1]*next(pair{w, you}) + dies[0]*(1-dies[1])*next(pair{w, partner})
				})
			},
		}.solve(pair{c.wealth, both})
		got := solve(t, source(cashAndStocks+fmt.Sprintf("age = 65\npartner_age = 60\nT = 30\nw_init = %v\nbeta = %v\nown_income = %v\n"+
			"income_if_widowed = %v\npartner_income_if_widowed = %v", c.wealth, c.beta, c.income[both], c.income[you], c.income[partner]), "couple", "long_only"))
		compare(got, "c[0]", u[0]*(c.wealth*(1+cashReturn)+c.income[both]), 0.025)
		compare(got, "x['stocks', 0]", u[1]*c.wealth, 0.1)
	}
}

func TestAccountsAgainstADynamicProgram(t *testing.T) {
	t.Parallel()
	tax := func(income float64) float64 {
		return 0.1*max(income-15, 0) + 0.12*max(income-50, 0) + 0.13*max(income-100, 0)
	}
	// The states are the taxable and the deferred account. The controls are the share of the deferred
	// account that is withdrawn, the share of both that is spent, and the mix of each.
	spending := func(s pair, u []float64) float64 { return u[1] * (s[0] + s[1]) }
	u := dynamicProgram{
		periods: 15, controls: 4, grid: [2][]float64{denseNearZero(10, 600), denseNearZero(20, 2000)},
		final: func(s pair) float64 { return 10 * felicity(s[0]+0.78*s[1]) },
		step: func(_ int, s pair, u []float64, next func(pair) float64) float64 {
			saved := u[0]*s[1] - tax(u[0]*s[1]) - spending(s, u)
			return felicity(spending(s, u)) + overStocks(func(g float64) float64 {
				taxable, deferred := s[0]*mixed(u[2], g)+saved, s[1]*(mixed(u[3], g)-u[0])
				// An overdraft is made up from the other account, on terms that never pay.
				return next(pair{max(taxable, 0) + min(deferred, 0), max(deferred, 0) + min(taxable, 0)/0.65})
			})
		},
	}.solve(pair{200, 1000})
	got := solve(t, source(cashAndStocks+"age = 70\nT = 15\ny = 0\nrequired = 0\ntaxable_init = 200\ndeferred_init = 1000\nfree_init = 0\n"+
		"brackets = [[15, 10%], [50, 22%], [100, 35%]]", "accounts"))
	compare(got, "c[0]", spending(pair{200, 1000}, u), 0.01)
	compare(got, "x['stocks', 0]", 200*u[2]+780*u[3], 0.11)
}

func TestTradingAgainstADynamicProgram(t *testing.T) {
	t.Parallel()
	// The states are wealth, in which the level of utility is linear, and the share in stocks before trading.
	program := dynamicProgram{
		periods: 20, controls: 2, grid: [2][]float64{{500, 1000}, floats.Span(make([]float64, 81), 0, 1)},
		final: func(s pair) float64 { return 10 * felicity(s[0]) },
		step: func(_ int, s pair, u []float64, next func(pair) float64) float64 {
			return felicity(u[0]*s[0]) + overStocks(func(g float64) float64 {
				left := max(mixed(u[1], g)-u[0]-0.01*math.Abs(u[1]-s[1]), 1e-3*(1-u[0]))
				return next(pair{s[0] * left, min(u[1]*g/left, 1)})
			})
		},
	}
	for _, held := range []float64{50, 950} {
		u := program.solve(pair{1000, held / 1000})
		got := solve(t, source(cashAndStocks+fmt.Sprintf("T = 20\nx_init = [%v, %v]\ntrade_cost = [0, 1%%]", 1000-held, held), "trading"))
		compare(got, "c[0]", 1000*u[0], 0.01)
		compare(got, "x['stocks', 0]", 1000*u[1], 0.11)
	}
}

func TestUnspannedSalaryAgainstADynamicProgram(t *testing.T) {
	t.Parallel()
	// The states are wealth and the salary, whose shocks last. It is paid for ten years.
	shocks := lognormal(1, 0.01)
	u := dynamicProgram{
		periods: 25, controls: 2, grid: [2][]float64{denseNearZero(14, 2500), {15, 30, 45, 60, 75, 100, 150}},
		final: func(s pair) float64 { return 10 * felicity(s[0]) },
		step: func(k int, s pair, u []float64, next func(pair) float64) float64 {
			if k >= 10 {
				return felicity(u[0]*s[0]) + overStocks(func(g float64) float64 { return next(pair{s[0] * (mixed(u[1], g) - u[0]), s[1]}) })
			}
			spend := u[0] * (s[0] + s[1])
			return felicity(spend) + overStocks(func(g float64) (mean float64) {
				for _, shock := range shocks {
					salary := s[1] * (1 + 0.3*(g-1-stockReturn)) * shock[0]
					mean += shock[1] * next(pair{s[0]*mixed(u[1], g) + salary - spend, salary})
				}
				return mean
			})
		},
	}.solve(pair{500, 60})
	got := solve(t, source(cashAndStocks+"age = 55\nT = 25\nw_init = 500\nsalary = 60\npension = 0\nincome_vol = 10%", "risky_income", "long_only"))
	compare(got, "c[0]", 560*u[0], 0.01)
	compare(got, "x['stocks', 0]", 500*u[1], 0.1)
}

func TestAnnuityAgainstADynamicProgram(t *testing.T) {
	t.Parallel()
	const periods = 25
	price := make([]float64, periods+1)
	for k := periods - 1; k >= 0; k-- {
		price[k] = (1 + price[k+1]) / (1 + cashReturn + gompertz(70+k))
	}
	// The states are savings and the annuities' income. The controls are spending, the mix, and the share of savings that buys more.
	u := dynamicProgram{
		periods: periods, controls: 3, grid: [2][]float64{denseNearZero(20, 1500), denseNearZero(10, 120)},
		final: func(s pair) float64 { return 10 * felicity(s[0]) },
		step: func(k int, s pair, u []float64, next func(pair) float64) float64 {
			kept, income, dies := s[0]*(1-u[2]), s[1]+s[0]*u[2]/price[k], gompertz(70+k)
			spend, stocks := u[0]*(s[0]+s[1]), min(u[1]*s[0], kept)
			return felicity(spend) + dies*10*felicity(kept) + (1-dies)*overStocks(func(g float64) float64 {
				return next(pair{(kept-stocks)*(1+cashReturn) + stocks*g + income - spend, income})
			})
		},
	}.solve(pair{1000, 0})
	got := solve(t, source(cashAndStocks+"age = 70\nT = 25\nw_init = 1000", "annuity", "long_only"))
	compare(got, "c[0]", 1000*u[0], 0.01)
	compare(got, "x['stocks', 0]", 1000*min(u[1], 1-u[2]), 0.1)
	compare(got, "annuity_value[0]", 1000*u[2], 0.1)
}
