package merton_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/models/merton"
	"github.com/cvxgo/cvxgo/solver"
)

func planOf(t *testing.T, own string, layers ...string) *merton.Plan {
	t.Helper()
	got := solve(t, source(own, layers...))
	plan, err := merton.NewPlan(t.Context(), got.instance, got.Solution, solver.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func ruleOf(t *testing.T, plan *merton.Plan, name string) merton.Rule {
	t.Helper()
	at := slices.IndexFunc(plan.Rules, func(r merton.Rule) bool { return r.Name == name })
	if at < 0 {
		t.Fatalf("there is no rule %s in %v", name, plan.Rules)
	}
	return plan.Rules[at]
}

// With no returns and β = 1, the best plan is steady under any concave utility.
func TestCertaintyEquivalentOfASteadyPlanIsItsConsumption(t *testing.T) {
	const still = "assets = ['cash']\nmu = 0\nSigma = 0\nbeta = 1\nT = 9\nw_init = 300_000\n"
	for _, own := range []string{
		"gamma = 0.5", "gamma = 0", "gamma = -20",
		"override def consumption_utility(c) = log(c - 1e4)\noverride def bequest_utility(w) = log(w - 1e4)",
		"override minimize utility: sum(inv_pos(c)) + inv_pos(w[K])",
	} {
		near(t, own, []float64{planOf(t, still+own).CertaintyEquivalent}, []float64{30_000}, 1e-6, 0)
	}
	near(t, "maximin", []float64{planOf(t, still, "maximin").CertaintyEquivalent}, []float64{300_000.0 / 9}, 1e-6, 0)
}

func TestCertaintyEquivalentIsThePowerMeanOfConsumption(t *testing.T) {
	plan := planOf(t, "gamma = -2\nbeta = 500")
	sum := 0.0
	for _, c := range plan.Consumption {
		sum += 1 / (c * c)
	}
	near(t, "the certainty equivalent", []float64{plan.CertaintyEquivalent}, []float64{math.Sqrt(50 / sum)}, 1e-7, 0)
}

func TestRulesHaveTheirPeriodsPricesAndCosts(t *testing.T) {
	rules := func(floor, wealth float64) string {
		return fmt.Sprintf("w_init = %v\ntrip: c[k] >= %v for k in [3, 4, 20]\nc <= 1e6\nslow: c[k] <= 1.5 * c[k - 1] for k in range(30, K)", wealth, floor)
	}
	plan := planOf(t, rules(40_000, 5e5))
	trip := ruleOf(t, plan, "trip")
	if !trip.Binds || !reflect.DeepEqual(trip.Periods, []int{3, 4, 20}) {
		t.Errorf("trip is %+v", trip)
	}
	for _, idle := range []merton.Rule{ruleOf(t, plan, "plan.cvx:4"), ruleOf(t, plan, "slow")} {
		if idle.Binds || idle.Price != 0 || idle.Cost != 0 || idle.Periods != nil {
			t.Errorf("a rule with room to spare is %+v", idle)
		}
	}
	// Utility goes as the -3rd power of the level.
	planned := solve(t, source(rules(40_000, 5e5))).Objective
	level := func(floor, wealth float64) float64 {
		return plan.CertaintyEquivalent * math.Cbrt(planned/solve(t, source(rules(floor, wealth))).Objective)
	}
	price := (level(39_900, 5e5) - level(40_100, 5e5)) / (level(40_000, 5e5+100) - level(40_000, 5e5-100))
	near(t, "the price and the cost", []float64{trip.Price, trip.Cost}, []float64{price, level(0, 5e5) - plan.CertaintyEquivalent}, 1e-3, 0)
}

func TestBindingPeriodsAreThoseWithNoRoom(t *testing.T) {
	for _, unit := range []float64{1, 1e-9} {
		plan := planOf(t, fmt.Sprintf("w_init = %v\nc_min = %v", 5e5*unit, 15_000*unit), "min_consumption", "mortality", "glide_path")
		var floor, glide []int
		for k, c := range plan.Consumption {
			if c < 15_000.1*unit {
				floor = append(floor, k)
			}
			if 1-plan.Holdings[k][0]/plan.Wealth[k] > (65-float64(k))/100-1e-6 {
				glide = append(glide, k)
			}
		}
		got := [][]int{ruleOf(t, plan, "min_consumption").Periods, ruleOf(t, plan, "glide_path").Periods}
		if floor == nil || !reflect.DeepEqual(got, [][]int{floor, glide}) {
			t.Errorf("unit %v: the rules bind in %v, want %v and %v", unit, got, floor, glide)
		}
	}
}

func TestPlanSeparatesIncomeFromInsurance(t *testing.T) {
	plan := planOf(t, "w_init = 0\nage = 30\ninflow -= 5_000", "income", "insurance")
	near(t, "the income and the estate", []float64{plan.Income[0], plan.Income[49], plan.Estate[0]},
		[]float64{75_000, 25_000, plan.Premium[0] / (1 - plan.Alive[1])}, 1e-6, 0)
}

func TestOtherModelsAreNotPlans(t *testing.T) {
	for text, want := range map[string]string{
		"var x\nminimize x^2": "not a Merton model",
		"set a = ['p']\nvar x[a, 1]\nvar w[2]\nvar c[1]\nminimize sum_squares(c)": "not a Merton model",
		source("drop start\nw[0] <= 1"):                                           "start and dynamics",
	} {
		got := solve(t, text)
		if _, err := merton.NewPlan(t.Context(), got.instance, got.Solution, solver.Settings{}); !strings.Contains(errorText(err), want) {
			t.Errorf("got %v, want %q, for\n%s", err, want, text)
		}
	}
}

func TestBindingDoesNotDependOnARulesUnits(t *testing.T) {
	for _, unit := range []float64{1e-6, 1, 1e6} {
		for limit, want := range map[float64]bool{10_000.9: false, 9_990: true} {
			if got := ruleOf(t, planOf(t, still+fmt.Sprintf("cap: %v * c <= %v", unit, unit*limit)), "cap"); got.Binds != want {
				t.Errorf("a cap of %v in units of %v is %+v", limit, unit, got)
			}
		}
	}
	if got := ruleOf(t, planOf(t, still+"var gift[K] nonneg\ninflow += gift\nnone: gift <= 0"), "none"); len(got.Periods) != 10 {
		t.Errorf("a limit of 0 is %+v", got)
	}
}

func TestOnlyExpensesOutsideHumanCapitalAreNotSetAside(t *testing.T) {
	const college = " -= 4_000 * (arange(K) < 5)\n"
	for _, c := range []struct {
		own    string
		layers []string
		want   float64
	}{
		{"inflow" + college, nil, 20_000},
		{"inflow" + college, []string{"tax"}, 20_000},
		{"inflow" + college, []string{"essentials", "income"}, 20_000},
		{"merton_certain_inflow" + college, []string{"tax", "essentials"}, 0},
		{"inflow -= 1% * w[:K]", nil, 0},
	} {
		near(t, fmt.Sprint(c), []float64{planOf(t, still+c.own, c.layers...).ExpensesNotSetAside}, []float64{c.want}, 1e-9, 1e3)
	}
}

func TestSubsistenceIsFoundUnlessItIsSetAside(t *testing.T) {
	near(t, "the subsistence", []float64{
		planOf(t, still+"override def consumption_utility(c) = (c - 7_000)^gamma / gamma").Subsistence,
		planOf(t, still+"merton_essential += 7_000").Subsistence, planOf(t, still).Subsistence,
	}, []float64{7_000, 0, 0}, 1e-5, 1)
}

// With no returns, each balance falls by just what the plan says to take out of it.
func TestSavingsFallByWhatIsTakenOut(t *testing.T) {
	plan := planOf(t, "assets = ['cash']\nmu = 0\nSigma = 0\nage = 60\nT = 8\nsalary = 30_000\nfriction = 0", "accounts")
	taken, balances := plan.Transfers[len(plan.Transfers)-1].Values, plan.Accounts[0].Values
	for k := range 7 {
		near(t, "what is taken out", taken[k:k+1], []float64{balances[k] - balances[k+1]}, 1e-4, plan.Consumption[0])
	}
	near(t, "the balances", []float64{balances[0], plan.Accounts[1].Values[0], plan.Accounts[2].Values[0]}, []float64{2e5, 8e5, 1e5}, 1e-6, 0)
}
