package dsl

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// Scalar returns a constant number.
func Scalar(v float64) Expr { return placed(expr.Scalar(v)) }

// Vector returns a constant vector with a copy of the values.
func Vector(values []float64) Expr { return placed(constant(values, len(values))) }

// Array returns a constant of up to three axes with a copy of the values, which are in row-major order.
func Array(values []float64, sizes ...int) Expr { return placed(constant(values, sizes...)) }

func constant(values []float64, sizes ...int) *expr.Node {
	shape, err := array.DefaultLimit.NewShape(sizes...)
	if err != nil {
		return expr.Fail(err)
	}
	if len(values) != shape.Size() {
		return expr.Failf("%d values cannot fill the shape %v", len(values), shape)
	}
	return expr.Constant(array.Array{Shape: shape, Data: slices.Clone(values)})
}

// Sparse returns the constant m×n matrix that has each value at its row and column, counted from 0,
// and zeros elsewhere. Values at one place add up. It is used like any other constant.
func Sparse(rows, columns []int, values []float64, m, n int) Expr {
	return placed(expr.Folded()(array.DefaultLimit.FromTriplets(rows, columns, values, m, n)))
}

// Matrix returns a constant with a copy of m. A [mat.Vector] gives a vector, not a
// column. Of a [mat.NonZeroDoer] only the nonzeros are read and kept.
func Matrix(m mat.Matrix) Expr {
	if m == nil {
		return placed(expr.Failf("the matrix is nil"))
	}
	if rows, columns, values, ok := array.Triplets(m); ok {
		height, width := m.Dims()
		return placed(expr.Folded()(array.DefaultLimit.FromTriplets(rows, columns, values, height, width)))
	}
	if _, err := array.DefaultLimit.NewShape(m.Dims()); err != nil {
		return placed(expr.Fail(err))
	}
	return placed(expr.Constant(array.FromMatrix(m)))
}
