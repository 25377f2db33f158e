package mertonview

import (
	"fmt"
	"slices"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/models/merton"
)

const (
	// A plan that ends with more than this chance of someone alive is too short.
	mostAliveAtEnd = 0.15
	// FewAlive is the chance that a plan of a sound length ends with.
	FewAlive = 0.05
	// Expenses count once they are worth this share of wealth and the income to come.
	sizeableExpenses = 0.03
)

// IsOutlived reports whether a model with mortality ends while many are still alive.
func IsOutlived(alive []float64) bool {
	last := len(alive) - 1
	return last > 0 && alive[last] > mostAliveAtEnd && alive[last] < 1
}

// outlivedWarning takes the T that would do, or 0 if none is known.
func outlivedWarning(ages, alive []float64, enoughYears int) string {
	if !IsOutlived(alive) {
		return ""
	}
	text := fmt.Sprintf("This plan ends at age %s, when the chance of someone still being alive is %s, and provides for no year after that.",
		years(ages[len(ages)-1]), percent(alive[len(alive)-1]))
	if enoughYears == 0 {
		return text + " Raise T."
	}
	return text + fmt.Sprintf(" Set T = %d, which brings that chance below %.0f%%.", enoughYears, 100*FewAlive)
}

// Warnings says where a plan misleads. The status is the solver's, and enoughYears the T
// that few would outlive, or 0.
func Warnings(p *merton.Plan, status string, enoughYears int) []string {
	if status != report.StatusOptimal && status != "inaccurate" && p.Gap > 0 {
		return []string{fmt.Sprintf("This plan keeps every rule, but the search ended with the status %s before it was proved the best. "+
			"Other choices may raise the objective by up to %s%%.", status, report.Rounded(100*p.Gap, 3))}
	}
	if status != report.StatusOptimal {
		return []string{"This is the best point so far, not an optimum: do not act on it. The solver ended with the status " + status + "."}
	}
	v := viewOf(p, false)
	return nonEmpty(v.wasteWarning(), v.expensesWarning(), v.subsistenceWarning(), outlivedWarning(p.Age, p.AnyoneAlive, enoughYears), v.bridgeWarning())
}

func nonEmpty(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

func (v planView) wasteWarning() string {
	switch final := v.Wealth[len(v.Wealth)-1]; {
	case final < -leastDebt*max(slices.Max(v.Wealth), slices.Max(v.Consumption)):
		return "This plan ends with a debt of " + v.money.format(-final) + ", since the model's utility allows that. To rule it out, add the line w[K] >= 0."
	case v.Surplus:
		return "The objective has no use for some of the money, so this plan lets it go to waste, and is one of many that are just as good. " +
			"Do not rely on its holdings. A bequest in the objective gives the money a use."
	}
	return ""
}

func (v planView) expensesWarning() string {
	if v.ExpensesNotSetAside < sizeableExpenses*(v.Wealth[0]+v.HumanCapital[0]) {
		return ""
	}
	return "Known expenses worth " + v.money.format(v.ExpensesNotSetAside) + " today are taken straight out of inflow, so nothing is set aside for them " +
		"and this plan takes too much risk. Write merton_certain_inflow -= in place of inflow -=, or list them in merton/goals.cvx."
}

func (v planView) subsistenceWarning() string {
	if v.Subsistence == 0 {
		return ""
	}
	return "The utility rules out spending below " + v.money.format(v.Subsistence) + " a year, but nothing is set aside to pay for that, " +
		"so this plan takes too much risk. State that amount as essential in merton/essentials.cvx instead."
}

// bridgeWarning is for a plan that does not borrow, and has at risk the savings that must last until its income rises.
func (v planView) bridgeWarning() string {
	const (
		sharpRise   = 0.25 // of consumption
		leastBridge = 0.25 // of wealth
	)
	if v.Cash < 0 || v.HumanCapital[0] <= 0 || v.borrows() {
		return ""
	}
	drawn, h := 0.0, v.Age[1]-v.Age[0]
	for k := range len(v.income) - 1 {
		if drawn += h * (v.Consumption[k] - v.income[k] - v.costs[k]); v.income[k+1]-v.income[0] < sharpRise*v.Consumption[k] {
			continue
		}
		if drawn < max(leastBridge*v.Wealth[0], v.Holdings[0][v.Cash]) {
			return ""
		}
		inCash := "none"
		if cash := v.Holdings[0][v.Cash]; cash > v.noise {
			inCash = "only " + v.money.format(cash)
		}
		return fmt.Sprintf("Until income rises at age %s, this plan draws %s from savings, of which it holds %s in cash. It takes that risk by counting on "+
			"the later income, which it cannot borrow against: a fall in markets before then cuts spending hard. “cvxgo merton simulate” shows how hard.",
			years(v.Age[k+1]), v.money.format(drawn), inCash)
	}
	return ""
}

func (v planView) borrows() bool {
	return slices.ContainsFunc(v.Holdings, func(held []float64) bool { return slices.Min(held) < -v.noise })
}
