// Package kkt assembles and factors the matrix of a Newton step,
//
//	⎡ P + εI      Aᵀ    ⎤
//	⎣   A     −(H + εI) ⎦,
//
// with extra nodes after the rows for cones whose H is kept in product form.
package kkt

import (
	"sync/atomic"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/condense"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/schur"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// Regularization is the ε of the variables and that of the rows.
type Regularization struct{ Variables, Rows float64 }

// System is the matrix for one pattern. Its vectors have Nodes entries: x, then z,
// then the extra nodes, which are zero in a right-hand side.
type System struct {
	*condense.Factor
	Nodes int

	program   *presolve.Program
	parts     []cones.Part
	writers   []cones.Writer
	diagonal  []int32
	pDiagonal []float64 // nil without P
	schur     *schur.System

	pool    *parallel.Pool
	loop    parallel.Loop[*System]
	point   cones.Pair
	outside atomic.Bool
}

// Pattern is that of a program's matrix, with a fill-reducing order.
type Pattern struct {
	program  *presolve.Program
	parts    []cones.Part
	nodes    int
	declared []int32 // the places of the cones' entries in their matrix, part by part
	ends     []int   // of each part in declared
	plan     *condense.Plan
}

// Order finds the pattern and its order.
func Order(p *presolve.Program, parts []cones.Part, within *phase.Phase) *Pattern {
	if schur.IsNeeded(parts) {
		return &Pattern{program: p, parts: parts}
	}
	n, m := len(p.Q), len(p.B)
	nodes, entries := cones.DeclaredSize(p.Cones)
	layout := cones.Layout{Pivots: phase.Make[ldl.Pivot](within, n+m+nodes)[:n+m], Entries: phase.Grow[sparse.Entry](within, nil, entries)}
	for j := range n {
		layout.Pivots[j] = ldl.WeakPositive
	}
	t := &Pattern{program: p, parts: parts, ends: make([]int, len(parts)+1)}
	for k, part := range parts {
		layout.FirstRow = int32(n + part.From)
		part.Declare(&layout)
		t.ends[k+1] = len(layout.Entries)
	}
	var block sparse.Matrix
	t.nodes = len(layout.Pivots)
	block, t.declared = sparse.NewPattern(t.nodes, t.nodes, layout.Entries, within)
	t.plan = condense.Order(condense.Matrix{
		P: sparse.Patch{Matrix: &p.P}, A: sparse.Patch{Matrix: &p.A.Loose, Row: int32(n)}, Blocks: p.A.Blocks,
		Written: sparse.Patch{Matrix: &block}, Pivots: layout.Pivots,
	}, within)
	return t
}

// New lays out the factor of a pattern, which it uses up.
func New(t *Pattern, pool *parallel.Pool, within *phase.Phase) *System {
	if schur.IsNeeded(t.parts) {
		return newImplicit(t, pool, within)
	}
	p, parts, declared, ends := t.program, t.parts, t.declared, t.ends
	n, m := len(p.Q), len(p.B)
	s := &System{Nodes: t.nodes, program: p, parts: parts, pool: pool}
	if len(p.P.Index) > 0 {
		s.pDiagonal = phase.Make[float64](within, n)
	}
	var places []int32
	s.Factor, places, s.diagonal = t.plan.LayOut(n+m, pool, within)
	*t = Pattern{}
	for k, at := range declared {
		declared[k] = places[at]
	}
	for k, part := range parts {
		s.writers = append(s.writers, cones.Writer{
			Values: s.Input, Diagonal: s.diagonal[n+part.From : n+part.To], Declared: declared[ends[k]:ends[k+1]],
		})
	}
	return s
}

// Load takes the program's present P and A. Call Regularize after it.
func (s *System) Load() {
	if s.schur != nil {
		s.schur.Load()
		return
	}
	s.Factor.Load()
	for j := range s.pDiagonal {
		s.pDiagonal[j] = s.Input[s.diagonal[j]]
	}
}

// Regularize sets ε for the factorizations to come.
func (s *System) Regularize(r Regularization) {
	if s.schur != nil {
		s.schur.Regularize(r.Variables, r.Rows)
		return
	}
	for j, at := range s.diagonal[:len(s.program.Q)] {
		if s.Input[at] = r.Variables; s.pDiagonal != nil {
			s.Input[at] += s.pDiagonal[j]
		}
	}
	for k := range s.writers {
		s.writers[k].Regularization = r.Rows
	}
}

// Update forms the cones' scalings at a point, and reports whether it is interior.
func (s *System) Update(point cones.Pair) bool {
	s.point = point
	s.outside.Store(false)
	s.loop.Run(s.pool, s, len(s.parts), func(s *System, k, _ int) {
		if part := &s.parts[k]; !part.Update(part.Of(s.point), s.writers[k]) {
			s.outside.Store(true)
		}
	})
	return !s.outside.Load()
}
