package array

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// matrix returns a as gonum's type, sharing its entries. A vector is a column, and a must not be empty.
func (a Array) matrix() *mat.Dense {
	return mat.NewDense(a.Shape.Dim(0), a.Shape.Size()/a.Shape.Dim(0), a.Dense().Data)
}

// Covariance returns the sample covariance of the columns, as an array of the given shape.
func (a Array) Covariance(shape Shape) Array {
	out, rows := Full(shape, 0), float64(a.Shape.Dim(0))
	if len(out.Data) > 0 {
		centred := Zip(a.Shape, a, a.Fold(0, true, 0, Plus), func(x, sum float64) float64 { return x - sum/rows }).matrix()
		var product mat.SymDense
		product.SymOuterK(1/(rows-1), centred.T())
		mat.NewDense(product.SymmetricDim(), product.SymmetricDim(), out.Data).Copy(&product)
	}
	return out
}

// Solve returns a⁻¹b, unless a is singular or nearly so. Rows and columns are scaled
// first, so that a matrix does not count as singular merely for mixing units.
func Solve(a, b Array) (x Array, ok bool) {
	n, x := a.Shape.Dim(0), Array{Shape: b.Shape, Data: slices.Clone(b.Dense().Data)}
	if len(x.Data) == 0 {
		return x, true
	}
	scaled, rhs := mat.DenseCopyOf(a.matrix()), x.matrix()
	for i := range n {
		divideRow(rhs, i, equilibrateRow(scaled, i))
	}
	transposed, columnScales := mat.DenseCopyOf(scaled.T()), make([]float64, n)
	for j := range n {
		columnScales[j] = equilibrateRow(transposed, j)
	}
	var lu mat.LU
	lu.Factorize(transposed)
	const worstCondition = 1e15
	ok = lu.Cond() < worstCondition && lu.SolveTo(rhs, true, rhs) == nil
	for j, scale := range columnScales {
		divideRow(rhs, j, scale)
	}
	return x, ok
}

// equilibrateRow divides a row by a power of two near its largest entry, which it returns.
func equilibrateRow(m *mat.Dense, i int) float64 {
	_, exponent := math.Frexp(mat.Norm(m.RowView(i), math.Inf(1)))
	scale := math.Ldexp(1, exponent-1)
	divideRow(m, i, scale)
	return scale
}

func divideRow(m *mat.Dense, i int, by float64) {
	row := m.RawRowView(i)
	for j := range row {
		row[j] /= by
	}
}

// FromMatrix returns a copy of a gonum matrix. A [mat.Vector] gives one axis.
func FromMatrix(m mat.Matrix) Array {
	a := Full(Of(m.Dims()), 0)
	if len(a.Data) > 0 {
		a.matrix().Copy(m)
	}
	if _, isVector := m.(mat.Vector); isVector {
		a.Shape = Of(len(a.Data))
	}
	return a
}

// Triplets lists the nonzeros of a gonum matrix, if it is a [mat.NonZeroDoer] or the transpose of one, and no vector.
func Triplets(m mat.Matrix) (rows, columns []int, values []float64, ok bool) {
	if _, isVector := m.(mat.Vector); isVector {
		return nil, nil, nil, false
	}
	if t, isTransposed := m.(mat.Untransposer); isTransposed {
		columns, rows, values, ok = Triplets(t.Untranspose())
		return rows, columns, values, ok
	}
	doer, ok := m.(mat.NonZeroDoer)
	if ok {
		doer.DoNonZero(func(i, j int, x float64) {
			rows, columns, values = append(rows, i), append(columns, j), append(values, x)
		})
	}
	return rows, columns, values, ok
}
