package merton

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/solver"
)

// Policy is model predictive control: in each period it plans the rest of life
// again, and acts on the first step. It keeps the whole model and fixes the past,
// so rules that name a period or look back keep their meaning. Goroutines may share it.
type Policy struct {
	*household
	// options are those of every solve.
	options []dsl.Option
	// opening is the plan from the model's own initial wealth.
	opening point
	elastic *elasticProblem
	solvers solverPool
	// starts has, by period, a re-plan from which the others begin.
	starts []atomic.Pointer[dsl.Solution]
}

// Decision is what to do in one period.
type Decision struct {
	// Consumption is per year, and so is Inflow: income less insurance premiums,
	// with whatever else the model adds.
	Consumption, Inflow float64
	// Unpaid is the part of the known expenses, per year, for which there was no money.
	Unpaid float64
	// Holdings is the money in each asset.
	Holdings []float64
	Basis    Basis
	// GaveWay names the rules that the plan behind the decision could not keep.
	GaveWay []string

	policy *Policy
	period int
	// plan is the past as it was, and the future as it was planned.
	plan point
}

// Basis says how a decision was reached.
type Basis int

const (
	// Optimal is the first step of an optimal plan that keeps every rule.
	Optimal Basis = iota
	// Approximate is like Optimal, but the solver stopped a little short of its tolerance,
	// or the search for integers at a limit.
	Approximate
	// GaveWay means that no plan kept every rule, so they gave way by the least amount
	// that leaves half of the affordable consumption.
	GaveWay
	// NoPlan means that there was no plan even so. Wealth and the income to come are
	// spread evenly over the years left and one more, and wealth is held in cash, or
	// in the opening mix if there is no cash. If they are worth less than the essentials
	// and known expenses, those are cut by one share instead.
	NoPlan
	// SolverFailed is like NoPlan, but a plan may have existed.
	SolverFailed
	// RanOut means that wealth plus the value of income is gone, now or earlier. The
	// debt is written off, and the household lives on its income.
	RanOut
)

// String returns a name such as "gave_way".
func (b Basis) String() string {
	names := []string{"optimal", "approximate", "gave_way", "no_plan", "solver_failed", "ran_out"}
	if b < 0 || int(b) >= len(names) {
		return fmt.Sprintf("Basis(%d)", int(b))
	}
	return names[b]
}

// NewPolicy returns the policy of a model that includes merton/base.cvx. It is an
// error if the model as it stands has no optimal plan.
func NewPolicy(ctx context.Context, instance *model.Instance, settings solver.Settings) (*Policy, error) {
	return NewPolicyWith(ctx, instance, settings)
}

// NewPolicyWith is [NewPolicy] with further options for its solves, such as [dsl.WithGap].
func NewPolicyWith(ctx context.Context, instance *model.Instance, settings solver.Settings, options ...dsl.Option) (*Policy, error) {
	options = slices.Concat(options, []dsl.Option{dsl.WithSettings(settings)})
	hh, err := newHousehold(instance)
	if err != nil {
		return nil, err
	}
	solution, err := instance.Problem().Solve(ctx, options...)
	switch {
	case err != nil || ctx.Err() != nil:
		return nil, errors.Join(err, ctx.Err())
	case solution.Conflict != nil:
		return nil, fmt.Errorf("the model is infeasible: %v", solution.Conflict)
	case solution.Status != solver.Optimal:
		return nil, fmt.Errorf("the model has no optimal plan: its status is %v", solution.Status)
	}
	return &Policy{
		household: hh, options: options, opening: hh.pointOf(solution), elastic: newElasticProblem(hh),
		starts: make([]atomic.Pointer[dsl.Solution], hh.periods),
	}, nil
}

const (
	// Below this share of what there was at the start, wealth has run out.
	ruinShare = 1e-10
	// Within this share of the income to come, wealth is a rounding error.
	zeroWealthTolerance = 1e-6
)

// Decide returns what to do in a period, counted from 0, with the wealth at its start.
//
// Previous is the decision of the period before, which carries the past that rules
// may look back on. If it is nil, the past is taken to have gone as first planned.
// The layers' own states are as it planned them, unless it comes from [Policy.Advance].
// The error is for bad arguments or the context's; bad luck is a [Basis].
func (p *Policy) Decide(ctx context.Context, period int, wealth float64, previous *Decision) (*Decision, error) {
	switch {
	case period < 0 || period >= p.periods:
		return nil, fmt.Errorf("there is no period %d: the plan has the periods 0 to %d", period, p.periods-1)
	case !num.IsFinite(wealth):
		return nil, fmt.Errorf("the wealth must be finite, but is %v", wealth)
	case previous != nil && previous.policy != p:
		return nil, errors.New("the previous decision is not one of this policy's")
	}
	past, first := p.opening, p.opening[p.w][0]
	if previous != nil {
		past = previous.plan
	}
	if period == 0 && wealth == first && (previous == nil || previous.Basis != RanOut) {
		return p.decision(0, p.opening, Optimal), nil
	}
	waiting, nothing := p.isWaiting(period, wealth), ruinShare*(first+p.humanCapital[0])
	if waiting {
		wealth = 0
	}
	capital := p.capitalAt(past, period)
	insolvent := wealth+capital <= nothing && !(waiting && capital >= 0)
	switch {
	case insolvent && p.means(period, past, wealth) <= nothing || previous != nil && previous.Basis == RanOut:
		return p.liveOnIncome(period, past), nil
	case insolvent:
		return p.cutBack(period, past, wealth), nil
	}
	d, err := p.planAgain(ctx, period, p.known(past, period, wealth, math.NaN()))
	if err == nil && wealth < 0 && d.Basis <= GaveWay {
		p.countUndefined(d, period)
	}
	return d, err
}

func (p *Policy) planAgain(ctx context.Context, period int, known point) (*Decision, error) {
	solution, err := p.replan(ctx, period, known)
	switch {
	case err != nil:
		return nil, err
	case solution.Status == solver.Optimal:
		return p.decision(period, p.pointOf(solution), Optimal), nil
	case usable(solution):
		return p.decision(period, p.pointOf(solution), Approximate), nil
	}
	return p.relax(ctx, period, known, solution.Status)
}

// known returns what is settled at the start of a period, with open in the other entries.
func (p *Policy) known(past point, period int, wealth, open float64) point {
	known := make(point, len(past))
	for variable, stages := range p.stages {
		values := slices.Clone(past[variable])
		for i, settled := range stages {
			if settled > wealthStage(period) {
				values[i] = open
			}
		}
		known[variable] = values
	}
	known[p.w][period] = wealth
	return known
}

func (p *Policy) decision(period int, plan point, basis Basis) *Decision {
	return &Decision{
		Consumption: plan[p.c][period], Inflow: replan.NewPoint(plan).Value(p.inflow)[period], Holdings: p.holdings(plan, period),
		Basis: basis, policy: p, period: period, plan: plan,
	}
}
