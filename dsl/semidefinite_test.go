package dsl_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/solver"
)

func eye(n int) dsl.Expr { return dsl.Diag(dsl.Vector(slices.Repeat([]float64{1}, n))) }

func gaussian(m, n int) *mat.Dense {
	random := rand.New(rand.NewPCG(uint64(m), uint64(n)))
	return mat.NewDense(m, n, seq.Make(m*n, func(int) float64 { return random.NormFloat64() }))
}

func programOf(t *testing.T, p *dsl.Problem) *cone.Program {
	t.Helper()
	program, err := p.Program()
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// Multiplied out, the product alone would take 16·n bytes for each entry of X.
func TestMaxCutCompilesInLinearSpace(t *testing.T) {
	const n, triangle = 200, 200 * 201 / 2
	x, c := dsl.NewPSDVariable("X", n), dsl.Matrix(gaussian(n, n))
	for _, cost := range []dsl.Expr{dsl.Trace(c.MatMul(x)), dsl.Trace(c.MatMul(x).MatMul(c).Scale(0.25).Sub(x)), dsl.Sum(dsl.Diag(x.MatMul(c)))} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		p := programOf(t, dsl.Maximize(cost).SubjectTo(dsl.Diag(x).Eq(num(1))))
		runtime.ReadMemStats(&after)
		if p.A.Cols != triangle || p.A.Rows != triangle+n || len(p.A.Values) != triangle+n {
			t.Errorf("%s: A is %d×%d with %d entries", cost, p.A.Rows, p.A.Cols, len(p.A.Values))
		}
		if bytes := (after.TotalAlloc - before.TotalAlloc) / (n * n); bytes > 1000 {
			t.Errorf("%s: %d bytes for each entry", cost, bytes)
		}
	}
}

func TestASymmetricEqualityHasTheRowsOfATriangle(t *testing.T) {
	const n, triangle = 24, 24 * 25 / 2
	x, a := dsl.NewSymmetricVariable("X", n), dsl.Matrix(gaussian(n, n))
	if p := programOf(t, dsl.Satisfy(a.T().MatMul(x).MatMul(a).Sub(x).Eq(a.T().MatMul(a)))); p.A.Rows != triangle || p.A.Cols != triangle {
		t.Errorf("A is %d×%d", p.A.Rows, p.A.Cols)
	}
}

// The spectral and nuclear norms are each other's duals. Slender matrices are split into many cones.
func TestNormsOfSingularValues(t *testing.T) {
	for _, size := range [][2]int{{1, 4}, {3, 3}, {2, 8}, {9, 2}, {16, 2}, {2, 17}} {
		a, x := gaussian(size[0], size[1]), dsl.NewVariable("X", size[:]...)
		var svd mat.SVD
		svd.Factorize(a, mat.SVDNone)
		sum, gain := floats.Sum(svd.Values(nil)), dsl.Maximize(dsl.Sum(x.Mul(dsl.Matrix(a))))
		for _, unit := range []float64{1e-6, 1e9} {
			spectral, nuclear := optimum(t, gain.SubjectTo(dsl.SigmaMax(x).Le(num(unit)))), optimum(t, gain.SubjectTo(dsl.NormNuc(x).Le(num(unit))))
			near(t, "dual norms", []float64{spectral.Objective / unit, nuclear.Objective / unit}, 1e-6, sum, svd.Values(nil)[0])
		}
		p := dsl.NewSymmetricVariable("P", size[0])
		if size[0] <= size[1] {
			near(t, "matrix_frac", []float64{optimum(t, dsl.Minimize(dsl.MatrixFrac(dsl.Matrix(a), p).Add(dsl.Trace(p)))).Objective}, 1e-6, 2*sum)
		}
	}
}

func TestMatrixFracOverAConstantNeedsNoCone(t *testing.T) {
	x := dsl.NewVariable("x", 2)
	p := dsl.Minimize(dsl.MatrixFrac(x, dsl.Array([]float64{2, 1, 1, 3}, 2, 2))).SubjectTo(dsl.Sum(x).Eq(num(7)))
	near(t, "x", optimum(t, p).Value(x), 1e-6, 3, 4)
	if cones := programOf(t, p).Cones; len(cones) != 1 {
		t.Errorf("the cones are %v", cones)
	}
}

func TestAMatrixInequalityFollowsItsParameter(t *testing.T) {
	x, level := dsl.NewVariable("x"), dsl.NewParameter("level", num(1))
	c := dsl.BMat([]dsl.Expr{level, x}, []dsl.Expr{x, num(1)}).Succeq(num(0))
	s := optimum(t, dsl.Maximize(x).SubjectTo(c), dsl.WithValue(level, num(4)))
	near(t, "dual", s.Dual(c), 1e-5, 0.25, -0.5, -0.5, 1)
}

func TestSemidefiniteConflictAndRay(t *testing.T) {
	x := dsl.NewPSDVariable("X", 2)
	conflict := solve(t, dsl.Satisfy(x.Preceq(dsl.Array([]float64{1, 3, 3, 1}, 2, 2)).Named("cap", 7)), solver.Infeasible).Conflict
	if text := conflict.String(); !strings.Contains(text, "cap[7] cannot hold, given that X is psd") || !strings.Contains(text, "by 2 times the identity") {
		t.Error(text)
	}
	ray := solve(t, dsl.Maximize(x.At(0, 1)).SubjectTo(x.At(0, 0).Eq(x.At(1, 1))), solver.Unbounded).Ray(x)
	if !(ray[1] > 0 && ray[1] == ray[2] && ray[1] <= ray[0]*(1+1e-6)) {
		t.Errorf("the ray is %v", ray)
	}
}

func TestReplanningWithASymmetricVariable(t *testing.T) {
	x, nan := dsl.NewPSDVariable("X", 2), math.NaN()
	least := dsl.Minimize(dsl.Trace(x))
	fixed := func(values ...float64) dsl.Option { return dsl.Option(replan.WithFixed(x, values)) }
	near(t, "one row fixed", optimum(t, least, fixed(1, 3, nan, nan)).Value(x), 1e-6, 1, 3, 3, 9)
	near(t, "the past is not judged", optimum(t, least.SubjectTo(x.Succeq(eye(2))), fixed(1, 3, 3, 1)).Value(x), 0, 1, 3, 3, 1)

	// The eigenvalues of the slack are 3 and −3, and its largest terms are 3 and 1.
	p := replan.NewPoint(map[dsl.Expr][]float64{x: {1, 3, 3, 1}})
	near(t, "margin", replan.Margin(p, x.Succeq(eye(2))), 1e-12, -0.75, -0.75, -0.75, -0.75)
	by := dsl.NewVariable("by", 2, 2)
	s := optimum(t, dsl.Minimize(dsl.PNorm(by, 2)).SubjectTo(replan.Shift(x.Preceq(eye(2).Neg()), by)))
	near(t, "shift", s.Value(by), 1e-5, 1, 0, 0, 1)

	var used []int
	for use := range replan.Uses[dsl.Expr](x.At(0, 1).Le(x.At(1, 1))) {
		used = append(used, use.Index)
	}
	if slices.Sort(used); !slices.Equal(used, []int{1, 2, 3}) {
		t.Errorf("the entries used are %v", used)
	}
}

// Neighbouring points of a grid give nearly dependent columns, which the solver must leave as they are.
// At the optimum no point has a larger variance than the number of coefficients (Kiefer and Wolfowitz).
func TestDesignOnAFineGrid(t *testing.T) {
	const m, n = 41, 4
	v := mat.NewDense(m, n, seq.Make(m*n, func(k int) float64 { return math.Pow(float64(k/n)/(m-1), float64(k%n)) }))
	p := dsl.NewNonnegVariable("p", m)
	moments := dsl.Matrix(v).T().MatMul(dsl.Diag(p)).MatMul(dsl.Matrix(v))
	s := optimum(t, dsl.Maximize(dsl.LogDet(moments)).SubjectTo(dsl.Sum(p).Eq(num(1))))
	variances := seq.Make(m, func(k int) float64 { return s.Scalar(dsl.MatrixFrac(dsl.Vector(v.RawRowView(k)), moments)) })
	if near(t, "the largest variance", []float64{slices.Max(variances)}, 1e-5, n); s.Stats.Iterations > 60 {
		t.Errorf("%d iterations", s.Stats.Iterations)
	}
}

func TestAHopelesslyConditionedDesignIsNotCalledInfeasible(t *testing.T) {
	const m, n = 16, 9
	v := dsl.Array(seq.Make(m*n, func(k int) float64 { return math.Pow(2.3+2*float64(k/n)/(m-1), float64(k%n)) }), m, n)
	p := dsl.NewNonnegVariable("p", m)
	s, err := dsl.Maximize(dsl.LogDet(v.T().MatMul(dsl.Diag(p)).MatMul(v))).SubjectTo(dsl.Sum(p).Eq(num(1))).Solve(t.Context())
	if err != nil || s.Status == solver.Infeasible || s.Status == solver.Optimal {
		t.Errorf("got %v, %v", s, err)
	}
}
