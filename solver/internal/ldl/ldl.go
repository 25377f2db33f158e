// Package ldl factors sparse quasidefinite matrices as L·D·Lᵀ with a fixed pivot order.
//
// The factorization is right-looking and stores U = L·D. A column of U is either
// scalar, when it is so short that a list of ready-made addresses beats any dense
// kernel, or part of a panel: columns that share their rows and are stored as one
// dense block. A panel's top is triangular if its columns form a chain in the
// elimination tree, and absent if they are siblings.
//
// Subtrees are grouped into tasks that share nothing. A task's updates to the rest
// of the matrix collect in its contribution block, and those are added in a fixed
// order, so the bits do not depend on the number of threads.
package ldl

import (
	"time"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// Factor is the analysis of a pattern, and the latest factorization with it.
type Factor struct {
	// Input has the entries that may be written between factorizations, at the
	// indexes that Reserve and DiagonalPlace give.
	Input []float64
	// Stop is asked during long work whether to give it up. Once true, it must stay so until the next Load.
	Stop func() bool
	// Time adds up that of the factorizations.
	Time time.Duration

	// Columns are numbered in pivot order, and those of the contribution blocks follow the n real ones.
	n        int
	original []int32 // the caller's number of each column
	position []int32 // the inverse of original
	sign     []float64

	// values holds the scalar columns, then the diagonal, then the panels.
	values      []float64
	diagonalAt  int
	inverse     []float64 // 1/D
	base        []int32   // where each column starts in values
	owner       []int32   // each column's panel, or none
	scalarStart []int32
	scalarRows  []int32
	consecutive []int32 // 0, 1, 2, …
	addresses   []int32 // where the products of scalar columns go, in order of use
	panels      []panel

	tasks []task
	top   task

	phase   *phase.Phase // that of the analysis, which ends with Reserve
	located placeSet     // in panels, until Reserve
	within  []int32      // for a locator, until Reserve
	pool    *parallel.Pool
	loop    parallel.Loop[*Factor]
	scratch []scratch
	isUsed  bool   // values is no longer all zero
	shared  *panel // the panel whose update is being spread over the workers
	sides   []side
	work    [2][]float64
}

// panel is a dense block of columns. Its first top rows are its own columns.
type panel struct {
	first, width, top int
	offset, stride    int
	rows              []int32
	targets           []target
	// changing marks the rows that a factorization, or the caller between two, may
	// change. In a panel of siblings the others need no reloading. Rows from 63 on share a bit.
	changing           uint64
	inputAt, inputRows int
	located            []int32 // the places of a chain's entries in Input
}

// target is a run of a panel's rows that are columns with one structure.
type target struct {
	end int
	// relative places the panel's last len(relative) rows within such a column. It starts
	// with the run's first row if the columns are in a chain, and else with the one after it.
	relative []int32
}

// step is a panel or, if that is nil, a run of scalar columns.
type step struct {
	panel   *panel
	scalar  kernel.Columns
	address int // the first of the run's addresses
}

type span struct{ from, to int }

type task struct {
	steps                 []step
	columns               span
	contribution          *panel // its rows are the real columns that its own stand for
	contributionAddresses []int32
	replacedHere          int
}

type scratch struct{ scaled, product, gathered, sums []float64 }

// Pivot is what is known beforehand of a node's pivot. Among columns whose order
// makes no difference to the fill, the kinds go in the order given here, so that
// a weak pivot has been added to by the time it divides.
type Pivot uint8

// The kinds of pivot.
const (
	Negative     Pivot = iota // has a diagonal of its own
	WeakPositive              // may have none but the regularization
	WeakNegative
	LatePositive // would swamp the others in rounding if it went before them
)

func (p Pivot) sign() float64 {
	if p == WeakPositive || p == LatePositive {
		return 1
	}
	return -1
}

// Analyze prepares to factor matrices with the pattern g and such pivots, eliminated in the given sequence.
func Analyze(g *sparse.Graph, sequence []int32, pivots []Pivot, pool *parallel.Pool, within *phase.Phase) *Factor {
	tree := newForest(g, sequence, within)
	tree.amalgamate()
	f := &Factor{n: g.Nodes(), pool: pool, phase: within, Stop: func() bool { return false }}
	f.layOut(tree, tree.schedule(), pivots)
	f.findAddresses()
	f.sign = phase.Make[float64](within, f.n)
	for j, i := range f.original {
		f.sign[j] = pivots[i].sign()
	}
	return f
}

// Renumber makes node i entry to[i] of the vectors in a solve, which leaves their other entries alone.
func (f *Factor) Renumber(to []int32) {
	for j, i := range f.original {
		f.original[j] = to[i]
	}
}

// DiagonalPlace returns the index in Input of entry (i, i).
func (f *Factor) DiagonalPlace(i int) int32 { return int32(f.diagonalAt) + f.position[i] }

// Size returns the number of stored entries.
func (f *Factor) Size() int { return len(f.values) }

// Cost estimates the time of a factorization in units of one solve.
func (f *Factor) Cost() float64 {
	factor, solve := f.Times()
	return factor / solve
}

// Times estimates the nanoseconds of a factorization and of a solve.
func (f *Factor) Times() (factor, solve float64) {
	solve = 1
	columns := f.n
	for i := range f.panels[:len(f.panels)-len(f.tasks)] {
		p := &f.panels[i]
		columns -= p.width
		c := panelCost(float64(p.width), float64(len(p.rows)), p.top == 0)
		factor, solve = factor+c.factor, solve+c.solve
	}
	c := scalarWork(float64(columns), float64(f.diagonalAt), float64(f.diagonalAt+len(f.addresses)))
	return factor + c.factor, solve + c.solve
}

func (f *Factor) view(p *panel) kernel.View {
	return kernel.View{Data: f.values[p.offset:], Stride: p.stride}
}

func (f *Factor) largestPanel() (area, height int) {
	for i := range f.panels[:len(f.panels)-len(f.tasks)] {
		p := &f.panels[i]
		area, height = max(area, p.width*p.height()), max(height, p.height())
	}
	return area, height
}

// ScratchSize returns the number of entries that each worker needs besides the factor.
func (f *Factor) ScratchSize() int {
	area, height := f.largestPanel()
	return area + height*(updateWidth+1)
}

// growScratch gives every worker of the pool its own memory.
func (f *Factor) growScratch() {
	for len(f.scratch) < f.pool.Workers() {
		area, stride := f.largestPanel()
		f.scratch = append(f.scratch, scratch{
			scaled:   make([]float64, area+kernel.Lanes),
			product:  make([]float64, stride*min(stride, updateWidth)),
			gathered: make([]float64, stride),
			sums:     make([]float64, max(maxChainWidth, maxSiblingWidth)),
		})
	}
}

// height is the number of rows that kernels work on. In a panel of siblings it may
// pass the stride: what lies beyond is read, and has no effect.
func (p *panel) height() int { return kernel.Pad(p.top + len(p.rows)) }
