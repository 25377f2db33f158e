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
type System struct {
	// Inverted has the blocks in which s and z have changed places.
	Inverted []*Block
	// Writers has one for each part.
	Writers []cones.Writer

	program *presolve.Program
	blocks  []*Block
	blockOf []int32
	// kept has the nodes of the reduced matrix, and reducedOf is its inverse.
	kept, reducedOf []int32
	// fixed starts with the entries that the data give, and goes on with the diagonal and those that the cones write.
	fixed                []sparse.Entry
	fixedValues, written []float64
	places               []int32

	team    dense.Team
	matrix  matrix
	reduced []float64
}

// matrix is the storage and the factorization of the reduced matrix.
type matrix interface {
	// reset returns the entries, all zero.
	reset() []float64
	// addClique adds sign times a column of a block's Eᵀ·H·E, from its diagonal entry j down.
	addClique(block, j int, sign float64, column []float64)
	factorize() (replaced int, ok bool)
	solve(x []float64)
	// costs returns the multiplications of a factorization and of a solve, and size the stored entries.
	costs() (factor, solve float64)
	size() (stored, scratch int)
}

// IsNeeded reports whether any cone is implicit.
func IsNeeded(parts []cones.Part) bool {
	return slices.ContainsFunc(parts, func(p cones.Part) bool { return p.Implicit() != nil })
}

// New chooses the forms and lays out the factor. Long work ends early once stop says so.
func New(p *presolve.Program, parts []cones.Part, pool *parallel.Pool, stop func() bool, within *phase.Phase) *System {
	const bytesPerNode, bytesPerEntry = 48, 160
	n, m := len(p.Q), len(p.B)
	within.Allocate(1, bytesPerNode*(n+m)+bytesPerEntry*(len(p.A.Index)+len(p.P.Index)))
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
	cliques := make([][]int32, len(s.blocks))
	for k, b := range s.blocks {
		cliques[k], b.gram = slices.Clone(b.nodes), b.Gram(&b.clique.Matrix)
	}
	if isNearlyFull(len(pivots), cliques) {
		s.matrix, s.places = newFull(pivots, entries, cliques, &s.team, within)
	} else {
		s.matrix, s.places = newScattered(pivots, entries, cliques, pool, stop, within)
	}
	return s
}

// Nodes returns the length of a vector.
func (s *System) Nodes() int { return len(s.reducedOf) }

// Load takes the program's present P and A.
func (s *System) Load() {
	s.gather()
	for _, b := range s.blocks {
		b.gram = b.Gram(&b.clique.Matrix)
	}
}

// Regularize sets the ε of the variables and of the rows that remain.
func (s *System) Regularize(variables, rows float64) {
	n := int32(len(s.program.Q))
	for k, node := range s.kept {
		if node < n {
			s.written[k] = variables
		} else if int(node-n) < len(s.blockOf) && s.blockOf[node-n] != none {
			s.written[k] = -rows
		}
	}
	for k := range s.Writers {
		s.Writers[k].Regularization = rows
	}
}

// ClearEliminated zeroes the entries of the nodes that do not remain, and so have no ε.
func (s *System) ClearEliminated(v []float64) {
	for node, reduced := range s.reducedOf {
		if reduced == none {
			v[node] = 0
		}
	}
}

// roundingGuard keeps Eᵀ·H·E definite when its least eigenvalue is lost in the rounding of its largest.
const roundingGuard = 1 + 1e-15

// Factorize factors the matrix for the cones' last Update, and returns how many pivots it had to replace.
func (s *System) Factorize() (replaced int, ok bool) {
	values := s.matrix.reset()
	kernel.ScatterAdd(values, s.fixedValues, s.places[:len(s.fixed)])
	kernel.ScatterAdd(values, s.written, s.places[len(s.fixed):])
	for k, b := range s.blocks {
		sign := -1.0
		if b.isInverted {
			sign = 1
		}
		b.gram.Form(&s.team, func(j int, column []float64) {
			column[0] *= roundingGuard
			s.matrix.addClique(k, j, sign, column)
		})
	}
	if s.team.IsStopped() {
		return 0, false
	}
	return s.matrix.factorize()
}

// Solve overwrites a right-hand side with the solution.
func (s *System) Solve(v []float64) {
	n := len(s.program.Q)
	for _, b := range s.blocks {
		b.reduce(v, v[n+b.From:n+b.To])
	}
	kernel.Gather(s.reduced, v, s.kept)
	s.matrix.solve(s.reduced)
	kernel.Scatter(v, s.reduced, s.kept)
	for _, b := range s.blocks {
		b.recover(v, v[n+b.From:n+b.To])
	}
}

// reduce adds the block's share to the right-hand side of the nodes that remain. It leaves z₀ in the rows with pivots.
func (b *Block) reduce(v, rows []float64) {
	if b.isInverted {
		if kernel.MaxAbs(rows) > 0 {
			b.Scale(rows, rows)
			b.own.addTransposed(v, 1, rows)
		}
		return
	}
	for i, j := range b.pivots {
		if b.image[i] = 0; j != none {
			b.image[i] = v[j] / b.coefficients[i]
		}
	}
	b.own.addTransposed(v, -1, b.image)
	for i, j := range b.pivots {
		if j != none {
			rows[i], v[j] = b.image[i], rows[i]
		}
	}
	b.Scale(b.image, b.image)
	for i, j := range b.pivots {
		if j != none {
			b.image[i] += v[j]
		}
	}
	b.clique.addTransposed(v, 1, b.image)
}

// recover works out the block's z, and the x of its pivots.
func (b *Block) recover(v, rows []float64) {
	clear(b.image)
	b.clique.addProduct(b.image, 1, v)
	if b.isInverted {
		b.Scale(b.image, b.image)
		kernel.Combine(rows, 1, b.image, -1, rows)
		return
	}
	for i, j := range b.pivots {
		if j != none {
			rows[i] += b.image[i]
		}
	}
	b.Scale(b.image, rows)
	b.own.addProduct(b.image, -1, v)
	for i, j := range b.pivots {
		if j != none {
			v[j] = (v[j] + b.image[i]) / b.coefficients[i]
		}
	}
}

// Size returns the number of entries of the factor and of the cones' matrices.
func (s *System) Size() int {
	const perRow = 8
	size, _ := s.matrix.size()
	for _, b := range s.blocks {
		size += perRow * len(b.image)
	}
	return size
}

// ScratchSize returns the number of entries that each worker needs.
func (s *System) ScratchSize() int {
	_, size := s.matrix.size()
	for _, b := range s.blocks {
		size += b.gram.ScratchSize()
	}
	return size
}

// Cost estimates the time of a factorization, in units of the time to correct a direction.
func (s *System) Cost() float64 {
	// A correction takes about as long as so many products with H, and each cone costs a little however small.
	const productsPerCorrection, perCone = 20, 50_000
	factor, solve := s.matrix.costs()
	for _, b := range s.blocks {
		factor, solve = factor+b.gram.Cost(), solve+productsPerCorrection*b.Cost()+perCone
	}
	return factor / solve
}
