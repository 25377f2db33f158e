package dsl_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

func anyStatus(t *testing.T, p *dsl.Problem, options ...dsl.Option) *dsl.Solution {
	t.Helper()
	s, err := p.Solve(t.Context(), options...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestTheObjectiveIsTheExpressionAtThePoint(t *testing.T) {
	x := dsl.NewVariable("x", 3)
	for name, c := range map[string]struct {
		cost  dsl.Expr
		plain func(x float64) float64
	}{
		"a power mean": {dsl.Sum(dsl.Power(x, -3)), func(x float64) float64 { return math.Pow(x, -3) }},
		"exponentials": {dsl.Sum(dsl.Exp(x)), math.Exp},
		"a norm":       {dsl.Norm1(x), math.Abs},
	} {
		for _, limit := range []int{3, 4, 500} {
			s := anyStatus(t, dsl.Minimize(c.cost).SubjectTo(dsl.Dot(vec(1, 2, 4), x).Eq(num(7))), dsl.WithSettings(solver.Settings{MaxIterations: limit}))
			want := 0.0
			for _, v := range s.Value(x) {
				want += c.plain(v)
			}
			within(t, name, []float64{s.Objective}, []float64{want}, 1e-14, 0)
		}
	}
}

func TestValuesKeepTheirDigitsWhereTermsCancel(t *testing.T) {
	x := dsl.NewVariable("x", 3)
	s := optimum(t, dsl.Satisfy(x.Eq(vec(0x1p60, 1, 0x1p-30))))
	if got := s.Value(x); got[0] != 0x1p60 || got[1] != 1 || got[2] != 0x1p-30 {
		t.Fatalf("x is %v", got)
	}
	ones := dsl.Array([]float64{1, 1, 1, 1, 1, 1}, 2, 3)
	shared := dsl.Sum(x)
	for name, total := range map[string]dsl.Expr{
		"a sum": shared, "a shared sum": shared.Add(shared).Scale(0.5), "entries": x.At(0).Add(x.At(1)).Add(x.At(2)),
		"a matrix on the left": ones.MatMul(x), "a matrix on the right": x.MatMul(ones.T()), "weights": dsl.Sum(x.Mul(vec(1, 1, 1))),
	} {
		near(t, name, s.Value(total.Sub(num(0x1p60)))[:1], 0, 1+0x1p-30)
	}
	const big = 1<<30 + 1
	y := dsl.NewVariable("y", 2)
	s = optimum(t, dsl.Satisfy(y.Eq(vec(3*big+1, big))))
	near(t, "a singular form", s.Value(dsl.QuadForm(y, dsl.Array([]float64{1, -3, -3, 9}, 2, 2))), 1e-12, 1)
}

// Each of these is within the solver's tolerance at points that are plainly wrong. It may be solved, or end with no claim.
func TestGrossFailuresAreCaughtInAnyUnits(t *testing.T) {
	x, y := dsl.NewVariable("x"), dsl.NewVariable("y")
	tail := math.Log(math.Expm1(1e-12))
	check := func(argument dsl.Expr, constraints ...dsl.Constraint) {
		s := anyStatus(t, dsl.Maximize(x).SubjectTo(constraints...))
		if s.Status <= solver.Unbounded && !(math.Abs(s.Scalar(argument)-tail) <= 1e-2) {
			t.Errorf("%v: %v at %g, want %g", constraints, s.Status, s.Scalar(argument), tail)
		}
	}
	for _, unit := range []float64{1e-9, 1, 1e9} {
		check(x.Scale(unit), dsl.Logistic(x.Scale(unit)).Scale(unit).Le(num(1e-12*unit)))
	}
	check(x, dsl.Logistic(x).Le(y), y.Le(num(1e-12)))
	optimum(t, dsl.Maximize(x).SubjectTo(dsl.Logistic(x).Le(num(1e-6))))
	stiff := dsl.Square(x.Sub(y)).Scale(1e12)
	if s := anyStatus(t, dsl.Minimize(stiff.Add(dsl.Square(y.Sub(num(1e8))).Scale(1e-3)))); s.Status <= solver.Unbounded && !(math.Abs(s.Objective) < 1e-2) {
		t.Errorf("%v at %g, want 0", s.Status, s.Objective)
	}
	s := optimum(t, dsl.Minimize(stiff.Add(dsl.Square(y).Scale(1e-6)).Sub(y)))
	near(t, "a square that P has no room for", []float64{s.Objective}, 1e-6, -250000)
}

func TestATermThatOnlyTendsToZeroIsAboveIt(t *testing.T) {
	x := dsl.NewVariable("x", 2)
	for _, e := range []dsl.Expr{dsl.Exp(x), dsl.Sum(dsl.Logistic(x)), dsl.InvPos(x).Scale(3).Add(dsl.Square(x))} {
		if s := solve(t, dsl.Satisfy(e.Le(num(0)).Named("zero")), solver.Infeasible); len(s.Conflict.Members) != 1 || s.Conflict.Remedy != nil {
			t.Errorf("%v: %v", e, s.Conflict)
		}
	}
	optimum(t, dsl.Satisfy(dsl.Exp(x).Le(num(1e-9)), dsl.Abs(x.At(0).Add(num(30))).Le(num(0))))
}

func TestDomainsOverConvexArguments(t *testing.T) {
	x, y := dsl.NewVariable("x", 2), dsl.NewVariable("y")
	for _, unit := range []float64{1e-9, 1, 1e9} {
		cubes := dsl.Sum(dsl.Power(dsl.Abs(x).Sub(num(2*unit)), 3))
		limit := num(1e20 * unit * unit * unit)
		for name, p := range map[string]*dsl.Problem{
			"an objective":  dsl.Minimize(cubes),
			"weight zero":   dsl.Minimize(cubes.Scale(0).Add(dsl.Sum(x))),
			"a constraint":  dsl.Minimize(dsl.Sum(x)).SubjectTo(cubes.Le(limit)),
			"a perspective": dsl.Minimize(dsl.Sum(x)).SubjectTo(cubes.Le(limit).Perspective(y), y.Eq(num(1))),
			"a ray":         dsl.Maximize(y).SubjectTo(cubes.Le(limit)),
		} {
			s := anyStatus(t, p.SubjectTo(x.Eq(vec(0.5*unit, 3e6*unit))))
			if s.Status <= solver.Unbounded || !strings.Contains(s.Note, "outside the domain") {
				t.Errorf("%s in units of %g: %v, %q", name, unit, s.Status, s.Note)
			}
			if s := anyStatus(t, p.SubjectTo(x.Eq(vec(-2*unit, 3*unit)))); strings.Contains(s.Note, "domain") || unit == 1 && s.Status > solver.Unbounded {
				t.Errorf("%s in units of %g, inside the domain: %v, %q", name, unit, s.Status, s.Note)
			}
		}
	}
	past := dsl.Minimize(dsl.Sum(dsl.Power(dsl.Abs(x).Sub(num(2)), 3)))
	near(t, "the past is not judged", []float64{optimum(t, past.SubjectTo(x.Ge(num(3))), withFixed(x, []float64{0, free})).Objective}, 1e-6, 1)
	solve(t, past, solver.Inaccurate, withFixed(x, []float64{3, free}))
}

func TestTheApexOfAPerspectiveHasAValue(t *testing.T) {
	x, y := dsl.NewVariable("x"), dsl.NewVariable("y")
	s := optimum(t, dsl.Satisfy(x.Eq(num(1e-10)), y.Eq(num(0))))
	near(t, "within rounding", s.Value(dsl.Stack(dsl.QuadOverLin(x, y), dsl.RelEntr(x, y))), 0, 0, 0)
	if v := s.Scalar(dsl.QuadOverLin(x.Scale(1e6), y)); !math.IsInf(v, 1) {
		t.Errorf("beyond rounding: %g", v)
	}
}

func TestGrowthWithoutARay(t *testing.T) {
	w, level := dsl.NewVariable("w", 2), dsl.NewVariable("level")
	first, second := w.At(0), w.At(1)
	form := func(excess float64) dsl.Expr {
		return dsl.QuadForm(w, dsl.Array([]float64{1, -2, -2, 4 + excess}, 2, 2))
	}
	// Each problem is unbounded at 0, and has an optimum at 1.
	for name, build := range map[string]func(float64) *dsl.Problem{
		"logarithms and a quadratic": func(e float64) *dsl.Problem { return dsl.Minimize(form(1e-6 * e).Sub(dsl.Sum(dsl.Log(w)))) },
		"roots and a norm":           func(e float64) *dsl.Problem { return dsl.Minimize(dsl.Sqrt(form(e)).Sub(dsl.Sum(dsl.Sqrt(w)))) },
		"in a constraint": func(e float64) *dsl.Problem {
			return dsl.Maximize(level.Sub(first.Scale(1e-6 * e))).SubjectTo(level.Le(dsl.Log(first)))
		},
		"nested": func(e float64) *dsl.Problem { return dsl.Maximize(dsl.Log(dsl.Log(first)).Sub(first.Scale(e))) },
		"a geometric mean": func(e float64) *dsl.Problem {
			return dsl.Maximize(dsl.GeoMean(w).Sub(second.Scale(e))).SubjectTo(first.Le(num(1)))
		},
		"a light weight": func(e float64) *dsl.Problem {
			return dsl.Maximize(dsl.Dot(vec(1, 1e-9), dsl.Log(w))).SubjectTo(first.Le(num(1)), second.Scale(e).Le(num(1e5)))
		},
	} {
		t.Run(name, func(t *testing.T) {
			if s := solve(t, build(0), solver.Unbounded); s.Stats.Iterations > 500 || math.Max(s.Ray(w)[0], s.Ray(w)[1]) <= 0 {
				t.Errorf("the ray is %v after %d iterations", s.Ray(w), s.Stats.Iterations)
			}
			optimum(t, build(1))
		})
	}
	if s := anyStatus(t, dsl.Maximize(dsl.GeoMean(w)).SubjectTo(first.Le(num(0)))); s.Status == solver.Unbounded {
		t.Error("a product with a factor of zero grows")
	}
}

func TestANoteNamesWhatRunsOff(t *testing.T) {
	const rows, features = 150, 10
	random := rand.New(rand.NewPCG(1, 2))
	data := normals(rows * features)
	var separable, noisy, flag []float64
	for i := range rows {
		score := 3*data[i*features] - 4*data[i*features+1]
		separable, noisy = append(separable, math.Copysign(1, score)), append(noisy, math.Copysign(1, score+2*random.NormFloat64()))
		flag = append(flag, max(0, noisy[i])*float64(1-min(1, i%5)))
	}
	w, b, d := dsl.NewVariable("w", features), dsl.NewVariable("b"), dsl.NewVariable("d")
	loss := func(labels []float64, more dsl.Expr) dsl.Expr {
		return dsl.Sum(dsl.Logistic(dsl.Array(data, rows, features).MatMul(w).Add(b).Add(more).Mul(dsl.Vector(labels)).Neg()))
	}
	offset := dsl.Square(d.Sub(num(1)))
	for name, c := range map[string]struct {
		*dsl.Problem
		want string
	}{
		"separable":               {dsl.Minimize(loss(separable, num(0))), "w, b"},
		"separable with a ridge":  {dsl.Minimize(loss(separable, num(0)).Add(dsl.SumSquares(w).Scale(1e-4))), ""},
		"overlapping":             {dsl.Minimize(loss(noisy, num(0))), ""},
		"one feature separates":   {dsl.Minimize(loss(noisy, dsl.Vector(flag).Mul(d))), "d"},
		"the base level does":     {dsl.Minimize(loss(noisy, num(1).Sub(dsl.Vector(flag)).Mul(d))), "b, d"},
		"an exponential":          {dsl.Minimize(dsl.Exp(b)), "b"},
		"with a bound":            {dsl.Minimize(dsl.Exp(b)).SubjectTo(b.Ge(num(-40))), ""},
		"an inverse":              {dsl.Minimize(dsl.InvPos(b).Add(offset)), "b"},
		"in a tight constraint":   {dsl.Maximize(d).SubjectTo(dsl.Exp(b).Add(dsl.Exp(d)).Le(num(1))), "b"},
		"in a slack constraint":   {dsl.Minimize(offset).SubjectTo(dsl.Exp(b).Add(dsl.Exp(d)).Le(num(5))), ""},
		"under a tiny idle bound": {dsl.Minimize(offset).SubjectTo(dsl.Exp(b).Le(num(1e-9))), ""},
	} {
		s := anyStatus(t, c.Problem)
		if c.want == "" && s.Note != "" || c.want != "" && !strings.Contains(s.Note, "run off: "+c.want+";") {
			t.Errorf("%s: %v, %q", name, s.Status, s.Note)
		}
	}
}

func TestANoteNamesNearlyDependentVariables(t *testing.T) {
	const rows = 12
	var data, target []float64
	for i, noise := range normals(rows) {
		data, target = append(data, 1, 1.7e9+float64(i), noise), append(target, float64(i*i%5))
	}
	x := dsl.NewVariable("x", 3)
	fit := dsl.Minimize(dsl.Norm1(dsl.Array(data, rows, 3).MatMul(x).Sub(dsl.Vector(target))))
	if s := optimum(t, fit); s.Note != "" {
		t.Errorf("an optimum has the note %q", s.Note)
	}
	s := solve(t, fit, solver.IterationLimit, dsl.WithSettings(solver.Settings{MaxIterations: 3}))
	if !strings.Contains(s.Note, "of x[0], x[1] are nearly dependent") || !strings.Contains(s.Note, "centre the data") {
		t.Errorf("the note is %q", s.Note)
	}
}
