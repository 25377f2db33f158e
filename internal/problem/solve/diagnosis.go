package solve

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/solver"
)

// feasible solves the problem without its objective, once.
func (r *run) feasible() problem.Answer {
	if r.feasibility.Result == nil {
		r.feasibility = r.briefly("the objective may hide whether there is a point")(diagnose.Feasibility)
	}
	return r.feasibility
}

// checkOptimumExists looks into an answer that is in doubt. It reports the problem infeasible or unbounded if it can prove that.
func (r *run) checkOptimumExists() bool {
	if r.Objective == nil {
		return false
	}
	feasible := r.feasible()
	if feasible.Status == solver.Infeasible {
		r.reportInfeasible(feasible, nil)
		return true
	}
	if feasible.Status != solver.Optimal || !r.hasFiniteCost(feasible) {
		return false
	}
	c, err := r.compile(diagnose.Epigraph)
	// The solver has sought a quadratic's ray. Among nearly dependent columns, another would rest on the rounding of its root.
	isNonsymmetric := func(k cone.Cone) bool { return k.Kind == cone.Exponential || k.Kind == cone.Power }
	if err != nil || feasible.NearlyDependent != nil && !slices.ContainsFunc(c.Program.Cones, isNonsymmetric) {
		return false
	}
	direction := diagnose.Growth(c.Program, r.directly("the objective may improve without end"))
	if direction == nil {
		return false
	}
	r.reportRay(problem.Answer{Maps: c.Maps, Result: direction, Program: c.Program}, math.Inf(-1))
	return true
}

// hasFiniteCost reports whether the model itself holds at a feasible point of the program, away from any pole.
func (r *run) hasFiniteCost(feasible problem.Answer) bool {
	probe := &run{Problem: r.Problem, options: r.options, result: &Result{values: feasible.Point(feasible.X), duals: make([]float64, r.ItemCount())}}
	v := probe.verifier(feasible.Maps)
	value, ok := v.objectiveValue()
	return !r.mayBeInfinite && (!ok || num.IsFinite(value)) && v.constraintMismatch() == ""
}

// A ray is followed this many times as far as its start is from the origin.
const farAlongRay = 1e4

// farAlong returns a point far along a ray from a start.
func farAlong(start, ray problem.Answer) map[*expr.Node][]float64 {
	far, direction, length, reach := start.Point(start.X), ray.Values(ray.X), 0.0, 1.0
	for v, d := range direction {
		length, reach = max(length, num.MaxAbs(d)), max(reach, num.MaxAbs(far[v]))
	}
	for _, v := range diagnose.Moving(ray) {
		if far[v] != nil {
			floats.AddScaled(far[v], farAlongRay*reach/length, direction[v])
		}
	}
	return far
}

// confirmRayInDomain takes back the claim that a ray gives if it leaves a domain that the program does not enforce.
func (r *run) confirmRayInDomain(ray problem.Answer) {
	if !r.HasRelaxedDomain() {
		return
	}
	start, note := r.feasible(), "the objective improves without end, but perhaps only outside a domain"
	if start.Status == solver.Optimal {
		fault := r.outsideDomain(start.Maps, farAlong(start, ray))
		if fault == "" {
			return
		}
		note += "; far along, " + fault
	}
	if start.Status = solver.Inaccurate; start.Maps == nil || num.FirstNonFinite(start.X) >= 0 {
		r.report(start, math.NaN())
	} else {
		r.reportPoint(start)
	}
	r.result.Note, r.isOutside = note, true
}

// inwardShare is how far a point on the edge of a domain is moved towards one inside it.
const inwardShare = 1e-9

// moveInward makes the objective finite at an optimum that rounding has put on a pole, if it can.
// By convexity the point stays feasible, and the objective all but the same.
func (r *run) moveInward() {
	var inside problem.Answer
	if r.isInteger() {
		inside = r.briefly("the point is on a pole")(atIntegers(diagnose.Feasibility, r.result.values))
	} else {
		inside = r.feasible()
	}
	if inside.Status != solver.Optimal {
		return
	}
	for v, target := range inside.Point(inside.X) {
		for i, x := range r.result.values[v] {
			if !v.IsInteger() {
				r.result.values[v][i] = x + inwardShare*(target[i]-x)
			}
		}
	}
}

// findUnattained returns the variables that run off as an optimum approaches a value that no point attains.
func (r *run) findUnattained(a problem.Answer) []*expr.Node {
	if a.Status != solver.Optimal || !r.mayDecay(a) {
		return nil
	}
	return diagnose.Moving(along(a, diagnose.Unattained(a, r.directly(whyDecay))))
}

// findDecay is like findUnattained for any feasible problem. The objective must be seen to fall.
func (r *run) findDecay(a problem.Answer) []*expr.Node {
	if !r.mayDecay(a) {
		return nil
	}
	ray := along(a, diagnose.Decay(a, r.directly(whyDecay)))
	if ray.X == nil {
		return nil
	}
	cost := func(point map[*expr.Node][]float64) float64 {
		return r.Sense() * a.Evaluator(point, 0).Values(r.Objective)[0]
	}
	if start := r.feasibility; cost(farAlong(start, ray)) < cost(start.Point(start.X)) {
		return diagnose.Moving(ray)
	}
	return nil
}

const whyDecay = "the best value may not be attained"

func (r *run) mayDecay(a problem.Answer) bool {
	return r.Objective != nil && a.Mean == nil && !a.IsPolyhedral() && num.FirstNonFinite(a.X) < 0
}

func along(a problem.Answer, direction []float64) problem.Answer {
	return problem.Answer{Maps: a.Maps, Result: &solver.Result{X: direction}}
}

// explain adds to the note of a result with a point what is known of why it is no optimum.
func (r *run) explain(a problem.Answer) {
	res := r.result
	if r.isOutside || res.values == nil {
		return
	}
	var diverging []*expr.Node
	if res.Status != solver.Optimal && r.runningOff == nil && r.feasibility.Result != nil && r.feasibility.Status == solver.Optimal {
		r.runningOff, diverging = r.findDecay(a), diagnose.Diverging(a, r.feasibility)
	}
	var cause string
	switch {
	case res.Status != solver.Optimal && r.nearlySingular != nil:
		cause = "the matrix in " + r.nearlySingular.String() + " is singular or nearly so; centre the data that it is made of, or add a small multiple of the identity to it"
	case r.runningOff != nil:
		cause = "the best value is approached but not attained: the objective keeps improving as these variables run off: " +
			names(r.runningOff) + "; a bound or a penalty would give it an optimum"
	case res.Status != solver.Optimal && len(a.NearlyDependent) > 0:
		cause = diagnose.DependenceNote(diagnose.EntryNames(a.Maps, a.NearlyDependent))
	case diverging != nil:
		cause = "the problem seems to have no optimum: the objective keeps improving with no end to the growth of " +
			names(diverging) + "; check for a missing bound"
	}
	res.Note = strings.Join(slices.DeleteFunc([]string{res.Note, cause}, func(s string) bool { return s == "" }), "; ")
}

func names(variables []*expr.Node) string {
	return strings.Join(seq.Map(variables, (*expr.Node).Name), ", ")
}
