// Package kkt assembles and factors the matrix of a Newton step,
//
//	⎡ P + εI      Aᵀ    ⎤
//	⎣   A     −(H + εI) ⎦,
//
// with extra nodes after the rows for cones whose H is kept in product form.
package kkt

import (
	"sync/atomic"

	"github.com/cvxgo/cvxgo/internal/order"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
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
	*ldl.Factor
	Nodes int

	program          *presolve.Program
	parts            []cones.Part
	writers          []cones.Writer
	pPlaces, aPlaces []int32
	diagonal         []int32
	pDiagonal        []float64
	schur            *schur.System

	pool    *parallel.Pool
	loop    parallel.Loop[*System]
	point   cones.Pair
	outside atomic.Bool
}

// Pattern is that of a program's matrix, with a fill-reducing order.
type Pattern struct {
	program  *presolve.Program
	parts    []cones.Part
	pivots   []ldl.Pivot
	block    sparse.Matrix // the cones' entries
	declared []int32       // their places in block, part by part
	ends     []int         // of each part in declared
	graph    *sparse.Graph
	sequence []int32
}

// Order finds the pattern and its order.
func Order(p *presolve.Program, parts []cones.Part, within *phase.Phase) *Pattern {
	if schur.IsNeeded(parts) {
		return &Pattern{program: p, parts: parts}
	}
	const bytesPerRow, bytesPerEntry = 80, 8
	n, m := len(p.Q), len(p.B)
	within.Allocate(1, bytesPerRow*m+bytesPerEntry*(n+len(p.A.Index)+len(p.P.Index)))
	layout := cones.Layout{Pivots: make([]ldl.Pivot, n+m), Entries: make([]sparse.Entry, 0, 2*m)}
	for j := range n {
		layout.Pivots[j] = ldl.WeakPositive
	}
	t := &Pattern{program: p, parts: parts, ends: make([]int, len(parts)+1)}
	for k, part := range parts {
		layout.FirstRow = int32(n + part.From)
		part.Declare(&layout)
		t.ends[k+1] = len(layout.Entries)
	}
	nodes := len(layout.Pivots)
	t.pivots = layout.Pivots
	t.block, t.declared = sparse.NewPattern(nodes, nodes, layout.Entries)
	t.graph = sparse.NewGraph(nodes, sparse.Patch{Matrix: &p.P}, sparse.Patch{Matrix: &p.A, Row: int32(n)}, sparse.Patch{Matrix: &t.block})
	t.sequence = order.MinimumDegree(t.graph, within)
	return t
}

// New lays out the factor of a pattern, which it uses up.
func New(t *Pattern, pool *parallel.Pool, within *phase.Phase) *System {
	if schur.IsNeeded(t.parts) {
		return newImplicit(t, pool, within)
	}
	p, parts, block, declared, ends := t.program, t.parts, t.block, t.declared, t.ends
	n, m := len(p.Q), len(p.B)
	s := &System{Nodes: len(t.pivots), program: p, parts: parts, pool: pool, pDiagonal: make([]float64, n)}
	s.Factor = ldl.Analyze(t.graph, t.sequence, t.pivots, pool, within)
	*t = Pattern{}
	s.pPlaces, s.aPlaces = s.Locate(sparse.Patch{Matrix: &p.P}), s.Locate(sparse.Patch{Matrix: &p.A, Row: int32(n)})
	blockPlaces := s.Locate(sparse.Patch{Matrix: &block})
	s.Reserve(blockPlaces)
	for k, at := range declared {
		declared[k] = blockPlaces[at]
	}
	s.diagonal = make([]int32, n+m)
	for i := range s.diagonal {
		s.diagonal[i] = s.DiagonalPlace(i)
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
	s.Factor.Load(func(values []float64) {
		kernel.Scatter(values, s.program.P.Values, s.pPlaces)
		kernel.Scatter(values, s.program.A.Values, s.aPlaces)
	})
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
	for j, p := range s.pDiagonal {
		s.Input[s.diagonal[j]] = p + r.Variables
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
