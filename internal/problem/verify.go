package problem

import (
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/solver"
)

// The solver has checked the cones. These looser checks, on the expressions
// themselves, catch a point that fits the cones but plainly not the model.
const (
	// A constraint may fail by this share of its terms.
	constraintSlip = 1e-5
	// The objective may differ from the program's by this share of its terms.
	objectiveSlip = 1e-4
	// Terms that are all noise count as having this share of 1, or of the size
	// that they would have if every variable were as large as the largest.
	noiseFloor = 1e-2
)

// verify replaces the objective by its value at the solution where the two agree,
// and takes back a claim of optimality that the model's own expressions belie.
// If agreement is a number, the objective is held to that but never faulted.
func (r *run) verify(program *compiled, agreement float64) {
	res := r.result
	at := res.evaluator()
	loose := max(1, r.options.Settings.Tolerance/1e-7)
	reach := max(1, res.reach())

	complaint := r.verifyObjective(at, agreement, loose)
	if res.Status != solver.Optimal {
		return
	}
	for k, c := range r.Constraints {
		size := c.Shape().Size()
		for part := 0; part < c.Parts() && complaint == ""; part++ {
			rows := program.rows[r.starts[k]+part*size:][:size]
			if slices.ContainsFunc(rows, func(row int32) bool { return row != noRow }) {
				complaint = verifyComparison(at, c, part, rows, loose*constraintSlip, reach)
			}
		}
	}
	if complaint != "" {
		res.Status, res.Note = solver.Inaccurate, complaint
	}
}

func (r *run) verifyObjective(at *expr.Evaluator, agreement, loose float64) (complaint string) {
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
	case difference <= objectiveSlip*math.Abs(value) || difference <= loose*objectiveSlip*(1+at.Sizes(r.Objective)[0]):
		res.Objective = value
	case math.IsNaN(value):
		return "this point is outside the domain of the objective; a power of a convex expression needs it nonnegative, as pos makes it"
	default:
		return fmt.Sprintf("the objective is %g at this point, but %g in the cone program", value, res.Objective)
	}
	return ""
}

func verifyComparison(at *expr.Evaluator, c *expr.Constraint, part int, rows []int32, slip, reach float64) (complaint string) {
	var sizes, noise []float64
	for i, slack := range at.Slack(c, part) {
		by := shortfall(slack, c.Relation() == expr.IsEqual)
		if rows[i] == noRow || by <= slip*noiseFloor || math.IsInf(by, 1) {
			continue
		}
		if sizes == nil {
			sizes, noise = at.SlackSizes(c, part), everywhere(reach).SlackSizes(c, part)
		}
		if by <= slip*sizes[i] || by <= slip*noiseFloor*min(reach, noise[i]) {
			continue
		}
		name := Label(c)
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

// everywhere returns an evaluator at the point where all entries have one value.
func everywhere(value float64) *expr.Evaluator {
	return expr.NewEvaluator(func(v *expr.Node) []float64 { return slices.Repeat([]float64{value}, v.Shape().Size()) })
}
