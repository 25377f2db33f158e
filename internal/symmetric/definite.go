package symmetric

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/num"
)

// edge is the share of a matrix's largest entry by which a solution may miss the cone, or a vector its range.
const edge = 1e-6

// Identity returns the identity of order n, row by row.
func Identity(n int) []float64 {
	identity := make([]float64, n*n)
	for i := range n {
		identity[i*n+i] = 1
	}
	return identity
}

// upperFactor returns U with UᵀU the symmetric part of S, if that is definite by more than the rounding of its pivots.
func upperFactor(s []float64, n int) (u blas64.Triangular, ok bool) {
	if num.FirstNonFinite(s) >= 0 {
		return u, false
	}
	u, ok = lapack64.Potrf(symmetrized(s, n).RawSymmetric())
	for i := 0; ok && i < n; i++ {
		ok = u.Data[i*n+i]*u.Data[i*n+i] > float64(n)*0x1p-52*s[i*n+i]
	}
	return u, ok
}

// isOnEdge reports whether a matrix that is not definite is semidefinite but for the errors of a solution.
func isOnEdge(s []float64, n int) bool {
	return Eigenvalues(s, n)[0] >= -edge*num.MaxAbs(s)
}

// LogDet returns the logarithm of the determinant of the symmetric part: −∞ if that is singular, and NaN unless it is semidefinite.
func LogDet(s []float64, n int) (sum float64) {
	u, ok := upperFactor(s, n)
	switch {
	case !ok && isOnEdge(s, n):
		return math.Inf(-1)
	case !ok:
		return math.NaN()
	}
	for i := range n {
		sum += 2 * math.Log(u.Data[i*n+i])
	}
	return sum
}

// InverseRoot returns W with WᵀW = S⁻¹, row by row, if S is positive definite.
func InverseRoot(s []float64, n int) ([]float64, bool) { return whitened(s, n, Identity(n)) }

// whitened returns U⁻ᵀX for a matrix X of n rows.
func whitened(s []float64, n int, x []float64) ([]float64, bool) {
	u, ok := upperFactor(s, n)
	if !ok || len(x) == 0 {
		return nil, ok
	}
	w := blas64.General{Rows: n, Cols: len(x) / n, Stride: len(x) / n, Data: slices.Clone(x)}
	blas64.Trsm(blas.Left, blas.Trans, 1, u, w)
	return w.Data, true
}

// InverseForm returns tr XᵀS⁻¹X for a matrix X of n rows. For a singular S it is the limit, which is
// infinite unless X lies in the range. It is NaN unless S is semidefinite.
func InverseForm(s []float64, n int, x []float64) (sum float64) {
	if w, ok := whitened(s, n, x); ok {
		return floats.Dot(w, w)
	}
	values, vectors := Eigen(symmetrized(s, n).RawSymmetric().Data, slices.Repeat([]float64{1}, n))
	if values == nil || !(values[0] >= -edge*num.MaxAbs(s)) {
		return math.NaN()
	} else if len(x) == 0 {
		return 0
	}
	var parts mat.Dense
	parts.Mul(vectors.T(), mat.NewDense(n, len(x)/n, x))
	// The most negative eigenvalue shows how large the errors are.
	zero, outside := max(-values[0], noise*values[n-1]), edge*floats.Norm(x, 2)
	for k, value := range values {
		if part := floats.Norm(parts.RawRowView(k), 2); value > zero {
			sum += part * part / value
		} else if !(part <= outside) {
			return math.Inf(1)
		}
	}
	return sum
}
