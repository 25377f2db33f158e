package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/svec"
)

func symmetric(n int, entry func(i, j int) float64) Matrix {
	a := New(n)
	for j := range n {
		for i := j; i < n; i++ {
			a.Column(j)[i] = entry(i, j)
		}
	}
	a.Mirror()
	return a
}

// plain copies a for gonum.
func plain(a Matrix) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDense(a.Order(), a.Order(), a.Data).T())
}

func packed(a Matrix) []float64 {
	v := make([]float64, svec.Len(a.Order()))
	svec.Pack(v, a.Data, a.Order())
	return v
}

func indicator(is bool) float64 {
	if is {
		return 1
	}
	return 0
}

func TestEigenvectorsAreOrthonormalAndRebuildTheMatrix(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var e Eigen
	for name, entry := range map[string]func(i, j int) float64{
		"random":    func(_, _ int) float64 { return r.NormFloat64() },
		"tiny":      func(_, _ int) float64 { return 1e-200 * r.NormFloat64() },
		"zero":      func(_, _ int) float64 { return 0 },
		"rank one":  func(_, _ int) float64 { return 1 },
		"clustered": func(i, j int) float64 { return indicator(i == j) + 1e-13*r.NormFloat64() },
		"graded":    func(i, j int) float64 { return r.NormFloat64() * math.Pow(0.7, float64(i+j)) },
		"Hilbert":   func(i, j int) float64 { return 1 / float64(i+j+1) },
		"path":      func(i, j int) float64 { return indicator(i == j+1) },
		"Wilkinson": func(i, j int) float64 { return indicator(i == j)*math.Abs(float64(i%21-10)) + indicator(i == j+1) },
	} {
		for _, n := range []int{1, 2, 3, 12, 13, 31, 33, 64, 101} {
			a, values := symmetric(n, entry), make([]float64, n)
			want := plain(a)
			if !e.Decompose(new(Team), a, values) {
				t.Fatalf("%s of order %d failed", name, n)
			}
			var got, gram mat.Dense
			q := plain(a)
			got.Product(q, mat.NewDiagDense(n, values), q.T())
			got.Sub(&got, want)
			gram.Mul(q.T(), q)
			gram.Sub(&gram, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
			if !(mat.Norm(&got, 1) <= 1e-13*mat.Norm(want, 1) && mat.Norm(&gram, 1) < 1e-13) {
				t.Errorf("%s of order %d: errors %g and %g", name, n, mat.Norm(&got, 1), mat.Norm(&gram, 1))
			}
		}
	}
	if e.Decompose(new(Team), symmetric(20, func(_, _ int) float64 { return math.NaN() }), make([]float64, 20)) {
		t.Error("NaN was diagonalized")
	}
}

func TestFactorSolvesAQuasidefiniteSystem(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 7, 9, 70} {
		signs, x := make([]float64, n), make([]float64, n)
		for i := range n {
			signs[i], x[i] = float64(1-i/5%2*2), r.NormFloat64()
		}
		a := symmetric(n, func(i, j int) float64 { return r.NormFloat64() + indicator(i == j)*signs[i]*30 })
		got := make([]float64, n)
		multiplyPacked(got, packed(a), x)
		if isDefinite := new(Team).Cholesky(symmetric(n, plain(a).At)); isDefinite != (n == 1) {
			t.Errorf("order %d: definite is %v", n, isDefinite)
		}
		new(Team).Factor(a, signs, func(_ int, d float64) float64 { return d })
		a.SolveLower(got)
		floats.Mul(got, signs)
		if a.SolveUpper(got); !floats.EqualApprox(got, x, 1e-12) {
			t.Errorf("order %d: got %v, want %v", n, got, x)
		}
	}
}

func TestCongruenceOfSparseAndDenseMatrices(t *testing.T) {
	const n = 30
	r := rand.New(rand.NewPCG(1, 3))
	for _, density := range []float64{0, 0.03, 1} {
		b, got := New(n), New(n)
		for i := range b.Data {
			b.Data[i] = r.NormFloat64()
		}
		v := symmetric(n, func(_, _ int) float64 { return indicator(r.Float64() < density) * r.NormFloat64() })
		new(Team).Congruence(got, b, packed(v), New(n))
		got.Mirror()
		var want mat.Dense
		if want.Product(plain(b), plain(v), plain(b).T()); !mat.EqualApprox(plain(got), &want, 1e-11) {
			t.Errorf("wrong at density %g", density)
		}
	}
}

func TestLanczosFindsTheLeastEigenvalue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	for _, n := range []int{1, 2, 5, 20, 150} {
		d := symmetric(n, func(i, j int) float64 { return r.NormFloat64() - 3*indicator(i == j) })
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(n, d.Data), false)
		want := eigen.Values(nil)[0] / 4
		got := new(Lanczos).Least(symmetric(n, func(i, j int) float64 { return 2 * indicator(i == j) }), packed(d), -1e-3)
		if !(math.Abs(got-want) < -2e-3*want) {
			t.Errorf("order %d: got %g, want %g", n, got, want)
		}
	}
}

func BenchmarkDecompose(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 5))
	for _, n := range []int{4, 19, 100, 250, 1000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var e Eigen
			var team Team
			given, a, values := symmetric(n, func(_, _ int) float64 { return r.NormFloat64() }), New(n), make([]float64, n)
			for b.Loop() {
				copy(a.Data, given.Data)
				e.Decompose(&team, a, values)
			}
		})
	}
}
