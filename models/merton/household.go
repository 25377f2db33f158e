package merton

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/replan"
)

// point gives each variable's entries. The slices are shared, so they never change.
type point = map[dsl.Expr][]float64

// household is a Merton model, seen through the public names of base.cvx.
type household struct {
	instance    *model.Instance
	definitions []model.Definition
	assets      []string
	periods     int
	// h is the length of a period in years.
	h, age       float64
	humanCapital []float64
	// movedCapital is human capital as the layers' states move it, if there are any.
	movedCapital dsl.Expr
	// essential is the part of consumption that is no choice.
	essential []float64
	// fixedInflow is the inflow that needs no decision, and incomeToCome adds up its positive entries from each period on.
	fixedInflow, incomeToCome []float64
	// safeGrowth is the gross return in each period at which certain money is valued.
	safeGrowth []float64
	// cash is the position of the cash asset, or -1.
	cash int

	w, x, c, inflow dsl.Expr
	// insurance has the variables by which the estate is insured, and may be empty.
	insurance       map[dsl.Expr]bool
	estate          dsl.Expr
	mortalityCredit []float64
	// utility is the objective, signed so that more is better.
	utility dsl.Expr

	// The layers declare these.
	states       []state
	accounts     []account
	savingsLabel string
	flows        flows

	// hardConstraints account for the money, and rules are all the others.
	hardConstraints []dsl.Constraint
	rules           []*rule
	// start and dynamics are among the hard constraints.
	start    dsl.Constraint
	dynamics []dsl.Constraint
	// stages has the stage at which each entry of a variable is settled.
	stages map[dsl.Expr][]stage
}

var errNotMerton = errors.New(`this is not a Merton model: add the line include "merton/base.cvx", or name that file on the command line`)

func newHousehold(instance *model.Instance) (*household, error) {
	hh, err := readHousehold(instance)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(hh.findStates(), hh.findAccounts(), hh.findFlows()); err != nil {
		return nil, err
	}
	return hh, hh.readConstraints()
}

// readHousehold reads the variables, the data and the objective alone.
func readHousehold(instance *model.Instance) (*household, error) {
	hh := &household{instance: instance}
	if err := hh.findVariables(); err != nil {
		return nil, err
	}
	objective, ok := instance.Objective()
	if !ok {
		return nil, errNotMerton
	}
	if hh.utility = objective.Expr; !instance.Problem().Maximizes() {
		hh.utility = hh.utility.Scale(-1)
	}
	hh.definitions = instance.Definitions()
	if err := hh.readData(); err != nil {
		return nil, err
	}
	if err := hh.findInsurance(); err != nil {
		return nil, err
	}
	return hh, hh.readFixedFlows()
}

func (hh *household) findVariables() error {
	named := map[string]model.Variable{}
	for _, v := range hh.instance.Variables() {
		named[v.Name] = v
	}
	w, x, c := named["w"], named["x"], named["c"]
	if len(x.Shape) != 2 || x.Labels == nil || x.Labels[0] == nil ||
		!slices.Equal(c.Shape, x.Shape[1:]) || !slices.Equal(w.Shape, []int{x.Shape[1] + 1}) {
		return errNotMerton
	}
	hh.w, hh.x, hh.c, hh.assets, hh.periods = w.Expr, x.Expr, c.Expr, x.Labels[0], x.Shape[1]
	return nil
}

// findInsurance takes the further variables in the estate for insurance, if there is a mortality credit.
func (hh *household) findInsurance() (err error) {
	hh.mortalityCredit, err = hh.numbers("merton_mortality_credit", hh.periods)
	if err != nil || slices.Max(hh.mortalityCredit) <= 0 {
		return err
	}
	if hh.estate, err = hh.instance.Expr("merton_estate"); err != nil {
		return err
	}
	hh.insurance = map[dsl.Expr]bool{}
	for use := range replan.Uses[dsl.Expr](hh.estate.Ge(dsl.Scalar(0))) {
		if !hh.isBase(use.Variable) {
			hh.insurance[use.Variable] = true
		}
	}
	return nil
}

// isBase reports whether a variable is one of base.cvx.
func (hh *household) isBase(v dsl.Expr) bool { return v == hh.w || v == hh.x || v == hh.c }

func (hh *household) readData() (err error) {
	if _, err := hh.instance.Eval("merton_survival"); err != nil {
		return errNotMerton
	}
	if hh.humanCapital, err = hh.numbers("merton_human_capital", hh.periods); err != nil {
		return err
	}
	times, err := hh.numbers("[h, age]", 2)
	if err != nil {
		return err
	}
	hh.h, hh.age, hh.cash = times[0], times[1], -1
	if label, err := hh.instance.Eval("cash"); err == nil && len(label.Strings) == 1 {
		hh.cash = slices.Index(hh.assets, label.Strings[0])
	}
	hh.inflow, err = hh.instance.Expr("inflow + 0 * c")
	return err
}

func (hh *household) readFixedFlows() (err error) {
	if hh.essential, err = hh.hook("merton_essential", "0", hh.periods); err != nil {
		return err
	}
	safeReturn := "0"
	if hh.cash >= 0 {
		safeReturn = fmt.Sprintf("merton_mu[:, %d]", hh.cash)
	}
	if hh.safeGrowth, err = hh.numbers("1 + h * (merton_mortality_credit + "+safeReturn+")", hh.periods); err != nil {
		return err
	}
	hh.fixedInflow, hh.incomeToCome = replan.NewPoint[dsl.Expr](nil).Value(hh.inflow)[:hh.periods], make([]float64, hh.periods+1)
	for k, income := range slices.Backward(hh.fixedInflow) {
		if hh.incomeToCome[k] = hh.incomeToCome[k+1]; income > 0 {
			hh.incomeToCome[k] += hh.h * income
		}
	}
	return nil
}

// numbers evaluates a constant with so many entries, which a scalar fills.
func (hh *household) numbers(expression string, count int) ([]float64, error) {
	value, err := hh.instance.Eval(expression)
	switch {
	case err != nil:
		return nil, err
	case len(value.Numbers) == 1:
		return slices.Repeat(value.Numbers, count), nil
	case len(value.Numbers) != count:
		return nil, fmt.Errorf("%s must have %d numbers, but has %d", expression, count, len(value.Numbers))
	}
	return value.Numbers, nil
}

// ages returns the age at the start of each period, and at the end.
func (hh *household) ages() []float64 {
	ages := make([]float64, hh.periods+1)
	for k := range ages {
		ages[k] = math.Round((hh.age+hh.h*float64(k))*1e9) / 1e9 // so that twelve months make a whole year
	}
	return ages
}

func (hh *household) pointOf(solution *dsl.Solution) point {
	values := make(point, len(hh.stages))
	for variable := range hh.stages {
		values[variable] = solution.Value(variable)
	}
	return values
}

// holdings returns one period's column of x.
func (hh *household) holdings(at point, k int) []float64 {
	column, x := make([]float64, len(hh.assets)), at[hh.x]
	for i := range column {
		column[i] = x[i*hh.periods+k]
	}
	return column
}

// anyoneAlive returns the chance that someone of the household is alive, as each period starts and at the end.
func (hh *household) anyoneAlive() ([]float64, error) {
	return hh.hook("merton_anyone_alive", "merton_survival", hh.periods+1)
}

// steady tabulates the utility of lives that are like the plan, but with steady
// consumption. In the first curve the estate is in proportion to that consumption,
// and in the second it stays as planned. They cross at the plan's own utility.
func (hh *household) steady(plan point) (whole, spending Steady) {
	spending = hh.tabulate(plan, slices.Max(difference(plan[hh.c], hh.essential)), false, wideSpan)
	own, _ := spending.Level(hh.utilityOf(plan))
	return hh.tabulate(plan, own-spending.table.Offset, true, wideSpan), spending
}

// steadyLife is the plan with so much consumption beyond the essentials in every period.
func (hh *household) steadyLife(plan point, level float64) point {
	life := maps.Clone(plan)
	life[hh.c] = slices.Clone(hh.essential)
	floats.AddConst(level, life[hh.c])
	return life
}

// tabulate varies the consumption beyond the essentials around a typical level, and the estate with it or not.
func (hh *household) tabulate(plan point, typical float64, withEstate bool, levels span) Steady {
	if !(typical > 0 && typical < math.Inf(1)) {
		return Steady{}
	}
	s := newSteady(func(level float64) float64 {
		life := hh.steadyLife(plan, level)
		if withEstate {
			life[hh.w] = scaled(level/typical, plan[hh.w])
			for v := range hh.insurance {
				life[v] = scaled(level/typical, plan[v])
			}
		}
		return hh.utilityOf(life)
	}, typical, levels)
	s.table.Offset = stat.Mean(hh.essential, nil)
	return s
}

// utilityOf is the utility of a life as it was lived, and -Inf outside its domain.
// A debt that the utility does not allow for is left as an estate of nothing.
func (hh *household) utilityOf(life point) float64 {
	withoutDebt := maps.Clone(life)
	withoutDebt[hh.w] = slices.Clone(life[hh.w])
	for k, wealth := range withoutDebt[hh.w] {
		if k == hh.periods || len(hh.insurance) == 0 {
			withoutDebt[hh.w][k] = max(wealth, 0)
		}
	}
	for _, values := range []point{life, withoutDebt} {
		if utility := replan.NewPoint(values).Value(hh.utility)[0]; !math.IsNaN(utility) {
			return utility
		}
	}
	return math.Inf(-1)
}
