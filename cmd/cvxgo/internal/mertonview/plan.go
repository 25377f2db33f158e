package mertonview

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/models/merton"
)

const (
	mostPlanRows    = 80
	mostHoldingRows = 12

	howToRead = "This path is risk-adjusted, not a forecast: wealth grows by the expected return less a penalty for risk. " +
		"Act on the first period, and plan again as returns come in; “cvxgo merton simulate” shows the range of outcomes. " +
		"The certainty equivalent is the steady yearly consumption that is just as good as the plan, for the same estate."
)

type planView struct {
	*merton.Plan
	money money
	full  bool
}

// Plan describes a plan. The status is the solver's, and full keeps every period and asset in the tables.
func Plan(p *merton.Plan, status string, full bool) *Document {
	v := planView{p, moneyFor(slices.Max(p.Consumption)), full}
	d := &Document{
		Title:    fmt.Sprintf("Plan from age %s to %s", years(p.Age[0]), years(p.Age[len(p.Age)-1])),
		Figures:  known(v.figures()...),
		Sections: []section{v.now(), {Title: "The plan", Lead: howToRead, Charts: v.charts()}, v.byAge()},
	}
	d.Warning = v.warning(status)
	if len(p.Rules) > 0 {
		d.Sections = append(d.Sections, v.rules())
	}
	if len(p.Assets) > mostHoldingRows && !full {
		all := planView{p, v.money, true}.now()
		all.Title, all.PageOnly, all.Folded = fmt.Sprintf("All %d holdings now", len(p.Assets)), true, true
		d.Sections = slices.Insert(d.Sections, 1, all)
	}
	return d
}

func (v planView) warning(status string) string {
	final := v.Wealth[len(v.Wealth)-1]
	switch {
	case status != report.StatusOptimal:
		return "The solver ended with the status " + status + ". This is the best point so far, not an optimum: do not act on it."
	case final < -leastDebt*max(slices.Max(v.Wealth), slices.Max(v.Consumption)):
		return "This plan ends with a debt of " + v.money.format(-final) + ", since the model's utility allows that. To rule it out, add the line w[K] >= 0."
	case v.Surplus:
		return "The objective has no use for some of the money, so this plan lets it go to waste, and is one of many that are just as good. " +
			"Do not rely on its holdings. A bequest in the objective gives the money a use."
	}
	return ""
}

func (v planView) figures() []figure {
	figures := []figure{{"Spend now", v.money.format(v.Consumption[0]), "a year"}}
	if v.hasIncome() {
		figures = append(figures, figure{"Income now", v.money.format(v.Income[0]), "a year; all income to come is worth " + v.money.format(v.HumanCapital[0])})
		if v.HumanCapital[0] == 0 {
			figures[1].Unit = "a year"
		}
	}
	if v.Premium != nil {
		figures = append(figures, v.insurance())
	}
	return append(figures, figure{"Certainty equivalent", v.money.format(v.CertaintyEquivalent), "a year, for life"})
}

func (v planView) hasIncome() bool {
	return slices.ContainsFunc(v.Income, func(y float64) bool { return y != 0 })
}

func (v planView) insurance() figure {
	premium, cover := v.Premium[0], v.Estate[0]-v.Wealth[0]
	if v.money.format(cover) == v.money.format(0) {
		return figure{"Insure now", "nothing", "and buy no annuity"}
	}
	if premium < 0 {
		return figure{"Annuity now", v.money.format(-premium), "a year, for giving up " + v.money.format(-cover) + " of the estate"}
	}
	return figure{"Insure now", v.money.format(premium), "a year, for " + v.money.format(cover) + " of life cover"}
}

func (v planView) now() section {
	var held []series
	for i, asset := range v.Assets {
		held = append(held, series{asset, v.Holdings[0][i : i+1]})
	}
	s := section{Title: "Hold now", Table: &table{Header: []string{"asset", "amount"}, Numeric: []bool{false, true}}}
	if len(held) > mostHoldingRows && !v.full {
		held = pool(held, mostHoldingRows-2)
		s.Notes = []string{fmt.Sprintf("These are the largest of %d assets.", len(v.Assets))}
	}
	var shares []string
	for _, h := range append(held, series{"wealth", v.Wealth[:1]}) {
		s.Table.Rows, shares = append(s.Table.Rows, []string{h.name, v.money.format(h.values[0])}), append(shares, percent(h.values[0]/v.Wealth[0]))
	}
	if sharesTell(v.Holdings[0], v.Wealth[0]) && v.Wealth[0] > 1e-6*v.HumanCapital[0] {
		s.Table.addColumn("share", shares)
	}
	if slices.Min(v.Holdings[0]) < -1e-4*(v.Wealth[0]+v.HumanCapital[0]) {
		s.Notes = append(s.Notes, "A negative amount is borrowed or sold short. merton/long_only.cvx rules that out.")
	}
	return s
}

func (v planView) byAge() section {
	t := &table{}
	t.addColumn("age", seq.Map(v.Age, years))
	if v.Alive[len(v.Alive)-1] < 1 {
		t.addColumn("alive", seq.Map(v.Alive, percent))
	}
	t.addColumn("wealth", seq.Map(v.Wealth, v.money.format))
	if v.hasIncome() {
		t.addColumn("income", seq.Map(v.Income, v.money.format))
	}
	t.addColumn("consumption", seq.Map(v.Consumption, v.money.format))
	s := section{Title: "By age", Table: t}
	most, format := mostAssets, v.money.format
	if v.full {
		most = len(v.Assets)
	}
	m := mixOf(v.Plan, most)
	if m.inShares {
		format = percent
	}
	for _, asset := range m.series {
		t.addColumn(clip.Line(asset.name, 20), seq.Map(asset.values, format))
	}
	if v.Premium != nil {
		t.addColumn("insurance", seq.Map(v.Premium, v.money.format))
		t.addColumn("estate", seq.Map(v.Estate, v.money.format))
		s.Notes = append(s.Notes, "Insurance is the yearly premium; a negative one is income from an annuity. The estate is what a death at that age leaves.")
	}
	if !v.full {
		t.step = rowStep(v.Age, mostPlanRows)
	}
	return s
}

func (v planView) rules() section {
	s := section{Title: "Rules", Table: &table{Header: []string{"rule", "binds at ages", "cost a year", "price"}, Numeric: []bool{false, false, true, true}}}
	for _, r := range v.Rules {
		row := []string{r.Name, "never", "", ""}
		if r.Binds {
			row = []string{r.Name, ageRuns(r.Periods, v.Age), v.money.format(r.Cost), price(r.Price)}
			s.Notes = []string{"The cost is what the certainty equivalent would gain if that rule alone were dropped. " +
				"The price is the wealth today that is as good as loosening the rule by one unit of money at each age where it binds."}
		}
		if math.IsInf(r.Cost, 1) {
			row[2] = "no limit"
		}
		if !isName(r.Name) {
			row[0] += " " + clip.Line(r.Text, 40)
		}
		s.Table.Rows = append(s.Table.Rows, row)
	}
	return s
}

// isName tells a rule's own name from the file and line that stand in for one.
func isName(rule string) bool { return !strings.Contains(rule, ":") }

func (v planView) charts() []chart {
	wealth := chart{Title: "Wealth", lines: []series{{"wealth", v.Wealth}}}
	if slices.Max(v.HumanCapital) > 0 {
		wealth.lines = append(wealth.lines, series{"value of income to come", append(slices.Clone(v.HumanCapital), 0)})
	}
	if v.Estate != nil {
		wealth.lines = append(wealth.lines, series{"estate", v.Estate})
	}
	spending := chart{Title: "Consumption, per year", lines: []series{{"consumption", v.Consumption}}}
	if v.hasIncome() {
		spending.lines = append(spending.lines, series{"income", v.Income})
	}
	if v.Premium != nil {
		spending.lines = append(spending.lines, series{"insurance premium", v.Premium})
	}
	m := mixOf(v.Plan, mostAssets)
	holdings := chart{Title: "Mix, in money", stack: m.series, Wide: true}
	if m.inShares {
		holdings.Title, holdings.inShares = "Mix, as shares of wealth", true
	}
	wealth.ages, spending.ages, holdings.ages = v.Age, v.Age, v.Age
	return []chart{wealth, spending, holdings}
}

func price(wealth float64) string {
	if wealth < 0.001 {
		return "<0.001"
	}
	return fixed(wealth, 3)
}
