package outer

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestLargestDiagonalFindsAFactorModel(t *testing.T) {
	const n, factors = 30, 3
	random := rand.New(rand.NewPCG(1, 2))
	loadings, own, places := mat.NewDense(n, factors, nil), make([]float64, n), make([]int, n)
	for i := range n {
		unit := math.Pow(10, float64(i%7-3))
		for k := range factors {
			loadings.Set(i, k, unit*random.NormFloat64())
		}
		own[i], places[i] = unit*unit*(0.1+random.Float64()), i
	}
	var s mat.SymDense
	s.SymOuterK(1, loadings)
	if d := largestDiagonal(&s, places, nil); d != nil {
		t.Errorf("a singular matrix has the diagonal %v", d)
	}
	for i, v := range own {
		s.SetSym(i, i, s.At(i, i)+v)
	}
	d := largestDiagonal(&s, places, nil)
	for i, want := range own {
		if math.Abs(d[i]-want) > 1e-6*want {
			t.Errorf("entry %d is %v, want %v", i, d[i], want)
		}
	}
}
