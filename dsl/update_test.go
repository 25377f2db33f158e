package dsl_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

// solveLogged also reports whether the last program was updated in place of compiling.
func solveLogged(t *testing.T, p *dsl.Problem, options ...dsl.Option) (s *dsl.Solution, updated bool) {
	t.Helper()
	var log strings.Builder
	s, err := p.Solve(t.Context(), append(options, dsl.WithSettings(solver.Settings{Log: &log}))...)
	if err != nil {
		t.Fatal(err)
	}
	return s, strings.Contains(log.String(), "updated the numbers")
}

func TestAnUpdatedProgramSolvesAsACompiledOne(t *testing.T) {
	const n = 12
	random := rand.New(rand.NewPCG(1, 2))
	normal := func(dims ...int) dsl.Expr {
		size := 1
		for _, dim := range dims {
			size *= dim
		}
		values := make([]float64, size)
		for i := range values {
			values[i] = random.NormFloat64()
		}
		return dsl.Array(values, dims...)
	}
	x, a, b := dsl.NewVariable("x", n), normal(40, n), normal(40)
	w, v, unused := dsl.NewParameter("w", num(1)), dsl.NewParameter("v", normal(n)), dsl.NewParameter("unused", num(2))
	fit, total, box := dsl.SumSquares(a.MatMul(x).Sub(b)), dsl.Sum(x).Eq(num(1)), x.Between(num(-9), num(9))
	for name, c := range map[string]struct {
		objective dsl.Expr
		rule      dsl.Constraint
		updates   bool
	}{
		"lasso":                       {fit.Add(w.Mul(dsl.Norm1(x))), box, true},
		"weighted squares":            {w.Mul(fit.Add(dsl.SumSquares(x.Sub(num(3))))).Add(dsl.Norm1(x)), total, true},
		"divided Huber":               {dsl.Sum(dsl.Huber(a.MatMul(x).Sub(b), 1)).Div(w).Add(dsl.SumSquares(x)), total, true},
		"linear term and offset":      {dsl.Dot(v, x).Add(w.Mul(dsl.QuadForm(x, a.T().MatMul(a)))).Add(w), total, true},
		"bounds":                      {fit, x.Between(v.Sub(w), v.Add(num(1))), true},
		"dense rows":                  {dsl.Dot(v, x), a.MatMul(x).Add(num(-3)).Le(w), true},
		"radius of a cone":            {dsl.Dot(v, x), dsl.Norm2(x.Sub(num(1))).Le(w.Add(num(1))), true},
		"budget of a power mean":      {dsl.Sum(dsl.Log(x)).Neg(), dsl.Sum(x).Le(w), true},
		"sometimes infeasible":        {fit, x.Between(w, num(1)), true},
		"another parameter unchanged": {fit.Add(w.Mul(dsl.Norm1(x.Mul(unused)))), dsl.Norm2(x.Mul(unused)).Le(num(1)), true},
		"inside a function":           {dsl.SumSquares(x.Sub(v)), total, false},
		"a coefficient":               {fit, dsl.Dot(v, x).Eq(num(1)), false},
		"a weight in a constraint":    {fit, w.Mul(dsl.Norm2(x)).Le(num(1)), false},
		"a weight of a logarithm":     {fit.Sub(w.Mul(dsl.Sum(dsl.Log(x)))), total, false},
		"a comparison of constants":   {fit, w.Le(num(100)), false},
		"a perspective":               {fit, dsl.Norm2(x).Le(w).Perspective(x.At(0).Add(num(2))), false},
	} {
		t.Run(name, func(t *testing.T) {
			reused := dsl.Minimize(c.objective).SubjectTo(c.rule, box)
			for round, weight := range []float64{0.7, 3.3, 0.011, 1.9} {
				values := []dsl.Option{dsl.WithValue(w, num(weight)), dsl.WithValue(v, normal(n))}
				got, updated := solveLogged(t, reused, values...)
				want, _ := solveLogged(t, dsl.Minimize(c.objective).SubjectTo(c.rule, box), values...)
				if updated != (c.updates && round > 0) {
					t.Errorf("round %d: updated is %v", round, updated)
				}
				describe := func(s *dsl.Solution) string { return fmt.Sprint(s.Status, s.Objective, s.Value(x), s.Dual(c.rule)) }
				if describe(got) != describe(want) || got.Status != solver.Optimal && got.Status != solver.Infeasible {
					t.Errorf("round %d:\n got %s\nwant %s", round, describe(got), describe(want))
				}
			}
		})
	}
}

// The least of w·x² − 2·c·x over x ≤ top is at min(c/w, top).
func TestValuesThatChangeThePatternCompileAgain(t *testing.T) {
	x := dsl.NewVariable("x")
	w, c, top := dsl.NewParameter("w", num(1)), dsl.NewParameter("c", num(1)), dsl.NewParameter("top", num(1))
	p := dsl.Minimize(w.Mul(dsl.Square(x)).Sub(c.Mul(x).Scale(2))).SubjectTo(x.Le(top))
	for _, step := range []struct {
		w, c, top float64
		updates   bool
	}{
		{1, 3, 5, false}, {2, -3, 5, true}, {2, 30, 0, true}, {0, 1, 4, false}, {3, 1, 4, false}, {3, 0, 4, false}, {3, 6, inf, false},
		{1, 6, 7, false}, {0x1p90, 0x1p91, 7, true}, {0x1p110, 0x1p111, 7, false},
	} {
		s, updated := solveLogged(t, p, dsl.WithValue(w, num(step.w)), dsl.WithValue(c, num(step.c)), dsl.WithValue(top, num(step.top)))
		if want := min(step.c/step.w, step.top); updated != step.updates || !(math.Abs(s.Scalar(x)-want) < 1e-6) {
			t.Errorf("%+v: x = %v, want %v; updated is %v", step, s.Scalar(x), want, updated)
		}
	}
	for _, bad := range []dsl.Option{dsl.WithValue(w, num(-0x1p110)), dsl.WithValue(c, num(math.NaN())), dsl.WithValue(top, num(math.NaN()))} {
		if _, err := p.Solve(t.Context(), dsl.WithValue(w, num(0x1p110)), bad); err == nil {
			t.Error("a value that compiling refuses gave no error")
		}
	}
}
