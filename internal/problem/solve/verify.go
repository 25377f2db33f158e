package solve

import (
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/solver"
)

// The solver has checked the cones. These looser checks, on the expressions
// themselves, catch a point that fits the cones but plainly not the model.
const (
	// A constraint may fail by this share of its terms.
	constraintTolerance = 1e-5
	// The objective may differ from the program's by this share of its terms.
	objectiveTolerance = 1e-4
	// Terms that are all noise count as having this share of 1, or of the size
	// that they would have if every variable were as large as the largest.
	noiseFloor = 1e-2
	// The checks loosen in proportion to a solver tolerance above this.
	ordinaryTolerance = 1e-7
)

// verify replaces the objective by its value at the solution where the two agree,
// and takes back a claim of optimality that the model's own expressions contradict.
// If agreement is a number, the objective is held to that but never faulted.
func (r *run) verify(maps *problem.Maps, agreement float64) {
	res := r.result
	at := maps.Evaluator(res.values, 0)
	loose := max(1, r.options.Settings.Tolerance/ordinaryTolerance)
	reach := 1.0
	for _, values := range res.values {
		reach = max(reach, num.MaxAbs(values))
	}
	v := verifier{maps, at, maps.Evaluator(nil, reach), loose * constraintTolerance, reach}

	mismatch := r.verifyObjective(at, agreement, loose)
	if res.Status != solver.Optimal {
		return
	}
	for k, c := range r.Constraints {
		for part := 0; part < c.Parts() && mismatch == ""; part++ {
			mismatch = v.comparison(c, part, r.FirstItem(k, part))
		}
	}
	if mismatch != "" {
		res.Status, res.Note = solver.Inaccurate, mismatch
	}
}

func (r *run) verifyObjective(at *expr.Evaluator, agreement, loose float64) (mismatch string) {
	res := r.result
	if r.Objective == nil || r.Fixed != nil { // With entries fixed, it is only part of the expression.
		return ""
	}
	value := at.Values(r.Objective)[0]
	difference := math.Abs(value - res.Objective)
	switch {
	case !math.IsNaN(agreement):
		if difference <= agreement {
			res.Objective = value
		}
	case math.IsInf(value, 0): // on the edge of a domain, within the solver's tolerance
	case difference <= objectiveTolerance*math.Abs(value) || difference <= loose*objectiveTolerance*(1+at.Sizes(r.Objective)[0]):
		res.Objective = value
	case math.IsNaN(value):
		return "this point is outside the domain of the objective; a power of a convex expression needs it nonnegative, as pos makes it"
	default:
		return fmt.Sprintf("the objective is %g at this point, but %g in the cone program", value, res.Objective)
	}
	return ""
}

// verifier checks constraints at the solution. Far is the point with every entry at reach, the solution's largest.
type verifier struct {
	*problem.Maps
	at, far          *expr.Evaluator
	tolerance, reach float64
}

func (v verifier) comparison(c *expr.Constraint, part, first int) (mismatch string) {
	var sizes, noise []float64
	for i, slack := range v.at.Slack(c, part) {
		by := problem.Shortfall(slack, c.Relation() == expr.IsEqual)
		if !v.HasRow(first+i) || by <= v.tolerance*noiseFloor || math.IsInf(by, 1) {
			continue
		}
		if sizes == nil {
			sizes, noise = v.at.SlackSizes(c, part), v.far.SlackSizes(c, part)
		}
		if by <= v.tolerance*sizes[i] || by <= v.tolerance*noiseFloor*min(v.reach, noise[i]) {
			continue
		}
		name := problem.Label(c)
		if index := c.Index(i); len(index) > 0 {
			name += array.Format(index)
		}
		if math.IsNaN(by) {
			return "this point is outside the domain of the constraint " + name
		}
		return fmt.Sprintf("the constraint %s fails by %g at this point", name, by)
	}
	return ""
}
