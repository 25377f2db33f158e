package mertonview

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/internal/clip"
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
		Lead:  fmt.Sprintf("%s, on %s. %s", lives(s.Paths), s.Returns, inTodaysMoney), Notes: s.Notes,
		Figures: v.headline(), Warnings: v.warnings(),
		Sections: []section{
			{Title: "The range of outcomes", Charts: v.charts(), PageOnly: true,
				Lead: "The policy is to plan again in every period, with the wealth at hand. The baseline is a fixed withdrawal rule, on the same returns."},
			v.comparison(),
			v.chances(),
			v.fallbacks(),
			v.byAge("Spending by age, per year", s.Consumption, s.Baseline.Consumption),
			v.byAge("Wealth by age", s.Wealth, s.Baseline.Wealth),
		},
	}
	if s.Accounts != nil {
		d.Sections = append(d.Sections, v.balances())
	}
	d.Add(s.simulation.Assumptions)
	return d
}

func lives(count int) string {
	if count == 1 {
		return "1 life"
	}
	return fixed(float64(count), 0) + " lives"
}

func (v summaryView) warnings() []string {
	s, all := v.simulation, []string(nil)
	if v.Paths < v.Requested {
		all = append(all, fmt.Sprintf("Interrupted: these results cover the %s that had finished, of %s.", report.Count(v.Paths, "path"), fixed(float64(v.Requested), 0)))
	}
	if float64(v.Paths) < 2/badLife {
		all = append(all, "So few lives say little about a bad one, or about small chances. Use more --paths.")
	}
	return nonEmpty(append(all, outlivedWarning(s.Age, s.Alive, s.EnoughYears))...)
}

// A measure is a row of a table that sets the policy beside the baseline.
type measure struct {
	name  string
	of    func(outcome) float64
	shown bool
}

func (v summaryView) sideBySide(format func(float64) string, measures ...measure) *table {
	t := &table{Header: []string{"", "policy", "baseline"}, Numeric: []bool{false, true, true}}
	for _, m := range measures {
		if m.shown {
			t.Rows = append(t.Rows, []string{m.name, format(m.of(v.outcome)), format(m.of(v.Baseline.outcome))})
		}
	}
	return t
}

func (v summaryView) comparison() section {
	return section{Title: "Policy and baseline", Notes: v.comparisonNotes(), Table: v.sideBySide(v.money.format,
		measure{"spending in a typical life", func(o outcome) float64 { return o.Typical }, true},
		measure{"spending in a bad life", func(o outcome) float64 { return o.Bad }, true},
		measure{"  in its leanest year", func(o outcome) float64 { return o.Leanest }, true},
		measure{"median final wealth", func(o outcome) float64 { return o.Wealth.P50[len(o.Wealth.P50)-1] }, true},
		measure{"certainty equivalent of the median life", func(o outcome) float64 { return float64(o.Median) }, true},
		measure{"the same, of all lives' spending", func(o outcome) float64 { return float64(o.Spending) }, true},
		measure{"  its standard error", func(o outcome) float64 { return float64(o.SpendingError) }, true},
		measure{"the same, with their estates", func(o outcome) float64 { return float64(o.Equivalent) }, true},
		measure{"  its standard error", func(o outcome) float64 { return float64(o.StandardError) }, true},
	)}
}

func (v summaryView) chances() section {
	return section{Title: "Chances", Table: v.sideBySide(percent,
		measure{"missing the essentials", func(o outcome) float64 { return o.MissedEssentials }, v.simulation.HasEssentials},
		measure{"missing a known expense", func(o outcome) float64 { return o.MissedExpenses }, v.simulation.HasExpenses},
		measure{"using up all savings", func(o outcome) float64 { return o.NoWealth }, true},
		measure{"a debt at the very end", func(o outcome) float64 { return o.EndedInDebt }, v.EndedInDebt > 0},
	)}
}

func (v summaryView) comparisonNotes() []string {
	notes := []string{
		v.baselineRule(),
		"A certainty equivalent is the steady spending that would feel as good. The opening plan put it at " + v.money.format(float64(v.Planned)) + ".",
	}
	if v.isWrecked() || v.Baseline.isWrecked() {
		notes = append(notes, "It can fall to nothing, or to the essentials, through a single life or year, since this utility counts having next to nothing to leave, "+
			"or to spend beyond any essentials, as all but infinitely bad. The rows for spending then say more.")
	}
	if v.simulation.Overlapping {
		notes = append(notes, "Replayed paths overlap, so the standard error understates the uncertainty.")
	}
	return notes
}

// isWrecked reports whether the worst few lives settle the mean utility.
func (o outcome) isWrecked() bool { return o.worthless > 0 || o.Equivalent < o.Median/2 }

func (v summaryView) baselineRule() string {
	s, income := v.simulation, "any income"
	if s.LevelsIncome {
		income = "its income less known expenses, levelled over the years,"
	}
	text := fmt.Sprintf("The baseline spends %s plus a fixed %s a year", income, v.money.format(v.Baseline.Withdrawal))
	switch {
	case s.RateAfterSaving > 0:
		text = fmt.Sprintf("Until age %s the baseline spends as the opening plan does, and saves the rest. It then spends %s plus a fixed %s of its wealth at that age",
			years(v.Baseline.SavesUntil), income, wholePercent(s.RateAfterSaving))
	case s.Retirement > 0:
		text += ", and so saves nothing while it earns"
	}
	text += ". It holds " + v.baselineMix() + ", and keeps no rules."
	if s.Accounts != nil {
		text += " It keeps all its wealth, after tax and any loan, as plain savings."
	}
	return text
}

func wholePercent(share float64) string { return strings.Replace(percent(share), ".0%", "%", 1) }

func (v summaryView) balances() section {
	t := &table{}
	t.addColumn("age", seq.Map(v.Age[:len(v.Age)-1], years))
	var charts []chart
	for _, a := range v.Accounts {
		t.addColumn(clip.Line(a.Label, longestHeading), seq.Map(a.Balance.P50, v.money.format))
		charts = append(charts, chart{Title: report.Plain(a.Label), ages: v.Age, fan: a.Balance, lines: []series{{"median", a.Balance.P50}}})
	}
	if !v.full {
		t.step = rowStep(v.Age, mostSummaryRows)
	}
	return section{Title: "Balances by age", Lead: "The table has each account's median, before tax.", Charts: charts, Table: t}
}

func (v summaryView) baselineMix() string {
	var parts []string
	for i, share := range v.Baseline.Mix {
		if share != 0 {
			parts = append(parts, wholePercent(share)+" "+v.Baseline.Assets[i])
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
		{merton.NoPlan, "there was no plan even with the rules relaxed, so what was left was spread over the years"},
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

// charts sets the policy beside the baseline, on the same scales unless that would flatten one of them.
func (v summaryView) charts() []chart {
	var charts []chart
	add := func(title string, policy, baseline *spread) {
		const mostUnlike = 3
		top, note := max(slices.Max(policy.P95), slices.Max(baseline.P95)), ""
		if top > mostUnlike*min(slices.Max(policy.P95), slices.Max(baseline.P95)) {
			top, note = 0, "The two scales differ."
		}
		for i, fan := range []*spread{policy, baseline} {
			charts = append(charts, chart{
				Title: title + []string{": policy", ": baseline"}[i], ages: v.Age, fan: fan, top: top, Note: note,
				lines: []series{{"median", fan.P50}, {"mean", fan.Mean}},
			})
		}
	}
	add("Spending per year", v.Consumption, v.Baseline.Consumption)
	add("Wealth", v.Wealth, v.Baseline.Wealth)
	return charts
}
