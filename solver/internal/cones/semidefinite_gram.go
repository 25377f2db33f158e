package cones

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/svec"
	"github.com/cvxgo/cvxgo/solver/internal/dense"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// matrixGram forms the traces of Eᵢ·W·Eⱼ·W for symmetric matrices Eⱼ, each column in the way that
// suits its sparsity (Fujisawa, Kojima and Nakata, 1997).
//
// Each matrix is split into terms b·eᶜᵀ + eᶜ·bᵀ, with eᶜ a unit vector. Then W·Eⱼ·W is the sum of
// u·wᵀ + w·uᵀ, with u = W·b and w a column of W. It is formed in full by one matrix product, or
// else only at the entries that the later matrices have.
type matrixGram struct {
	cone     *matrixCone
	matrices []splitMatrix
	// The entries of all matrices in a row. Matrix j has those from starts[j] on.
	starts  []int32
	entries []gramEntry
	places  []int32   // in the lower triangle of a matrix
	values  []float64 // twice as large off the diagonal

	cost    float64
	widest  int
	scratch []gramScratch
}

type gramEntry struct{ row, col, matrix int32 }

// splitMatrix has its vectors b as the columns of a sparse matrix, and their c in pivots.
type splitMatrix struct {
	terms  sparse.Matrix
	pivots []int32
	// isWhole means that the b are halves of the matrix's own columns, so the sum of u·wᵀ is symmetric.
	isWhole  bool
	isInFull bool
}

type gramScratch struct {
	left, right, column []float64
	image               dense.Matrix
}

// The times of an entry that is looked up in u and w, of one in a full matrix, and of a call, in multiplications.
const lookUpCost, fullCost, callCost = 45, 8, 4000

func (m *matrixCone) Gram(e *sparse.Matrix) Gram {
	n := m.order
	g := &matrixGram{cone: m, starts: e.Start, matrices: make([]splitMatrix, e.Cols())}
	g.entries, g.places, g.values = make([]gramEntry, len(e.Index)), make([]int32, len(e.Index)), make([]float64, len(e.Index))
	counts := make([]int32, 2*n)
	for j := range g.matrices {
		from, to := e.Start[j], e.Start[j+1]
		for k := from; k < to; k++ {
			row, col := svec.Entry(n, int(e.Index[k]))
			g.entries[k], g.places[k] = gramEntry{int32(row), int32(col), int32(j)}, int32(row+col*n)
			g.values[k] = e.Values[k] * svec.Weight(row, col)
		}
		s := split(g.entries[from:to], g.values[from:to], counts[:n], counts[n:])
		terms, later := float64(len(s.pivots)), float64(len(g.entries)-int(from))
		entrywise, inFull := lookUpCost*terms*later, (terms+fullCost)*float64(n*n)+lookUpCost/2*later+callCost
		if s.isInFull = inFull < entrywise; s.isInFull {
			g.widest = max(g.widest, len(s.pivots))
		}
		g.matrices[j], g.cost = s, g.cost+min(inFull, entrywise)+float64(len(s.terms.Index)*n)
	}
	return g
}

// split gives each entry to the fuller of its row and column, which takes few terms for a matrix
// with few full rows. If that saves nothing it takes whole columns, in which W's entries cancel
// before they are squared. The counts are zero before and after.
func split(entries []gramEntry, values []float64, degrees, termOf []int32) (s splitMatrix) {
	var touched []int32
	for _, e := range entries {
		for _, i := range [...]int32{e.row, e.col} {
			if degrees[i]++; degrees[i] == 1 {
				touched = append(touched, i)
			}
		}
	}
	var pattern []sparse.Entry
	var halves []float64
	add := func(row, pivot int32, value float64) {
		if termOf[pivot] == 0 {
			s.pivots = append(s.pivots, pivot)
			termOf[pivot] = int32(len(s.pivots))
		}
		pattern, halves = append(pattern, sparse.Entry{Row: row, Col: termOf[pivot] - 1}), append(halves, value/2)
	}
	for k, e := range entries {
		if degrees[e.row] > degrees[e.col] {
			add(e.col, e.row, values[k])
		} else {
			add(e.row, e.col, values[k])
		}
	}
	if s.isWhole = 2*len(s.pivots) > len(touched); s.isWhole {
		pattern, halves = pattern[:0], halves[:0]
		for k, e := range entries {
			add(e.row, e.col, values[k]/2)
			if e.row == e.col {
				halves[len(halves)-1] *= 2
			} else {
				add(e.col, e.row, values[k]/2)
			}
		}
	}
	for _, i := range touched {
		degrees[i], termOf[i] = 0, 0
	}
	var places []int32
	s.terms, places = sparse.NewPattern(len(degrees), len(s.pivots), pattern, nil)
	s.terms.Values = make([]float64, len(halves))
	kernel.Scatter(s.terms.Values, halves, places)
	return s
}

func (g *matrixGram) Cost() float64 { return g.cost }

func (g *matrixGram) ScratchSize() int {
	n := g.cone.order
	return len(g.matrices) + n*(4*g.widest+1) + min(g.widest, 1)*n*n
}

func (g *matrixGram) Form(team *dense.Team, take func(j int, column []float64, size float64)) {
	if len(g.scratch) < team.Workers() {
		g.scratch = make([]gramScratch, team.Workers())
	}
	team.Each(len(g.matrices), g.cost, func(j, worker int) {
		s := &g.scratch[worker]
		if s.column == nil {
			s.column, s.left = make([]float64, len(g.matrices)), make([]float64, g.cone.order)
		}
		if g.matrices[j].isInFull {
			g.formInFull(j, s, team.Multiplier(worker))
		} else {
			g.formEntrywise(j, s)
		}
		w, size := g.cone.w, 0.0
		for k := g.starts[j]; k < g.starts[j+1]; k++ {
			e := g.entries[k]
			size += g.values[k] * g.values[k] * w.Column(int(e.row))[e.row] * w.Column(int(e.col))[e.col]
		}
		take(j, s.column[j:], size)
	})
}

// setImage sets u to W·b for one term.
func (g *matrixGram) setImage(u []float64, m *splitMatrix, term int) {
	rows, values := m.terms.Column(term)
	clear(u)
	for k, i := range rows {
		kernel.AddScaled(u, values[k], g.cone.w.Column(int(i)))
	}
}

func (g *matrixGram) formEntrywise(j int, s *gramScratch) {
	m, column, u := &g.matrices[j], s.column, s.left[:g.cone.order]
	entries, values := g.entries[g.starts[j]:], g.values[g.starts[j]:]
	clear(column[j:])
	for term, pivot := range m.pivots {
		g.setImage(u, m, term)
		w, values := g.cone.w.Column(int(pivot))[:len(u)], values[:len(entries)]
		for k, e := range entries {
			column[e.matrix] += values[k] * (u[e.row]*w[e.col] + u[e.col]*w[e.row])
		}
	}
}

func (g *matrixGram) formInFull(j int, s *gramScratch, multiplier *kernel.Multiplier) {
	m, w, n := &g.matrices[j], g.cone.w, g.cone.order
	terms, image := len(m.pivots), s.image.Resize(n)
	half := n * terms
	s.left, s.right = slices.Grow(s.left[:0], 2*half)[:2*half], slices.Grow(s.right[:0], 2*half)[:2*half]
	left, right := kernel.View{Data: s.left, Stride: n}, kernel.View{Data: s.right, Stride: n}
	const leastProductTerms, denseShare = 8, 6
	if terms >= leastProductTerms && denseShare*len(m.terms.Index) > half {
		clear(s.right[:half])
		for term := range terms {
			rows, values := m.terms.Column(term)
			kernel.Scatter(s.right[term*n:], values, rows)
		}
		multiplier.Multiply(left, 1, w.AsIs(), right.AsIs(), n, terms, n, false)
	} else {
		for term := range terms {
			g.setImage(s.left[term*n:][:n], m, term)
		}
	}
	for term, pivot := range m.pivots {
		copy(s.right[term*n:], w.Column(int(pivot)))
	}
	if m.isWhole {
		multiplier.MultiplyLower(image.View, 2, left.AsIs(), right.T(), n, n, terms, false)
	} else {
		copy(s.left[half:], s.right[:half])
		copy(s.right[half:], s.left[:half])
		multiplier.MultiplyLower(image.View, 1, left.AsIs(), right.T(), n, n, 2*terms, false)
	}
	for i := j; i < len(g.matrices); i++ {
		from, to := g.starts[i], g.starts[i+1]
		s.column[i] = gatherDot(image.Data, g.places[from:to], g.values[from:to])
	}
}

func gatherDot(x []float64, places []int32, values []float64) float64 {
	var even, odd float64
	values = values[:len(places)]
	k := 1
	for ; k < len(places); k += 2 {
		even, odd = even+values[k-1]*x[places[k-1]], odd+values[k]*x[places[k]]
	}
	if k == len(places) {
		even += values[k-1] * x[places[k-1]]
	}
	return even + odd
}
