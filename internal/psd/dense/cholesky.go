package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A pivot this small beside its original diagonal entry ends the factorization.
const smallestPivot = 1e-13

// An entry of the Schur complement this small beside its two diagonal entries is a rounding error.
const roundingShare = 0x1p-48

// cholesky returns the rows of R with RᵀR = S, one for each unit of rank, and
// whether S is semidefinite to working precision. Pivots are chosen and judged
// relative to the diagonal, so the units of the variables do not matter.
func cholesky(s []float64, n int) (r []float64, ok bool) {
	rest := append([]float64(nil), s...) // the upper triangle of the Schur complement
	done := make([]bool, n)
	for {
		pivot, best := -1, smallestPivot
		for i := range n {
			if d := s[i*n+i]; !done[i] && d > 0 && rest[i*n+i] > best*d {
				pivot, best = i, rest[i*n+i]/d
			}
		}
		if pivot < 0 {
			return r, vanishes(rest, s, done)
		}
		r = append(r, make([]float64, n)...)
		row, scale := r[len(r)-n:], math.Sqrt(rest[pivot*n+pivot])
		for j := range n {
			// A column that depends on the pivots so far must not come to depend on this one by rounding.
			v, d := rest[min(pivot, j)*n+max(pivot, j)], s[j*n+j]
			isNoise := rest[j*n+j] <= smallestPivot*d && math.Abs(v) <= roundingShare*math.Sqrt(d)*math.Sqrt(s[pivot*n+pivot])
			if !done[j] && !isNoise {
				row[j] = v / scale
			}
		}
		done[pivot] = true
		for i, v := range row {
			if v != 0 && !done[i] {
				floats.AddScaled(rest[i*n+i:(i+1)*n], -v, row[i:])
			}
		}
	}
}

func vanishes(rest, s []float64, done []bool) bool {
	n := len(done)
	for i := range n {
		for j := i; j < n && !done[i]; j++ {
			if bound := noise * math.Sqrt(s[i*n+i]) * math.Sqrt(s[j*n+j]); !done[j] && !(math.Abs(rest[i*n+j]) <= bound) {
				return false
			}
		}
	}
	return true
}
