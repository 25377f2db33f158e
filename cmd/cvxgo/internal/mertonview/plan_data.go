package mertonview

import (
	"encoding/csv"
	"encoding/json"
	"io"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/dsl/model"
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
}

type ruleJSON struct {
	Name    string        `json:"name"`
	Text    string        `json:"text"`
	Binds   bool          `json:"binds"`
	Periods []int         `json:"periods"`
	Ages    numbers       `json:"ages"`
	Price   report.Number `json:"price"`
	Cost    report.Number `json:"cost"`
}

// PlanJSON returns the plan as a JSON object.
func PlanJSON(p *merton.Plan) ([]byte, error) {
	out := planJSON{
		CertaintyEquivalent: report.Number(p.CertaintyEquivalent), Assets: p.Assets, Age: p.Age, Alive: p.Alive,
		Wealth: p.Wealth, HumanCapital: p.HumanCapital, Income: p.Income, Consumption: p.Consumption,
		Premium: p.Premium, Estate: p.Estate, Surplus: p.Surplus, Rules: []ruleJSON{},
	}
	for _, held := range p.Holdings {
		out.Holdings = append(out.Holdings, held)
	}
	for _, r := range p.Rules {
		rule := ruleJSON{r.Name, r.Text, r.Binds, append([]int{}, r.Periods...), nil, report.Number(r.Price), report.Number(r.Cost)}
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
	return writeColumns(to, columns)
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
