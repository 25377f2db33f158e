package mertonview

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/models/merton"
)

// numbers is a JSON list in which what is not finite is null.
type numbers []float64

func (n numbers) MarshalJSON() ([]byte, error) {
	return report.AppendValue(nil, model.Value{Shape: []int{len(n)}, Numbers: n}), nil
}

type planJSON struct {
	CertaintyEquivalent report.Number `json:"certainty_equivalent"`
	Assets              []string      `json:"assets"`
	Age                 numbers       `json:"age"`
	Alive               numbers       `json:"alive"`
	Wealth              numbers       `json:"wealth"`
	HumanCapital        numbers       `json:"human_capital"`
	Income              numbers       `json:"income"`
	Consumption         numbers       `json:"consumption"`
	Holdings            []numbers     `json:"holdings"`
	Premium             numbers       `json:"premium,omitempty"`
	Estate              numbers       `json:"estate,omitempty"`
	Surplus             bool          `json:"surplus"`
	Rules               []ruleJSON    `json:"rules"`
	Warnings            []string      `json:"warnings"`
	Notes               []string      `json:"notes,omitempty"`
	Sources             []seriesJSON  `json:"sources"`
	Accounts            []seriesJSON  `json:"accounts,omitempty"`
	Actions             []seriesJSON  `json:"actions,omitempty"`
	Outputs             []seriesJSON  `json:"outputs,omitempty"`
}

// seriesJSON has values by period. The fields after them are an account's or an action's.
type seriesJSON struct {
	Name     string    `json:"name"`
	Label    string    `json:"label"`
	Values   numbers   `json:"values"`
	Holdings []numbers `json:"holdings,omitempty"`
	Once     bool      `json:"once,omitempty"`
	Asset    string    `json:"asset,omitempty"`
}

func jsonOf(s merton.Series) seriesJSON {
	return seriesJSON{Name: s.Name, Label: s.Label, Values: s.Values}
}

func rowsOf(matrix [][]float64) []numbers {
	return seq.Map(matrix, func(row []float64) numbers { return row })
}

type ruleJSON struct {
	Name    string        `json:"name"`
	Text    string        `json:"text"`
	Label   string        `json:"label,omitempty"`
	Binds   bool          `json:"binds"`
	Periods []int         `json:"periods"`
	Ages    numbers       `json:"ages"`
	Price   report.Number `json:"price"`
	Cost    report.Number `json:"cost"`
}

// PlanJSON returns the plan as a JSON object.
func PlanJSON(p *merton.Plan, warnings []string) ([]byte, error) {
	out := planJSON{
		CertaintyEquivalent: report.Number(p.CertaintyEquivalent), Assets: p.Assets, Age: p.Age, Alive: p.Alive,
		Wealth: p.Wealth, HumanCapital: p.HumanCapital, Income: p.Income, Consumption: p.Consumption,
		Premium: p.Premium, Estate: p.Estate, Surplus: p.Surplus, Rules: []ruleJSON{},
		Holdings: rowsOf(p.Holdings), Warnings: append([]string{}, warnings...), Notes: p.Notes,
	}
	for _, s := range slices.Concat(p.Flows, p.Transfers) {
		out.Sources = append(out.Sources, jsonOf(s))
	}
	for _, a := range p.Accounts {
		account := jsonOf(a.Series)
		account.Holdings = rowsOf(a.Holdings)
		out.Accounts = append(out.Accounts, account)
	}
	for _, a := range p.Actions {
		action := jsonOf(a.Series)
		action.Once, action.Asset = a.Once, a.Asset
		out.Actions = append(out.Actions, action)
	}
	for _, o := range p.Outputs {
		out.Outputs = append(out.Outputs, jsonOf(o))
	}
	for _, r := range p.Rules {
		rule := ruleJSON{r.Name, r.Text, r.Label, r.Binds, append([]int{}, r.Periods...), nil, report.Number(r.Price), report.Number(r.Cost)}
		for _, k := range r.Periods {
			rule.Ages = append(rule.Ages, p.Age[k])
		}
		out.Rules = append(out.Rules, rule)
	}
	return json.Marshal(out)
}

// WritePlanCSV writes a row per period and one for the end, with holdings in money.
func WritePlanCSV(to io.Writer, p *merton.Plan) error {
	columns := []series{{"age", p.Age}, {"alive", p.Alive}, {"wealth", p.Wealth}, {"income", p.Income}, {"consumption", p.Consumption}}
	if p.Premium != nil {
		columns = append(columns, series{"premium", p.Premium}, series{"estate", p.Estate})
	}
	for i, asset := range p.Assets {
		held := series{name: asset}
		for _, row := range p.Holdings {
			held.values = append(held.values, row[i])
		}
		columns = append(columns, held)
	}
	for _, o := range p.Outputs {
		if slices.ContainsFunc(columns, func(c series) bool { return c.name == o.Name }) {
			o.Name = "output_" + o.Name
		}
		columns = append(columns, series{o.Name, o.Values})
	}
	return writeColumns(to, append(columns, declaredColumns(p)...))
}

// declaredColumns are the balances, the actions and the sources of spending, if savings are not the only one.
func declaredColumns(p *merton.Plan) (columns []series) {
	for _, a := range p.Accounts {
		columns = append(columns, series{"balance_" + a.Name, a.Values})
	}
	for _, a := range p.Actions {
		columns = append(columns, series{strings.TrimSuffix("do_"+a.Name+"_"+a.Asset, "_"), a.Values})
	}
	if len(viewOf(p, false).sources()) > 1 {
		for _, s := range slices.Concat(p.Flows, p.Transfers) {
			columns = append(columns, series{"from_" + s.Name, s.Values})
		}
	}
	return columns
}

// writeColumns writes as many rows as the first column has.
func writeColumns(to io.Writer, columns []series) error {
	w, record := csv.NewWriter(to), make([]string, len(columns)) // w keeps the first error for Error
	for j, column := range columns {
		record[j] = report.CSVText(column.name)
	}
	_ = w.Write(record)
	for k := range columns[0].values {
		for j, column := range columns {
			if record[j] = ""; k < len(column.values) {
				record[j] = report.CSVNumber(column.values[k])
			}
		}
		_ = w.Write(record)
	}
	w.Flush()
	return w.Error()
}
