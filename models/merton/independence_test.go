package merton_test

import (
	"fmt"
	"io/fs"
	"testing"

	"github.com/cvxgo/cvxgo/models"
	"github.com/cvxgo/cvxgo/models/merton"
	"github.com/cvxgo/cvxgo/solver"
)

func TestInsuranceIsKnownByItsHooks(t *testing.T) {
	layer, err := fs.ReadFile(models.FS, "merton/insurance.cvx")
	if err != nil {
		t.Fatal(err)
	}
	const own = "T = 10\nage = 70\nmerton_estate += 50_000\n"
	const renamed = "var cover[K]\nlet l = cover * merton_death / h\ninflow -= l\nmerton_estate += cover\nmerton_mortality_credit += merton_death / h"
	want := simulate(t, simulatorOf(t, source(own, "insurance"), merton.Scenario{}), 1)[0].Policy.Utility
	for _, text := range []string{source(own, "insurance"), source(own + string(layer)), source(own+renamed, "mortality")} {
		got := solve(t, text)
		plan, err := merton.NewPlan(t.Context(), got.instance, got.Solution, solver.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the premium", plan.Premium, got.all("l"), 1e-9, 1)
		near(t, "the income", plan.Income, make([]float64, 10), 0, 1)
		life := simulate(t, simulatorOf(t, text, merton.Scenario{}), 1)[0].Policy
		near(t, "a life's utility", []float64{life.Utility}, []float64{want}, 1e-4, 0)
	}
}

// A gift is paid in period 15, and the utility values it like one more year of
// consumption. Until then it is open, and afterwards it is settled.
func TestAVariableIsSettledInItsPeriodHoweverTheDynamicsAreWritten(t *testing.T) {
	const own = "assets = ['cash']\nmu = 0\nSigma = 0\nbeta = 1\nT = 20\nw_init = 220_000\n" +
		"var gift nonneg\ninflow -= gift * (arange(K) == 15)\nutility += merton_utility(gift)\nc[19] <= gift\n"
	const step = "w[k + 1] - w[k] <= inflow[k] - c[k]"
	for _, dynamics := range []string{
		"",
		fmt.Sprintf("override dynamics: (%s) if k < 10 else (%[1]s) for k in range(K)", step),
		fmt.Sprintf("override dynamics: %s for k in range(K - 1, -1, -1)", step),
	} {
		p := policyOf(t, source(own+dynamics, "long_only"))
		for period := 1; period <= 15; period++ {
			near(t, dynamics, []float64{decide(t, p, period, 1_000*float64(22-period), nil).Consumption}, []float64{1_000}, 1e-4, 0)
		}
		near(t, dynamics, []float64{decide(t, p, 19, 1e6, nil).Consumption}, []float64{10_000}, 1e-4, 0)
	}
}
