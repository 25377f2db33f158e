package solve

import (
	"fmt"
	"math"
	"sync"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/solver"
)

// The solver has checked the cones. These looser checks, on the expressions themselves, catch a
// point that fits the cones but plainly not the model. Each asks whether a small error in the
// point would explain a failure, so none depends on the units of an expression.
const (
	// A constraint may fail by what this relative error does to it.
	constraintTolerance = 1e-5
	// A quantity that stands for zero may be this large, beside 1 and the largest variable.
	zeroTolerance = 1e-7
	// However large its terms, a constraint may pass a constant bound only by this share of it, beyond rounding.
	boundTolerance = 1e-3
	// Rounding the point, and the sums that led to it, may leave this relative error in each entry.
	roundingTolerance = 1e-14
	// The objective may differ from the program's by this share. If it is the worse of the
	// two, only rounding may explain more, since it is the program's that has a proof.
	objectiveTolerance = 1e-4
	// Far along a direction in which the objective is flat, rounding would explain anything. So it may cost a term only this much.
	mostRounding, noError = 1e-2, 1e-30
	// Integers are exact, so a sum of them may fail only by this share of its terms, for the rounding of the data.
	wholeTolerance = 1e-12
	// The checks loosen in proportion to a solver tolerance above this.
	ordinaryTolerance = 1e-7
)

const (
	outsideObjective  = "this point is outside the domain of the objective"
	outsideConstraint = "this point is outside the domain of the constraint "
)

// verifier checks the user's own expressions at the point of a result.
type verifier struct {
	*run
	maps *problem.Maps
	at   *expr.Evaluator
	// loose multiplies the tolerances, and largest is the largest entry of a continuous variable.
	loose, largest float64
	// The allowances are made on demand, for a point that is right mostly needs none.
	ordinary, rounding func() *expr.Allowance
	objective          func() float64
}

func (r *run) verifier(maps *problem.Maps) *verifier {
	v := &verifier{run: r, maps: maps, at: maps.Evaluator(r.result.values, 0), loose: max(1, r.options.Settings.Tolerance/ordinaryTolerance)}
	for variable, values := range r.result.values {
		if !variable.IsInteger() {
			v.largest = max(v.largest, num.MaxAbs(values))
		}
	}
	v.ordinary = sync.OnceValue(func() *expr.Allowance {
		return v.allowance(constraintTolerance, constraintTolerance, zeroTolerance*max(1, v.largest))
	})
	v.rounding = sync.OnceValue(func() *expr.Allowance {
		return v.allowance(roundingTolerance, constraintTolerance, constraintTolerance*min(1, v.largest))
	})
	v.objective = sync.OnceValue(func() float64 {
		return v.allowance(constraintTolerance, objectiveTolerance, objectiveTolerance).Of(r.Objective)[0]
	})
	return v
}

func (v *verifier) allowance(point, value, floor float64) *expr.Allowance {
	byEntry := point == roundingTolerance && v.loose == 1
	if v.loose > 1 {
		point = max(point*v.loose, v.options.Settings.Tolerance)
	}
	return v.at.Allowance(expr.Accuracy{Point: point, ByEntry: byEntry, Value: value * v.loose, Floor: floor * v.loose})
}

// verify replaces the objective by the expression's value at the point, and takes back a claim of optimality
// that the model's own expressions contradict. The two objectives may differ by agreement at least.
func (r *run) verify(maps *problem.Maps, agreement float64) {
	res, v := r.result, r.verifier(maps)
	program := res.Objective
	value, ok := v.objectiveValue()
	if ok && res.Status == solver.Optimal && !num.IsFinite(value) && !r.HasRelaxedDomain() {
		r.moveInward()
		v = r.verifier(maps)
		value, ok = v.objectiveValue()
	}
	if ok {
		res.Objective = value
	}
	if res.Note, r.isOutside = r.outsideDomain(maps, res.values), false; res.Note != "" {
		r.isOutside = true
	} else if res.Status == solver.Optimal {
		if res.Note = v.constraintMismatch(); res.Note == "" {
			res.Note = v.objectiveMismatch(res.Objective, program, agreement)
		}
	} else if r.isInteger() { // The best point of a search is feasible, unlike an iterate.
		res.Note = v.constraintMismatch()
	}
	if res.Status == solver.Optimal && res.Note != "" {
		res.Status = solver.Inaccurate
	}
}

// objectiveValue returns the objective as written, unless the program leaves out some of its fixed terms.
func (v *verifier) objectiveValue() (value float64, ok bool) {
	if v.Objective == nil || v.maps.SkipsFixed {
		return 0, false
	}
	if v.Fixed == nil {
		return v.at.Values(v.Objective)[0], true
	}
	strict := v.maps.Evaluator(v.result.values, 0)
	strict.Strict = true
	value = strict.Values(v.Objective)[0]
	return value, num.IsFinite(value)
}

func (v *verifier) objectiveMismatch(value, program, agreement float64) string {
	excess := v.Sense() * (value - program)
	difference := math.Abs(excess)
	isModest := func() bool {
		return difference <= v.allowance(noError, boundTolerance, mostRounding).Of(v.Objective)[0]
	}
	switch {
	case v.Objective == nil || value == program:
		return ""
	case math.IsNaN(value):
		return outsideObjective
	case math.IsInf(value, 0):
		return "this point is on the edge of the domain of the objective, where that is infinite"
	case difference <= max(agreement, objectiveTolerance*math.Abs(value)):
		return ""
	case (v.runningOff != nil || excess < 0 && isModest()) && difference <= v.loose*objectiveTolerance+v.objective():
		return ""
	case difference <= v.allowance(roundingTolerance, objectiveTolerance, zeroTolerance).Of(v.Objective)[0] && isModest():
		return ""
	}
	return fmt.Sprintf("the objective is %g at this point, but %g in the cone program", value, program)
}

func (v *verifier) constraintMismatch() string {
	for k, c := range v.Constraints {
		for part := range c.Parts() {
			check := v.comparison
			if c.IsMatrix() {
				check = v.matrixInequality
			}
			if mismatch := check(c, part, v.FirstItem(k, part)); mismatch != "" {
				return mismatch
			}
		}
	}
	return v.semidefiniteVariables()
}

func (v *verifier) comparison(c *expr.Constraint, part, first int) (mismatch string) {
	if !v.maps.HasAnyRow(first, c.Shape().Size()) {
		return ""
	}
	var bounds, ordinary, rounding []float64
	isLinear, sides := c.IsLinear(part), v.at.Sides(c, part)
	for i := range c.Shape().Size() {
		slack := sides.Slack(i)
		by := problem.Shortfall(slack, c.Relation() == expr.IsEqual)
		if !v.maps.HasRow(first + i) {
			continue
		}
		if !isLinear && v.isPriced(slack, v.result.duals[first+i]) {
			return failure(c, i, by)
		}
		// The solver's test of a linear row is this one, so only a visible failure is looked into.
		// An infinite one is a pole, which is no further from the constraint than the solver allows.
		if by <= 0 || isLinear && by <= v.loose*zeroTolerance || !isLinear && by <= zeroTolerance*sides.Smaller(i) || math.IsInf(by, 1) {
			continue
		}
		if isLinear && v.isInteger() && c.HasOnlyIntegers() && by > wholeTolerance*v.at.SlackSizes(c, part)[i] {
			return failure(c, i, by)
		}
		if bounds == nil {
			bounds = v.at.Bounds(c, part)
		}
		holds := by <= zeroTolerance*bounds[i]
		if !holds && ordinary == nil {
			ordinary = v.ordinary().OfSlack(c, part)
		}
		holds = holds || by <= ordinary[i]
		if excess := by - v.loose*boundTolerance*bounds[i]; holds && bounds[i] != 0 && excess > 0 {
			if rounding == nil {
				rounding = v.rounding().OfSlack(c, part)
			}
			holds = excess <= rounding[i]
		}
		if !holds {
			return failure(c, i, by)
		}
	}
	return ""
}

// isPriced reports whether a slack, of either sign, is worth a visible part of the objective at the price that its dual sets.
// At an optimum one of the two is zero.
func (v *verifier) isPriced(slack, dual float64) bool {
	worth := math.Abs(slack * dual)
	return v.Objective != nil && num.IsFinite(worth) && worth > v.loose*objectiveTolerance*math.Abs(v.result.Objective) && worth > v.objective()
}

func failure(c *expr.Constraint, entry int, by float64) string {
	name := problem.Label(c)
	if index := c.Index(entry); len(index) > 0 {
		name += array.Format(index)
	}
	switch {
	case math.IsNaN(by):
		return outsideConstraint + name
	case by < 0:
		return fmt.Sprintf("the constraint %s should be tight, but has %g to spare at this point", name, -by)
	}
	return fmt.Sprintf("the constraint %s fails by %g at this point", name, by)
}

// outsideDomain describes a function that is outside a domain which the program does not enforce, or is "".
func (r *run) outsideDomain(maps *problem.Maps, point map[*expr.Node][]float64) string {
	if !r.HasRelaxedDomain() {
		return ""
	}
	check := &expr.DomainCheck{At: maps.Evaluator(point, 0)}
	if r.Fixed != nil {
		check.Past = maps.Evaluator(r.Fixed, math.NaN())
	}
	if r.Objective != nil {
		if check.Expression(r.Objective); check.Fault != "" {
			return outsideObjective + ": " + check.Fault
		}
	}
	for _, c := range r.Constraints {
		if check.Constraint(c); check.Fault != "" {
			return outsideConstraint + problem.Label(c) + ": " + check.Fault
		}
	}
	return ""
}

// isLostInP reports whether rounding the entries of P may have changed an answer. Multiplied out,
// 1e12·(x − y)² leaves no room for 1e-3·y². The optimum moves by about the square of the share tested here.
func isLostInP(a problem.Answer) bool {
	if a.Maps == nil || !a.HasCrossTerms || a.Status != solver.Optimal {
		return a.Status == solver.Unbounded && a.HasCrossTerms
	}
	const epsilon = 0x1p-52
	_, terms := quadraticForm(&a.Program.P, a.X)
	return epsilon*terms > objectiveTolerance*math.Abs(a.Objective)
}

// isLostInRoot reports whether the squares kept, whose root of P is rounded too, are plainly the worse form.
// They then have a ray where P has more curvature than rounding gives, or a worse optimum than rounding explains.
func isLostInRoot(a, kept problem.Answer) bool {
	if a.Status != solver.Optimal {
		return false
	}
	const roundingShare = 1e-10
	value, terms := quadraticForm(&a.Program.P, a.X)
	return kept.Status == solver.Unbounded && value > roundingShare*terms ||
		kept.Status == solver.Optimal && kept.Objective-a.Objective > roundingShare*terms+objectiveTolerance*math.Abs(a.Objective)
}

// quadraticForm returns xᵀPx, and the sum of the sizes of its terms on and above the diagonal.
func quadraticForm(p *cone.Matrix, x []float64) (value, terms float64) {
	for j := range p.Cols {
		rows, values := p.Column(j)
		for k, i := range rows {
			term := values[k] * x[i] * x[j]
			if value, terms = value+term, terms+math.Abs(term); i != j {
				value += term
			}
		}
	}
	return value, terms
}
