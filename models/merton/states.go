package merton

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/replan"
)

// A state is a variable besides w that returns move, by the layer's own function merton_next_NAME.
type state struct {
	variable dsl.Expr
	next     declaration
}

// findStates keeps the order of the variables, in which the states are moved.
func (hh *household) findStates() error {
	variables := hh.instance.Variables()
	byPosition := map[int]state{}
	for _, d := range hh.definitions {
		name, ok := strings.CutPrefix(d.Name, nextPrefix)
		if !ok || d.Kind == "constraint" || d.Kind == "assert" {
			continue
		}
		next := declaration{Definition: d, name: name}
		at := slices.IndexFunc(variables, func(v model.Variable) bool { return v.Name == name && !hh.isBase(v.Expr) })
		switch {
		case d.Kind != "def":
			return next.errorf("must be a function: def %s(k, gross) = …", d.Name)
		case at < 0:
			return next.errorf("moves a state, but no layer declares var %s[K + 1]", name)
		}
		if shape := variables[at].Shape; len(shape) == 0 || shape[len(shape)-1] != hh.periods+1 {
			return next.errorf("moves a state, so the last axis of %s must have K + 1 entries, but its shape is %v", name, shape)
		}
		byPosition[at] = state{variables[at].Expr, next}
	}
	for _, at := range slices.Sorted(maps.Keys(byPosition)) {
		hh.states = append(hh.states, byPosition[at])
	}
	capital := "merton_human_capital + 0 * c"
	if hh.defines("merton_capital") {
		capital = "merton_capital - w[:K]"
	}
	var err error
	hh.movedCapital, err = hh.instance.Expr(capital)
	return err
}

// capitalAt returns human capital at the start of a period of a life, in which a state may have moved it.
func (hh *household) capitalAt(life point, period int) float64 {
	if hh.states == nil {
		return hh.humanCapital[period]
	}
	return replan.NewPoint(life).Value(hh.movedCapital)[period]
}

// Advance lets a period pass after a decision, with a gross return (1.05 for 5%) for each
// asset. It returns what [Policy.Decide] needs for the next period: the wealth, and the
// decision with each state that the layers declare moved by those returns.
func (p *Policy) Advance(d *Decision, gross []float64) (wealth float64, past *Decision, err error) {
	switch {
	case d == nil || d.policy != p:
		return 0, nil, errors.New("the decision is not one of this policy's")
	case len(gross) != len(p.assets) || num.FirstNonFinite(gross) >= 0:
		return 0, nil, fmt.Errorf("there must be a finite return for each of the %d assets", len(p.assets))
	}
	k := d.period
	wealth = d.plan[p.w][k]
	for i, held := range d.Holdings {
		wealth += held * (gross[i] - 1)
	}
	if wealth += p.h * (d.Inflow - d.Consumption); d.Basis == RanOut || p.isWaiting(k+1, wealth) {
		wealth = 0
	}
	moved := *d
	moved.plan = maps.Clone(d.plan)
	moved.plan[p.w] = slices.Clone(d.plan[p.w])
	moved.plan[p.w][k+1] = wealth
	return wealth, &moved, p.moveStates(moved.plan, k, gross)
}

// isWaiting reports whether wealth is zero but for rounding. A plan that may not borrow
// spends down to nothing on purpose, and waits for its income.
func (hh *household) isWaiting(period int, wealth float64) bool {
	return math.Abs(wealth) < zeroWealthTolerance*hh.incomeToCome[period]
}

// moveStates replaces each state of the life by a copy that has its value after period k.
func (hh *household) moveStates(life point, k int, gross []float64) error {
	if len(hh.states) == 0 {
		return nil
	}
	entries := make([]string, len(gross))
	for i, g := range gross {
		entries[i] = strconv.FormatFloat(g, 'g', -1, 64)
	}
	// The first term gives the returns the labels of the assets.
	arguments := fmt.Sprintf("(%d, [0 for a in assets] + [%s])", k, strings.Join(entries, ", "))
	for _, s := range hh.states {
		e, err := hh.instance.Expr(s.next.Name + arguments)
		if err != nil {
			return err
		}
		next, values := replan.NewPoint(life).Value(e), slices.Clone(life[s.variable])
		switch want := len(values) / (hh.periods + 1); {
		case len(next) != want:
			return s.next.errorf("must give one period's entries of %s, which are %d, but gives %d", s.next.name, want, len(next))
		case num.FirstNonFinite(next) >= 0:
			return s.next.errorf("gives %v after period %d", next[num.FirstNonFinite(next)], k)
		}
		for i, v := range next {
			values[i*(hh.periods+1)+k+1] = v
		}
		life[s.variable] = values
	}
	return nil
}
