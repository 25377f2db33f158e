package mertonview

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/models/merton"
)

const (
	mostPlanRows    = 80
	mostHoldingRows = 12

	howToRead = "This path is risk-adjusted, not a forecast: wealth grows by the expected return less a penalty for risk. " +
		"Act on the first period, and plan again as returns come in; “cvxgo merton simulate” shows the range of outcomes."

	// An amount below this share of consumption is not worth acting on.
	noiseShare = 1e-4
)

type planView struct {
	*merton.Plan
	money money
	full  bool
	noise float64
	// income adds up the flows that come in, and costs those that go out, which are negative.
	income, costs []float64
}

func viewOf(p *merton.Plan, full bool) planView {
	typical, periods := slices.Max(p.Consumption), len(p.Consumption)
	v := planView{p, moneyFor(typical), full, noiseShare * typical, make([]float64, periods), make([]float64, periods)}
	for _, flow := range p.Flows {
		for k, amount := range flow.Values {
			v.income[k], v.costs[k] = v.income[k]+max(amount, 0), v.costs[k]+min(amount, 0)
		}
	}
	return v
}

// Plan describes a plan. With full, the tables keep every period and asset.
func Plan(p *merton.Plan, warnings []string, full bool) *Document {
	v := viewOf(p, full)
	d := &Document{
		Title: fmt.Sprintf("Plan from age %s to %s", years(p.Age[0]), years(p.Age[len(p.Age)-1])),
		Lead:  inTodaysMoney, Notes: p.Notes,
		Warnings: warnings, Figures: known(v.figures()...),
	}
	add := func(shown bool, build func() section) {
		if shown {
			d.Sections = append(d.Sections, build())
		}
	}
	add(p.Actions != nil, v.doNow)
	add(p.Choices != nil, v.choices)
	add(v.balances() != nil, v.byAccount)
	add(true, v.now)
	add(len(p.Assets) > mostHoldingRows && !full, func() section {
		all := viewOf(p, true).now()
		all.Title, all.PageOnly, all.Folded = fmt.Sprintf("All %d holdings now", len(p.Assets)), true, true
		return all
	})
	d.Sections = slices.Concat(d.Sections, []section{{Title: "The plan", Lead: howToRead, Charts: v.charts()}, v.byAge()}, v.ledgers())
	add(p.Scalars != nil, v.scalars)
	add(p.Rules != nil, v.rules)
	return d
}

func (v planView) figures() []figure {
	figures := []figure{{"Spend now", v.money.format(v.Consumption[0]), "a year"}}
	if v.Essential[0] > 0 {
		figures[0].Unit += ", of which " + v.money.format(v.Essential[0]) + " is essential"
	}
	if v.costs[0] < -v.noise {
		figures[0].Unit += ", besides " + v.money.format(-v.costs[0]) + " for " + v.costNames(1)
	}
	if figures = append(figures, v.spendLater()); v.hasIncome() {
		figures = append(figures, v.incomeNow())
	}
	if v.Premium != nil {
		figures = append(figures, v.insurance())
	}
	return append(figures, figure{"Certainty equivalent", v.money.format(v.CertaintyEquivalent),
		"a year: the steady spending up to age " + years(v.Age[len(v.Age)-1]) + " that would feel as good. It is a score, not a promise."})
}

// spendLater keeps today's spending from being taken for that of a lifetime. It has no
// value unless the plan lets spending fall, at an age that someone may well reach.
func (v planView) spendLater() figure {
	const notableFall = 0.9 // of spending now
	k := floats.MinIdx(v.Consumption[:likelyPeriods(v.AnyoneAlive)])
	if v.Consumption[k] > notableFall*v.Consumption[0] {
		return figure{Value: unknown}
	}
	return figure{"Spend later", v.money.format(v.Consumption[k]), "a year at age " + years(v.Age[k]) + ", since the plan lets spending fall"}
}

// costNames names what is paid within the first so many periods.
func (v planView) costNames(periods int) string {
	var names []string
	for _, flow := range v.Flows {
		if slices.Min(flow.Values[:periods]) < -v.noise {
			names = append(names, strings.ToLower(flow.Label))
		}
	}
	return cmp.Or(strings.Join(names, " and "), "costs")
}

func (v planView) hasIncome() bool { return slices.Max(v.income) > v.noise }
func (v planView) hasCosts() bool  { return slices.Min(v.costs) < -v.noise }

// isNet reports whether human capital may have something taken off the income to come.
func (v planView) isNet() bool { return v.hasCosts() || slices.Max(v.Essential) > 0 }

func (v planView) incomeNow() figure {
	f := figure{"Income now", v.money.format(v.income[0]), "a year"}
	if from := slices.IndexFunc(v.income, func(y float64) bool { return y > v.noise }); from > 0 {
		f.Unit += ", and " + v.money.format(v.income[from]) + " at age " + years(v.Age[from])
	}
	if v.HumanCapital[0] > 0 && !v.isNet() {
		f.Unit += "; all income to come is worth " + v.money.format(v.HumanCapital[0])
	}
	return f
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
		held = pool(held, mostHoldingRows-2, otherLong, otherShort)
		s.Notes = []string{fmt.Sprintf("These are the largest of %d assets.", len(v.Assets))}
	}
	invested, total := floats.Sum(v.Holdings[0]), "wealth"
	if v.Accounts != nil {
		s.Title, total = "Hold now, in all", "invested"
		s.Notes = append(s.Notes, "This and the mix by age are of what is invested, after tax. Wealth in all is "+v.money.format(v.Wealth[0])+".")
	}
	var shares []string
	for _, h := range append(held, series{total, []float64{invested}}) {
		s.Table.Rows, shares = append(s.Table.Rows, []string{h.name, v.money.format(h.values[0])}), append(shares, percent(h.values[0]/invested))
	}
	if sharesTell(v.Holdings[0], invested) && invested > v.noise {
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
	if v.Alive[len(v.Alive)-1] < 1 || !slices.Equal(v.Alive, v.AnyoneAlive) {
		t.addColumn("alive", seq.Map(v.Alive, percent))
	}
	if !slices.Equal(v.Alive, v.AnyoneAlive) {
		t.Header[len(t.Header)-1] = "all alive"
		t.addColumn("any alive", seq.Map(v.AnyoneAlive, percent))
	}
	t.addColumn("wealth", seq.Map(v.Wealth, v.money.format))
	if v.hasIncome() {
		t.addColumn("income", seq.Map(v.income, v.money.format))
	}
	if v.hasCosts() {
		t.addColumn("costs", seq.Map(v.costs, func(cost float64) string { return v.money.format(-cost) }))
	}
	t.addColumn("spending", seq.Map(v.Consumption, v.money.format))
	s := section{Title: "By age", Table: t}
	if v.hasCosts() {
		s.Notes = append(s.Notes, "The costs are "+v.costNames(len(v.costs))+".")
	}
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
	for _, o := range v.Outputs {
		if t.addColumn(clip.Line(o.Name, longestHeading), seq.Map(o.Values, outputFormat(o.Values).format)); o.Label != "" {
			s.Notes = append(s.Notes, o.Name+": "+o.Label+".")
		}
	}
	if !v.full {
		t.step = rowStep(v.Age, mostPlanRows)
	}
	return s
}

func (v planView) rules() section {
	s := section{
		Title: "Rules", Table: &table{Header: []string{"rule", "binds at ages", "cost a year", "price"}, Numeric: []bool{false, false, true, true}},
		Lead: "Rules are kept on this one path. Poor returns can still break them, even one that never binds here: “cvxgo merton simulate” gives the chance.",
	}
	for _, r := range v.Rules {
		row := []string{r.Name, "never", "", ""}
		if r.Binds {
			row = []string{r.Name, ageRuns(r.Periods, v.Age), v.money.format(r.Cost), price(r.Price)}
		}
		if r.Binds && r.Periods == nil && v.Choices != nil {
			row[1] = "through the choices"
		}
		if math.IsInf(r.Cost, 1) {
			row[2] = "no limit"
		}
		if !isName(r.Name) {
			row[0] += " " + clip.Line(r.Text, 40)
		}
		if s.Table.Rows = append(s.Table.Rows, row); r.Label != "" {
			s.Notes = append(s.Notes, r.Name+": "+r.Label+".")
		}
	}
	if slices.ContainsFunc(v.Rules, func(r merton.Rule) bool { return r.Binds }) {
		s.Notes = append(s.Notes, "The cost is what the certainty equivalent would gain if that rule alone were dropped. "+
			"The price is the wealth today that is as good as loosening the rule by one unit of money at each age where it binds.")
	}
	return s
}

// isName tells a rule's own name from the file and line that stand in for one.
func isName(rule string) bool { return !strings.Contains(rule, ":") }

func (v planView) charts() []chart {
	wealth := chart{Title: "Wealth", lines: []series{{"wealth", v.Wealth}}}
	if v.matters(v.HumanCapital) {
		name := "value of income to come"
		if v.isNet() {
			name += ", less what is set aside"
		}
		wealth.lines = append(wealth.lines, series{name, append(slices.Clone(v.HumanCapital), 0)})
	}
	if v.Estate != nil {
		wealth.lines = append(wealth.lines, series{"estate", v.Estate})
	}
	spending := chart{Title: "Spending, per year", lines: []series{{"spending", v.Consumption}}, steps: true}
	if slices.Max(v.Essential) > 0 {
		spending.lines = append(spending.lines, series{"essentials", v.Essential})
	}
	if v.hasIncome() {
		spending.lines = append(spending.lines, series{"income", v.income})
	}
	m := mixOf(v.Plan, mostAssets)
	holdings := chart{Title: "Mix, in money", stack: m.series}
	if m.inShares {
		holdings.Title, holdings.inShares = "Mix, as shares of what is invested", true
	}
	charts := []chart{spending}
	sources := fitting(v.sources())
	if len(sources) > 1 {
		charts = append(charts, chart{
			Title: "Where spending comes from, per year", Note: "Below zero is what is paid or saved.",
			stack: sources, total: series{"Spending", v.Consumption}, steps: true,
		})
	}
	charts = append(charts, wealth)
	if balances := v.balances(); balances != nil {
		charts = append(charts, chart{Title: "Each account's balance, before tax", stack: fitting(balances), colouredLike: sources})
	}
	charts = append(charts, holdings)
	for i := range charts {
		charts[i].ages = v.Age
	}
	return charts
}

// fitting pools the series for which there is no colour.
func fitting(all []series) []series {
	if len(all) > len(palette) {
		all = pool(all, len(palette)-2, "other, in", "other, out")
	}
	return all
}

func price(wealth float64) string {
	if wealth < 0.001 {
		return "<0.001"
	}
	return fixed(wealth, 3)
}
