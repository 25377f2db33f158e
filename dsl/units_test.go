package dsl_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

func utility(c dsl.Expr, gamma float64) dsl.Expr {
	if gamma == 0 {
		return dsl.Log(c)
	}
	return dsl.Power(c, gamma).Div(num(gamma))
}

func plainUtility(c, gamma float64) float64 {
	if gamma == 0 {
		return math.Log(c)
	}
	return math.Pow(c, gamma) / gamma
}

var gammas = []float64{0.9, 0.5, 0.03, 1e-2, 1e-3, 1e-6, 1e-9, 0, -1e-9, -1e-6, -1e-3, -0.019, -0.021, -0.5, -1, -2, -9, -20}

// A saver with cash and one stock has the certainty-equivalent return r of the
// best mix, so consumption grows by (discount·(1 + r))^(1/(1−γ)) a period.
func TestSavingPlanInAnyUnits(t *testing.T) {
	const periods, riskless, premium, volatility, discount, bequest = 20, 0.02, 0.02, 0.25, 0.97, 2.0
	for _, gamma := range gammas {
		for _, wealth := range []float64{1e-3, 1e6, 1e8} {
			t.Run(fmt.Sprint(gamma, "/", wealth), func(t *testing.T) {
				c, stock, w := dsl.NewVariable("c", periods), dsl.NewVariable("stock", periods), dsl.NewVariable("w", periods+1)
				start := w.At(0).Eq(num(wealth))
				now := w.Slice(0, periods)
				risk := dsl.QuadOverLin(dsl.VStack(stock.Scale(volatility)), now, dsl.Axis(0))
				growth := now.Scale(riskless).Add(stock.Scale(premium)).Sub(c).Add(risk.Scale((gamma - 1) / 2))
				weights := make([]float64, periods+1)
				for k := range weights {
					weights[k] = math.Pow(discount, float64(k))
				}
				weights[periods] *= bequest
				objective := dsl.Dot(dsl.Vector(weights[:periods]), utility(c, gamma)).Add(utility(w.At(-1), gamma).Scale(weights[periods]))
				s := optimum(t, dsl.Maximize(objective).SubjectTo(start, dsl.Diff(w, 1).Le(growth)))

				gross := 1 + riskless + premium*premium/(2*(1-gamma)*volatility*volatility)
				prices := make([]float64, periods+1)
				for k := range prices {
					prices[k] = math.Pow(gross, -float64(min(k+1, periods)))
				}
				want, value, marginal := demand(weights, prices, wealth, gamma)
				within(t, "plan", s.Value(dsl.HStack(c, w.At(-1))), want, 1e-6, 1e-3*wealth)
				within(t, "objective", []float64{s.Objective}, []float64{value}, 1e-6, 0)
				within(t, "dual", s.Dual(start), []float64{marginal}, 1e-5, 0)
			})
		}
	}
}

// demand returns what a budget buys, its utility, and the utility of one more unit of budget.
func demand(weights, prices []float64, budget, gamma float64) (goods []float64, value, marginal float64) {
	goods = make([]float64, len(weights))
	cost := 0.0
	for i := range goods {
		goods[i] = math.Pow(weights[i]/prices[i], 1/(1-gamma))
		cost += prices[i] * goods[i]
	}
	for i := range goods {
		if goods[i] *= budget / cost; weights[i] > 0 {
			value += weights[i] * plainUtility(goods[i], gamma)
		}
	}
	return goods, value, weights[0] * math.Pow(goods[0], gamma-1) / prices[0]
}

func TestWeightsOfAnySize(t *testing.T) {
	weights := []float64{1, 0.3, 1e-2, 1e-4, 0, 1e-6, 1e-9, 1e-12}
	prices := []float64{1, 2, 0.5, 1, 1, 3, 1, 1}
	for _, gamma := range gammas {
		t.Run(fmt.Sprint(gamma), func(t *testing.T) {
			c := dsl.NewVariable("c", len(weights))
			budget := dsl.Dot(dsl.Vector(prices), c).Le(num(1e6))
			s := optimum(t, dsl.Maximize(dsl.Dot(dsl.Vector(weights), utility(c, gamma))).SubjectTo(budget))
			want, value, marginal := demand(weights, prices, 1e6, gamma)
			within(t, "plan", s.Value(c), want, 1e-6, 1e5)
			within(t, "objective", []float64{s.Objective}, []float64{value}, 1e-6, 0)
			within(t, "dual", s.Dual(budget), []float64{marginal}, 1e-5, 0)
		})
	}
}

func TestLikePowersHoweverTyped(t *testing.T) {
	c := dsl.NewVariable("c", 2)
	budget := dsl.Sum(c).Le(num(3e6))
	for name, problem := range map[string]*dsl.Problem{
		"minimized":        dsl.Minimize(dsl.Power(c.At(0), -7).Add(dsl.Power(c.At(1), -7).Scale(256))),
		"with a constant":  dsl.Maximize(dsl.Dot(vec(1, 256), dsl.Power(c, -7).Sub(num(1))).Div(num(-7))),
		"concave argument": dsl.Maximize(dsl.Dot(vec(1, 256), utility(dsl.Minimum(c, num(1e7)), -7))),
		"a mean near zero": dsl.Maximize(dsl.WeightedPowerMean(c, 1e-8, vec(1, 2)).Scale(3)),
		"shifted logs":     dsl.Maximize(dsl.Dot(vec(1, 2), dsl.Log1p(c.Sub(num(1))))),
	} {
		t.Run(name, func(t *testing.T) {
			near(t, "c", optimum(t, problem.SubjectTo(budget)).Value(c), 1e-6, 1e6, 2e6)
		})
	}
}

func TestMinimizedPowers(t *testing.T) {
	for _, p := range []float64{1.5, 3, 8} {
		for _, total := range []float64{3e-4, 3e6} {
			x := dsl.NewVariable("x", 2)
			need := dsl.Sum(x).Ge(num(total))
			s := optimum(t, dsl.Minimize(dsl.Dot(vec(math.Pow(2, p-1), 1), dsl.Power(x, p))).SubjectTo(need))
			within(t, "x", s.Value(x), []float64{total / 3, 2 * total / 3}, 1e-6, 0)
			within(t, "dual", s.Dual(need), []float64{p * math.Pow(2*total/3, p-1)}, 1e-5, 0)
		}
	}
}

func TestMeanOfZero(t *testing.T) {
	c := dsl.NewVariable("c", 3)
	for _, unit := range []float64{1e-3, 1, 1e6} {
		spent := []dsl.Constraint{dsl.Sum(c).Le(num(unit)).Named("budget"), c.At(0).Ge(num(unit)).Named("rent"), c.Le(num(2 * unit)).Named("cap")}
		for _, gamma := range []float64{0, -1e-6, -2} {
			s := solve(t, dsl.Maximize(dsl.Sum(utility(c, gamma))).SubjectTo(spent...), solver.Infeasible)
			if names := conflictNames(s); !slices.Equal(names, []string{"budget", "rent"}) || !strings.Contains(s.Note, "zero") {
				t.Errorf("γ = %g: conflict %v, note %q", gamma, names, s.Note)
			}
		}
	}
	solve(t, dsl.Maximize(dsl.Log(c.At(0)).Add(c.At(1))).SubjectTo(c.Le(num(0))), solver.Infeasible)
	s := optimum(t, dsl.Maximize(dsl.Sum(dsl.Sqrt(c))).SubjectTo(dsl.Sum(c).Le(num(0))))
	near(t, "roots of nothing", s.Value(c), 1e-7, 0, 0, 0)
	s = optimum(t, dsl.Minimize(dsl.Sum(dsl.Power(c.Sub(num(2)), 4))))
	near(t, "an exact fit", append(s.Value(c), s.Objective), 1e-7, 2, 2, 2, 0)
}

func TestUnboundedMean(t *testing.T) {
	c := dsl.NewVariable("c", 2)
	for _, gamma := range []float64{0.5, 0, -2} {
		s := solve(t, dsl.Maximize(dsl.Sum(utility(c, gamma)).Add(num(7))).SubjectTo(c.At(0).Le(c.At(1))), solver.Unbounded)
		if want := map[bool]float64{true: 7, false: inf}[gamma < 0]; s.Objective != want || !(s.Ray(c)[1] > 0) {
			t.Errorf("γ = %g: objective %g, ray %v", gamma, s.Objective, s.Ray(c))
		}
	}
	// The mean grows more slowly than c[0], so it has no ray of its own.
	for _, gamma := range []float64{0.5, 0} {
		s := solve(t, dsl.Maximize(dsl.Sum(utility(c, gamma))).SubjectTo(c.At(1).Le(num(1))), solver.Unbounded)
		if !(s.Ray(c)[0] > 0) {
			t.Errorf("γ = %g: ray %v", gamma, s.Ray(c))
		}
	}
}

func TestProgramHasTheUsersObjective(t *testing.T) {
	c := dsl.NewVariable("c", 2)
	program, err := dsl.Maximize(dsl.Sum(utility(c, -2)).Add(num(3))).SubjectTo(dsl.Sum(c).Le(num(4))).Program()
	if err != nil {
		t.Fatal(err)
	}
	result, err := solver.Solve(t.Context(), program, solver.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "objective", []float64{-result.Objective}, 1e-7, 2.75)
}
