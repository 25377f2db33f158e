package mertonview

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/models/merton"
)

const mostSummaryRows = 15

type summaryView struct {
	*Summary
	money money
	full  bool
}

// Document describes the simulation. With full, the tables keep every period.
func (s *Summary) Document(full bool) *Document {
	v := summaryView{s, moneyFor(slices.Max(s.Consumption.P50)), full}
	d := &Document{
		Title: fmt.Sprintf("Simulation from age %s to %s", years(s.Age[0]), years(s.Age[len(s.Age)-1])),
		Figures: known(
			figure{"Paths", fixed(float64(s.Paths), 0), "of " + s.Returns},
			v.equivalent(),
			figure{"Of spending alone", v.money.format(float64(s.Spending)), "a year" + v.plusMinus(s.SpendingError)},
			figure{"Chance of running out", percent(s.RanOut), "against " + percent(s.Baseline.RanOut) + " for the baseline"},
		),
		Sections: []section{
			{Title: "The range of outcomes", Charts: v.charts(), PageOnly: true,
				Lead: "The policy plans again in every period, with the wealth at hand. The baseline meets the same returns."},
			v.comparison(),
			v.fallbacks(),
			v.byAge("Consumption by age, per year", s.Consumption, s.Baseline.Consumption),
			v.byAge("Wealth by age", s.Wealth, s.Baseline.Wealth),
		},
	}
	if s.Paths < s.Requested {
		d.Warning = fmt.Sprintf("Interrupted: these results cover the %s that had finished, of %s.", report.Count(s.Paths, "path"), fixed(float64(s.Requested), 0))
	}
	d.Add(s.simulation.Assumptions)
	return d
}

// equivalent leads with the median life when a single life has made the mean say nothing.
func (v summaryView) equivalent() figure {
	if v.worthless > 0 {
		return figure{"Certainty equivalent", v.money.format(float64(v.Median)), "a year for the median life, but 0 for all lives together"}
	}
	return figure{"Certainty equivalent", v.money.format(float64(v.Equivalent)), "a year" + v.plusMinus(v.StandardError)}
}

func (v summaryView) plusMinus(standardError report.Number) string {
	if math.IsNaN(float64(standardError)) {
		return ""
	}
	return ", with a standard error of " + v.money.format(float64(standardError))
}

func (v summaryView) comparison() section {
	t := &table{Header: []string{"", "policy", "baseline"}, Numeric: []bool{false, true, true}}
	row := func(name string, cell func(outcome) string) {
		t.Rows = append(t.Rows, []string{name, cell(v.outcome), cell(v.Baseline.outcome)})
	}
	row("certainty equivalent", func(o outcome) string { return v.money.format(float64(o.Equivalent)) })
	row("  its standard error", func(o outcome) string { return v.money.format(float64(o.StandardError)) })
	row("the same, of spending alone", func(o outcome) string { return v.money.format(float64(o.Spending)) })
	row("  its standard error", func(o outcome) string { return v.money.format(float64(o.SpendingError)) })
	row("the same, of the median life", func(o outcome) string { return v.money.format(float64(o.Median)) })
	row("median final wealth", func(o outcome) string { return v.money.format(o.Wealth.P50[len(o.Wealth.P50)-1]) })
	row("chance of running out", func(o outcome) string { return percent(o.RanOut) })
	if v.EndedInDebt > 0 {
		row("chance of a debt at the very end", func(o outcome) string { return percent(o.EndedInDebt) })
	}
	notes := []string{
		fmt.Sprintf("The baseline spends any income plus a fixed %s a year, from %s. It saves nothing and keeps no rules.", v.money.format(v.Baseline.Withdrawal), v.baselineMix()),
		"The certainty equivalent is the steady yearly consumption that, with an estate in proportion, is just as good as these lives on average. " +
			"The opening plan put it at " + v.money.format(float64(v.Planned)) + ".",
	}
	if v.worthless+v.Baseline.worthless > 0 {
		notes = append(notes, fmt.Sprintf("It is 0 once a single life has nothing to spend or to leave, which this utility counts as infinitely bad. "+
			"That befell %s of the lives under the policy, and %s under the baseline. The other two figures then say more.",
			v.ofPaths(v.worthless), v.ofPaths(v.Baseline.worthless)))
	}
	if v.simulation.Overlapping {
		notes = append(notes, "Replayed paths overlap, so the standard error understates the uncertainty.")
	}
	return section{Title: "Policy and baseline", Table: t, Notes: notes}
}

func (v summaryView) baselineMix() string {
	var parts []string
	for i, share := range v.Baseline.Mix {
		if share != 0 {
			parts = append(parts, strings.Replace(percent(share), ".0%", "%", 1)+" "+v.Baseline.Assets[i])
		}
	}
	if len(parts) > mostAssets {
		return fmt.Sprintf("a fixed mix of %d assets", len(parts))
	}
	return strings.Join(parts, ", ")
}

func (v summaryView) byAge(title string, policy, baseline *spread) section {
	t := &table{}
	t.addColumn("age", seq.Map(v.Age[:len(policy.Mean)], years))
	for _, column := range append(policy.columns(), series{"baseline p5", baseline.P5}, series{"baseline p50", baseline.P50}) {
		t.addColumn(column.name, seq.Map(column.values, v.money.format))
	}
	if !v.full {
		t.step = rowStep(v.Age, mostSummaryRows)
	}
	return section{Title: title, Table: t}
}

func (v summaryView) fallbacks() section {
	s := section{Title: "Fallbacks", Lead: "Every re-plan could keep every rule."}
	if v.FallbackPaths > 0 {
		s.Lead = fmt.Sprintf("Paths that fell back at some point: %s. Infeasible re-plans: %s.", v.ofPaths(v.FallbackPaths), fixed(float64(v.InfeasibleReplans), 0))
	}
	t := &table{Header: []string{"rule", "gave way in re-plans", "on paths", "broken in periods", "on paths"}, Numeric: []bool{false, true, true, true, true}}
	for _, r := range v.Rules {
		if r.GaveWayPaths+r.BrokenPaths > 0 {
			t.Rows = append(t.Rows, []string{r.Name, fixed(float64(r.GaveWayReplans), 0), v.ofPaths(r.GaveWayPaths), fixed(float64(r.BrokenPeriods), 0), v.ofPaths(r.BrokenPaths)})
		}
	}
	if t.Rows != nil {
		s.Table, s.Notes = t, []string{"When no plan can keep all rules, they give way by the least amount, short of starving the household. " +
			"A rule is broken where it did not hold in the life as lived, which returns alone can bring about."}
	}
	for _, line := range []struct {
		basis merton.Basis
		text  string
	}{
		{merton.NoPlan, "there was no plan even with the rules bent, so what was left was spread evenly"},
		{merton.SolverFailed, "the solver found no plan, so what was left was spread evenly"},
		{merton.Approximate, "the solver stopped a little short of its tolerance, and its best point was used"},
		{merton.RanOut, "wealth had run out, so the household lived on its income"},
	} {
		if count := v.count(line.basis); count > 0 {
			s.Notes = append(s.Notes, "In "+report.Count(count, "period")+" "+line.text+".")
		}
	}
	return s
}

func (v summaryView) ofPaths(count int) string {
	return fixed(float64(count), 0) + " (" + percent(float64(count)/float64(v.Paths)) + ")"
}

// charts sets the policy beside the baseline, on the same scales.
func (v summaryView) charts() []chart {
	var charts []chart
	add := func(title string, policy, baseline *spread) {
		top := max(slices.Max(policy.P95), slices.Max(baseline.P95))
		for i, fan := range []*spread{policy, baseline} {
			charts = append(charts, chart{
				Title: title + []string{": policy", ": baseline"}[i], ages: v.Age, fan: fan, top: top,
				lines: []series{{"median", fan.P50}, {"mean", fan.Mean}},
			})
		}
	}
	add("Consumption per year", v.Consumption, v.Baseline.Consumption)
	add("Wealth", v.Wealth, v.Baseline.Wealth)
	return charts
}
