package cones

import (
	"slices"

	"github.com/cvxgo/cvxgo/solver/internal/dense"
)

// unitFit finds the row factors that keep a matrix semidefinite: those of D·S·D for a diagonal D.
// It keeps its normal equations factored for as long as the weights stay the same.
type unitFit struct {
	weights, units []float64
	normal         dense.Matrix
	isFactored     bool
	// isUniform means that the data's units are to be a multiple of I.
	isUniform bool
}

// isNearlyUniform reports whether factors differ so little that they show the data's pattern
// rather than their units. The identity is then the better start as the matrix was given.
func isNearlyUniform(logFactors []float64) bool {
	const mostBits = 8
	return slices.Max(logFactors)-slices.Min(logFactors) <= mostBits
}

// project moves the logarithms of the factors to the nearest ones of the form uᵢ + uⱼ.
func (f *unitFit) project(team *dense.Team, n int, logFactors, weights []float64) {
	if !f.isFactored || !slices.Equal(f.weights, weights) {
		f.factor(team, n, weights)
	}
	u, k := f.units, 0
	clear(u)
	if f.isFactored {
		for j := range u {
			sum := 0.0
			for i := j; i < n; i, k = i+1, k+1 {
				u[i], sum = u[i]+weights[k]*logFactors[k], sum+weights[k]*logFactors[k]
			}
			u[j] += sum
		}
		f.normal.SolveLower(u)
		f.normal.SolveUpper(u)
	}
	for j, uj := range u {
		for i, ui := range u[j:] {
			logFactors[i] = ui + uj
		}
		logFactors = logFactors[n-j:]
	}
}

func (f *unitFit) factor(team *dense.Team, n int, weights []float64) {
	f.weights, f.units = append(f.weights[:0], weights...), slices.Grow(f.units[:0], n)[:n]
	sums := f.units
	clear(sums)
	f.normal.Resize(n)
	for j := range n {
		column := f.normal.Column(j)[j:]
		for i, w := range weights[:copy(column, weights)] {
			sums[j+i] += w
			sums[j] += w
		}
		column[0], weights = 2*column[0]+sums[j], weights[n-j:]
	}
	f.isFactored = team.Cholesky(f.normal)
}
