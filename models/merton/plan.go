package merton

import (
	"context"
	"errors"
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
	// Cash is the position of the cash asset, or -1.
	Cash int
	// Age, Wealth and Alive, the chance of being alive, have an entry for the start
	// of each period and one for the end.
	Age, Wealth, Alive []float64
	// Consumption and Income, which is all inflow apart from insurance, are per year.
	Consumption, Income []float64
	// HumanCapital is the value of the income to come, less that of the essentials and
	// known expenses, at the start of each period.
	HumanCapital []float64
	// Premium is paid per year, and is negative for an annuity. Estate is what a
	// death in the period leaves. Both are nil without insurance, or if its layer declares its flows.
	Premium, Estate []float64
	// Holdings is money, by period and then by asset.
	Holdings [][]float64

	// AnyoneAlive is like Alive, but for a household in which someone may outlive another.
	AnyoneAlive []float64
	// Essential is the part of Consumption that is no choice.
	Essential []float64
	// Flows are the cash that comes in, which is positive, and that goes out. Transfers are what
	// insurance and each account pay out, less what they take. Together they add up to Consumption.
	Flows, Transfers []Series
	// Accounts is nil unless a layer declares one. The first holds whatever the others do not.
	Accounts []Account
	Actions  []Action
	// Choices are the integer and boolean variables.
	Choices []Choice
	// Gap is that of the search for them, as in [dsl.Stats], and 0 if there are none.
	Gap float64
	// Outputs are the model's that have an entry per period, and Scalars those that are one number.
	Outputs, Scalars []Series
	// Notes are what the layers have to say.
	Notes []string

	// CertaintyEquivalent is the steady yearly consumption that, with the same
	// estate, is just as good as the plan. It is NaN if the objective has none.
	CertaintyEquivalent float64
	// Surplus says that the objective has no use for some of the money, as when a
	// rule caps spending and there is no bequest. Other plans are then just as good.
	Surplus bool
	// ExpensesNotSetAside is the value of the certain outflows that HumanCapital leaves
	// out, so that the plan takes risk with the money that is to pay them.
	ExpensesNotSetAside float64
	// Subsistence, unless 0, is the consumption below which the utility has no
	// value, although the model does not set it aside as essential.
	Subsistence float64
	// Rules are the model's constraints, apart from those that account for the money.
	Rules []Rule
}

// NewPlan reads a solution of the instance, which must have a point. It solves
// again without each rule that binds, to find its cost.
func NewPlan(ctx context.Context, instance *model.Instance, solution *dsl.Solution, settings solver.Settings) (*Plan, error) {
	return NewPlanWith(ctx, instance, solution, settings)
}

// NewPlanWith is [NewPlan] with further options for its solves, such as [dsl.WithGap].
func NewPlanWith(ctx context.Context, instance *model.Instance, solution *dsl.Solution, settings solver.Settings, options ...dsl.Option) (*Plan, error) {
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
	if err := hh.describe(ctx, plan, solution); err != nil {
		return nil, err
	}
	if solution.Stats.Integers > 0 {
		plan.Gap = solution.Stats.Gap
	}
	whole, spending := hh.steady(values)
	plan.Subsistence = hh.subsistence(values, spending)
	plan.CertaintyEquivalent, _ = whole.Level(hh.utilityOf(values))
	if solution.Status != solver.Optimal {
		return plan, nil // Duals short of an optimum say little.
	}
	unused := hh.unusedMoney(replan.NewPoint(values))
	plan.Surplus = slices.Contains(unused, true)
	for _, r := range hh.rules {
		priced := hh.price(r, solution, values)
		if priced.Binds && unused[0] {
			priced.Price = math.NaN()
		}
		plan.Rules = append(plan.Rules, priced)
	}
	settings.Log = nil
	options = append(slices.Clip(options), dsl.WithSettings(settings), dsl.WithConflictBudget(0))
	if solution.Stats.Integers > 0 {
		hh.priceByDropping(ctx, plan, solution, values, whole, options)
		return plan, nil
	}
	for _, i := range highestPriced(plan.Rules) {
		if utility, isKnown := hh.utilityWithout(ctx, hh.rules[i], options); isKnown {
			plan.Rules[i].Cost = costOf(utility, whole, plan)
		}
	}
	return plan, nil
}

func (hh *household) pathOf(values point) (*Plan, error) {
	at := replan.NewPoint(values)
	plan := &Plan{
		Assets: hh.assets, Cash: hh.cash, Age: hh.ages(), Wealth: values[hh.w], Consumption: values[hh.c],
		Income: at.Value(hh.inflow), HumanCapital: hh.humanCapital, Essential: hh.essential,
		Accounts: hh.accountsAt(values), ExpensesNotSetAside: hh.expensesNotSetAside(),
	}
	for k := range hh.periods {
		plan.Holdings = append(plan.Holdings, hh.holdings(values, k))
	}
	if len(hh.insurance) > 0 && !hh.declaresInsurance() {
		uninsured := replan.NewPoint(hh.uninsured(values))
		plan.Estate, plan.Income = at.Value(hh.estate), uninsured.Value(hh.inflow)
		// The premium is what insurance adds to the estate, times the mortality credit.
		plan.Premium = difference(plan.Estate, uninsured.Value(hh.estate))
		floats.Mul(plan.Premium, hh.mortalityCredit)
	}
	plan.Flows = hh.cashFlows(values)
	plan.Transfers = hh.transfers(values, plan.Flows, plan.Premium)
	var err error
	if plan.AnyoneAlive, err = hh.anyoneAlive(); err != nil {
		return nil, err
	}
	plan.Alive, err = hh.numbers("merton_survival", hh.periods+1)
	return plan, err
}

// describe adds what the layers say to do, their notes, and the outputs.
func (hh *household) describe(ctx context.Context, plan *Plan, solution *dsl.Solution) error {
	// An interrupted solve still has its plan shown, and an output that fails is left out.
	result, _ := hh.instance.Result(context.WithoutCancel(ctx), solution)
	plan.Outputs, plan.Scalars = hh.outputs(result)
	plan.Choices = hh.choices(result)
	var err error
	if plan.Actions, err = hh.actions(result); err != nil {
		return err
	}
	plan.Notes, err = hh.sentences(notePrefix)
	return err
}

// subsistence finds by bisection where the utility of steady spending ends, if that is well above 0.
func (hh *household) subsistence(values point, spending Steady) float64 {
	const negligibleShare, halvings = 0.05, 30
	low, high := 0.0, spending.table.First
	if high < negligibleShare*slices.Max(values[hh.c]) {
		return 0
	}
	for range halvings {
		if middle := (low + high) / 2; math.IsInf(hh.utilityOf(hh.steadyLife(values, middle)), -1) {
			low = middle
		} else {
			high = middle
		}
	}
	if low == 0 {
		return 0
	}
	return spending.table.Offset + high
}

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
