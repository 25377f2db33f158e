package merton

import (
	"context"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/solver"
)

// Choice is an entry of an integer or boolean variable, or a row of one that has an entry per period.
type Choice struct {
	// Series has one value, unless ByPeriod. Its name is as in held[bonds].
	Series
	ByPeriod, Boolean bool
}

func (hh *household) choices(result *model.Result) (choices []Choice) {
	variables := hh.instance.Variables()
	for _, v := range result.Variables {
		variable := variables[slices.IndexFunc(variables, func(w model.Variable) bool { return w.Name == v.Name })].Expr
		if replan.IsInteger(variable) {
			choices = hh.appendChoices(choices, Choice{Series: Series{Name: v.Name, Label: firstSentence(v.Doc)}, Boolean: replan.IsBoolean(variable)}, v.Value, nil)
		}
	}
	return choices
}

// appendChoices splits a value along each axis but a last one of time.
func (hh *household) appendChoices(choices []Choice, c Choice, v model.Value, index []string) []Choice {
	c.ByPeriod = len(v.Shape) == 1 && !isLabelled(v, 0) && (v.Shape[0] == hh.periods || v.Shape[0] == hh.periods+1)
	if len(v.Shape) == 0 || c.ByPeriod {
		if c.Values = v.Numbers; index != nil {
			c.Name += "[" + strings.Join(index, ", ") + "]"
		}
		return append(choices, c)
	}
	for i, row := range v.Rows() {
		label := strconv.Itoa(i)
		if isLabelled(v, 0) {
			label = v.Labels[0][i]
		}
		choices = hh.appendChoices(choices, c, row, append(slices.Clip(index), label))
	}
	return choices
}

// isLogical reports whether a rule is only about integer variables, as "sell at most once" is. Such a rule never
// gives way: no return can break it, and its violation could not be weighed against one in money.
func (r *rule) isLogical() bool { return len(r.reads) > 0 && r.integersRead() == len(r.reads) }

func (r *rule) integersRead() (count int) {
	for v := range r.reads {
		if replan.IsInteger(v) {
			count++
		}
	}
	return count
}

const (
	// leastGain is the share of the utility by which a plan must be better than the bound to be more than rounding.
	leastGain = 1e-6
	// Without a rule the search may be far harder. By default it may take this many times the plan's nodes, plus spareNodes.
	nodeFactor, spareNodes = 4, 1000
)

// priceByDropping tells which rules of a model with integers bind. Its duals hold the integers
// fixed, so they miss a rule that only forces a choice. Each rule is therefore dropped in turn.
func (hh *household) priceByDropping(ctx context.Context, plan *Plan, solution *dsl.Solution, values point, whole Steady, options []dsl.Option) {
	options = append([]dsl.Option{dsl.WithMaxNodes(nodeFactor*solution.Stats.Nodes + spareNodes)}, options...)
	utility := hh.utilityOf(values)
	enough := utility + math.Abs(solution.Stats.Bound-solution.Objective) + leastGain*math.Abs(utility)
	for i, r := range hh.rules {
		priced, tight := &plan.Rules[i], hh.tightPeriods(r, values)
		if r.integersRead() > 0 && !priced.Binds {
			priced.Periods = tight
		}
		without, isKnown := math.NaN(), false
		if i < maxRulesDropped {
			without, isKnown = hh.utilityWithout(ctx, r, options)
		}
		wasPriced := priced.Binds
		if priced.Binds = priced.Binds || without > enough || !isKnown && r.integersRead() > 0; !priced.Binds {
			priced.Periods = nil
			continue
		}
		if priced.Cost = math.NaN(); isKnown {
			priced.Cost = costOf(without, whole, plan)
		}
		if !wasPriced {
			priced.Price = math.NaN()
		}
	}
}

func (hh *household) tightPeriods(r *rule, values point) []int {
	at, typical, periods := replan.NewPoint(values), hh.typical(values), map[int]bool{}
	for p, part := range r.Parts {
		margins, _ := replan.MarginAgainst(at, typical, part)
		for i, margin := range margins {
			if latest := r.timing[p][i].latest; latest != always && margin < tightMargin {
				periods[latest.period()] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(periods))
}

// hasWholePoint reports whether a search ended with a point, which then keeps every rule whatever the status.
func hasWholePoint(s *dsl.Solution) bool {
	return s.Stats.Integers > 0 && s.Status != solver.Unbounded && !math.IsNaN(s.Objective) && !math.IsInf(s.Objective, 0)
}
