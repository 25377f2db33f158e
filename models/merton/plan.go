package merton

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/solver"
)

// Plan is a solution as a person reads it. Its path is risk-adjusted: it grows by
// the expected return less a penalty for risk, so it is not a forecast.
type Plan struct {
	Assets []string
	// Age, Wealth and Alive, the chance of being alive, have an entry for the start
	// of each period and one for the end.
	Age, Wealth, Alive []float64
	// Consumption and Income, which is all inflow apart from insurance, are per year.
	Consumption, Income []float64
	// HumanCapital is the value of the income to come, at the start of each period.
	HumanCapital []float64
	// Premium is paid per year, and is negative for an annuity. Estate is what a
	// death in the period leaves. Both are nil without insurance.
	Premium, Estate []float64
	// Holdings is money, by period and then by asset.
	Holdings [][]float64

	// CertaintyEquivalent is the steady yearly consumption that, with the same
	// estate, is just as good as the plan. It is NaN if the objective has none.
	CertaintyEquivalent float64
	// Surplus says that the objective has no use for some of the money, as when a
	// rule caps spending and there is no bequest. Other plans are then just as good.
	Surplus bool
	// Rules are the model's constraints, apart from those that account for the money.
	Rules []Rule
}

// Rule is a constraint statement and what it costs.
type Rule struct {
	// Name is its name, or else its file and line.
	Name, Text string
	// Binds says whether it holds the plan back, and Periods says when. A rule that
	// spans periods belongs to its last, and the final wealth to period K.
	Binds   bool
	Periods []int
	// Price is the wealth today that is as good as loosening the rule by one unit
	// wherever it binds. It comes from the duals, and is NaN if more wealth is of no use.
	Price float64
	// Cost is the certainty-equivalent yearly consumption that dropping the rule would
	// add. It is +Inf if there is then no limit, and NaN if it is not known.
	Cost float64
}

// maxRulesDropped bounds the solves that find the rules' costs. Those with the highest prices go first.
const maxRulesDropped = 20

// NewPlan reads a solution of the instance, which must have a point. It solves
// again without each rule that binds, to find its cost.
func NewPlan(ctx context.Context, instance *model.Instance, solution *dsl.Solution, settings solver.Settings) (*Plan, error) {
	hh, err := newHousehold(instance)
	if err != nil {
		return nil, err
	}
	if solution.Status == solver.Infeasible || solution.Status == solver.Unbounded {
		return nil, errors.New("there is no plan, because the model is " + solution.Status.String())
	}
	values := hh.pointOf(solution)
	plan, err := hh.pathOf(values)
	if err != nil {
		return nil, err
	}
	steady, _ := hh.steady(values)
	plan.CertaintyEquivalent, _ = steady.Level(hh.utilityOf(values))
	if solution.Status != solver.Optimal {
		return plan, nil // Duals short of an optimum say little.
	}
	at := replan.NewPoint(values)
	unused := hh.unusedMoney(at)
	plan.Surplus = slices.Contains(unused, true)
	for _, r := range hh.rules {
		priced := hh.price(r, solution, at)
		if priced.Binds && unused[0] {
			priced.Price = math.NaN()
		}
		plan.Rules = append(plan.Rules, priced)
	}
	for _, i := range highestPriced(plan.Rules) {
		plan.Rules[i].Cost = max(hh.levelWithout(ctx, hh.rules[i], steady, settings)-plan.CertaintyEquivalent, 0)
	}
	return plan, nil
}

func (hh *household) pathOf(values point) (*Plan, error) {
	at := replan.NewPoint(values)
	plan := &Plan{
		Assets: hh.assets, Age: hh.ages(), Wealth: values[hh.w], Consumption: values[hh.c],
		Income: at.Value(hh.inflow), HumanCapital: hh.humanCapital,
	}
	for k := range hh.periods {
		plan.Holdings = append(plan.Holdings, hh.holdings(values, k))
	}
	if len(hh.insurance) > 0 {
		others := maps.Clone(values)
		maps.DeleteFunc(others, func(v dsl.Expr, _ []float64) bool { return hh.insurance[v] })
		uninsured := replan.NewPoint(others)
		plan.Estate, plan.Income = at.Value(hh.estate), uninsured.Value(hh.inflow)
		// The premium is what insurance adds to the estate, times the mortality credit.
		plan.Premium = floats.SubTo(make([]float64, hh.periods), plan.Estate, uninsured.Value(hh.estate))
		floats.Mul(plan.Premium, hh.mortalityCredit)
	}
	var err error
	plan.Alive, err = hh.numbers("merton_survival", hh.periods+1)
	return plan, err
}

const (
	// A rule is tight within this share of its terms.
	tightMargin = 1e-4
	// A price below this is the solver's noise.
	minPrice = 1e-7
)

// unusedMoney reports, by period, whether the plan carries over less than it could.
func (hh *household) unusedMoney(at replan.Point[dsl.Expr]) []bool {
	var unused []bool
	for _, part := range hh.dynamics {
		for _, margin := range replan.Margin(at, part) {
			unused = append(unused, margin > tightMargin)
		}
	}
	return unused
}

// price divides each dual by that of the initial wealth, which turns utility into money.
func (hh *household) price(r *rule, solution *dsl.Solution, at replan.Point[dsl.Expr]) Rule {
	priced, perDollar := Rule{Name: r.label(), Text: r.Text}, solution.Dual(hh.start)[0]
	periods := map[int]bool{}
	for p, part := range r.Parts {
		duals := solution.Dual(part)
		if floats.Norm(duals, 1) == 0 {
			continue
		}
		for i, margin := range replan.Margin(at, part) {
			// At an optimum one of the two is noise, and the other is not.
			price := math.Abs(duals[i] / perDollar)
			if !(price > minPrice && margin < min(tightMargin, price)) {
				continue
			}
			priced.Binds, priced.Price, priced.Cost = true, priced.Price+price, math.NaN()
			if latest := r.timing[p][i].latest; latest != always {
				periods[latest.period()] = true
			}
		}
	}
	priced.Periods = slices.Sorted(maps.Keys(periods))
	return priced
}

// highestPriced returns the positions of the binding rules with the highest prices.
func highestPriced(rules []Rule) []int {
	var binding []int
	for i, r := range rules {
		if r.Binds {
			binding = append(binding, i)
		}
	}
	slices.SortStableFunc(binding, func(a, b int) int { return cmp.Compare(rules[b].Price, rules[a].Price) })
	return binding[:min(len(binding), maxRulesDropped)]
}

func (hh *household) levelWithout(ctx context.Context, r *rule, steady Steady, settings solver.Settings) float64 {
	settings.Log = nil
	solution, err := hh.without(r).Solve(ctx, dsl.WithSettings(settings), dsl.WithConflictBudget(0))
	switch {
	case err != nil:
	case solution.Status == solver.Optimal:
		level, _ := steady.Level(solution.Objective)
		return level
	case solution.Status == solver.Unbounded:
		return math.Inf(1)
	}
	return math.NaN()
}
