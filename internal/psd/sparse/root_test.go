package sparse

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/psd/dense"
	"github.com/cvxgo/cvxgo/internal/seq"
)

const limit = array.DefaultLimit

func gram(b array.Array) array.Array {
	return must(limit.Product(array.Of(b.Shape.Dim(1), b.Shape.Dim(1)), must(limit.Transpose(b)), b))
}

// plus returns a + weight·b.
func plus(a array.Array, weight float64, b array.Array) array.Array {
	return must(limit.Apply(a.Shape, func(x []float64) float64 { return x[0] + weight*x[1] }, a, b))
}

func eye(n int) array.Array { return must(limit.Eye(array.Of(n, n), 0)) }

// band has the stencil in each row.
func band(n int, stencil ...float64) array.Array {
	shape := array.Of(n+1-len(stencil), n)
	b := limit.Zeros(shape)
	for k, weight := range stencil {
		b = plus(b, weight, must(limit.Eye(shape, k)))
	}
	return b
}

func gridLaplacian(k int) array.Array {
	line := gram(band(k, -1, 1))
	return plus(must(limit.Kron(line, eye(k))), 1, must(limit.Kron(eye(k), line)))
}

func random(r *rand.Rand, m, n, count int, units []float64) array.Array {
	rows, columns, values := make([]int, count), make([]int, count), make([]float64, count)
	for k := range values {
		rows[k], columns[k] = r.IntN(m), r.IntN(n)
		values[k] = r.NormFloat64() * units[columns[k]%len(units)]
	}
	return must(limit.FromTriplets(rows, columns, values, m, n))
}

// checkRoots holds RᵀR to S, relative to the diagonal, and returns the root for cones.
func checkRoots(t *testing.T, name string, s array.Array, accuracy float64) array.Array {
	t.Helper()
	f, err := Test(s, limit)
	if err != nil {
		t.Fatalf("%s %v", name, err)
	}
	n, square := s.Shape.Dim(0), must(f.SquareRoot())
	if square.Shape != s.Shape || f.Negative {
		t.Errorf("%s has a square root of shape %v, and is negative: %v", name, square.Shape, f.Negative)
	}
	for _, root := range []array.Array{f.Root(nil), square} {
		for at, x := range plus(gram(root), -1, s).Nonzeros {
			if i, j := at/n, at%n; !(math.Abs(x) <= accuracy*math.Sqrt(s.At(i*n+i)*s.At(j*n+j))) {
				t.Fatalf("%s: RᵀR is off by %g at [%d, %d]", name, x, i, j)
			}
		}
	}
	return f.Root(nil)
}

func TestRootsOfSingularMatricesInAnyUnits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	for range 150 {
		m, n := 10+r.IntN(150), 10+r.IntN(150)
		checkRoots(t, "a Gram matrix", gram(random(r, m, n, 1+r.IntN(4*m), []float64{1, 1e6, 1e-5})), 2e-11)
	}
}

func TestVerdictsAgreeWithEigenvalues(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 4))
	for range 40 {
		n := 30 + r.IntN(60)
		b := random(r, n, n, 2*n, []float64{1})
		s := plus(b, 1, must(limit.Transpose(b)))
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(n, s.Dense().Data), false)
		values := eigen.Values(nil)
		checkRoots(t, "a matrix shifted by its least eigenvalue", plus(s, -values[0], eye(n)), 2e-11)
		if _, err := Test(plus(s, -values[0]*(1-1e-7), eye(n)), limit); !errors.Is(err, ErrNearly) {
			t.Errorf("a slightly indefinite matrix: %v", err)
		}
		if _, err := Test(plus(s, -values[0]/2, eye(n)), limit); !errors.Is(err, dense.ErrIndefinite) {
			t.Errorf("an indefinite matrix: %v", err)
		}
		if f, err := Test(plus(s, -values[n-1], eye(n)), limit); err != nil || !f.Negative {
			t.Errorf("a negative semidefinite matrix: %v", err)
		}
	}
}

func TestLargeRootsAreSparse(t *testing.T) {
	const k, n = 60, 100_000
	grid := gridLaplacian(k)
	hub := must(limit.FromTriplets(seq.Make(n, func(i int) int { return i }), make([]int, n), slices.Repeat([]float64{2}, n), n, n))
	for name, c := range map[string]struct {
		s              array.Array
		rows, nonzeros int
	}{
		// One row for each edge, so that constants are exactly in its null space.
		"a Laplacian": {grid, 2 * k * (k - 1), 4 * k * (k - 1)},
		// Its own order, with a band of 2k, would give 2k³.
		"a squared Laplacian":        {gram(grid), k * k, k * k * k},
		"second differences":         {gram(band(n, 1, -2, 1)), n - 2, 3 * n},
		"inexact third differences":  {gram(band(n, -0.7, 2.1, -2.1, 0.7)), n, 4 * n},
		"an arrow that points first": {gram(plus(hub, 1, eye(n))), n, 2 * n},
	} {
		if root := checkRoots(t, name, c.s, 2e-11); root.Shape.Dim(0) > c.rows || root.CountNonzeros() > c.nonzeros {
			t.Errorf("%s has a root of shape %v with %d nonzeros", name, root.Shape, root.CountNonzeros())
		}
	}
}

func TestRefusals(t *testing.T) {
	const n = 50
	at := func(i, j int, x float64) array.Array {
		return plus(eye(n), x, must(limit.FromTriplets([]int{i}, []int{j}, []float64{1}, n, n)))
	}
	zeroDiagonal := plus(plus(at(3, 4, 0.5), 1, at(4, 3, 0.5)), 1, plus(at(3, 3, -2), -1, eye(n)))
	for words, s := range map[string]array.Array{
		"not symmetric: its entry [2, 5] is 0.001 but [5, 2] is 0": at(2, 5, 1e-3),
		"its diagonal has both -1 and 1":                           at(9, 9, -2),
		"must be finite, but its entry [7, 1] is +Inf":             must(limit.FromTriplets([]int{7}, []int{1}, []float64{math.Inf(1)}, n, n)),
		"eigenvalues of both signs":                                zeroDiagonal,
		"not quite":                                                plus(gridLaplacian(10), -1e-7, eye(100)),
	} {
		if _, err := Test(s, limit); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
	f, err := Test(at(2, 5, 1e-5), limit)
	if err != nil || num.MaxAbs([]float64{f.Square.At(2*n+5) - 5e-6, f.Square.At(5*n+2) - 5e-6}) > 0 {
		t.Errorf("a rounding error in the symmetry: %v", err)
	}
	if _, err := Test(plus(gridLaplacian(10), -1e-10, eye(100)), limit); err != nil {
		t.Errorf("a rounding error on the diagonal: %v", err)
	}
}
