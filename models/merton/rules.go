package merton

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/solver"
)

// Rule is a constraint statement and what it costs.
type Rule struct {
	// Name is its name, or else its file and line.
	Name, Text string
	// Label is the first sentence of its comment, if it has a name and a comment.
	Label string
	// Binds says whether it holds the plan back, and Periods says when. A rule that
	// spans periods belongs to its last, and the final wealth to period K.
	Binds   bool
	Periods []int
	// Price is the wealth today that is as good as loosening the rule by one unit
	// wherever it binds. It comes from the duals, and is NaN if more wealth is of no use,
	// or if the rule binds only through integer variables.
	Price float64
	// Cost is the certainty-equivalent yearly consumption that dropping the rule would
	// add. It is +Inf if there is then no limit, and NaN if it is not known.
	Cost float64
}

const (
	// maxRulesDropped bounds the solves that find the rules' costs. Those with the highest prices go first.
	maxRulesDropped = 20
	// A rule is tight within this share of its terms.
	tightMargin = 1e-4
	// A rule whose terms are worth less than this share of a year's consumption has only noise for a dual.
	minWeight = 1e-7
	// A rule that fails by less than this share of its terms has held.
	feasibilityTolerance = 1e-6
	// A variable that stays below this share of a year's consumption is zero but for rounding.
	zeroVariableTolerance = 1e-6
)

// typical returns the point whose terms a rule's slack is measured against. A variable that is
// zero throughout has no size of its own, and is given that of consumption.
func (hh *household) typical(values point) replan.Point[dsl.Expr] {
	typical, money := maps.Clone(values), slices.Max(values[hh.c])
	for v, entries := range values {
		if floats.Norm(entries, math.Inf(1)) < zeroVariableTolerance*money {
			typical[v] = slices.Repeat([]float64{money}, len(entries))
		}
	}
	return replan.NewPoint(typical)
}

// price divides each dual by that of the initial wealth, which turns utility into money.
func (hh *household) price(r *rule, solution *dsl.Solution, values point) Rule {
	priced, perDollar := Rule{Name: r.label(), Text: r.Text, Label: r.words}, solution.Dual(hh.start)[0]
	at, typical, money := replan.NewPoint(values), hh.typical(values), slices.Max(values[hh.c])
	periods := map[int]bool{}
	for p, part := range r.Parts {
		duals := solution.Dual(part)
		if floats.Norm(duals, 1) == 0 {
			continue
		}
		margins, sizes := replan.MarginAgainst(at, typical, part)
		for i, margin := range margins {
			// At an optimum one of the two is noise, and the other is not. Neither depends on the rule's units.
			price := math.Abs(duals[i] / perDollar)
			if weight := price * sizes[i] / money; !(weight > minWeight && margin < min(tightMargin, weight)) {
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

// utilityWithout returns the best utility found without a rule, or NaN, and whether it is known to be the best.
func (hh *household) utilityWithout(ctx context.Context, r *rule, options []dsl.Option) (utility float64, isKnown bool) {
	solution, err := hh.without(r).Solve(ctx, options...)
	switch {
	case err != nil:
	case solution.Status == solver.Unbounded:
		return math.Inf(1), true
	case solution.Status == solver.Optimal || hasWholePoint(solution):
		return solution.Objective, solution.Status == solver.Optimal
	}
	return math.NaN(), false
}

// costOf returns what a utility adds to the plan's certainty equivalent.
func costOf(utility float64, whole Steady, plan *Plan) float64 {
	if math.IsInf(utility, 1) {
		return utility
	}
	level, _ := whole.Level(utility)
	return max(level-plan.CertaintyEquivalent, 0)
}

// broken lists, by rule, the periods in which it did not hold in a life.
func (hh *household) broken(lived point, decisions []*Decision) map[string][]int {
	broken, at, typical := map[string][]int{}, replan.NewPoint(lived), hh.typical(lived)
	for _, r := range hh.rules {
		// The solver has vouched for what a decision settled, unless the rule gave way. That leaves only rounding.
		vouched := func(s stage) bool {
			k := s.period()
			return k < hh.periods && s == decisionStage(k) && decisions[k].Basis <= GaveWay && !slices.Contains(decisions[k].GaveWay, r.label())
		}
		var periods []int
		for p, part := range r.Parts {
			margins, _ := replan.MarginAgainst(at, typical, part)
			for i, margin := range margins {
				// A rule on a variable that each plan chooses afresh has no one value to be judged by.
				if t := r.timing[p][i]; t.latest != always && !t.timeless && !(margin >= -feasibilityTolerance) && !vouched(t.latest) {
					periods = append(periods, t.latest.period())
				}
			}
		}
		if slices.Sort(periods); periods != nil {
			broken[r.label()] = slices.Compact(periods)
		}
	}
	return broken
}
