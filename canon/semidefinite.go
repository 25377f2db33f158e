package canon

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/svec"
)

// Semidefinite requires a symmetric matrix of order n to be positive semidefinite. It asks for each
// entry with i ≥ j, and returns the first of the rows, which are laid out as in [cone.Semidefinite].
// The function may make forms and columns, but must add no row.
func (b *Builder) Semidefinite(n int, entry func(i, j int) Affine) (first int) {
	first = b.rows.count
	switch n {
	case 0:
		return first
	case 1:
		return b.Constrain(entry(0, 0), false)
	}
	b.Reserve(svec.Len(n))
	for j := range n {
		b.addRow(entry(j, j))
		for i := j + 1; i < n; i++ {
			b.addRow(b.Scale(math.Sqrt2, entry(i, j)))
		}
	}
	b.cones = append(grow(b, b.cones, 1), cone.Cone{Kind: cone.Semidefinite, Dim: svec.Len(n)})
	return first
}

// SymmetricPart returns the entries of (X + Xᵀ)/2 for a matrix of order n, which is given row by row.
func (b *Builder) SymmetricPart(n int, x []Affine) func(i, j int) Affine {
	return func(i, j int) Affine {
		lower, upper := x[i*n+j], x[j*n+i]
		if lower.Const == upper.Const && slices.Equal(lower.Terms, upper.Terms) {
			return lower
		}
		b.Add(0.5, lower)
		b.Add(0.5, upper)
		return b.Take()
	}
}
