package merton_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/models/merton"
	"github.com/cvxgo/cvxgo/solver"
)

const oneHolding = "T = 5\nvar held[assets] boolean\nlink: x[a, :] <= 2e6 * held[a] for a in assets\nfew: sum(held) <= 1\nspare: sum(held) <= 3\n"

func integerPlan(t *testing.T, text string) *merton.Plan {
	t.Helper()
	s := solve(t, text)
	plan, err := merton.NewPlan(t.Context(), s.instance, s.Solution, solver.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestPlanWithOneHolding(t *testing.T) {
	best := &merton.Plan{}
	for _, others := range []string{"[0, 1]", "[0, 2]", "[1, 2]"} {
		if plan := integerPlan(t, source("T = 5\nx["+others+", :] == 0", "long_only")); plan.CertaintyEquivalent > best.CertaintyEquivalent {
			best = plan
		}
	}
	plan := integerPlan(t, source(oneHolding, "long_only"))
	few, spare := plan.Rules[2], plan.Rules[3]
	near(t, "the level and the rule's cost", []float64{plan.CertaintyEquivalent, few.Cost}, []float64{best.CertaintyEquivalent, best.Rules[1].Cost}, 1e-4, 0)
	if !few.Binds || !math.IsNaN(few.Price) || spare.Binds {
		t.Errorf("got the rules %+v", plan.Rules)
	}
	if got := fmt.Sprint(plan.Choices[1]); got != "{{held[bonds]  [1]} false true}" {
		t.Errorf("got the choice %s", got)
	}
}

// The floor has room at the optimum, and so no dual, but it is what rules out the course.
func TestRuleThatOnlyForcesAChoice(t *testing.T) {
	plan := integerPlan(t, source(still+"var course boolean\ninflow += course * ([-60_000, 90_000] @ eye(K)[:2, :])\nfloor: w[1] >= 70_000"))
	// Without it, 140,000 is spread over ten years and the bequest, in place of 110,000.
	near(t, "the cost", []float64{plan.Rules[0].Cost}, []float64{30_000.0 / 11}, 1e-4, 0)
}

func TestSimulationKeepsAChoiceForLife(t *testing.T) {
	simulator, err := merton.NewSimulator(t.Context(), policyOf(t, source(oneHolding, "long_only")), merton.Scenario{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	path, err := simulator.Path(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	for k, d := range path.Decisions {
		if near(t, "the holdings", d.Holdings, []float64{0, path.Policy.Wealth[k], 0}, 1e-6, 1e5); d.Basis != merton.Optimal {
			t.Errorf("period %d: got %v, %v", k, d.Basis, d.GaveWay)
		}
	}
}

// A second sale would keep the floor, by breaking a rule by only 1.
func TestRuleAmongIntegersNeverGivesWay(t *testing.T) {
	policy := policyOf(t, source(still+"var sell[K] boolean\ninflow += 10_000 * sell\nonce: sum(sell) <= 1\nsell[:6] == 0\nfloor: c >= 9_000"))
	d := decide(t, policy, 6, 20_000, nil)
	near(t, "consumption", []float64{d.Consumption}, []float64{30_000 / 4}, 1e-3, 0)
	if !slices.Equal(d.GaveWay, []string{"floor"}) {
		t.Errorf("got %v, %v", d.Basis, d.GaveWay)
	}
}
