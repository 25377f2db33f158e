package mertonview

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/models/merton"
)

func TestFormats(t *testing.T) {
	ages := []float64{60, 60.5, 61, 61.5, 62, 62.5}
	for _, c := range [][2]string{
		{moneyFor(52_000).format(-1_234_567.6), "-1,234,568"},
		{moneyFor(52_000).format(-0.2), "0"},
		{moneyFor(0.052).format(0.8), "0.80000"},
		{moneyFor(1).format(math.NaN()), unknown},
		{percent(-0.1234), "-12.3%"},
		{brief(1_500_000), "1.5M"},
		{ageRuns([]int{0, 1, 2, 4}, ages), "60–61, 62"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

// fiveLives have the utility -1e-200/c, whose square underflows.
func fiveLives() *Simulation {
	s := &Simulation{Header: Header{Requested: 5}}
	s.Age, s.Rules = []float64{60, 61}, []string{"floor"}
	table := fmt.Sprintf(`{"first": 1, "utility": [-1e-200, %v, %v]}`, -1e-200/math.Exp2(1.0/8), -1e-200/math.Exp2(2.0/8))
	if err := s.Whole.UnmarshalJSON([]byte(table)); err != nil {
		panic(err)
	}
	for i, c := range []float64{4, 1, 2, 8, 8} {
		l := lifeOf(merton.Life{Consumption: []float64{c}, Wealth: []float64{10, 10 - c}, RanOut: -1, Utility: -1e-200 / c})
		s.Paths = append(s.Paths, batch.Item[Record]{Index: i, Value: Record{Policy: l, Baseline: l, Basis: []merton.Basis{merton.Optimal}}})
	}
	return s
}

func TestSummaryByHand(t *testing.T) {
	s := fiveLives()
	s.Paths[1].Value.Basis[0], s.Paths[1].Value.GaveWay = merton.GaveWay, map[string][]int{"floor": {0}}
	s.Paths[2].Value.Basis[0], s.Paths[2].Value.Policy.RanOut = merton.RanOut, 0
	got := s.Summarize()
	c := got.Consumption
	// 1/c has the mean 0.4 and the variance 0.54375/4, and the level's slope is 1/0.4².
	want := []float64{4.6, 1.2, 2, 4, 8, 8, 2.5, math.Sqrt(0.54375/4/5) / 0.16, 4, 0.2}
	figures := append(slices.Concat(c.Mean, c.P5, c.P25, c.P50, c.P75, c.P95), float64(got.Equivalent), float64(got.StandardError), float64(got.Median), got.RanOut)
	if !floats.EqualApprox(figures, want, 1e-9) {
		t.Errorf("got %v, want %v", figures, want)
	}
	if got.InfeasibleReplans != 1 || got.FallbackPaths != 2 || got.Rules[0] != (ruleCounts{"floor", 1, 1, 0, 0}) {
		t.Errorf("got %+v", got)
	}
}

func TestAnInterruptedSimulationSaysSo(t *testing.T) {
	s := fiveLives()
	s.Requested = 1000
	summary := s.Summarize()
	if text := summary.Document(false).Text(report.Style{}); summary.Status != "interrupted" || !strings.Contains(text, "5 paths that had finished, of 1,000") {
		t.Errorf("the status is %s, and the text\n%s", summary.Status, text)
	}
}

func TestDamagedPathsAreRefused(t *testing.T) {
	s := fiveLives()
	if err := s.Check(); err != nil {
		t.Fatal(err)
	}
	if s.Paths[3].Value.Baseline.Wealth = nil; s.Check() == nil {
		t.Error("a path with no wealth passed")
	}
}

func TestPooledAssetsStillAddUp(t *testing.T) {
	plan := &merton.Plan{Wealth: []float64{100, 0}, Holdings: [][]float64{{5, -1, 40, 2, -30, 3, 20, -4, 50, 15}}}
	for i := range 10 {
		plan.Assets = append(plan.Assets, strconv.Itoa(i))
	}
	var got []string
	for _, s := range mixOf(plan, mostAssets).series {
		got = append(got, s.name+" "+percent(s.values[0]))
	}
	if want := []string{"8 50.0%", "2 40.0%", "4 -30.0%", "6 20.0%", "9 15.0%", "other long 10.0%", "other short -5.0%"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWarningOfASearchThatWasCutShort(t *testing.T) {
	got := Warnings(&merton.Plan{Gap: 0.025}, "time_limit", 0)
	if len(got) != 1 || !strings.Contains(got[0], "keeps every rule") || !strings.Contains(got[0], "2.5%") {
		t.Errorf("got %q", got)
	}
}
