// Package schur solves the KKT system of a program with implicit cones, whose H is never
// written out. It eliminates the rows of each such cone in the smaller of two ways.
//
// An inverted cone has z = H⁻¹·(Ax − r), which adds Aᵀ·H⁻¹·A to the block of the variables that
// are in its rows. That suits a large inequality in few variables.
//
// Otherwise a row may have a pivot: a variable that is in no other row of an implicit cone. The
// pivot's dual equation gives that row's z, so z = z₀ + E·y, where y has the duals of the rows without
// a pivot and of the other rows that hold a pivot. That adds −Eᵀ·H·E to the block of y, and suits a
// large matrix variable with few constraints.
//
// What remains is quasidefinite like the whole, and is factored as a sparse or a dense matrix.
package schur

import (
	"context"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/dense"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// System is the KKT system for one pattern. Its vectors have x, then z, then the cones' extra nodes.
// A solution goes on with H·z for the blocks that are not inverted, as a product with the rounded z would be less precise.
type System struct {
	// Inverted has the blocks in which s and z have changed places, and Direct the others.
	Inverted, Direct []*Block
	// Writers has one for each part.
	Writers []cones.Writer

	program *presolve.Program
	blocks  []*Block
	blockOf []int32
	// kept has the nodes of the reduced matrix, and reducedOf is its inverse.
	kept, reducedOf []int32
	nodes           int
	// fixed starts with the entries that the data give, and goes on with the diagonal and those that the cones write.
	fixed                []sparse.Entry
	fixedValues, written []float64
	entries              []sparse.Entry
	places               []int32

	team   dense.Team
	matrix matrix
	pivots []ldl.Pivot
	// The spectral factor, if there is one, is planned and active until its numbers do not suit. Only then is the matrix laid out.
	spectral                    *spectral
	planned, active             factor
	reduced                     []float64
	isNearOptimum               bool
	precision                   Precision
	spare                       [2][]float64
	variableEpsilon, rowEpsilon float64
	// inClique marks the nodes of the reduced matrix that a block adds to.
	inClique []bool
}

// factor solves the reduced system.
type factor interface {
	factorize() (replaced int, ok bool)
	solve(x []float64)
	// costs returns the multiplications of a factorization and of a solve, and size the stored entries.
	costs() (factor, solve float64)
	size() (stored, scratch int)
}

// matrix is a factor that stores the reduced matrix.
type matrix interface {
	factor
	// reset returns the entries, all zero.
	reset() []float64
	// addClique adds sign times a column of a block's Eᵀ·H·E, from its diagonal entry j down.
	addClique(block, j int, sign float64, column []float64, size float64)
}

// IsNeeded reports whether any cone is implicit.
func IsNeeded(parts []cones.Part) bool {
	return slices.ContainsFunc(parts, func(p cones.Part) bool { return p.Implicit() != nil })
}

// New chooses the forms and lays out the factor. Long work ends early once stop says so.
func New(p *presolve.Program, parts []cones.Part, pool *parallel.Pool, stop func() bool, within *phase.Phase) *System {
	const bytesPerNode, bytesPerEntry = 48, 160
	n, m := len(p.Q), len(p.B)
	within.Allocate(1, bytesPerNode*(n+m)+bytesPerEntry*(p.A.Entries()+len(p.P.Index)))
	s := &System{program: p, team: dense.Team{Pool: pool, Stop: stop}}
	cones.Attach(parts, pool, stop)
	s.blocks, s.blockOf = findBlocks(p, parts)
	s.chooseForms(within)

	layout, ends := cones.Layout{Pivots: make([]ldl.Pivot, n+m)}, make([]int, len(parts)+1)
	for j := range n {
		layout.Pivots[j] = ldl.WeakPositive
	}
	for k, part := range parts {
		layout.FirstRow = int32(n + part.From)
		part.Declare(&layout)
		ends[k+1] = len(layout.Entries)
	}
	s.numberNodes(len(layout.Pivots))
	s.gather()
	entries, pivots := slices.Clone(s.fixed), make([]ldl.Pivot, len(s.kept))
	for k, node := range s.kept {
		entries, pivots[k] = append(entries, sparse.Entry{Row: int32(k), Col: int32(k)}), layout.Pivots[node]
	}
	declared := make([]int32, len(layout.Entries))
	for k, e := range layout.Entries {
		entries, declared[k] = append(entries, sparse.Entry{Row: s.reducedOf[e.Row], Col: s.reducedOf[e.Col]}), int32(len(s.kept)+k)
	}
	s.written, s.reduced = make([]float64, len(s.kept)+len(declared)), make([]float64, len(s.kept))
	for k, part := range parts {
		s.Writers = append(s.Writers, cones.Writer{
			Values: s.written, Diagonal: s.reducedOf[n+part.From : n+part.To], Declared: declared[ends[k]:ends[k+1]],
		})
	}
	s.entries, s.pivots, s.inClique = entries, pivots, make([]bool, len(s.kept))
	for _, b := range s.blocks {
		b.gram = b.Gram(&b.clique.Matrix)
		for _, node := range b.nodes {
			s.inClique[node] = true
		}
	}
	if s.spectral = newSpectral(s, pivots, within); s.spectral != nil {
		s.planned = s.spectral
	} else {
		s.layOut(within)
		s.planned = s.matrix
	}
	return s
}

// layOut sets the matrix aside.
func (s *System) layOut(within *phase.Phase) {
	cliques, work := make([][]int32, len(s.blocks)), 0.0
	for k, b := range s.blocks {
		cliques[k], work = slices.Clone(b.nodes), work+b.gram.Cost()+productsPerCorrection*b.Cost()
	}
	if suitsDense(len(s.pivots), cliques, work) {
		s.matrix, s.places = newFull(s.pivots, s.entries, cliques, &s.team, within)
	} else {
		s.matrix, s.places = newScattered(s.pivots, s.entries, cliques, s.team.Pool, s.team.Stop, within)
	}
}

// Nodes returns the length of a vector.
func (s *System) Nodes() int { return s.nodes }

// Load takes the program's present P and A.
func (s *System) Load() {
	s.gather()
	s.active = s.planned
	for _, b := range s.blocks {
		b.gram = b.Gram(&b.clique.Matrix)
	}
}

// Regularize sets the ε of the variables and of the rows that remain.
func (s *System) Regularize(variables, rows float64) {
	s.variableEpsilon, s.rowEpsilon = variables, rows
	for k := range s.Writers {
		s.Writers[k].Regularization = rows
	}
}

// cliqueShares of ε are enough near an optimum, at each precision, for a node that a block adds to, as its
// pivot is guarded relative to its size. Elsewhere dependent equalities that clash need the whole.
var cliqueShares = [...]float64{1e-8, 1e-8, 1e-12, 1e-16}

func (s *System) cliqueShare() float64 {
	if s.isNearOptimum {
		return cliqueShares[s.precision]
	}
	return 1
}

// regularize completes the diagonal, after the cones have written theirs with the whole ε.
func (s *System) regularize() {
	n, share := int32(len(s.program.Q)), s.cliqueShare()
	for k, node := range s.kept {
		switch {
		case node < n && s.inClique[k] && s.spectral != nil && s.active == s.planned:
			s.written[k] = 0 // it would spoil the form of the shift
		case node < n && s.inClique[k]:
			s.written[k] = share * s.variableEpsilon
		case node < n:
			s.written[k] = s.variableEpsilon
		case !s.inClique[k]:
		case s.blockOf[node-n] != none:
			s.written[k] = -share * s.rowEpsilon
		default:
			s.written[k] = min(s.written[k]+s.rowEpsilon, 0) - share*s.rowEpsilon
		}
	}
}

// ClearUnregularized zeroes the entries of the nodes that have no ε, or next to none.
func (s *System) ClearUnregularized(v []float64) {
	for node, reduced := range s.reducedOf {
		if reduced == none || s.inClique[reduced] && s.isNearOptimum {
			v[node] = 0
		}
	}
}

// roundingGuard keeps Eᵀ·H·E definite when its least eigenvalue is lost in the rounding of its largest.
const roundingGuard = 1e-15

// Factorize factors the matrix for the cones' last Update, and returns how many pivots it had to replace.
func (s *System) Factorize() (replaced int, ok bool) {
	s.regularize()
	if f, isSpectral := s.active.(*spectral); isSpectral {
		copy(f.values[copy(f.values, s.fixedValues):], s.written)
		if replaced, ok = f.factorize(); ok || s.team.IsStopped() {
			return replaced, !s.team.IsStopped()
		}
		if s.matrix == nil {
			if err := phase.Run(context.Background(), "setting up the factorization", s.layOut); err != nil {
				phase.Abort(err)
			}
		}
		s.active = s.matrix
	}
	values := s.matrix.reset()
	kernel.ScatterAdd(values, s.fixedValues, s.places[:len(s.fixed)])
	kernel.ScatterAdd(values, s.written, s.places[len(s.fixed):])
	for k, b := range s.blocks {
		b.gram.Form(&s.team, func(j int, column []float64, size float64) {
			size = max(size, column[0])
			column[0] += roundingGuard * size
			s.matrix.addClique(k, j, b.sign(), column, size)
		})
	}
	if s.team.IsStopped() {
		return 0, false
	}
	if f, isFull := s.matrix.(*full); isFull && s.precision >= PreciseFactor {
		return f.factorizePrecisely(s.multiply, s.affordableProducts(), int(s.precision-PreciseProducts))
	}
	return s.matrix.factorize()
}

func (b *Block) sign() float64 {
	if b.isInverted {
		return 1
	}
	return -1
}

// Size returns the number of entries of the factor, and as many more as would take the time that the blocks do.
func (s *System) Size() int {
	const perEntry = 300
	size, _ := s.planned.size()
	for _, b := range s.blocks {
		size += int((b.gram.Cost() + 2*productsPerCorrection*b.Cost() + perCone) / perEntry)
	}
	return size
}

// ScratchSize returns the number of entries that each worker needs.
func (s *System) ScratchSize() int {
	_, size := s.planned.size()
	for _, b := range s.blocks {
		size += b.gram.ScratchSize()
	}
	return size
}

// A correction takes about as long as so many products with H, and each cone costs a little however small.
const productsPerCorrection, perCone = 20, 50_000

// Cost estimates the time of a factorization, in units of the time to correct a direction.
func (s *System) Cost() float64 {
	factor, solve := s.planned.costs()
	for _, b := range s.blocks {
		factor, solve = factor+b.gram.Cost(), solve+productsPerCorrection*b.Cost()+perCone
	}
	return factor / solve
}
