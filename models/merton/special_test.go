package merton_test

import (
	"math"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/models/merton"
	"github.com/cvxgo/cvxgo/solver"
)

func wantBasis(t *testing.T, d *merton.Decision, basis merton.Basis, gaveWay ...string) {
	t.Helper()
	if d.Basis != basis || !slices.Equal(d.GaveWay, gaveWay) {
		t.Errorf("the basis is %v %v, want %v %v", d.Basis, d.GaveWay, basis, gaveWay)
	}
}

func replay(t *testing.T, text string, history ...[]float64) *merton.Path {
	t.Helper()
	return simulate(t, simulatorOf(t, text, merton.Scenario{History: history}), 1)[0]
}

func rulesOf(t *testing.T, text string) []merton.Rule {
	t.Helper()
	got := solve(t, text)
	plan, err := merton.NewPlan(t.Context(), got.instance, got.Solution, solver.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return plan.Rules
}

func TestASolverFailureRelaxesNoRuleThatCanHold(t *testing.T) {
	d, err := policyOf(t, source(still+"rent: c >= 1_000")).After(t.Context(), solver.NumericalError, 6, 20_000)
	if err != nil {
		t.Fatal(err)
	}
	wantBasis(t, d, merton.Approximate)
	near(t, "c", []float64{d.Consumption}, []float64{4_000}, 1e-5, 0)
}

func TestTheConsumptionFloorRespectsAPlannedLeanYear(t *testing.T) {
	p := policyOf(t, source(still+"lean: c[6] <= 100\nrent: c[7:] >= 9_000"))
	wantBasis(t, decide(t, p, 6, 20_000, nil), merton.GaveWay, "rent")
}

func TestAPastViolationIsNotCountedAgain(t *testing.T) {
	p := policyOf(t, source(still+"trip: c[5] >= 30_000\nrent: c[6:] >= 9_000"))
	lean := decide(t, p, 5, 5_000, nil)
	wantBasis(t, lean, merton.GaveWay, "trip", "rent")
	wantBasis(t, decide(t, p, 6, 20_000, lean), merton.GaveWay, "rent")
}

func TestTheFirstDecisionIsTheOpeningPlan(t *testing.T) {
	text := source("T = 10", "long_only")
	near(t, "c", []float64{decide(t, policyOf(t, text), 0, solve(t, text).one("w[0]"), nil).Consumption}, solve(t, text).all("c[0]"), 0, 0)
}

func TestRuinBeginsJustAboveNothing(t *testing.T) {
	p := policyOf(t, source(still))
	wantBasis(t, decide(t, p, 6, 1e-6, nil), merton.RanOut)
	wantBasis(t, decide(t, p, 6, 1e-4, nil), merton.Optimal)
}

func TestWithNoPlanWealthIsHeldInCash(t *testing.T) {
	d := decide(t, policyOf(t, source("T = 10\ny = 10_000", "income", "mortality")), 6, -15_000, nil)
	wantBasis(t, d, merton.NoPlan)
	near(t, "the holdings", d.Holdings, []float64{-15_000, 0, 0}, 0, 1)
}

func TestARuleOnAVariableChosenAfreshIsNeverBroken(t *testing.T) {
	path := replay(t, source(twoAssets+"var top\ncap: w <= top\nutility -= 1e-4 * top"), []float64{1, 1}, []float64{1, 1}, []float64{1, 9})
	if len(path.Broken) > 0 {
		t.Errorf("broken: %v", path.Broken)
	}
}

func TestBillsLeaveNoDebtAfterRuin(t *testing.T) {
	life := replay(t, source(twoAssets+"inflow -= 1"), []float64{1, 0.1}).Policy
	near(t, "w", life.Wealth, []float64{400, 0, 0, 0}, 1e-6, 1)
}

// The final debt counts as an estate of nothing, but insurance covers the earlier one.
func TestUtilityOfAnInsuredLifeThatEndsInDebt(t *testing.T) {
	const own = "assets = ['cash', 'stocks']\nmu = [0, 8%]\nSigma = [[0, 0], [0, 0.04]]\ngamma = 0.5\nbeta = 1\nT = 2\n" +
		"w_init = 1\ny = [0, 100]\noverride let merton_death = [0.1, 0.1]"
	path := replay(t, source(own, "income", "insurance"), []float64{1, 1}, []float64{1, 0.1})
	w, want := path.Policy.Wealth, 0.0
	if w[1] >= 0 || w[2] >= 0 {
		t.Fatalf("the wealth is %v; the test needs debts", w)
	}
	for k, d := range path.Decisions {
		estate := w[k] + (100*float64(k)-d.Inflow)/0.1
		want += math.Pow(0.9, float64(k)) * 2 * (math.Sqrt(d.Consumption) + 0.1*math.Sqrt(estate))
	}
	near(t, "the utility", []float64{path.Policy.Utility}, []float64{want}, 1e-9, 0)
}

func TestTheCertaintyEquivalentScalesInsuranceWithTheEstate(t *testing.T) {
	setup := simulatorOf(t, source("T = 10\nage = 70", "insurance"), merton.Scenario{}).Setup()
	planned, _ := setup.Whole.Level(setup.PlannedUtility)
	doubled, _ := setup.Whole.Level(setup.PlannedUtility / 8) // gamma is -3
	near(t, "the level", []float64{doubled}, []float64{2 * planned}, 1e-9, 0)
}

func TestARuleHasNoPriceIfMoneyIsOfNoUse(t *testing.T) {
	if r := rulesOf(t, source(still+"cap: c <= 1_000", "maximin"))[0]; !r.Binds || !math.IsNaN(r.Price) {
		t.Errorf("the cap is %+v", r)
	}
}

func TestANoisyDualDoesNotMakeARuleBind(t *testing.T) {
	for _, rule := range []string{"c <= 10_000.5", "1e-4 * c <= 1.00009", "var z\nz == 1\nutility -= 1e-25 * z"} {
		instance := build(t, source(still+rule))
		solution, err := instance.Problem().Solve(t.Context(), dsl.WithSettings(solver.Settings{Tolerance: 1e-8}))
		if err != nil {
			t.Fatal(err)
		}
		if plan, err := merton.NewPlan(t.Context(), instance, solution, solver.Settings{}); err != nil || plan.Rules[0].Binds {
			t.Errorf("%s gives %+v, %v", rule, plan.Rules, err)
		}
	}
}

func TestTheDefaultMixHasOnlyRealLongPositions(t *testing.T) {
	const own = "assets = ['cash', 'loser']\nmu = [1%, 0]\nSigma = [[0, 0], [0, 0.04]]\nT = 5\n"
	for _, text := range []string{source(own, "long_only"), source(own+"w_init = -100\nx['loser', :] <= -1\nx['cash', 0] <= -1", "income")} {
		near(t, "the mix", simulatorOf(t, text, merton.Scenario{}).Setup().Mix, []float64{1, 0}, 0, 1)
	}
}

func TestNoDecisionComesFromAnUnfinishedSolve(t *testing.T) {
	p := policyOf(t, source("T = 14\nrent: c >= 30_000\nheirs: w[K] >= 150_000", "long_only"))
	for _, wealth := range []float64{50_000, 100_000, 200_000, 300_000} {
		for limit := 30; limit > 0; limit-- {
			p.SetSettings(solver.Settings{MaxIterations: limit})
			d := decide(t, p, 3, wealth, nil)
			near(t, "the holdings' sum", []float64{d.Holdings[0] + d.Holdings[1] + d.Holdings[2]}, []float64{wealth}, 1e-7, 0)
		}
	}
}

func TestAnUnreachableToleranceGivesAnApproximateDecision(t *testing.T) {
	p := policyOf(t, source("T = 10\nrent: c >= 1_000", "long_only"))
	want := decide(t, p, 3, 300_000, nil).Consumption
	p.SetSettings(solver.Settings{Tolerance: 1e-18})
	d := decide(t, p, 3, 300_000, nil)
	wantBasis(t, d, merton.Approximate)
	near(t, "c", []float64{d.Consumption}, []float64{want}, 1e-6, 0)
}
