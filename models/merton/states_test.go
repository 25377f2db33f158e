package merton_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/models/merton"
	"github.com/cvxgo/cvxgo/solver"
)

// trust is a user's layer: shares that may not be sold, in an account of their own.
const trust = `
var trust[K + 1]
merton_trust_start: trust[0] == 100
merton_trust_grows: trust[1:] == 1.08 * trust[:K]
def merton_next_trust(k, gross) = gross["stocks"] * trust[k]
kept: x["stocks", :] == trust[:K]  # Only the trust holds stocks. It is never sold.
let merton_account_trust = [zeros(K), trust[:K]]  # Family trust.
`

func TestADeclaredStateFollowsTheRealizedReturns(t *testing.T) {
	scenario := merton.Scenario{History: [][]float64{{1, 1.5}, {1, 0.5}, {1, 1}}}
	s := simulatorOf(t, source(twoAssets+trust), scenario)
	path := simulate(t, s, 1)[0]
	for k, want := range []float64{100, 150, 75} {
		near(t, "the stocks and the accounts", []float64{path.Decisions[k].Holdings[1], path.Balances[1][k], path.Balances[0][k]},
			[]float64{want, want, path.Policy.Wealth[k] - want}, 1e-6, 0)
	}
	setup := s.Setup()
	if !reflect.DeepEqual(setup.Labels, map[string]string{"kept": "Only the trust holds stocks"}) || len(setup.Rules) != 1 || setup.Accounts[1].Label != "Family trust" || len(path.Broken) > 0 {
		t.Errorf("the setup is %+v, with %v broken", setup, path.Broken)
	}
}

func TestTradesAreChargedOnWhatTheReturnsLeft(t *testing.T) {
	text := source(strings.Replace(twoAssets, "w_init = 400", "x_init = [0, 400]\ntrade_cost = [0, 1%]", 1), "trading")
	path := simulate(t, simulatorOf(t, text, merton.Scenario{History: [][]float64{{1, 0.7}}}), 1)[0]
	traded := path.Decisions[1].Holdings[1] - 0.7*path.Decisions[0].Holdings[1]
	near(t, "the cost", []float64{-path.Decisions[1].Inflow}, []float64{0.01 * max(traded, -traded)}, 1e-6, 0)
}

func TestFaultyDeclarationsAreNamed(t *testing.T) {
	for own, want := range map[string]string{
		"def merton_next_fund(k, gross) = 0":                                  "no layer declares var fund",
		"var fund[K]\ndef merton_next_fund(k, gross) = 0":                     "must have K + 1 entries",
		"var fund[K + 1]\nlet merton_next_fund = 0":                           "must be a function",
		"var fund[K + 1]\nfund == 0\ndef merton_next_fund(k, gross) = gross":  "which are 1, but gives 2",
		"var fund[K + 1]\nfund == 0\ndef merton_next_fund(k, gross) = log(0)": "gives -Inf",
		"let merton_account_fund = c":                                         "must have the shape [assets, K]",
		"let merton_flow_fee = w":                                             "must have the shape [K]",
		"let merton_not_drawn_luck = 3":                                       "must be one string",
	} {
		policy, err := merton.NewPolicy(t.Context(), build(t, source(twoAssets+own)), solver.Settings{})
		var s *merton.Simulator
		if err == nil {
			s, err = merton.NewSimulator(t.Context(), policy, merton.Scenario{})
		}
		if err == nil {
			_, err = s.Path(t.Context(), 0)
		}
		if text := errorText(err); !strings.Contains(text, want) || !strings.Contains(text, "plan.cvx:") {
			t.Errorf("got %v, want %q with its place", err, want)
		}
	}
}

func TestWealthBelowWhatIsOwedIsStillSpent(t *testing.T) {
	// Four years of essentials and expenses come to 36,000, and there is half of that.
	p := policyOf(t, source(still+"merton_essential += 6_000\nmerton_certain_inflow -= 3_000"))
	wealth, past := 18_000.0, (*merton.Decision)(nil)
	for k := 6; k < 10; k++ {
		d := decide(t, p, k, wealth, past)
		near(t, "the decision", []float64{d.Consumption, d.Unpaid, d.Holdings[0]}, []float64{3_000, 1_500, 4_500 * float64(10-k)}, 1e-9, 0)
		var err error
		if wealth, past, err = p.Advance(d, []float64{1}); err != nil || d.Basis != merton.NoPlan {
			t.Fatalf("the basis is %v, with the error %v", d.Basis, err)
		}
	}
	if d := decide(t, p, 6, 36_500, nil); d.Basis != merton.Optimal || d.Unpaid != 0 {
		t.Errorf("with just enough the decision is %+v", d)
	}
	if d := decide(t, p, 6, 0, nil); d.Basis != merton.RanOut || d.Unpaid != 3_000 {
		t.Errorf("with nothing the decision is %+v", d)
	}
}

func TestALifeCountsTheEssentialsAndExpensesThatItMisses(t *testing.T) {
	text := source(twoAssets + "merton_essential += 60\nmerton_certain_inflow -= [0, 0, 100]")
	life := simulate(t, simulatorOf(t, text, merton.Scenario{History: [][]float64{{1, 0.1}}}), 1)[0].Policy
	if !slices.Equal(life.BelowEssentials, []int{1, 2}) || !slices.Equal(life.Unpaid, []int{2}) || life.RanOut != -1 {
		t.Errorf("the life is %+v", life)
	}
}

func TestARuleAtZeroIsNotBrokenByRounding(t *testing.T) {
	text := source("T = 6\nvar gift[K] nonneg\nvar donation[K] nonneg\ninflow -= gift + donation\nno_gifts: gift + donation <= 0")
	if path := simulate(t, simulatorOf(t, text, merton.Scenario{}), 1)[0]; len(path.Broken) > 0 {
		t.Errorf("broken: %v", path.Broken)
	}
}

func TestARelaxationThatStopsShortIsTheSolversFailure(t *testing.T) {
	p := policyOf(t, source(still+"c_min = 9_000", "min_consumption"))
	p.SetSettings(solver.Settings{MaxIterations: 1})
	if d, err := p.After(t.Context(), solver.Infeasible, 6, 20_000); err != nil || d.Basis != merton.SolverFailed {
		t.Errorf("got %+v and %v", d, err)
	}
}

func TestTheBaselineSavesUntilEarningsEnd(t *testing.T) {
	// The plan spends 40,000 of the salary. An inheritance is no end of earnings, and is levelled with the pension.
	text := source(still+"y = [60_000, 60_000, 60_000, 10_000, 10_000, 10_000, 10_000, 80_000, 10_000, 20_000]", "income")
	life := simulate(t, simulatorOf(t, text, merton.Scenario{Withdrawal: 0.05, SaveAhead: true}), 1)[0].Baseline
	retired := 0.05*170_000 + 150_000.0/7
	near(t, "consumption", life.Consumption, slices.Concat([]float64{40_000, 40_000, 40_000}, slices.Repeat([]float64{retired}, 7)), 1e-6, 0)
	life = simulate(t, simulatorOf(t, text, merton.Scenario{Withdrawal: 0.05}), 1)[0].Baseline
	near(t, "consumption with no saving", life.Consumption[:1], []float64{65_500}, 1e-9, 0)

	life = simulate(t, simulatorOf(t, source(still+"inflow -= 1% * w[:K]"), merton.Scenario{Withdrawal: 0.05, SaveAhead: true}), 1)[0].Baseline
	near(t, "spending and wealth under a fee", []float64{life.Consumption[0], life.Wealth[1]}, []float64{5_500, 103_400}, 1e-9, 0)

	for y, want := range map[string]int{"30_000": 0, "30_000 * 0.9^arange(K)": 0, "30_000 + 90_000 * (arange(K) == 4)": 0, "90_000 * (arange(K) < 7)": 7} {
		if got := simulatorOf(t, source(still+"y = "+y, "income"), merton.Scenario{}).Setup().Retirement; got != want {
			t.Errorf("with y = %s earnings end in period %d, want %d", y, got, want)
		}
	}
}
