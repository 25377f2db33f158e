package dsl_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/dsl"
)

func compile(tb testing.TB, p *dsl.Problem) *cone.Program {
	tb.Helper()
	program, err := p.Program()
	if err != nil {
		tb.Fatal(err)
	}
	return program
}

func normals(n int) []float64 {
	random, values := rand.New(rand.NewPCG(3, uint64(n))), make([]float64, n)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	return values
}

func TestProgramsAreCompact(t *testing.T) {
	x, y := dsl.NewVariable("x", 3), dsl.NewVariable("y")
	for want, problem := range map[string]*dsl.Problem{
		"4 [{second-order 4 0}] P=0":                  dsl.Satisfy(dsl.Norm2(x).Le(y.Add(num(1)))),
		"4 [{rotated second-order 5 0}] P=0":          dsl.Satisfy(dsl.QuadOverLin(x, y).Scale(2).Le(dsl.Sum(x))),
		"2 [{rotated second-order 3 0}] P=0":          dsl.Maximize(dsl.Sqrt(y)),
		"3 [] P=3":                                    dsl.Minimize(dsl.SumSquares(x.Sub(num(1)))),
		"3 [] P=5":                                    dsl.Minimize(dsl.Sum(dsl.Square(dsl.Diff(x, 1)))),
		"1 [{exponential 3 0}] P=0":                   dsl.Satisfy(dsl.Exp(x).At(1).Le(num(1))),
		"4 [{exponential 3 0} {nonnegative 2 0}] P=0": dsl.Maximize(dsl.Dot(vec(1, 0, 0), dsl.Log(x))),
		"1 [{nonnegative 1 0}] P=0":                   dsl.Satisfy(x.Le(vec(inf, 1, inf)), dsl.Norm2(x).Le(num(inf))),
		"2 [{second-order 2 0}] P=0":                  dsl.Satisfy(dsl.Norm2(vec(0, 2, 0).Mul(x)).Le(y)),
	} {
		p := compile(t, problem)
		if got := fmt.Sprintf("%d %v P=%d", len(p.Q), p.Cones, len(p.P.Values)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNonzerosAreLinear(t *testing.T) {
	const n, factors = 1000, 2
	x, f := dsl.NewVariable("x", n), dsl.Array(normals(n*factors), n, factors)
	point := dsl.Vector(normals(n))
	for name, e := range map[string]func(dsl.Expr) dsl.Expr{
		"cumsum":   func(x dsl.Expr) dsl.Expr { return dsl.Cumsum(x) },
		"centred":  func(x dsl.Expr) dsl.Expr { return x.Sub(dsl.Mean(x)) },
		"low rank": func(x dsl.Expr) dsl.Expr { return f.MatMul(f.T().MatMul(x)) },
	} {
		y := dsl.NewVariable("y", n)
		problem := dsl.Satisfy(y.Eq(e(x)), x.Eq(point))
		if nonzeros := len(compile(t, problem).A.Values); nonzeros > 10*n {
			t.Errorf("%s has %d nonzeros", name, nonzeros)
		}
		s := optimum(t, problem)
		near(t, name, s.Value(y), 1e-6, s.Value(e(point))...)
	}
}

func TestRunningTotalsInALoopAreLinear(t *testing.T) {
	const n = 1000
	x, total := dsl.NewVariable("x", n), num(0)
	constraints := make([]dsl.Constraint, n)
	for k := range n {
		total = total.Add(x.At(k))
		constraints[k] = total.Eq(num(float64(k)))
	}
	problem := dsl.Satisfy(constraints...)
	if nonzeros := len(compile(t, problem).A.Values); nonzeros > 25*n {
		t.Errorf("%d nonzeros", nonzeros)
	}
	near(t, "x", optimum(t, problem).Value(x.Index(dsl.List(0, 1, 500, -1))), 1e-6, 0, 1, 1, 1)
}

// Constants fold by plain loops, which share nothing with the compiler's ways to multiply.
func TestMatrixProducts(t *testing.T) {
	const n = 10
	point, x := dsl.Array(normals(n*n), n, n), dsl.NewVariable("x", n, n)
	wide, shift := dsl.Array(normals(3*n), 3, n), dsl.Diag(dsl.Vector(normals(n))).Index(dsl.Range(dsl.End, 0, -1))
	for i, e := range []func(dsl.Expr) dsl.Expr{
		func(x dsl.Expr) dsl.Expr { return wide.MatMul(x.T()) },
		func(x dsl.Expr) dsl.Expr { return x.Add(num(1)).MatMul(wide.T()) },
		func(x dsl.Expr) dsl.Expr { return shift.MatMul(x).MatMul(shift.T()) },
		func(x dsl.Expr) dsl.Expr { return wide.At(0).MatMul(x.Slice(0, n)).MatMul(wide.T()) },
	} {
		y := dsl.NewVariable("y", e(x).Shape()...)
		s := optimum(t, dsl.Satisfy(y.Eq(e(x)), x.Eq(point)))
		near(t, fmt.Sprint("product ", i), s.Value(y), 1e-7, s.Value(e(point))...)
	}
}

func TestDeepExpressions(t *testing.T) {
	const n = 120_000
	x := dsl.NewVariable("x", n)
	sum, nested, doubled := num(0), x.At(0), x.At(1)
	for i := range n {
		sum = sum.Add(x.At(i))
		nested = dsl.Stack(nested).At(0)
	}
	for range 500 {
		doubled = doubled.Add(doubled).Scale(0.5)
	}
	p := compile(t, dsl.Satisfy(sum.Le(num(1)), nested.Le(num(1)), doubled.Le(num(1))))
	if len(p.A.Values) != n+2 || len(sum.String()) > 100 {
		t.Errorf("%d nonzeros for %v", len(p.A.Values), sum)
	}
}

func BenchmarkCompileConstraints(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		limits := normals(n)
		b.Run(fmt.Sprint("vector/", n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				x := dsl.NewVariable("x", n+1)
				compile(b, dsl.Satisfy(x.Slice(1, n+1).Sub(x.Slice(0, n)).Le(dsl.Vector(limits))))
			}
		})
		b.Run(fmt.Sprint("loop/", n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				x, constraints := dsl.NewVariable("x", n+1), make([]dsl.Constraint, n)
				for k := range n {
					constraints[k] = x.At(k + 1).Sub(x.At(k)).Le(num(limits[k]))
				}
				compile(b, dsl.Satisfy(constraints...))
			}
		})
	}
}

func BenchmarkCompileLongSum(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				x, sum := dsl.NewVariable("x", n), num(0)
				for k := range n {
					sum = sum.Add(dsl.Square(x.At(k)))
				}
				compile(b, dsl.Minimize(sum))
			}
		})
	}
}

// A factor model of 500 assets and 25 factors, with a risk cone in each of 50 periods.
func BenchmarkCompileFactorModel(b *testing.B) {
	const n, factors, periods = 500, 25, 50
	f, d, mu := dsl.Array(normals(factors*n), factors, n), dsl.Array(normals(n), n, 1), dsl.Vector(normals(n))
	b.ReportAllocs()
	for b.Loop() {
		x, w, c := dsl.NewVariable("x", n, periods), dsl.NewVariable("w", periods+1), dsl.NewVariable("c", periods)
		exposure := dsl.VStack(f.MatMul(x), d.Mul(x))
		problem := dsl.Maximize(dsl.Sum(utility(c, -2))).SubjectTo(dsl.Sum(x, dsl.Axis(0)).Eq(w.Slice(0, periods)))
		for k := range periods {
			growth := dsl.Dot(mu, x.Col(k)).Sub(c.At(k)).Sub(dsl.QuadOverLin(exposure.Col(k), w.At(k)))
			problem = problem.SubjectTo(w.At(k + 1).Sub(w.At(k)).Le(growth))
		}
		compile(b, problem)
	}
}
