package merton_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/models/merton"
	"github.com/cvxgo/cvxgo/solver"
)

func policyOf(t testing.TB, text string) *merton.Policy {
	t.Helper()
	policy, err := merton.NewPolicy(t.Context(), build(t, text), solver.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return policy
}

func decide(t testing.TB, p *merton.Policy, period int, wealth float64, previous *merton.Decision) *merton.Decision {
	t.Helper()
	d, err := p.Decide(t.Context(), period, wealth, previous)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// still is a household whose plan can be worked by hand: with no returns, it spreads
// its wealth evenly over ten years and the bequest.
const still = "assets = ['cash']\nmu = 0\nSigma = 0\nbeta = 1\nT = 10\nw_init = 110_000\n"

func TestDecisionsByHand(t *testing.T) {
	for _, c := range []struct {
		name, own string
		layers    []string
		period    int
		wealth    float64
		want      float64
		basis     merton.Basis
		gaveWay   []string
	}{
		{"another start", "", nil, 0, 220_000, 20_000, merton.Optimal, nil},
		{"the last period", "", nil, 9, 500, 250, merton.Optimal, nil},
		{"maximin forgets lean years", "", []string{"maximin"}, 6, 400_000, 100_000, merton.Optimal, nil},
		{"a period named", "trip: c[7] >= 30_000", nil, 6, 70_000, 10_000, merton.Optimal, nil},
		{"a period that is past", "trip: c[2] >= 30_000", nil, 6, 5_000, 1_000, merton.Optimal, nil},
		{"a look back", "c[k] <= 1.1 * c[k - 1] for k in range(1, K)", nil, 6, 1e6, 11_000, merton.Optimal, nil},
		{"a look back at all years", "c[k] >= 0.9 * max(c[:k]) for k in range(1, K)", nil, 8, 24_000, 9_000, merton.Optimal, nil},
		{"a sum over past and future", "sum(c[:8]) <= 85_000", nil, 7, 1e6, 15_000, merton.Optimal, nil},
		{"a floor spread over the years", "c_min = 9_000", []string{"min_consumption", "long_only"}, 6, 20_000, 4_996, merton.GaveWay, []string{"min_consumption"}},
		{"an equality", "rent: c[5:] == 9_000", nil, 6, 20_000, 4_996, merton.GaveWay, []string{"rent"}},
		{"a rule scaled up gives last", "heirs: w[7] >= 30_000\n1000 * c >= 1000 * 3_000", nil, 6, 20_000, 3_013, merton.GaveWay, []string{"heirs"}},
		{"a rule on wealth does not starve", "heirs: w[7] >= 30_000", nil, 6, 20_000, 2_012, merton.GaveWay, []string{"heirs"}},
		{"a rule in tiny units", "rent: 1e-10 * c >= 9e-7", nil, 6, 20_000, 4_996, merton.GaveWay, []string{"rent"}},
		{"a bill that leaves less than the floor", "inflow -= where(arange(K) == 8, 18_000, 0)\nrent: c >= 9_000", nil, 6, 20_000, 491.5, merton.GaveWay, []string{"rent"}},
		{"debt within income", "y = 10_000", []string{"income"}, 6, -15_000, 5_000, merton.Optimal, nil},
		{"debt beyond income", "y = 10_000", []string{"income"}, 6, -40_001, 10_000, merton.RanOut, nil},
		{"a rounding error is no debt", "y = 10_000", []string{"income", "long_only"}, 6, -1e-5, 8_000, merton.Optimal, nil},
		{"waiting for an inheritance", "inflow += where(arange(K) == 6, 50_000, 0)", nil, 6, -1e-5, 10_000, merton.Optimal, nil},
		{"nothing left", "", nil, 6, 0, 0, merton.RanOut, nil},
		{"debt that the estate may not have", "y = 10_000", []string{"income", "mortality"}, 6, -15_000, 5_000, merton.NoPlan, nil},
		{
			"an annuity bought today stays bought", "var pay nonneg\ninflow += pay * where(arange(K) == 0, -8, 1)\npay <= 2_000", nil,
			6, 42_000, 10_000, merton.Optimal, nil,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := decide(t, policyOf(t, source(still+c.own, c.layers...)), c.period, c.wealth, nil)
			near(t, "consumption", []float64{d.Consumption}, []float64{c.want}, 1e-5, 1)
			if d.Basis != c.basis || !reflect.DeepEqual(d.GaveWay, c.gaveWay) {
				t.Errorf("the basis is %v %v, want %v %v", d.Basis, d.GaveWay, c.basis, c.gaveWay)
			}
		})
	}
}

func TestThePreviousDecisionIsThePast(t *testing.T) {
	p := policyOf(t, source(still+"c[k] <= 1.1 * c[k - 1] for k in range(1, K)"))
	lean := decide(t, p, 3, 8_000, nil)
	near(t, "consumption", []float64{lean.Consumption, decide(t, p, 4, 1e6, lean).Consumption}, []float64{1_000, 1_100}, 1e-6, 0)
	if after := decide(t, p, 5, 1e6, decide(t, p, 4, -1, lean)); after.Basis != merton.RanOut {
		t.Errorf("after running out the basis is %v", after.Basis)
	}
}

func TestADebtUnderLongOnlyIsBorrowedInCash(t *testing.T) {
	d := decide(t, policyOf(t, source("T = 10", "income", "long_only")), 3, -900, nil)
	near(t, "the holdings", d.Holdings, []float64{-900, 0, 0}, 2e-3, 900)
	if !reflect.DeepEqual(d.GaveWay, []string{"long_only"}) {
		t.Errorf("the basis is %v %v", d.Basis, d.GaveWay)
	}
}

func TestSharesOfADebtCountAsGivingWay(t *testing.T) {
	p := policyOf(t, source("T = 10", "income", "glide_path"))
	for wealth, want := range map[float64][]string{-900: {"glide_path"}, 0: nil, 900: nil} {
		if d := decide(t, p, 3, wealth, nil); !reflect.DeepEqual(d.GaveWay, want) || (d.Basis == merton.GaveWay) != (want != nil) {
			t.Errorf("with %v the basis is %v %v", wealth, d.Basis, d.GaveWay)
		}
	}
}

func TestLimitsOnTheMixFollowWealth(t *testing.T) {
	p := policyOf(t, source("theta_max = [inf, inf, 0.2]\nperspective(w[k] - x['cash', k] <= 0.5, w[k]) for k in range(K)", "limits"))
	near(t, "the holdings", decide(t, p, 20, 1_000, nil).Holdings, []float64{500, 300, 200}, 1e-6, 0)
}

func TestPolicyRefusesBadArguments(t *testing.T) {
	p, other := policyOf(t, source(still)), policyOf(t, source(still))
	for want, call := range map[string]func() (*merton.Decision, error){
		"no period 10":  func() (*merton.Decision, error) { return p.Decide(t.Context(), 10, 1, nil) },
		"no period -1":  func() (*merton.Decision, error) { return p.Decide(t.Context(), -1, 1, nil) },
		"finite":        func() (*merton.Decision, error) { return p.Decide(t.Context(), 1, math.NaN(), nil) },
		"this policy's": func() (*merton.Decision, error) { return p.Decide(t.Context(), 1, 1, decide(t, other, 0, 1, nil)) },
	} {
		if _, err := call(); !strings.Contains(errorText(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := p.Decide(ctx, 1, 1, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling got %v", err)
	}
	_, err := merton.NewPolicy(t.Context(), build(t, source(still+"c_min = 1e6", "min_consumption")), solver.Settings{})
	if !strings.Contains(errorText(err), "min_consumption") {
		t.Errorf("an infeasible model gives %v", err)
	}
}
