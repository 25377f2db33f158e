package kkt

import (
	"time"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/condense"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/schur"
)

// With implicit cones, package schur holds the matrix, and of the Factor only Stop and Time are in use.

func newImplicit(t *Pattern, pool *parallel.Pool, within *phase.Phase) *System {
	s := &System{Factor: &condense.Factor{Factor: &ldl.Factor{Stop: func() bool { return false }}}, program: t.program, parts: t.parts, pool: cones.PoolFor(t.parts, pool)}
	s.schur = schur.New(t.program, t.parts, pool, func() bool { return s.Stop() }, within)
	s.Nodes, s.writers = s.schur.Nodes(), s.schur.Writers
	return s
}

// Inverted returns the cones whose targets are in terms of z, and whose Δs must come from Δx.
func (s *System) Inverted() []*schur.Block {
	if s.schur == nil {
		return nil
	}
	return s.schur.Inverted
}

// Direct returns the other implicit cones, whose H·z comes with a solution.
func (s *System) Direct() []*schur.Block {
	if s.schur == nil {
		return nil
	}
	return s.schur.Direct
}

// ClearUnregularized zeroes the entries of the nodes that have no ε.
func (s *System) ClearUnregularized(v []float64) {
	if s.schur != nil {
		s.schur.ClearUnregularized(v)
	}
}

// SetPrecision chooses how the implicit cones are eliminated.
func (s *System) SetPrecision(p schur.Precision, isNearOptimum bool) {
	if s.schur != nil {
		s.schur.SetPrecision(p, isNearOptimum)
	}
}

// Factorize is [ldl.Factor.Factorize].
func (s *System) Factorize(pair *[2][]float64) (replaced int, ok bool) {
	if s.schur == nil {
		return s.Factor.Factorize(pair)
	}
	start := time.Now()
	replaced, ok = s.schur.Factorize()
	if s.Time += time.Since(start); ok && pair != nil {
		s.schur.Solve(pair[0])
		s.schur.Solve(pair[1])
	}
	return replaced, ok && !s.Stop()
}

// Solve is [ldl.Factor.Solve].
func (s *System) Solve(x, b []float64) {
	if s.schur == nil {
		s.Factor.Solve(x, b)
		return
	}
	copy(x, b)
	s.schur.Solve(x)
}

// Size is [ldl.Factor.Size].
func (s *System) Size() int {
	if s.schur == nil {
		return s.Factor.Size()
	}
	return s.schur.Size()
}

// ScratchSize is [ldl.Factor.ScratchSize].
func (s *System) ScratchSize() int {
	if s.schur == nil {
		return s.Factor.ScratchSize()
	}
	return s.schur.ScratchSize()
}

// Cost is [ldl.Factor.Cost].
func (s *System) Cost() float64 {
	if s.schur == nil {
		return s.Factor.Cost()
	}
	return s.schur.Cost()
}

// IsImplicit reports whether any cone is implicit.
func (s *System) IsImplicit() bool { return s.schur != nil }
