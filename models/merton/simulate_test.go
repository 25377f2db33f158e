package merton_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/cvxgo/cvxgo/models/merton"
)

func simulatorOf(t testing.TB, text string, scenario merton.Scenario) *merton.Simulator {
	t.Helper()
	s, err := merton.NewSimulator(t.Context(), policyOf(t, text), scenario)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func simulate(t testing.TB, s *merton.Simulator, count int) []*merton.Path {
	t.Helper()
	paths := make([]*merton.Path, count)
	for i := range paths {
		var err error
		if paths[i], err = s.Path(t.Context(), i); err != nil {
			t.Fatal(err)
		}
	}
	return paths
}

func TestSimulatedDecisionsAreTheKnownPolicy(t *testing.T) {
	t.Parallel()
	for _, c := range []exactCase{
		{nil, -2, 1, 18}, {nil, 0, 1e-6, 18}, {nil, -15, 100, 12},
		{[]string{"factor", "mortality", "discount"}, -3, 1, 12},
		{[]string{"varying_returns", "varying_risk", "income"}, -4, 1, 12},
		{[]string{"insurance", "income", "epstein_zin"}, -5, 1, 12},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			want, mixes := c.answer(t)
			for _, path := range simulate(t, simulatorOf(t, c.source(), merton.Scenario{Seed: 7}), 4) {
				for k, d := range path.Decisions {
					wealth, v := path.Policy.Wealth[k], want.HumanCapital[k]
					if d.Basis == merton.RanOut && c.gamma == 0 {
						break
					}
					near(t, fmt.Sprint("c in period ", k), []float64{d.Consumption}, []float64{want.Consumption[k] / (want.Wealth[k] + v) * (wealth + v)}, 1e-5, 0)
					near(t, fmt.Sprint("x in period ", k), d.Holdings, holdings(mixes[k], wealth, v), 1e-5, wealth+v)
				}
			}
		})
	}
}

// Wealth is a product of independent factors, so its mean and its second moment are products too.
func TestMeanPathMatchesItsClosedForm(t *testing.T) {
	t.Parallel()
	const count, h = 400, 6.0
	c := exactCase{[]string{"factor", "varying_returns"}, -9, 1, 6}
	want, mixes := c.answer(t)
	paths := simulate(t, simulatorOf(t, c.source(), merton.Scenario{Seed: 1}), count)
	mean, square := 600_000.0, 600_000.0*600_000
	for k, mix := range mixes {
		mu, sigma := c.market(k)
		theta := mat.NewVecDense(3, mix)
		growth := 1 + h*(floats.Dot(mu, mix)-want.Consumption[k]/want.Wealth[k])
		mean, square = mean*growth, square*(growth*growth+h*mat.Inner(theta, sigma, theta))
		wealth, deviation := make([]float64, count), math.Sqrt(square-mean*mean)
		for i, path := range paths {
			wealth[i] = path.Policy.Wealth[k+1]
		}
		gotMean, gotDeviation := stat.MeanStdDev(wealth, nil)
		if math.Abs(gotMean-mean) > 3.5*deviation/math.Sqrt(count) || math.Abs(gotDeviation/deviation-1) > 0.2 {
			t.Errorf("after period %d wealth is %.0f ± %.0f, want %.0f ± %.0f", k, gotMean, gotDeviation, mean, deviation)
		}
	}
}

func TestReturnsFollowVaryingRisk(t *testing.T) {
	t.Parallel()
	text := source("T = 2\nSigma_t = [[[0, 0, 0], [0, 0.01, 0], [0, 0, 0.04]], [[0, 0, 0], [0, 0.09, -0.03], [0, -0.03, 0.04]]]", "varying_risk")
	paths := simulate(t, simulatorOf(t, text, merton.Scenario{}), 1500)
	for k, want := range [][]float64{{0, 0, 0, 0, 0.01, 0, 0, 0, 0.04}, {0, 0, 0, 0, 0.09, -0.03, 0, -0.03, 0.04}} {
		sample := mat.NewDense(len(paths), 3, nil)
		for i, path := range paths {
			sample.SetRow(i, path.Returns[k])
		}
		var got mat.SymDense
		stat.CovarianceMatrix(&got, sample, nil)
		near(t, "the covariance", mat.DenseCopyOf(&got).RawMatrix().Data, want, 0.15, 0.01)
	}
}

func TestRulesHoldOnEveryPathWithNoFallback(t *testing.T) {
	t.Parallel()
	text := source("T = 14\ngamma = -1\nno_big_cuts: c[k] >= 0.97 * c[k - 1] for k in range(1, K)\ntrip: c[k] >= 55_000 for k in [4, 9]", "long_only")
	clean, troubled := 0, 0
	for _, path := range simulate(t, simulatorOf(t, text, merton.Scenario{Seed: 3}), 40) {
		c := path.Policy.Consumption
		broken := map[string][]int{}
		for k := 1; k < len(c); k++ {
			if c[k] < 0.97*c[k-1]-0.2 {
				broken["no_big_cuts"] = append(broken["no_big_cuts"], k)
			}
			if (k == 4 || k == 9) && c[k] < 55_000-0.2 {
				broken["trip"] = append(broken["trip"], k)
			}
		}
		if !reflect.DeepEqual(path.Broken, broken) {
			t.Errorf("reported as broken: %v, want %v", path.Broken, broken)
		}
		for rule, periods := range broken {
			for _, k := range periods {
				if d := path.Decisions[k]; !slices.Contains(d.GaveWay, rule) && d.Basis != merton.RanOut {
					t.Errorf("%s is broken in period %d with the basis %v %v", rule, k, d.Basis, d.GaveWay)
				}
			}
		}
		if slices.ContainsFunc(path.Decisions, func(d *merton.Decision) bool { return d.Basis != merton.Optimal }) {
			troubled++
		} else {
			clean++
		}
	}
	if clean < 5 || troubled < 5 {
		t.Errorf("%d paths are clean and %d fall back; the test needs both kinds", clean, troubled)
	}
}

const twoAssets = "assets = ['cash', 'stocks']\nmu = [0, 8%]\nSigma = [[0, 0], [0, 0.04]]\ngamma = 0\nbeta = 1\nT = 3\nw_init = 400\n"

// With log utility the policy holds twice its wealth in stocks, and spends a
// quarter, a third and a half of it, grown by the certainty-equivalent 8%.
func TestReplayByHand(t *testing.T) {
	scenario := merton.Scenario{History: [][]float64{{1, 1.1}, {1, 1}, {1, 1.25}, {1, 0.4}}, Withdrawal: 0.3, Mix: []float64{0.5, 0.5}}
	paths := simulate(t, simulatorOf(t, source(twoAssets), scenario), 3)
	near(t, "c", paths[0].Policy.Consumption, []float64{108, 133.92, 128.5632}, 1e-6, 0)
	near(t, "w", paths[0].Policy.Wealth, []float64{400, 372, 238.08, 228.5568}, 1e-6, 0)
	near(t, "the baseline's w", paths[0].Baseline.Wealth, []float64{400, 300, 180, 82.5}, 1e-12, 0)
	near(t, "the utilities", []float64{paths[0].Policy.Utility, paths[0].Baseline.Utility},
		[]float64{math.Log(108 * 133.92 * 128.5632 * 228.5568), math.Log(120 * 120 * 120 * 82.5)}, 1e-6, 0)

	crash := paths[2]
	near(t, "c after a crash", crash.Policy.Consumption, []float64{108, 177.12, 0}, 1e-6, 1)
	near(t, "the baseline's c", crash.Baseline.Consumption, []float64{120, 120, 116.55}, 1e-12, 0)
	if crash.Policy.RanOut != 2 || paths[0].Policy.RanOut != -1 || !math.IsInf(crash.Policy.Utility, -1) {
		t.Errorf("after a crash the life is %+v", crash.Policy)
	}
}

func TestALifeBelowSubsistenceIsInfinitelyBad(t *testing.T) {
	// Below its domain the formula z^-3 / -3 is positive, and so better than any life.
	text := source(still + "override def consumption_utility(c) = (c - 5_000)^gamma / gamma")
	path := simulate(t, simulatorOf(t, text, merton.Scenario{Withdrawal: 0.04}), 1)[0]
	if !math.IsInf(path.Baseline.Utility, -1) || math.IsInf(path.Policy.Utility, 0) {
		t.Errorf("the utility is %v on 4,400 a year, and %v under the policy", path.Baseline.Utility, path.Policy.Utility)
	}
}

func TestLivingFromHandToMouthIsNoFallback(t *testing.T) {
	for _, objective := range []string{"base", "maximin"} {
		text := source("T = 8\nw_init = 0\ny = linspace(30_000, 120_000, K)", "income", "long_only", objective)
		path := simulate(t, simulatorOf(t, text, merton.Scenario{}), 1)[0]
		near(t, "c", path.Policy.Consumption[:2], []float64{30_000, 30_000 + 90_000.0/7}, 1e-6, 0)
		for k, d := range path.Decisions {
			if d.Basis != merton.Optimal || len(path.Broken) > 0 {
				t.Errorf("%s: in period %d the basis is %v %v, with %v broken", objective, k, d.Basis, d.GaveWay, path.Broken)
			}
		}
	}
}

func TestLuckCanBreakARuleOnWealth(t *testing.T) {
	scenario := merton.Scenario{History: [][]float64{{1, 0.8}, {1, 1}, {1, 1}}}
	path := simulate(t, simulatorOf(t, source(twoAssets+"bequest_min = 200\nbequest_years = 1", "min_bequest"), scenario), 1)[0]
	if !reflect.DeepEqual(path.Broken, map[string][]int{"min_bequest": {1}}) || path.Decisions[1].Basis != merton.Optimal {
		t.Errorf("broken: %v, with the basis %v", path.Broken, path.Decisions[1].Basis)
	}
}

func TestPathsDoNotDependOnOrderOrThreads(t *testing.T) {
	text := source("T = 8\nc_min = 55_000", "min_consumption", "long_only")
	want := simulate(t, simulatorOf(t, text, merton.Scenario{Seed: 5}), 8)
	s, got := simulatorOf(t, text, merton.Scenario{Seed: 5}), make([]*merton.Path, len(want))
	var group sync.WaitGroup
	for i := range slices.Backward(got) {
		group.Go(func() { got[i], _ = s.Path(t.Context(), i) })
	}
	if group.Wait(); !reflect.DeepEqual(got, want) {
		t.Error("the paths differ")
	}
	if other := simulate(t, simulatorOf(t, text, merton.Scenario{Seed: 6}), 1); reflect.DeepEqual(other[0].Returns, want[0].Returns) {
		t.Error("another seed gives the same returns")
	}
}

func TestSimulatorRefusesBadScenarios(t *testing.T) {
	p := policyOf(t, source(twoAssets))
	for want, scenario := range map[string]merton.Scenario{
		"between 0 and 1": {Withdrawal: 4},
		"has 1 shares":    {Mix: []float64{1}},
		"add up to 100":   {Mix: []float64{40, 60}},
		"is empty":        {History: [][]float64{}},
		"row 1":           {History: [][]float64{{1, 1}, {1, math.NaN()}}},
	} {
		if _, err := merton.NewSimulator(t.Context(), p, scenario); !strings.Contains(errorText(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
