package ldl

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/internal/order"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// system is a quasidefinite matrix [D Aᵀ; A −E] by its upper triangle.
type system struct {
	upper  sparse.Matrix
	pivots []Pivot
}

func newSystem(r *rand.Rand, cols, rows int, has func(i, j int) bool) system {
	n := cols + rows
	var entries []sparse.Entry
	for j := range cols {
		for i := range rows {
			if has(i, j) {
				entries = append(entries, sparse.Entry{Row: int32(j), Col: int32(cols + i)})
			}
		}
	}
	edges := len(entries)
	for j := range int32(n) {
		entries = append(entries, sparse.Entry{Row: j, Col: j})
	}
	upper, place := sparse.NewPattern(n, n, entries, nil)
	s := system{upper: upper, pivots: make([]Pivot, n)}
	s.upper.Values = make([]float64, len(entries))
	for k, at := range place {
		switch j := k - edges; {
		case j < 0:
			s.upper.Values[at] = r.NormFloat64()
		case j < cols:
			s.upper.Values[at], s.pivots[j] = 1+r.Float64(), WeakPositive
		default:
			s.upper.Values[at] = -1 - r.Float64()
		}
	}
	return s
}

func (s *system) analyze(pool *parallel.Pool) *Factor {
	g := sparse.NewGraph(len(s.pivots), nil, sparse.Patch{Matrix: &s.upper})
	return Analyze(g, order.MinimumDegree(g, nil), s.pivots, pool, nil)
}

func (s *system) factor(tb testing.TB, pool *parallel.Pool) *Factor {
	tb.Helper()
	patch := sparse.Patch{Matrix: &s.upper}
	f := s.analyze(pool)
	places := f.Locate(patch)
	f.Reserve(nil, 0)
	f.Load(func(values []float64) { kernel.Scatter(values, s.upper.Values, places) })
	if replaced, _ := f.Factorize(nil); replaced > 0 {
		tb.Fatalf("%d pivots of a quasidefinite matrix were replaced", replaced)
	}
	return f
}

func randomVector(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

func (s *system) residual(x, b []float64) float64 {
	kx, worst := make([]float64, len(x)), 0.0
	s.upper.AddSymmetricProduct(kx, x)
	for i := range kx {
		worst = math.Max(worst, math.Abs(kx[i]-b[i]))
	}
	return worst
}

func periods(r *rand.Rand, count, assets, factors int) system {
	return newSystem(r, count*assets, count*factors, func(i, j int) bool {
		return i/factors == j/assets || i == (j/assets+1)*factors
	})
}

func grid(r *rand.Rand, side int) system {
	return newSystem(r, side*side, side*side, func(i, j int) bool {
		return j == i || j == i+1 || j == i-1 || j == i+side || j == i-side
	})
}

func shapes(r *rand.Rand) map[string]system {
	return map[string]system{
		"empty":      newSystem(r, 0, 0, nil),
		"diagonal":   newSystem(r, 7, 0, nil),
		"dense":      newSystem(r, 150, 230, func(_, _ int) bool { return true }),
		"periods":    periods(r, 30, 301, 27),
		"grid":       grid(r, 60),
		"dense rows": newSystem(r, 2000, 600, func(i, j int) bool { return i < 3 || j%600 == i || r.IntN(900) == 0 }),
		"patchy":     newSystem(r, 1500, 90, func(_, _ int) bool { return r.IntN(3) > 0 }),
	}
}

func TestSolvesAlikeOnAnyNumberOfThreads(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for name, s := range shapes(r) {
		n := len(s.pivots)
		b0, b1 := randomVector(rand.New(rand.NewPCG(3, 4)), n), randomVector(rand.New(rand.NewPCG(5, 6)), n)
		var first []float64
		for _, threads := range []int{1, 3} {
			var pool parallel.Pool
			pool.Start(threads)
			f := s.factor(t, &pool)
			x, x0, x1 := slices.Clone(b0), slices.Clone(b0), slices.Clone(b1)
			f.Factorize(&[2][]float64{x0, x1})
			f.Solve(x, x)
			pool.Stop()
			if worst := math.Max(s.residual(x, b0), math.Max(s.residual(x0, b0), s.residual(x1, b1))); !(worst < 1e-9) {
				t.Errorf("%s on %d threads: residual %g", name, threads, worst)
			}
			if threads == 1 {
				first = x
			} else if !slices.Equal(x, first) {
				t.Errorf("%s: %d threads give other bits than one", name, threads)
			}
		}
	}
}

func TestRandomPatterns(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for trial := range 300 {
		density, heavy := r.Float64()*r.Float64()*0.3, r.IntN(12)
		s := newSystem(r, r.IntN(200), r.IntN(120), func(i, _ int) bool { return i < heavy || r.Float64() < density })
		b := randomVector(r, len(s.pivots))
		x := make([]float64, len(b))
		s.factor(t, new(parallel.Pool)).Solve(x, b)
		if worst := s.residual(x, b); !(worst < 1e-9) {
			t.Fatalf("trial %d: residual %g", trial, worst)
		}
	}
}

func TestSiblingsShareAPanelWithoutFill(t *testing.T) {
	s := periods(rand.New(rand.NewPCG(1, 2)), 10, 500, 27)
	f := s.factor(t, new(parallel.Pool))
	if entries := len(s.upper.Index); f.Size() > entries*5/4 || len(f.panels) > 100 {
		t.Errorf("%d entries became %d in %d panels", entries, f.Size(), len(f.panels))
	}
}

// Minimum degree takes columns from one corner of a triangle and rows from the other, which gives two kinds of sibling.
func TestSiblingsOfTwoKindsShareFewPanels(t *testing.T) {
	s := newSystem(rand.New(rand.NewPCG(1, 2)), 400, 400, func(i, j int) bool { return i <= j })
	if f := s.factor(t, new(parallel.Pool)); len(f.panels) > 60 {
		t.Errorf("%d panels", len(f.panels))
	}
}

func TestInputKeepsNoFill(t *testing.T) {
	s := grid(rand.New(rand.NewPCG(1, 2)), 60)
	if f := s.factor(t, new(parallel.Pool)); len(f.Input) > f.Size()/4 {
		t.Errorf("Input has %d of %d entries", len(f.Input), f.Size())
	}
}

func TestReplacesPivotOfSingularMatrix(t *testing.T) {
	s := newSystem(rand.New(rand.NewPCG(1, 2)), 3, 0, nil)
	f := s.factor(t, new(parallel.Pool))
	f.Input[f.DiagonalPlace(1)] = 0
	if replaced, _ := f.Factorize(nil); replaced != 1 {
		t.Errorf("replaced %d pivots, want 1", replaced)
	}
}

func BenchmarkStages(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	for name, s := range map[string]system{"periods": periods(r, 50, 500, 28), "grid": grid(r, 120)} {
		f := s.factor(b, new(parallel.Pool))
		rhs, x := randomVector(r, len(s.pivots)), make([]float64, len(s.pivots))
		for stage, run := range map[string]func(){
			"analyze": func() { s.analyze(new(parallel.Pool)) },
			"factor":  func() { f.Factorize(nil) },
			"solve":   func() { f.Solve(x, rhs) },
		} {
			b.Run(name+"/"+stage, func(b *testing.B) {
				for b.Loop() {
					run()
				}
				b.ReportMetric(float64(f.Size()), "entries")
			})
		}
	}
}
