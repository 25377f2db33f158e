// Package presolve turns a cone program into a smaller one laid out for the
// solver, and maps answers back. It removes infinite bounds, fixed variables,
// empty rows, bounds that others imply, and parallel rows.
//
// It never decides that a program is infeasible: rows that clash stay in, and the
// solver proves it.
package presolve

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

const (
	none = -1
	// roundoff is the share of its terms below which a difference counts as zero.
	roundoff = 1e-13
	// negligible is the share of its terms by which a row without variables may fail.
	negligible = 1e-10
)

// Program is a cone program in compact storage. Its cones are sorted by kind, and
// columns that share their long rows stand together.
type Program struct {
	P      sparse.Matrix
	A      sparse.Blocked
	Q, B   []float64
	Offset float64
	Cones  []cone.Cone
}

// Reduction is a reduced program and the way back. The zero value is ready for Reduce.
type Reduction struct {
	Program
	// RowOrigin and ColumnOrigin give the original index of each row and column.
	RowOrigin, ColumnOrigin []int32

	original *blocked.Program
	phase    *phase.Phase
	rows     []row
	columns  []column
	fixed    []int32   // columns, in the order in which they were fixed
	terms    []float64 // by row, the size of all that went into b; only while short rows are reduced
	merged   []mergedPair
	rowIndex []int32 // each original row's new index, or none
	colIndex []int32
	// buffers hold the values of the blocks that had to be copied.
	buffers [][]float64
}

type row struct {
	b       float64 // less the terms of fixed variables
	count   int32   // entries in columns that are not fixed
	lone    int32   // the exclusive or of those columns: the column, if there is one
	kind    uint8   // a cone.Kind
	dropped bool
}

func (w *row) is(kind cone.Kind) bool { return cone.Kind(w.kind) == kind }
func (w *row) isLinear() bool         { return cones.IsLinear(cone.Kind(w.kind)) }

// column has the rows that bound a variable most tightly, or the one that fixes it.
type column struct {
	lower, upper int32
	fixed        bool
}

// bound is a row, as a limit on one variable or linear form.
type bound struct {
	row         int32
	coefficient float64
	value       float64
}

// Reduce reduces p, in the memory of the last call. It reports whether the result
// has the pattern that it had then, and cones that differ at most in their exponents.
func (r *Reduction) Reduce(p *blocked.Program, within *phase.Phase) (samePattern bool) {
	r.original, r.fixed, r.merged = p, r.fixed[:0], r.merged[:0]
	r.phase = within
	defer func() { r.phase = nil }()
	r.countEntries()
	r.reduceShortRows()
	r.mergeParallelRows()
	return r.assemble()
}

func (r *Reduction) countEntries() {
	p := r.original
	r.rows, r.columns = phase.Grow(r.phase, r.rows[:0], len(p.B))[:len(p.B)], phase.Grow(r.phase, r.columns[:0], len(p.Q))[:len(p.Q)]
	i, all := 0, r.rows
	for _, c := range p.Cones {
		if c.Kind == cone.SecondOrder && c.Dim == 1 {
			c.Kind = cone.Nonnegative
		}
		for end := i + c.Dim; i < end; i++ {
			w, b := &all[i], p.B[i]
			w.b, w.count, w.lone, w.kind, w.dropped = b, 0, 0, uint8(c.Kind), b > math.MaxFloat64
		}
	}
	for j := range r.columns {
		r.columns[j] = column{lower: none, upper: none}
		rows, values := p.A.Loose.Column(j)
		for k, v := range values[:len(rows)] {
			if w := &all[rows[k]]; v != 0 {
				w.count, w.lone = w.count+1, w.lone^int32(j)
			}
		}
	}
	for k := range p.A.Blocks {
		b, lone := &p.A.Blocks[k], int32(0)
		for _, j := range b.Cols {
			lone ^= j
		}
		for _, i := range b.Rows {
			all[i].count, all[i].lone = all[i].count+int32(len(b.Cols)), all[i].lone^lone
		}
	}
	r.phase.Step(len(p.A.Loose.Values))
}

// boundOf reads a row that has, or had when it was dropped, one variable.
func (r *Reduction) boundOf(i int32) bound {
	w := &r.rows[i]
	coefficient := r.original.A.At(int(i), int(w.lone))
	return bound{i, coefficient, w.b / coefficient}
}

func (r *Reduction) fixedValue(j int) float64 { return r.boundOf(r.columns[j].lower).value }

// IsBound reports whether a row of the reduced program is an inequality on one variable.
func (r *Reduction) IsBound(i int32) bool {
	w := &r.rows[r.RowOrigin[i]]
	return w.count == 1 && w.is(cone.Nonnegative)
}

// IsMerged reports whether an equality of the reduced program was given as two inequalities.
func (r *Reduction) IsMerged(i int32) bool {
	return slices.ContainsFunc(r.merged, func(pair mergedPair) bool { return pair.kept == r.RowOrigin[i] })
}

// RepeatedEqualities returns the given equalities that were dropped as multiples of others.
func (r *Reduction) RepeatedEqualities() (rows []int) {
	for i, w := range r.rows {
		if w.dropped && w.is(cone.Zero) && w.count > 1 {
			rows = append(rows, i)
		}
	}
	return rows
}

// Equalities returns their number. They are the first rows.
func (p *Program) Equalities() int {
	if len(p.Cones) == 0 || p.Cones[0].Kind != cone.Zero {
		return 0
	}
	return p.Cones[0].Dim
}
