package dsl_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

func TestAllVariantsShareOneBudget(t *testing.T) {
	x, y := dsl.NewVariable("x"), dsl.NewVariable("y")
	p := dsl.Maximize(dsl.Log(x).Add(y)).SubjectTo(y.Le(num(1)))
	var log strings.Builder
	byDefault := solve(t, p, solver.Unbounded, dsl.WithSettings(solver.Settings{Log: &log})).Stats.Iterations
	for _, step := range []string{"variant: as written (the first attempt): ", "variant: facial reduction (the objective may improve without end): unbounded after"} {
		if !strings.Contains(log.String(), step) {
			t.Errorf("the trail lacks %q", step)
		}
	}
	for limit, want := range map[int]solver.Status{
		1: solver.IterationLimit, 100: solver.IterationLimit, 104: solver.IterationLimit, 300: solver.Unbounded, 500: solver.Unbounded,
	} {
		used := solve(t, p, want, dsl.WithSettings(solver.Settings{MaxIterations: limit})).Stats.Iterations
		if used > limit || limit <= 100 && used != limit || limit == 500 && used != byDefault {
			t.Errorf("a limit of %d took %d iterations, and the default %d", limit, used, byDefault)
		}
	}
}

func TestAProgramDependsOnlyOnItsProblem(t *testing.T) {
	x := dsl.NewVariable("x", 50)
	r := dsl.Norm2(x.Sub(vec(slices.Repeat([]float64{-1}, 50)...)))
	p := dsl.Minimize(r).SubjectTo(r.Le(num(9)), x.Ge(num(0)))
	for range 2 {
		// One cone of 51 rows, its bound, and the signs.
		if program, err := p.Program(); err != nil || len(program.B) != 102 {
			t.Fatalf("%d rows, %v", len(program.B), err)
		}
		optimum(t, p).Value(r.Scale(2))
	}
}

func TestSharedNodesAreEvaluatedOnce(t *testing.T) {
	x := dsl.NewVariable("x")
	s, doubled := optimum(t, dsl.Satisfy(x.Eq(num(1)))), x
	for range 200 {
		doubled = doubled.Add(doubled)
	}
	near(t, "2²⁰⁰", s.Value(doubled), 1e-6, 0x1p200)
}

func TestAStartOutlastsAChangeOfRows(t *testing.T) {
	x, extra := dsl.NewVariable("x", 3), dsl.NewNonnegVariable("extra")
	utility, budget := dsl.Dot(vec(1, 2, 5), dsl.Log(x)), dsl.Sum(x).Le(num(800))
	base := dsl.Maximize(utility).SubjectTo(budget)
	capped := dsl.Maximize(utility).SubjectTo(x.At(2).Le(num(494)), budget)
	for name, c := range map[string]struct {
		from, to *dsl.Problem
		want     []float64
	}{
		"a row that binds":           {base, capped, []float64{102, 204, 494}},
		"a row less":                 {capped, base, []float64{100, 200, 500}},
		"a cone that is not reached": {base, base.SubjectTo(dsl.Norm2(x).Le(num(900))), []float64{100, 200, 500}},
		"a variable":                 {base, base.SubjectTo(extra.Add(x.At(0)).Le(num(300))), []float64{100, 200, 500}},
	} {
		cold, warm := optimum(t, c.to), optimum(t, c.to, dsl.WithStart(optimum(t, c.from)))
		near(t, name, warm.Value(x), 1e-6, c.want...)
		if cold.Stats.WarmStarted || !warm.Stats.WarmStarted || warm.Stats.Iterations >= cold.Stats.Iterations {
			t.Errorf("with %s: cold %+v, warm %+v", name, cold.Stats, warm.Stats)
		}
	}
	if optimum(t, base, dsl.WithStart(optimum(t, dsl.Minimize(dsl.Norm1(x))))).Stats.WarmStarted {
		t.Error("the start of an unlike problem was used")
	}
}

func TestColumnsReadAnotherSolversAnswer(t *testing.T) {
	x, y := dsl.NewVariable("x", 3), dsl.NewVariable("y")
	c, err := dsl.Minimize(dsl.Abs(y.Sub(num(7))).Add(x.At(2)).Sub(x.At(0))).SubjectTo(x.At(2).Ge(num(3)), x.At(0).Le(num(5))).Compile()
	if err != nil {
		t.Fatal(err)
	}
	answer, err := solver.Solve(t.Context(), c.Program(), solver.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	xs := c.Columns(x)
	near(t, "x and y", []float64{answer.X[xs[0]], answer.X[xs[2]], answer.X[c.Columns(y)[0]]}, 1e-6, 5, 3, 7)
	if xs[1] != -1 || c.Columns(dsl.NewVariable("z"))[0] != -1 || c.Columns(x.Neg()) != nil {
		t.Errorf("what the program lacks has columns: %v", xs)
	}
}
