package dsl_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

func TestDualsAgainstFiniteDifferences(t *testing.T) {
	x, s := dsl.NewVariable("x", 3), dsl.NewVariable("s")
	// Each constraint takes the amount by which to loosen it.
	family := []func(by dsl.Expr) dsl.Constraint{
		func(by dsl.Expr) dsl.Constraint { return dsl.Sum(x).Eq(s.Add(by)) },
		func(by dsl.Expr) dsl.Constraint { return dsl.Norm2(x).Scale(3).Le(num(6).Add(by)) },
		func(by dsl.Expr) dsl.Constraint { return dsl.Log(x.At(2)).Ge(num(-0.4).Sub(by)) },
		func(by dsl.Expr) dsl.Constraint { return dsl.Exp(x.At(0)).Sub(x.At(1)).Le(num(2.2).Add(by)) },
		func(by dsl.Expr) dsl.Constraint { return dsl.Power(s, 1.5).Le(num(6.5).Add(by)) },
		func(by dsl.Expr) dsl.Constraint { return dsl.Sqrt(x.At(1)).Ge(num(-5).Sub(by)) },
	}
	gain := dsl.Dot(vec(5, 2, 0.1), x)
	for name, problem := range map[string]*dsl.Problem{
		"linear":    dsl.Maximize(gain),
		"quadratic": dsl.Minimize(dsl.SumSquares(x.Sub(vec(4, 3, -1))).Sub(s)),
		"powers":    dsl.Maximize(dsl.Dot(vec(900, 20, 0.01), utility(x, -3))),
		"logs":      dsl.Maximize(dsl.Dot(vec(9, 2, 0.1), dsl.Log(x))),
	} {
		loosened := func(k int, by float64) (*dsl.Solution, dsl.Constraint) {
			constraints := make([]dsl.Constraint, len(family))
			for i, build := range family {
				if constraints[i] = build(num(0)); i == k {
					constraints[i] = build(num(by))
				}
			}
			return optimum(t, problem.SubjectTo(constraints...)), constraints[k]
		}
		for k := range family {
			const step = 1e-3
			solution, constraint := loosened(k, 0)
			up, _ := loosened(k, step)
			down, _ := loosened(k, -step)
			rate := (up.Objective - down.Objective) / (2 * step)
			if !problem.Maximizes() {
				rate = -rate
			}
			near(t, name+": "+constraint.String(), solution.Dual(constraint), 2e-4, rate)
		}
	}
}

func TestBoundsAndTheirDuals(t *testing.T) {
	x := dsl.NewVariable("x", 2, 2)
	box := x.Between(vec(-inf, -1), dsl.Array([]float64{2, inf, inf, inf}, 2, 2))
	s := optimum(t, dsl.Minimize(dsl.SumSquares(x.Sub(dsl.Array([]float64{5, -5, -7, 1}, 2, 2)))).SubjectTo(box, dsl.Log(x).Ge(num(-inf))))
	near(t, "x", s.Value(x), 1e-7, 2, -1, -7, 1)
	near(t, "dual", s.Dual(box), 1e-6, 6, -8, 0, 0)
	if s.Dual(x.Le(num(1))) != nil {
		t.Error("a constraint outside the problem has a dual")
	}
}

func TestPerspective(t *testing.T) {
	x, s, r := dsl.NewVariable("x", 2), dsl.NewVariable("s"), dsl.NewVariable("r")
	at := []dsl.Constraint{x.Eq(vec(3, 1)), s.Eq(num(2)), r.Eq(num(4))}
	shared := dsl.Exp(x.Sub(num(1)))
	for want, f := range map[float64]dsl.Expr{
		2 * math.Exp(0.5):           dsl.Perspective(shared.At(0), s),
		3*math.Exp(0) + math.Exp(2): dsl.Perspective(shared.At(0), s.Add(num(1))).Add(shared.At(0)),
		2 * (2.25 + 0.25 + 5):       dsl.Perspective(dsl.SumSquares(x).Add(num(5)), s),
		2*math.Exp(0.5) + 4:         dsl.Perspective(dsl.Perspective(shared.At(0), s).Add(num(1)), r),
		10:                          dsl.Perspective(num(5), s),
	} {
		solution := optimum(t, dsl.Minimize(f).SubjectTo(at...))
		near(t, f.String(), []float64{solution.Objective, solution.Scalar(f)}, 1e-6, want, want)
	}

	limit := dsl.Square(x.At(0)).Le(num(0.25)).Perspective(s) // x²/s ≤ s/4
	solution := optimum(t, dsl.Maximize(x.At(0)).SubjectTo(limit, s.Eq(num(8))))
	near(t, "value and dual", append(solution.Dual(limit), solution.Objective), 1e-6, 1, 4)

	lowest := dsl.Minimize(s).SubjectTo(s.Ge(num(-1)))
	near(t, "implies s ≥ 0", optimum(t, lowest.SubjectTo(x.Le(vec(inf, 1)).Perspective(s))).Value(s), 1e-7, 0)
	near(t, "but not if open", optimum(t, lowest.SubjectTo(dsl.Abs(x).Le(num(inf)).Perspective(s))).Value(s), 1e-7, -1)
	// Only the scaled domain x + s ≥ 0 holds, not x + 1 ≥ 0.
	scaled := dsl.Sqrt(x.At(0).Add(num(1))).Scale(0).Ge(num(0)).Perspective(s)
	near(t, "domain", optimum(t, dsl.Minimize(x.At(0)).SubjectTo(scaled, s.Eq(num(5)))).Value(x.At(0)), 1e-7, -5)
}

func TestRecognizedForms(t *testing.T) {
	x, d := dsl.NewVariable("x", 2), dsl.NewNonnegVariable("d")
	p, a := dsl.Array([]float64{2, 1, 1, 3}, 2, 2), dsl.Array([]float64{1, 2, 0, 1, 1, 1}, 3, 2)
	shifted := func() dsl.Expr { return x.Sub(vec(1, 0)) }
	column := func() dsl.Expr { return dsl.Reshape(x, 2, 1) }
	for _, c := range []struct {
		f    dsl.Expr
		want float64
	}{
		{x.At(0).Scale(3).Mul(x.At(0)), 12},
		{dsl.Sum(vec(1, 2).Mul(x).Mul(x)), 6},
		{dsl.Dot(vec(1, 2).Mul(x), x), 6},
		{shifted().MatMul(shifted()), 2},
		{x.Scale(0.5).MatMul(p).MatMul(x), 3.5},
		{x.MatMul(p.MatMul(x)), 7},
		{x.Neg().MatMul(p.Neg()).MatMul(x), 7},
		{shifted().T().MatMul(p).MatMul(shifted()), 3},
		{column().T().MatMul(p).MatMul(column()), 7},
		{x.MatMul(a.T()).MatMul(a).MatMul(x), 2},
		{a.MatMul(x).MatMul(a.MatMul(x)), 2},
		{x.MatMul(dsl.Array([]float64{2, 2, 0, 3}, 2, 2)).MatMul(x), 7},
		{dsl.Sqrt(dsl.SumSquares(x)), math.Sqrt(5)},
		{dsl.Sqrt(dsl.QuadForm(x, p).Scale(4)), math.Sqrt(28)},
		{dsl.Power(column().T().MatMul(p).MatMul(column()), 0.5), math.Sqrt(7)},
		{num(6).Div(d), 2},
		{dsl.Log(dsl.Sum(dsl.Exp(x))), math.Log(math.Exp(2) + math.Exp(-1))},
	} {
		s := optimum(t, dsl.Minimize(c.f).SubjectTo(x.Eq(vec(2, -1)), d.Eq(num(3))))
		near(t, c.f.String(), []float64{s.Objective}, 1e-6, c.want)
	}
	for _, f := range []dsl.Expr{x.At(0).Mul(x.At(1)), shifted().MatMul(x.Sub(vec(0, 1))), x.Index(dsl.List(1, 0)).MatMul(x)} {
		if f.IsConvex() {
			t.Errorf("%v is taken for convex", f)
		}
	}
}

func TestUnusedTermsKeepOnlyTheirDomain(t *testing.T) {
	x := dsl.NewVariable("x", 2)
	logs := func() dsl.Expr { return dsl.Log(x.Add(num(2))) }
	for _, term := range []dsl.Expr{dsl.Dot(vec(1, 0), logs()), dsl.Sum(vec(1, 0).Mul(logs())), logs().At(0), logs().At(0).Add(logs().At(1).Scale(0))} {
		problem := dsl.Maximize(term.Sub(dsl.Sum(x)))
		s := optimum(t, problem)
		near(t, term.String(), append(s.Value(x), s.Objective, s.Scalar(term)), 1e-6, -1, -2, 3, 0)
	}
}

func TestEvaluation(t *testing.T) {
	x, unused := dsl.NewVariable("x", 2), dsl.NewVariable("unused")
	s := optimum(t, dsl.Satisfy(x.Eq(vec(2e6, 3e6)), num(0.1).Add(num(0.2)).Eq(num(0.3))))
	near(t, "not convex", s.Value(x.Mul(x.At(1)).Div(dsl.Sum(x)).Add(unused)), 1e-7, 1.2e6, 1.8e6)
	near(t, "rounding", s.Value(dsl.Sqrt(num(2e6-0.1).Sub(x.At(0)))), 0, 0)
	if v := s.Scalar(dsl.Sqrt(num(1.9e6).Sub(x.At(0)))); !math.IsNaN(v) {
		t.Errorf("the root of -100,000 is %g", v)
	}
	if rows, cols := s.Matrix(dsl.Outer(x, vec(1, 2, 3))).Dims(); rows != 2 || cols != 3 || s.Value(x.At(5)) != nil {
		t.Errorf("got %d×%d and %v", rows, cols, s.Value(x.At(5)))
	}
}

func TestEmptyThings(t *testing.T) {
	x, none := dsl.NewVariable("x"), dsl.NewVariable("none", 0, 3)
	objective := dsl.Square(x.Sub(num(1))).Add(dsl.Sum(dsl.Exp(none))).Add(dsl.Norm2(dsl.Flatten(none))).Add(dsl.Sum(none.T().MatMul(vec())))
	s := optimum(t, dsl.Minimize(objective).SubjectTo(none.Ge(x), dsl.Sum(none, dsl.Axis(0)).Le(x), dsl.Cumsum(none, dsl.Axis(0)).Le(x)))
	near(t, "x", s.Value(x), 1e-7, 1)
	near(t, "constant", []float64{optimum(t, dsl.Minimize(num(4))).Objective}, 0, 4)
	optimum(t, dsl.Satisfy())
}

// The rules accept a power of any convex argument, but cannot hold it to the domain.
func TestAPointOutsideTheDomainIsNotOptimal(t *testing.T) {
	x := dsl.NewVariable("x")
	s := solve(t, dsl.Minimize(dsl.Power(dsl.Square(x).Sub(num(1)), 3).Add(dsl.Square(x))), solver.Inaccurate)
	if !strings.Contains(s.Note, "objective") {
		t.Errorf("note %q", s.Note)
	}
	solve(t, dsl.Minimize(dsl.Square(x)).SubjectTo(dsl.Power(dsl.Abs(x).Sub(num(1)), 1.5).Le(num(1))), solver.Inaccurate)
}

func TestParametersAcrossGoroutines(t *testing.T) {
	x := dsl.NewVariable("x", 2)
	p, total := dsl.NewParameter("P", dsl.Diag(vec(1, 1))), dsl.NewParameter("total", num(1))
	budget := dsl.Sum(x).Eq(total.Scale(2)).Named("budget")
	problem := dsl.Minimize(dsl.QuadForm(x, p)).SubjectTo(budget, x.Le(num(10)).Perspective(total))
	var group sync.WaitGroup
	for _, k := range []float64{1, 2, 3, 4} {
		group.Go(func() {
			s, err := problem.Solve(t.Context(), dsl.WithValue(p, dsl.Diag(vec(1, k))), dsl.WithValue(total, num((k+1)/2)))
			if err != nil {
				t.Error(err)
				return
			}
			near(t, "x, dual, total", slices.Concat(s.Value(x), s.Dual(budget), s.Value(total.Scale(2))), 1e-6, k, 1, -2*k, k+1)
		})
	}
	group.Wait()
	near(t, "initial values", optimum(t, problem).Value(x), 1e-7, 1, 1)
	for want, option := range map[string]dsl.Option{
		"eigenvalue":         dsl.WithValue(p, dsl.Diag(vec(1, -1))),
		"has the shape [2]":  dsl.WithValue(total, vec(1, 2)),
		"is not a parameter": dsl.WithValue(x, vec(1, 2)),
		"total is NaN":       dsl.WithValue(total, num(math.NaN())),
	} {
		if errs := faults(t, problem.Check(option)); !strings.Contains(errs.Error(), want) || !strings.HasSuffix(errs[0].File, "problem_test.go") {
			t.Errorf("got %v, want %s", errs, want)
		}
	}
}

func TestLimitsAreStatuses(t *testing.T) {
	x := dsl.NewVariable("x", 3)
	problem := dsl.Maximize(dsl.Dot(vec(1, 2, 3), utility(x, -1e-3))).SubjectTo(dsl.Norm2(x).Le(num(1)))
	if s := solve(t, problem, solver.IterationLimit, dsl.WithSettings(solver.Settings{MaxIterations: 2})); len(s.Value(x)) != 3 {
		t.Errorf("no best point: %v", s.Value(x))
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if s, err := problem.Solve(ctx); err != nil || s.Status != solver.Interrupted {
		t.Errorf("got %+v, %v", s, err)
	}
	if _, err := problem.Solve(t.Context(), dsl.WithSettings(solver.Settings{Tolerance: -1})); err == nil {
		t.Error("a negative tolerance is accepted")
	}
}

func TestNonposVariableStopsAtZero(t *testing.T) {
	x := dsl.NewNonposVariable("x", 2)
	s := optimum(t, dsl.Minimize(dsl.SumSquares(x.Sub(vec(3, -2)))))
	near(t, "x", s.Value(x), 1e-6, 0, -2)
}
