package solver_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase/phasetest"
	"github.com/cvxgo/cvxgo/internal/svec"
	"github.com/cvxgo/cvxgo/solver"
)

// semidefinite adds a matrix of order n, whose entries are given for i ≥ j.
func (s *sketch) semidefinite(n int, entry func(i, j int) form) *sketch {
	var forms []form
	for k := range svec.Len(n) {
		i, j := svec.Entry(n, k)
		f := entry(i, j)
		for column := range f.terms {
			f.terms[column] *= svec.Weight(i, j)
		}
		forms = append(forms, form{f.constant * svec.Weight(i, j), f.terms})
	}
	return s.within(cone.Semidefinite, forms...)
}

// dualOf returns the dual of a program without P, whose optimum is minus the program's. It makes
// a matrix variable of a matrix inequality, and so takes the other form of the Schur complement.
func dualOf(t *testing.T, p *cone.Program) *cone.Program {
	t.Helper()
	s := minimize(p.B...)
	for j, q := range p.Q {
		f := form{q, map[int]float64{}}
		rows, values := p.A.Column(j)
		for k, i := range rows {
			f.plus(i, values[k])
		}
		s.within(cone.Zero, f)
	}
	row := 0
	for _, c := range p.Cones {
		var forms []form
		for ; len(forms) < c.Dim; row++ {
			forms = append(forms, variable(row))
		}
		if c.Kind != cone.Zero {
			s.within(c.Kind, forms...)
		}
	}
	return s.program(t)
}

// inBothForms checks the optimum of a program and of its dual, and returns the most iterations.
func inBothForms(t *testing.T, p *cone.Program, want, tolerance float64) (iterations int) {
	t.Helper()
	for k, program := range []*cone.Program{p, dualOf(t, p)} {
		r := solve(t, program)
		if got := r.Objective * float64(1-2*k); r.Status != solver.Optimal || !(math.Abs(got-want) <= tolerance) {
			t.Errorf("form %d: %v at %.12g after %d iterations, want %.12g", k, r.Status, got, r.Iterations, want)
		}
		iterations = max(iterations, r.Iterations)
	}
	return iterations
}

// cycle bounds the largest cut of a cycle by Σ yᵢ with diag(y) + t·11ᵀ ⪰ ±L/4, where L is its Laplacian.
// With the minus sign and the variable t, which has no cost, it bounds the least bisection instead.
func cycle(t *testing.T, n int, bisects bool) *cone.Program {
	t.Helper()
	s, sign := minimize(slices.Repeat([]float64{1}, n)...), -1.0
	if bisects {
		s.Q, sign = append(s.Q, 0), 1
	}
	return s.semidefinite(n, func(i, j int) form {
		f := form{terms: map[int]float64{}}
		switch i - j {
		case 0:
			f = affine(sign/2, i, 1)
		case 1, n - 1:
			f.constant = -sign / 4
		}
		if bisects {
			f.plus(n, 1)
		}
		return f
	}).program(t)
}

func TestLargeMatrixWithFewConstraintsFitsInLittleMemory(t *testing.T) {
	const n = 201 // in the wrong form its Schur complement takes 3 GB
	defer solver.SetMemoryLimit(solver.SetMemoryLimit(400 << 20))
	inBothForms(t, cycle(t, n, false), n*(1+math.Cos(math.Pi/n))/2, 1e-7)
}

// The dual matrix must annihilate the ones, so it has no interior, and t runs off.
func TestProgramWithoutInterior(t *testing.T) {
	for _, n := range []float64{12, 40} {
		want := -n * (1 - math.Cos(2*math.Pi/n)) / 2
		inBothForms(t, cycle(t, int(n), true), want, -1e-6*want)
	}
}

// unattained plants an optimum that x reaches only in the limit along a direction d of no cost. The matrix
// of d is semidefinite, and the optimal S is coupled to its range where S itself vanishes.
func unattained(t *testing.T, g generator) (*cone.Program, float64) {
	t.Helper()
	const n, m = 8, 6
	var qr mat.QR
	var basis, mixing mat.Dense
	qr.Factorize(mat.NewDense(n, n, g.vector(n*n)))
	qr.QTo(&basis)
	qr.Factorize(mat.NewDense(m, m, g.vector(m*m)))
	qr.QTo(&mixing)
	rotated := func(entry func(i, j int) float64) []float64 {
		inner, v := mat.NewSymDense(n, nil), make([]float64, svec.Len(n))
		for k := range v {
			i, j := svec.Entry(n, k)
			inner.SetSym(i, j, entry(i, j))
		}
		var outer mat.Dense
		outer.Product(&basis, inner, basis.T())
		svec.Pack(v, outer.RawMatrix().Data, n)
		return v
	}
	diagonal := func(from, to int) func(i, j int) float64 {
		return func(i, j int) float64 {
			if i == j && from <= i && i < to {
				return 1
			}
			return 0
		}
	}
	columns := mat.NewDense(svec.Len(n), m, g.vector(svec.Len(n)*m))
	columns.SetCol(0, rotated(diagonal(0, 2)))
	columns.SetCol(1, rotated(diagonal(0, n)))
	z, slack := rotated(diagonal(2, 5)), rotated(func(i, j int) float64 {
		if j < 2 {
			return 0.1 * g.NormFloat64()
		}
		return diagonal(5, n)(i, j)
	})
	var a mat.Dense
	a.Mul(columns, &mixing)
	p := planted{a: &a, p: mat.NewDense(m, m, nil), b: slack, q: times(a.T(), z), cones: []cone.Cone{{Kind: cone.Semidefinite, Dim: len(z)}}}
	x := g.vector(m)
	floats.Scale(-1, p.q)
	floats.Add(p.b, times(&a, x))
	program, _, err := g.disguised(p, 0)
	if err != nil {
		t.Fatal(err)
	}
	return program, floats.Dot(p.q, x)
}

func TestOptimumThatIsNotAttained(t *testing.T) {
	for seed := range 10 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			program, want := unattained(t, newGenerator(seed))
			inBothForms(t, program, want, 2e-6*math.Abs(want))
		})
	}
}

// largestEigenvalue minimizes t with t·I ⪰ C, where C has the eigenvalues top and top − 1.
func largestEigenvalue(t *testing.T, top float64) *cone.Program {
	t.Helper()
	const n = 6
	return minimize(1).semidefinite(n, func(i, j int) form {
		if i == j {
			return affine(1-1.0/n-top, 0, 1)
		}
		return fixed(-1.0 / n)
	}).program(t)
}

func TestOptimumOfZeroAmongTermsThatAreNot(t *testing.T) {
	for _, top := range []float64{0, 1e-5, 3} {
		inBothForms(t, largestEigenvalue(t, top), top, 1e-9)
	}
}

func TestRoundingErrorsInAMatrixDoNotSetItsUnits(t *testing.T) {
	const n = 12
	g := newGenerator(1)
	iterations := func(noise float64) int {
		return inBothForms(t, minimize(slices.Repeat([]float64{1}, n)...).semidefinite(n, func(i, j int) form {
			f := form{terms: map[int]float64{}}
			for k := 0; k < n/2 && j < n/2; k++ {
				f.plus(k, noise*g.NormFloat64())
			}
			if i == j {
				f.plus(i, 1)
			} else {
				f.constant = -1
			}
			return f
		}).program(t), n*(n-1), 1e-6)
	}
	if clean, noisy := iterations(0), iterations(1e-24); noisy > 6*clean {
		t.Errorf("%d iterations become %d", clean, noisy)
	}
}

// chain has many small matrices [xₖ 1; 1 xₖ₊₁].
func chain(t *testing.T, count int) *cone.Program {
	t.Helper()
	s := minimize(slices.Repeat([]float64{1}, count)...)
	for k := range count {
		s.semidefinite(2, func(i, j int) form {
			if i != j {
				return fixed(1)
			}
			return variable((k + i) % count)
		})
	}
	return s.program(t)
}

func TestMatrixFallsIntoItsBlocks(t *testing.T) {
	const n = 601 // index i is linked with i + 300 alone, and the last is zero throughout
	p := minimize(slices.Repeat([]float64{1}, n-1)...).semidefinite(n, func(i, j int) form {
		switch i {
		case n - 1:
		case j:
			return variable(i)
		case j + n/2:
			return fixed(1)
		}
		return fixed(0)
	}).program(t)
	var log strings.Builder
	r := mustSolve(t, new(solver.Solver), p, solver.Settings{Log: &log})
	wantKKT(t, p, r)
	if wantClose(t, "the objective", r.Objective, n-1, 1e-8); r.Status != solver.Optimal || !strings.Contains(log.String(), " 900 rows") {
		t.Errorf("%v with the log\n%s", r.Status, &log)
	}
}

func TestManySmallMatricesStaySparse(t *testing.T) {
	const count = 7001 // a dense Schur complement takes 400 MB
	defer solver.SetMemoryLimit(solver.SetMemoryLimit(300 << 20))
	inBothForms(t, chain(t, count), count, 1e-5)
}

func TestMatricesGiveTheSameBitsOnAnyThreadsAndAUsedSolver(t *testing.T) {
	for _, p := range []*cone.Program{cycle(t, 210, false), dualOf(t, cycle(t, 70, true)), chain(t, 1500), nearestCorrelation(t, 40, false).program(t)} {
		var used solver.Solver
		want := mustSolve(t, &used, p, solver.Settings{Threads: 1, MaxIterations: 4})
		if got := mustSolve(t, &used, p, solver.Settings{Threads: 3, MaxIterations: 4}); !floats.Same(got.X, want.X) || !floats.Same(got.Z, want.Z) {
			t.Errorf("%d variables: the second solve differs", len(p.Q))
		}
	}
}

func TestMatricesStopAtEveryCheckInsideTheirCones(t *testing.T) {
	p := cycle(t, 150, false)
	for checks := int64(0); checks < 150; checks = 1 + checks*5/4 {
		r, err := solver.Solve(phasetest.After(checks), p, solver.Settings{Threads: 1})
		if err != nil || r.Status != solver.Interrupted {
			t.Fatalf("after %d checks: %v, %v", checks, r.Status, err)
		}
		if !math.IsNaN(r.Objective) && !(isInside(p.Cones[0], r.S, 0) && isInside(p.Cones[0], r.Z, 0)) {
			t.Fatalf("after %d checks the point is outside the cone", checks)
		}
	}
}

func TestMatricesBeyondMemoryAreRefused(t *testing.T) {
	const n = 150
	s := minimize(make([]float64, svec.Len(n))...)
	for range 2 {
		s.semidefinite(n, func(i, j int) form { return variable(svec.Index(n, i, j)) })
	}
	defer solver.SetMemoryLimit(solver.SetMemoryLimit(300 << 20))
	if _, err := solver.Solve(t.Context(), s.program(t), solver.Settings{}); !errors.Is(err, solver.ErrOutOfMemory) {
		t.Errorf("got %v", err)
	}
}

// nearestCorrelation minimizes ‖X − C‖, or half its square, for X ⪰ 0 with a unit diagonal and C = −1 off it.
func nearestCorrelation(t *testing.T, n int, isNorm bool) *sketch {
	t.Helper()
	s := minimize(make([]float64, svec.Len(n))...)
	s.semidefinite(n, func(i, j int) form { return variable(svec.Index(n, i, j)) })
	var squares []cone.Entry
	residuals := []form{variable(len(s.Q))}
	for k := range s.Q {
		if i, j := svec.Entry(n, k); i == j {
			s.within(cone.Zero, affine(-1, k, 1))
		} else if residuals = append(residuals, affine(1, k, 1), affine(1, k, 1)); !isNorm {
			squares, s.Q[k], s.Offset = append(squares, cone.Entry{Row: k, Col: k, Value: 2}), 2, s.Offset+1
		}
	}
	if isNorm {
		s.Q = append(s.Q, 1)
		return s.within(cone.SecondOrder, residuals...)
	}
	s.P, _ = cone.NewMatrix(len(s.Q), len(s.Q), squares)
	return s
}

func TestNearestCorrelationMatrix(t *testing.T) {
	const n = 110                                                 // the nearest has −1/(n − 1) off its diagonal
	defer solver.SetMemoryLimit(solver.SetMemoryLimit(250 << 20)) // less than a Schur complement of all entries takes
	distance := math.Sqrt(n*(n-1)) * (1 - 1.0/(n-1))
	wantClose(t, "an entry", wantOptimum(t, nearestCorrelation(t, n, true), distance).X[1], -1.0/(n-1), 1e-6)
	r := wantOptimum(t, nearestCorrelation(t, n, false), distance*distance/2)
	warm := mustSolve(t, new(solver.Solver), nearestCorrelation(t, n, false).program(t), solver.Settings{Start: r})
	wantClose(t, "the objective from a warm start", warm.Objective, r.Objective, 1e-8)
}

// Weights uᵢ·uⱼ on the squares leave the cone its spectral inverse, and others do not.
func TestNearestMatrixWithWeights(t *testing.T) {
	const n = 50
	g := newGenerator(1)
	units := g.rowFactors(cone.Cone{Dim: n}, 1)
	var used solver.Solver
	for _, isProduct := range []bool{true, false, true} {
		p := nearestCorrelation(t, n, false).program(t)
		for k := range p.Q {
			if _, values := p.P.Column(k); len(values) > 0 {
				i, j := svec.Entry(n, k)
				if values[0] = units[i] * units[j]; !isProduct {
					values[0] = g.positive()
				}
				p.Q[k] = values[0] * g.NormFloat64()
			}
		}
		r := mustSolve(t, &used, p, solver.Settings{})
		for k, x := range r.X { // the same point solves the program with its gradient as the cost
			if _, values := p.P.Column(k); len(values) > 0 {
				p.Q[k] += values[0] * x
			}
		}
		p.P = cone.Matrix{}
		if wantKKT(t, p, r); r.Status != solver.Optimal || r.Iterations > 25 {
			t.Errorf("%v after %d iterations", r.Status, r.Iterations)
		}
	}
}
