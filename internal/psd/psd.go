// Package psd says when a symmetric matrix counts as positive semidefinite, and tests
// sparse ones. Package dense, which needs gonum, factors dense ones.
package psd

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
)

const (
	// Tolerance is how negative an eigenvalue may be once the diagonal is scaled to 1.
	// Data with five or six digits leave that much of a singular matrix.
	Tolerance = 1e-4
	// negligible is the size, beside the largest entry, to which a file may have rounded a zero on the diagonal.
	negligible = 1e-12
	// searchSteps bounds the products with the matrix in [NegativeCurvature].
	searchSteps = 300
)

// Scaled is DPD with a unit diagonal, for a sparse P that is given by its upper triangle.
type Scaled[I int | int32] struct {
	column func(j int) (rows []I, values []float64)
	scale  []float64 // the diagonal of D
	// Indefinite is a column at which a minor of order 1 or 2 is negative beyond the tolerance, or -1.
	Indefinite int
	// Dominant means diagonally dominant, and so semidefinite by Gershgorin's theorem.
	Dominant bool
}

// Scale scales an n×n matrix, and applies the tests that need one pass over it.
// A diagonal entry from -noise to 0 counts as noise.
func Scale[I int | int32](n int, column func(j int) ([]I, []float64), noise float64) *Scaled[I] {
	s := &Scaled[I]{column: column, scale: make([]float64, n), Indefinite: -1}
	for j := range n {
		d := 0.0
		rows, values := column(j)
		if k := slices.Index(rows, I(j)); k >= 0 {
			d = values[k]
		}
		if d < -noise {
			s.Indefinite = j
			return s
		} else if d <= 0 {
			d = noise
		}
		s.scale[j] = 1 / math.Sqrt(d)
	}
	offDiagonal := make([]float64, n)
	s.Each(func(i, j int, v float64) {
		if v = math.Abs(v); s.Indefinite < 0 && !(v <= 1+Tolerance) {
			s.Indefinite = j
		} else if i != j {
			offDiagonal[i], offDiagonal[j] = offDiagonal[i]+v, offDiagonal[j]+v
		}
	})
	s.Dominant = s.Indefinite < 0 && num.MaxAbs(offDiagonal) <= 1
	return s
}

// Each visits the scaled entries in the order in which they are stored.
func (s *Scaled[I]) Each(visit func(i, j int, v float64)) {
	for j := range s.scale {
		rows, values := s.column(j)
		for k, v := range values {
			if v != 0 { // an empty row has an infinite scale
				v = v * s.scale[rows[k]] * s.scale[j]
			}
			visit(int(rows[k]), j, v)
		}
	}
}

// NegativeCurvature looks for a direction x in which xᵀPx is negative beyond the tolerance,
// and returns its largest component. It runs conjugate gradients on DPD + Tolerance·I, which
// meet such a direction as soon as their Krylov space holds one. Finding none is no proof.
func NegativeCurvature(p *cone.Matrix) (variable int, found bool) {
	n := p.Cols
	s := Scale(n, p.Column, negligible*num.MaxAbs(p.Values))
	if s.Indefinite >= 0 || s.Dominant {
		return s.Indefinite, !s.Dominant
	}
	random := rand.New(rand.NewPCG(1, 2))
	residual, image := make([]float64, n), make([]float64, n)
	for j := range residual {
		residual[j] = random.NormFloat64()
	}
	x, size := slices.Clone(residual), dot(residual, residual)
	for step := 0; step < searchSteps && size > 1e-20; step++ {
		for j := range image {
			image[j] = Tolerance * x[j]
		}
		s.Each(func(i, j int, v float64) {
			if image[j] += v * x[i]; i != j {
				image[i] += v * x[j]
			}
		})
		curvature := dot(x, image)
		if curvature < 0 {
			largest := num.MaxAbs(x)
			return slices.IndexFunc(x, func(v float64) bool { return math.Abs(v) == largest }), true
		}
		for j := range residual {
			residual[j] -= size / curvature * image[j]
		}
		next := dot(residual, residual)
		for j := range x {
			x[j] = residual[j] + next/size*x[j]
		}
		size = next
	}
	return -1, false
}

func dot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}
