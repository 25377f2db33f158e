package dense

import (
	"math"

	"github.com/cvxgo/cvxgo/internal/svec"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// UnpackLower sets the lower triangle of a to that of the matrix whose vector is v + α·step.
func (a Matrix) UnpackLower(v []float64, alpha float64, step []float64) {
	for j, at := 0, 0; j < a.Stride; j++ {
		column := a.Column(j)[j:]
		kernel.Combine(column, 1/math.Sqrt2, v[at:], alpha/math.Sqrt2, step[at:])
		column[0] = v[at] + alpha*step[at]
		at += len(column)
	}
}

// Unpack sets a to the matrix whose vector is v.
func (a Matrix) Unpack(v []float64) {
	a.UnpackLower(v, 0, v)
	a.Mirror()
}

// Pack sets v to the vector of the matrix that has the lower triangle of a.
func (a Matrix) Pack(v []float64) {
	for j := range a.Stride {
		column := a.Column(j)[j:]
		kernel.Combine(v[:len(column)], math.Sqrt2, column, 0, column)
		v[0], v = column[0], v[len(column):]
	}
}

// sparseShare is the inverse of the density below which a product is faster column by column.
const sparseShare = 12

// Congruence sets the lower triangle of dst to that of B·V·Bᵀ, where v is the vector of V. It overwrites spare.
func (t *Team) Congruence(dst, b Matrix, v []float64, spare Matrix) {
	n, entries := b.Order(), 0
	for _, value := range v {
		if value != 0 {
			if entries++; entries*sparseShare > len(v) {
				dst.Unpack(v)
				t.Multiply(spare.View, Square(b.AsIs(), dst.AsIs(), n, 0))
				t.Multiply(dst.View, Square(spare.AsIs(), b.T(), n, Lower))
				return
			}
		}
	}
	if entries == 0 {
		clear(dst.Data)
		return
	}
	clear(spare.Data)
	for j := range n {
		for k, value := range v[:n-j] {
			if i := j + k; value != 0 {
				value /= svec.Weight(i, j)
				if kernel.AddScaled(spare.Column(j), value, b.Column(i)); i != j {
					kernel.AddScaled(spare.Column(i), value, b.Column(j))
				}
			}
		}
		v = v[n-j:]
	}
	t.Multiply(dst.View, Square(spare.AsIs(), b.T(), n, Lower))
}
