// Package symmetric has the eigenvalues and determinants of dense symmetric matrices, which are given row by row.
package symmetric

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// An eigenvalue this small beside the largest is floating-point noise.
const noise = 1e-13

// symmetrized returns (S + Sᵀ)/2 for a matrix of order n ≥ 1, which is given row by row.
func symmetrized(s []float64, n int) *mat.SymDense {
	return mat.NewSymDense(n, seq.Make(n*n, func(k int) float64 { return s[k]/2 + s[k%n*n+k/n]/2 }))
}

// Eigenvalues returns those of the symmetric part, ascending. They are NaN if an entry is not finite.
func Eigenvalues(s []float64, n int) []float64 {
	var decomposition mat.EigenSym
	if num.FirstNonFinite(s) >= 0 || !decomposition.Factorize(symmetrized(s, n), false) {
		return slices.Repeat([]float64{math.NaN()}, n)
	}
	return decomposition.Values(nil)
}

// Eigen decomposes s[i,j]/(scales[i]·scales[j]). The values ascend, and are nil on failure.
func Eigen(s, scales []float64) ([]float64, *mat.Dense) {
	n := len(scales)
	scaled := make([]float64, len(s))
	for k, v := range s {
		if scaled[k] = v / scales[k/n] / scales[k%n]; math.IsInf(scaled[k], 0) {
			return nil, nil
		}
	}
	var decomposition mat.EigenSym
	if !decomposition.Factorize(mat.NewSymDense(n, scaled), true) {
		return nil, nil
	}
	var vectors mat.Dense
	decomposition.VectorsTo(&vectors)
	return decomposition.Values(nil), &vectors
}

// IsDefinite reports whether the symmetric part has a Cholesky factor once shift(i) is added to each diagonal entry.
func IsDefinite(s []float64, n int, shift func(i int) float64) bool {
	shifted := symmetrized(s, n)
	for i := range n {
		shifted.SetSym(i, i, shifted.At(i, i)+shift(i))
	}
	_, ok := lapack64.Potrf(shifted.RawSymmetric())
	return ok
}

// Shortfall returns how far the smallest eigenvalue of the symmetric part is below zero, unless errors of the given size in
// each entry explain that. Then it returns 0. Scaling a row and its column, with their errors, does not change which.
func Shortfall(s, errs []float64, n int) float64 {
	diagonal := func(i int) float64 { return errs[i*n+i] }
	if num.FirstNonFinite(s) >= 0 {
		return math.NaN()
	} else if n == 0 || IsDefinite(s, n, diagonal) {
		return 0
	}
	scales := seq.Make(n, func(i int) float64 { return math.Sqrt(math.Abs(s[i*n+i]) + diagonal(i)) })
	fillScales(scales, s)
	values, vectors := Eigen(symmetrized(s, n).RawSymmetric().Data, scales)
	if values == nil {
		return math.NaN()
	}
	for k := 0; k < n && values[k] < -noise*max(values[n-1], -values[0]); k++ {
		v := seq.Make(n, func(i int) float64 { return vectors.At(i, k) / scales[i] })
		if -values[k] > errorAlong(v, errs) {
			// The Rayleigh quotient of v is a bound that does not drown in the rounding of large entries.
			return max(-Eigenvalues(s, n)[0], -values[k]/floats.Dot(v, v))
		}
	}
	return 0
}

// fillScales gives each row with no scale the least one that keeps its scaled entries within 1.
func fillScales(scales, s []float64) {
	n := len(scales)
	for i := range n {
		if scales[i] > 0 {
			continue
		}
		for j, scale := range scales {
			if scale > 0 && j != i {
				scales[i] = max(scales[i], math.Abs(s[i*n+j])/scale)
			}
		}
		scales[i] = cmp.Or(scales[i], 1)
	}
}

// errorAlong returns the error in vᵀSv. The errors on the diagonal may all have one sign, and the others are independent.
func errorAlong(v, errs []float64) float64 {
	var diagonal, others float64
	for i, x := range v {
		diagonal += x * x * errs[i*len(v)+i]
		for j, y := range v[:i] {
			others = math.Hypot(others, x*y*(errs[i*len(v)+j]+errs[j*len(v)+i]))
		}
	}
	return diagonal + others
}
