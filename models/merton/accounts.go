package merton

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/replan"
)

// Account is a place where money is held, or a loan. Its Values are the balance in each
// period as a statement shows it: before tax, and negative for a loan.
type Account struct {
	Series
	// Holdings is money, by period and then by asset.
	Holdings [][]float64
}

// Action is something that a layer says to do.
type Action struct {
	// Values are per year, by period. With Once there is one, which is an amount today.
	Series
	Once bool
	// Asset is set if it concerns one asset.
	Asset string
}

// savingsName stands for the money outside the declared accounts.
const savingsName = "savings"

type account struct {
	declaration
	// worth is what a unit in the account counts for in x.
	worth float64
}

func (hh *household) findAccounts() error {
	hh.savingsLabel = "Savings"
	if label, err := hh.instance.Eval("merton_savings_label"); err == nil && len(label.Strings) == 1 {
		hh.savingsLabel = label.Strings[0]
	}
	declared, err := hh.expressions(accountPrefix, "[assets, K]", len(hh.assets), hh.periods)
	if err != nil {
		return err
	}
	for _, d := range declared {
		worth, err := hh.hook(worthPrefix+d.name, "1", 1)
		if err != nil {
			return err
		}
		hh.accounts = append(hh.accounts, account{d, worth[0]})
	}
	return nil
}

// accountsAt lists first the savings, which are what the declared accounts leave of x. It is nil if none is declared.
func (hh *household) accountsAt(values point) []Account {
	if hh.accounts == nil {
		return nil
	}
	at, rest := replan.NewPoint(values), slices.Clone(values[hh.x])
	all := make([]Account, 1, len(hh.accounts)+1)
	for _, a := range hh.accounts {
		held := at.Value(a.expr)
		floats.AddScaled(rest, -a.worth, held)
		all = append(all, hh.accountOf(a.series(nil), held))
	}
	all[0] = hh.accountOf(Series{Name: savingsName, Label: hh.savingsLabel}, rest)
	return all
}

func (hh *household) accountOf(named Series, held []float64) Account {
	a := Account{Series: named}
	for k := range hh.periods {
		column := hh.holdings(point{hh.x: held}, k)
		a.Holdings, a.Values = append(a.Holdings, column), append(a.Values, floats.Sum(column))
	}
	return a
}

func (hh *household) actions(result *model.Result) ([]Action, error) {
	var all []Action
	for _, d := range hh.declared(doPrefix) {
		value, err := result.Eval(d.Name)
		switch isVector := len(value.Shape) == 1 && value.Strings == nil; {
		case err != nil:
			return nil, err
		case len(value.Shape) == 0 && len(value.Numbers) == 1:
			all = append(all, Action{Series: d.series(value.Numbers), Once: true})
		case isVector && isLabelled(value, 0):
			for i, asset := range value.Labels[0] {
				all = append(all, Action{d.series(value.Numbers[i : i+1]), true, asset})
			}
		case isVector && value.Shape[0] == hh.periods:
			all = append(all, Action{Series: d.series(value.Numbers)})
		default:
			return nil, d.errorf("must be a number, or have the shape [K] or [assets], but has %v", value.Shape)
		}
	}
	return all, nil
}

func isLabelled(v model.Value, axis int) bool { return v.Labels != nil && v.Labels[axis] != nil }

// outputs keeps those with an entry per period, a matrix's row by row, and apart from them the scalars.
func (hh *household) outputs(result *model.Result) (byPeriod, scalars []Series) {
	for _, o := range result.Outputs {
		last, label := len(o.Shape)-1, firstSentence(o.Doc)
		switch {
		case o.Numbers == nil || o.Ragged != nil || o.Name == "theta": // base.cvx's, which is the mix
		case last < 0:
			scalars = append(scalars, Series{o.Name, label, o.Numbers})
		case isLabelled(o.Value, last) || o.Shape[last] != hh.periods && o.Shape[last] != hh.periods+1:
		case last == 0:
			byPeriod = append(byPeriod, Series{o.Name, label, o.Numbers})
		case last == 1 && isLabelled(o.Value, 0):
			for i, row := range o.Rows() {
				byPeriod = append(byPeriod, Series{o.Name + "[" + o.Labels[0][i] + "]", label, row.Numbers})
			}
		}
	}
	return byPeriod, scalars
}
