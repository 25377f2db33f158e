package dense

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// covariance has the given rank, and standard deviations near those from the function.
func covariance(n, rank int, deviation func(i int) float64) []float64 {
	random, f := rand.New(rand.NewPCG(1, 2)), mat.NewDense(n, rank, nil)
	f.Apply(func(i, _ int, _ float64) float64 {
		return deviation(i) * random.NormFloat64() / math.Sqrt(float64(rank))
	}, f)
	var s mat.Dense
	s.Mul(f, f.T())
	return s.RawMatrix().Data
}

func checkRoot(t *testing.T, s []float64, n int, tolerance float64) *Root {
	t.Helper()
	root, err := Factor(s, n)
	if err != nil {
		t.Fatal(err)
	}
	r := mat.NewDense(root.Rank, n, root.R)
	var square mat.Dense
	square.Mul(r.T(), r)
	for k, v := range square.RawMatrix().Data {
		if i, j := k/n, k%n; math.Abs(v-s[k]) > tolerance*math.Sqrt(s[i*n+i]*s[j*n+j]) {
			t.Fatalf("entry [%d, %d] is %g, want %g", i, j, v, s[k])
		}
	}
	return root
}

func TestSingularInMixedUnits(t *testing.T) {
	s := covariance(30, 7, func(i int) float64 { return math.Pow10(i%13-6) * float64(min(i, 1)) })
	if root := checkRoot(t, s, 30, 1e-10); root.Rank != 7 {
		t.Errorf("rank %d", root.Rank)
	}
}

func TestRoundedFiles(t *testing.T) {
	for deviation, decimals := range map[float64]int{1: 4, 0.2: 6, 0.012: 6} {
		s := covariance(60, 20, func(int) float64 { return deviation })
		for k, v := range s {
			s[k] = math.Round(v*math.Pow10(decimals)) / math.Pow10(decimals)
		}
		checkRoot(t, s, 60, 10*math.Pow10(-decimals)/(deviation*deviation))
	}
}

func TestRefusals(t *testing.T) {
	for want, s := range map[string][]float64{
		"eigenvalue -1,":     {1, 2, 2, 1},
		"eigenvalue -0.001,": {1, 1.001, 1.001, 1},
		"eigenvalue -1e-06,": {1, 0, 0, -1e-6},
		"eigenvalue -3,":     {0, 3, 3, 0},
		"not symmetric":      {1, 0.5, 0.49, 1},
		"must be finite":     {1, 0, 0, math.Inf(1)},
	} {
		if _, err := Factor(s, 2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %s", s, err, want)
		}
	}
}

// To a rounded, singular covariance come a riskless asset, a copy of the second, and a fund of the next two.
func TestExactDependenceOutlastsRounding(t *testing.T) {
	const given, n = 12, 15
	mix := mat.NewDense(n, given, nil)
	for i := range given {
		mix.Set(i+1, i, 1)
	}
	mix.Set(n-2, 1, 1)
	mix.Set(n-1, 2, 0.5)
	mix.Set(n-1, 3, 0.5)
	for rank, decimals := range map[int]int{5: 6, 9: 6, given: 8} {
		base := covariance(given, rank, func(i int) float64 { return 0.1 + 0.02*float64(i) })
		for k, v := range base {
			base[k] = math.Round(v*math.Pow10(decimals)) / math.Pow10(decimals)
		}
		var s mat.Dense
		s.Product(mix, mat.NewDense(given, given, base), mix.T())
		root, err := Factor(s.RawMatrix().Data, n)
		if err != nil {
			t.Fatal(err)
		}
		for k := range root.Rank {
			row := root.R[k*n:][:n]
			if terms := math.Abs(row[3]) + math.Abs(row[4]) + math.Abs(row[n-1]); row[0] != 0 || row[n-2] != row[2] ||
				math.Abs(row[3]/2+row[4]/2-row[n-1]) > 1e-13*terms {
				t.Errorf("with rank %d, row %d of the root is %v", rank, k, row)
			}
		}
	}
}
