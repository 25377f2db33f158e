package mertonview

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/models/merton"
)

// A column's heading is cut to this many characters.
const longestHeading = 30

// matters reports whether some amount is more than noise.
func (v planView) matters(amounts []float64) bool { return floats.Norm(amounts, math.Inf(1)) > v.noise }

// labelled leaves out what does not matter.
func (v planView) labelled(all []merton.Series) []series {
	var kept []series
	for _, s := range all {
		if v.matters(s.Values) {
			kept = append(kept, series{s.Label, s.Values})
		}
	}
	return kept
}

func (v planView) sources() []series { return v.labelled(slices.Concat(v.Flows, v.Transfers)) }

func (v planView) balances() []series {
	var all []merton.Series
	for _, a := range v.Accounts {
		all = append(all, a.Series)
	}
	return v.labelled(all)
}

// doNow lists what the layers say to do in the first period, and what that leaves to savings.
func (v planView) doNow() section {
	s := section{Title: "Do now", Table: &table{Header: []string{"action", "amount", ""}, Numeric: []bool{false, true, false}}}
	idle, yearly := []string(nil), "a year"
	if v.Age[1]-v.Age[0] == 1 {
		yearly = "this year"
	}
	add := func(action string, amount float64, when string) {
		s.Table.Rows = append(s.Table.Rows, []string{action, v.money.format(amount), when})
	}
	for _, a := range v.Actions {
		switch amount := a.Values[0]; {
		case math.Abs(amount) <= v.noise && a.Asset == "":
			idle = append(idle, strings.ToLower(a.Label))
		case math.Abs(amount) <= v.noise:
		case a.Asset != "" && amount < 0:
			add(a.Label+": sell "+a.Asset, -amount, "today")
		case a.Asset != "":
			add(a.Label+": buy "+a.Asset, amount, "today")
		case a.Once:
			add(a.Label, amount, "today")
		default:
			add(a.Label, amount, yearly)
		}
	}
	if savings := v.Transfers[len(v.Transfers)-1]; savings.Values[0] > v.noise {
		add(savings.Label+": take out, in all", savings.Values[0], yearly)
	} else if savings.Values[0] < -v.noise {
		add(savings.Label+": put in what is left", -savings.Values[0], yearly)
	}
	add("Spend", v.Consumption[0], yearly)
	if idle != nil {
		s.Notes = []string{"Not now: " + strings.Join(idle, "; ") + "."}
	}
	return s
}

// byAccount is what each account holds now, with a row for each.
func (v planView) byAccount() section {
	t := &table{Header: []string{"account"}, Numeric: []bool{false}}
	var accounts []merton.Account
	for _, a := range v.Accounts {
		if v.matters(a.Values) {
			accounts, t.Rows = append(accounts, a), append(t.Rows, []string{a.Label})
		}
	}
	column := func(name string, of func(merton.Account) float64) {
		var cells []string
		for _, a := range accounts {
			cells = append(cells, v.money.format(of(a)))
		}
		t.addColumn(clip.Line(name, longestHeading), cells)
	}
	column("balance", func(a merton.Account) float64 { return a.Values[0] })
	if len(v.Assets) <= mostAssets || v.full {
		for i, asset := range v.Assets {
			column(asset, func(a merton.Account) float64 { return a.Holdings[0][i] })
		}
	}
	return section{Title: "Hold now, by account", Table: t, Notes: []string{"These are as a statement would show them after what is done today: before tax, and a loan is negative."}}
}

// ageTable has a column of money for each series.
func (v planView) ageTable(columns []series) *table {
	t := &table{}
	t.addColumn("age", seq.Map(v.Age[:len(v.Consumption)], years))
	for _, column := range columns {
		t.addColumn(clip.Line(column.name, longestHeading), seq.Map(column.values, v.money.format))
	}
	if !v.full {
		t.step = rowStep(v.Age, mostPlanRows)
	}
	return t
}

// ledgers are the tables by age of what the layers declare.
func (v planView) ledgers() []section {
	var sections []section
	actions, names := []series(nil), []string{"age"}
	for _, a := range v.Actions {
		if !a.Once && v.matters(a.Values) {
			actions, names = append(actions, series{a.Label, a.Values}), append(names, a.Name)
		}
	}
	if actions != nil {
		t := v.ageTable(actions)
		t.brief = names
		sections = append(sections, section{Title: "Actions by age, per year", Table: t})
	}
	if balances := v.balances(); balances != nil {
		sections = append(sections, section{Title: "Balances by age", Table: v.ageTable(balances)})
	}
	if sources := v.sources(); len(sources) > 1 {
		sections = append(sections, section{
			Title: "Where spending comes from, per year", PageOnly: !v.full, Folded: true,
			Lead:  "A negative amount is paid or saved.",
			Table: v.ageTable(append(sources, series{"Spending", v.Consumption})),
		})
	}
	return sections
}

// outputFormat suits the values, which need not be money.
func outputFormat(values []float64) money {
	largest := 0.0
	for _, v := range values {
		if size := math.Abs(v); size > largest && size < math.Inf(1) {
			largest = size
		}
	}
	const mostDecimals = 6
	return min(moneyFor(largest), mostDecimals)
}

func (v planView) scalars() section {
	t := &table{Header: []string{"output", "", "value"}, Numeric: []bool{false, false, true}}
	for _, o := range v.Scalars {
		t.Rows = append(t.Rows, []string{o.Name, o.Label, outputFormat(o.Values).format(o.Values[0])})
	}
	return section{Title: "Outputs", Table: t}
}
