package dsl_test

import (
	"math"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/solver"
)

var free = math.NaN()

func TestFixedPastIsNotJudged(t *testing.T) {
	c := dsl.NewNonnegVariable("c", 3)
	budget, floor := dsl.Sum(c).Le(num(9)), c.Ge(num(1))
	for _, gamma := range []float64{0, -2, 0.5} {
		problem := dsl.Maximize(dsl.Sum(utility(c, gamma))).SubjectTo(budget, floor, dsl.Sqrt(c).Ge(num(1)))
		s := optimum(t, problem, withFixed(c, []float64{-1, free, free}))
		near(t, "plan", s.Value(c), 1e-6, -1, 5, 5)
		near(t, "objective and duals", append(s.Dual(floor), s.Objective, s.Dual(budget)[0]), 1e-5, 0, 0, 0, 2*plainUtility(5, gamma), math.Pow(5, gamma-1))
		s = optimum(t, problem, withFixed(c, []float64{3, free, free}))
		near(t, "objective with a finite past", []float64{s.Objective}, 1e-6, 3*plainUtility(3, gamma))
	}
	solve(t, dsl.Maximize(dsl.Sum(dsl.Log(c))).SubjectTo(dsl.Norm1(c).Le(num(9))), solver.Infeasible, withFixed(c, []float64{9, free, free}))
}

func TestFixedEntriesInExtremes(t *testing.T) {
	c := dsl.NewVariable("c", 3)
	lowest := dsl.Min(c)
	problem := dsl.Maximize(lowest).SubjectTo(dsl.Sum(c).Le(num(9)), c.At(2).Le(lowest.Scale(3)))
	s := optimum(t, problem, withFixed(c, []float64{1, free, free}))
	near(t, "the objective forgets, the constraint does not", []float64{s.Objective}, 1e-6, 3)
}

func TestFixedEntriesUnderAPerspective(t *testing.T) {
	x, w := dsl.NewVariable("x", 2), dsl.NewVariable("w", 2)
	problem := dsl.Minimize(dsl.SumSquares(x.Add(w)))
	for k := range 2 {
		problem = problem.SubjectTo(dsl.Square(w.At(k).Sub(x.At(k))).Le(num(0.25)).Perspective(w.At(k)))
	}
	s := optimum(t, problem, withFixed(w, []float64{-3, 8}), withFixed(x, []float64{7, free}))
	near(t, "x and the objective", append(s.Value(x), s.Objective), 1e-6, 7, 4, 160)

	if errs := faults(t, problem.Check(withFixed(x, nil), withFixed(x.At(0), []float64{1}))); len(errs) != 2 || !strings.Contains(errs.Error(), "not a variable") {
		t.Errorf("got %v", errs)
	}
}

func withFixed(variable dsl.Expr, values []float64) dsl.Option {
	return dsl.Option(replan.WithFixed(variable, values))
}

// A solve that takes over the program of its start must give the bits of one that compiles.
func TestOtherFixedValuesWithoutCompiling(t *testing.T) {
	c, s := dsl.NewVariable("c", 4), dsl.NewVariable("s")
	rules := []dsl.Constraint{dsl.Sum(c).Le(num(12)), dsl.Norm2(c).Add(c.At(0)).Le(num(9)), s.Le(dsl.Sqrt(c.At(0)).Add(dsl.Log(c.At(1))))}
	for name, problem := range map[string]*dsl.Problem{
		"a mean":            dsl.Maximize(dsl.Sum(dsl.Log(c.Add(c.At(0))))).SubjectTo(rules...),
		"as written":        dsl.Maximize(dsl.Sum(dsl.Log(c)).Add(s)).SubjectTo(rules...),
		"a value in P or q": dsl.Minimize(dsl.SumSquares(c.Sub(c.At(0))).Sub(s)).SubjectTo(rules...),
	} {
		first := withFixed(c, []float64{2, free, free, free})
		kept, plain := optimum(t, problem, first, dsl.Option(replan.KeepProgram())), optimum(t, problem, first)
		for _, past := range [][]float64{{2.5, free, free, free}, {0, free, free, free}, {2, 3, free, free}} {
			got, want := optimum(t, problem, withFixed(c, past), dsl.WithStart(kept)), optimum(t, problem, withFixed(c, past), dsl.WithStart(plain))
			near(t, name, append(got.Value(c), got.Dual(rules[1])...), 0, append(want.Value(c), want.Dual(rules[1])...)...)
			near(t, name, []float64{got.Objective}, 1e-12, want.Objective)
		}
		allocations := func(start *dsl.Solution) float64 {
			return testing.AllocsPerRun(1, func() { optimum(t, problem, withFixed(c, []float64{2.5, free, free, free}), dsl.WithStart(start)) })
		}
		if saved := allocations(plain) - allocations(kept); (saved > 30) != (name != "a value in P or q") {
			t.Errorf("%s: keeping the program saves %g allocations", name, saved)
		}
	}
}
