package cones

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/svec"
	"github.com/cvxgo/cvxgo/solver/internal/dense"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// shiftedInverse solves W·X·W + U·X·U = R for a diagonal U. With V = U^−½·Q, where Q·Ω·Qᵀ is
// U^−½·W·U^−½, the entries of V⁻¹·X·V⁻ᵀ are those of Vᵀ·R·V over 1 + ωᵢ·ωⱼ.
type shiftedInverse struct {
	fit                   unitFit
	logs, weights, packed []float64
	omega, roots          []float64
	v, transposed         dense.Matrix
}

// closeShift is the relative error in a shift that refinement makes up for in a step or two.
const closeShift = 1e-4

func (m *matrixCone) InvertShifted(shift []float64) func(dst, v []float64) {
	n := m.order
	if m.shifted == nil {
		m.shifted = &shiftedInverse{
			logs: make([]float64, len(shift)), weights: make([]float64, len(shift)), packed: make([]float64, len(shift)),
			omega: make([]float64, n), roots: make([]float64, n), v: dense.New(n), transposed: dense.New(n),
		}
	}
	s := m.shifted
	if !s.findRoots(&m.batch.team, shift) {
		return nil
	}
	for j, root := range s.roots {
		for i := j; i < n; i++ {
			s.v.Column(j)[i] = m.w.Column(j)[i] * root * s.roots[i]
		}
	}
	if !m.batch.eigen.Decompose(&m.batch.team, s.v, s.omega) {
		return nil
	}
	for j := range n {
		s.omega[j] = math.Abs(s.omega[j])
		for i, root := range s.roots {
			s.v.Column(j)[i] *= root
			s.transposed.Column(i)[j] = s.v.Column(j)[i]
		}
	}
	return m.solveShifted
}

// findRoots sets the diagonal of U^−½, and reports whether the shift is close to uᵢ·uⱼ.
func (s *shiftedInverse) findRoots(team *dense.Team, shift []float64) bool {
	const freeWeight = 1e-10
	for k, d := range shift {
		if s.logs[k], s.weights[k] = math.Log(d), 1; d == 0 {
			s.logs[k], s.weights[k] = 0, freeWeight
		}
	}
	n := len(s.roots)
	copy(s.packed, s.logs)
	s.fit.project(team, n, s.logs, s.weights)
	for j := range n {
		s.roots[j] = math.Exp(-s.logs[svec.Index(n, j, j)] / 4)
	}
	kernel.AddScaled(s.logs, -1, s.packed)
	for k, w := range s.weights {
		s.logs[k] *= w
	}
	return !slices.ContainsFunc(s.logs, func(misfit float64) bool { return !(math.Abs(misfit) <= closeShift) })
}

func (m *matrixCone) solveShifted(dst, r []float64) {
	s, inner, spare := m.shifted, m.spare(0), m.spare(1)
	m.batch.team.Congruence(inner, s.transposed, r, spare)
	for j, omega := range s.omega {
		column := inner.Column(j)[j:]
		for i, other := range s.omega[j:][:len(column)] {
			column[i] /= 1 + omega*other
		}
	}
	inner.Pack(s.packed)
	m.batch.team.Congruence(inner, s.v, s.packed, spare)
	inner.Pack(dst)
}
