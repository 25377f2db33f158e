package dense

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// Pivot returns what to take as the pivot of column j, which has come out as d. Zero ends the factorization.
type Pivot func(j int, d float64) float64

func positive(_ int, d float64) float64 {
	if d > 0 && d <= math.MaxFloat64 {
		return d
	}
	return 0
}

// Cholesky overwrites the lower triangle of a with L, where L·Lᵀ = A, and reports whether A is positive definite.
func (t *Team) Cholesky(a Matrix) bool { return t.Factor(a, nil, positive) }

// Factor is like [Team.Cholesky] for L·Σ·Lᵀ = A, where Σ has the given signs of the pivots, or is I if they are nil.
func (t *Team) Factor(a Matrix, signs []float64, pivot Pivot) bool {
	f := factorization{t, a, signs, pivot}
	return f.columns(0, a.Order()) && (a.Order() < leastStoppable || !t.IsStopped())
}

// leastStoppable is an order below which no task is large.
const leastStoppable = 64

type factorization struct {
	*Team
	a     Matrix
	signs []float64
	pivot Pivot
}

func (f *factorization) sign(j int) float64 {
	if f.signs == nil {
		return 1
	}
	return f.signs[j]
}

// columns finishes a range of columns that those before it have updated, half by half.
func (f *factorization) columns(from, to int) bool {
	const leaf = 8
	if to-from <= leaf {
		return f.leaf(from, to)
	}
	middle, n := from+((to-from)/2+leaf-1)/leaf*leaf, f.a.Order()
	if !f.columns(from, middle) {
		return false
	}
	for first, last := from, from; first < middle; first = last {
		for last < middle && f.sign(last) == f.sign(first) {
			last++
		}
		l := f.a.From(middle, first)
		f.Multiply(f.a.From(middle, middle), Product{-f.sign(first), l.AsIs(), l.T(), n - middle, to - middle, last - first, Add | Lower})
	}
	return (to-from < leastStoppable || !f.IsStopped()) && f.columns(middle, to)
}

func (f *factorization) leaf(from, to int) bool {
	for j := from; j < to; j++ {
		column := f.a.Column(j)[j:]
		for k := from; k < j; k++ {
			earlier := f.a.Column(k)[j:]
			kernel.AddScaled(column, -f.sign(k)*earlier[0], earlier)
		}
		root := math.Sqrt(math.Abs(f.pivot(j, column[0])))
		if root == 0 {
			return false
		}
		kernel.Combine(column, f.sign(j)/root, column, 0, column)
		column[0] = root
	}
	return true
}

// SolveLower overwrites x with L⁻¹·x, where L is the lower triangle of a, up to the length of x.
func (a Matrix) SolveLower(x []float64) {
	for j := range x {
		column := a.Column(j)[:len(x)]
		x[j] /= column[j]
		kernel.AddScaled(x[j+1:len(column)], -x[j], column[j+1:])
	}
}

// SolveUpper overwrites x with L⁻ᵀ·x.
func (a Matrix) SolveUpper(x []float64) {
	for j := a.Order() - 1; j >= 0; j-- {
		column := a.Column(j)
		x[j] = (x[j] - kernel.Dot(column[j+1:], x[j+1:])) / column[j]
	}
}
