package quadratic

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/psd"
)

// gram returns S(FᵀF − shift·I)S for a sparse random F and scales S from 1e-4 to 1e4.
func gram(random *rand.Rand, n, rank int, shift float64) cone.Matrix {
	scale := make([]float64, n)
	var entries []cone.Entry
	for j := range scale {
		scale[j] = math.Pow10(random.IntN(9) - 4)
		entries = append(entries, cone.Entry{Row: j, Col: j, Value: -shift * scale[j] * scale[j]})
	}
	for range rank {
		f := make([]float64, n)
		for j := range f {
			f[j] = random.NormFloat64() * float64(random.IntN(2)) * scale[j]
			for i := range j + 1 {
				entries = append(entries, cone.Entry{Row: i, Col: j, Value: f[i] * f[j]})
			}
		}
	}
	p, _ := cone.NewMatrix(n, n, entries)
	return p
}

func TestRootSquaresToP(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		n := 1 + random.IntN(25)
		p := gram(random, n, random.IntN(2*n), 0)
		entries, rank := Root(&p, nil)
		columns := make([][]float64, n)
		for j := range columns {
			columns[j] = make([]float64, rank)
		}
		for _, e := range entries {
			columns[e.Col][e.Row] = e.Value
		}
		d := diagonal(&p)
		for j := range n {
			rows, values := p.Column(j)
			for k, i := range rows {
				if got := floats.Dot(columns[i], columns[j]); math.Abs(got-values[k]) > 1e-9*math.Sqrt(d[i]*d[j]) {
					t.Fatalf("entry (%d, %d) of %d×%d: got %g, want %g", i, j, n, n, got, values[k])
				}
			}
		}
	}
}

func TestRootOfABandStaysSparse(t *testing.T) {
	const n = 20000
	entries := []cone.Entry{{Value: 2}}
	for j := 1; j < n; j++ {
		entries = append(entries, cone.Entry{Row: j, Col: j, Value: 2}, cone.Entry{Row: j - 1, Col: j, Value: -1})
	}
	p, _ := cone.NewMatrix(n, n, entries)
	if root, rank := Root(&p, nil); rank != n || len(root) > 3*n {
		t.Errorf("got rank %d and %d entries", rank, len(root))
	}
}

func TestNegativeCurvatureTellsIndefiniteFromSingular(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 100 {
		n := 10 + random.IntN(30)
		singular, indefinite := gram(random, n, n-2, 0), gram(random, n, n-2, 0.05)
		if _, found := psd.NegativeCurvature(&singular); found {
			t.Errorf("a singular %d×%d matrix was refused", n, n)
		}
		if _, found := psd.NegativeCurvature(&indefinite); !found {
			t.Errorf("an indefinite %d×%d matrix was taken", n, n)
		}
	}
}

func diagonal(p *cone.Matrix) []float64 {
	d := make([]float64, p.Cols)
	for j := range d {
		if rows, values := p.Column(j); len(rows) > 0 && rows[len(rows)-1] == j {
			d[j] = values[len(rows)-1]
		}
	}
	return d
}
