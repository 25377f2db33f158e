package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/seq"
)

const (
	// An entry of a computed null vector below this share of its pivot is a rounding error.
	leastCoefficient = 1e-6
	// A dependence among more columns than this is not restored.
	longestDependence = 32
	// A combination of columns is exact if it holds to this share of its terms.
	exactShare = 1e-14
)

// restoreDependence gives the root the exact dependences among the columns of the matrix: a riskless
// asset, one that is listed twice, a fund of others. Eigenvectors hold those only to a rounding
// error, which a solver that knows no units would take for a small risk.
func (r *Root) restoreDependence(root *mat.Dense, values []float64, vectors *mat.Dense, scales []float64) {
	n := r.N
	var null [][]float64
	for k, value := range values {
		if math.Abs(value) <= smallestPivot*values[n-1] {
			null = append(null, mat.Col(nil, k, vectors))
		}
	}
	for k, j := range reduceRows(null) {
		var support []int
		for i, v := range null[k] {
			if i != j && math.Abs(v) > leastCoefficient {
				support = append(support, i)
			}
		}
		if weights := r.combination(j, support, scales); weights != nil {
			for row := range root.RawMatrix().Rows {
				root.Set(row, j, floats.Dot(weights, seq.Map(support, func(i int) float64 { return root.At(row, i) })))
			}
		}
	}
	for j := range n {
		if num.MaxAbs(r.Square[j*n:][:n]) == 0 {
			root.SetCol(j, make([]float64, root.RawMatrix().Rows))
		}
	}
}

// reduceRows brings independent rows to reduced echelon form, and returns the column of each one's pivot.
func reduceRows(rows [][]float64) (pivots []int) {
	for k, row := range rows {
		pivot := floats.MaxIdx(seq.Map(row, math.Abs))
		floats.Scale(1/row[pivot], row)
		for i, other := range rows {
			if i != k {
				floats.AddScaled(other, -other[pivot], row)
			}
		}
		pivots = append(pivots, pivot)
	}
	return pivots
}

// combination returns the weights with which some columns add up to column j, or nil if they do not.
func (r *Root) combination(j int, columns []int, scales []float64) []float64 {
	if len(columns) == 0 || len(columns) > longestDependence {
		return nil
	}
	scaled := func(j int) []float64 {
		return seq.Make(r.N, func(i int) float64 { return r.Square[j*r.N+i] / scales[i] / scales[j] })
	}
	basis, target := mat.NewDense(r.N, len(columns), nil), mat.NewVecDense(r.N, scaled(j))
	for k, column := range columns {
		basis.SetCol(k, scaled(column))
	}
	var weights, fitted mat.VecDense
	if weights.SolveVec(basis, target) != nil {
		return nil
	}
	fitted.MulVec(basis, &weights)
	if floats.Distance(fitted.RawVector().Data, target.RawVector().Data, 2) > exactShare*mat.Norm(basis, 2)*mat.Norm(&weights, 2) {
		return nil
	}
	if len(columns) == 1 { // A quotient has no error at all if the columns are equal.
		k := columns[0]
		return []float64{r.Square[j*r.N+k] / r.Square[k*r.N+k]}
	}
	return seq.Make(len(columns), func(k int) float64 { return weights.AtVec(k) * scales[j] / scales[columns[k]] })
}
