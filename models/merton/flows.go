package merton

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/replan"
)

// flows are what the layers declare of the money that comes and goes.
type flows struct {
	// cash and noncash are parts of inflow. Transfers are not: they move money out of an account.
	cash, noncash, transfers []declaration
}

func (hh *household) findFlows() (err error) {
	if hh.flows.cash, err = hh.expressions(flowPrefix, "[K]", hh.periods); err != nil {
		return err
	}
	if hh.flows.noncash, err = hh.expressions(noncashPrefix, "[K]", hh.periods); err != nil {
		return err
	}
	hh.flows.transfers, err = hh.expressions(transferPrefix, "[K]", hh.periods)
	return err
}

// undeclared returns the part of inflow that no layer has named.
func (hh *household) undeclared(values point) []float64 {
	at := replan.NewPoint(values)
	rest := at.Value(hh.inflow)
	for _, d := range slices.Concat(hh.flows.cash, hh.flows.noncash) {
		floats.Sub(rest, at.Value(d.expr))
	}
	return rest
}

// uninsured returns the point with no insurance bought.
func (hh *household) uninsured(values point) point {
	others := maps.Clone(values)
	maps.DeleteFunc(others, func(v dsl.Expr, _ []float64) bool { return hh.insurance[v] })
	return others
}

// declaresInsurance reports whether a layer has named the premiums, so that buying
// insurance leaves the undeclared inflow as it is.
func (hh *household) declaresInsurance() bool {
	insured := point{}
	for v := range hh.insurance {
		insured[v] = slices.Repeat([]float64{1}, size(v.Shape()))
	}
	const rounding = 1e-6
	premiums := difference(replan.NewPoint(insured).Value(hh.inflow), hh.fixedInflow)
	return floats.Distance(hh.undeclared(insured), hh.undeclared(nil), 1) < rounding*floats.Norm(premiums, 1)
}

// cashFlows splits inflow, less insurance and bookkeeping, into the declared flows and the
// rest. What needs no decision is kept apart there, so that a fee does not hide a salary.
func (hh *household) cashFlows(values point) []Series {
	at := replan.NewPoint(values)
	var all []Series
	for _, d := range hh.flows.cash {
		all = append(all, d.series(at.Value(d.expr)))
	}
	fixed := hh.undeclared(nil)
	decided := difference(hh.undeclared(hh.uninsured(values)), fixed)
	return append(all,
		Series{"other_income", "Other income", sum(positivePart(fixed), positivePart(decided))},
		Series{"other_costs", "Other costs", sum(negativePart(fixed), negativePart(decided))})
}

// receipts adds up the flows that bring money in.
func (hh *household) receipts(flows []Series) []float64 {
	total := make([]float64, hh.periods)
	for _, flow := range flows {
		floats.Add(total, positivePart(flow.Values))
	}
	return total
}

// transfers lists what pays for consumption besides the cash flows. Savings make up the rest.
func (hh *household) transfers(values point, cash []Series, premium []float64) []Series {
	at := replan.NewPoint(values)
	var all []Series
	if premium != nil {
		all = append(all, Series{"insurance", "Insurance and annuities", scaled(-1, premium)})
	}
	for _, d := range hh.flows.transfers {
		all = append(all, d.series(at.Value(d.expr)))
	}
	rest := slices.Clone(values[hh.c])
	for _, source := range slices.Concat(cash, all) {
		floats.Sub(rest, source.Values)
	}
	return append(all, Series{savingsName, hh.savingsLabel, rest})
}

// valueOf returns what a certain yearly flow is worth at the start of a period.
func (hh *household) valueOf(flow []float64, period int) (value float64) {
	for k := hh.periods - 1; k >= period; k-- {
		value = (value + hh.h*flow[k]) / hh.safeGrowth[k]
	}
	return value
}

// expensesNotSetAside is the value today of the certain outflows that human capital leaves out.
//
// Human capital H accounts for the flow f with h·f[k] = g·H[k] − H[k + 1], net of the
// essentials. A layer may value its income otherwise, so no more is counted than goes out.
func (hh *household) expensesNotSetAside() float64 {
	outflows, at := hh.undeclared(nil), replan.NewPoint[dsl.Expr](nil)
	for k, v := range outflows {
		outflows[k] = math.Abs(v)
	}
	for _, d := range hh.flows.cash {
		floats.Sub(outflows, negativePart(at.Value(d.expr)))
	}
	capital := append(slices.Clone(hh.humanCapital), 0)
	for k := range outflows {
		accounted := (hh.safeGrowth[k]*capital[k]-capital[k+1])/hh.h + hh.essential[k]
		outflows[k] = max(min(accounted-hh.fixedInflow[k], outflows[k]), 0)
	}
	return hh.valueOf(outflows, 0)
}

func scaled(factor float64, values []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), factor, values)
}

func sum(a, b []float64) []float64        { return floats.AddTo(make([]float64, len(a)), a, b) }
func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }

func positivePart(values []float64) []float64 {
	part := make([]float64, len(values))
	for i, v := range values {
		part[i] = max(v, 0)
	}
	return part
}

// negativePart keeps the sign.
func negativePart(values []float64) []float64 { return difference(values, positivePart(values)) }
