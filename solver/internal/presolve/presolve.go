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
	"github.com/cvxgo/cvxgo/internal/phase"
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
	P, A   sparse.Matrix
	Q, B   []float64
	Offset float64
	Cones  []cone.Cone
}

// Reduction is a reduced program and the way back. The zero value is ready for Reduce.
type Reduction struct {
	Program
	// RowOrigin and ColumnOrigin give the original index of each row and column.
	RowOrigin, ColumnOrigin []int32

	original *cone.Program
	phase    *phase.Phase
	rows     []row
	columns  []column
	fixed    []int32 // columns, in the order in which they were fixed
	merged   []mergedPair
	rowIndex []int32 // each original row's new index, or none
	colIndex []int32
}

type row struct {
	b       float64 // less the terms of fixed variables
	terms   float64 // the size of all that went into b
	count   int32   // entries in columns that are not fixed
	lone    int32   // the exclusive or of those columns: the column, if there is one
	kind    cone.Kind
	dropped bool
}

// column has the rows that bound a variable most tightly, or the one that fixes it.
type column struct {
	lower, upper bound
	fixed        bool
}

type bound struct {
	row         int32
	coefficient float64
	value       float64
}

// Reduce reduces p, in the memory of the last call. It reports whether the result
// has the pattern and the cones that it had then.
func (r *Reduction) Reduce(p *cone.Program, within *phase.Phase) (samePattern bool) {
	r.original, r.fixed, r.merged = p, r.fixed[:0], r.merged[:0]
	r.phase = within
	r.countEntries()
	r.reduceShortRows()
	r.mergeParallelRows()
	return r.assemble()
}

func (r *Reduction) countEntries() {
	p := r.original
	r.rows, r.columns = r.rows[:0], r.columns[:0]
	r.rows = append(r.rows, make([]row, len(p.B))...)
	r.columns = append(r.columns, make([]column, len(p.Q))...)
	i := 0
	for _, c := range p.Cones {
		if c.Kind == cone.SecondOrder && c.Dim == 1 {
			c.Kind = cone.Nonnegative
		}
		for end := i + c.Dim; i < end; i++ {
			r.rows[i] = row{b: p.B[i], terms: math.Abs(p.B[i]), kind: c.Kind, dropped: math.IsInf(p.B[i], 1)}
		}
	}
	all := r.rows
	for j := range r.columns {
		r.columns[j] = column{lower: bound{row: none, value: math.Inf(-1)}, upper: bound{row: none, value: math.Inf(1)}}
		rows, values := r.liveColumn(j)
		for k, i := range rows {
			if w := &all[i]; values[k] != 0 {
				w.count, w.lone = w.count+1, w.lone^int32(j)
			}
		}
	}
}

// IsBound reports whether a row of the reduced program is an inequality on one variable.
func (r *Reduction) IsBound(i int32) bool {
	w := &r.rows[r.RowOrigin[i]]
	return w.count == 1 && w.kind == cone.Nonnegative
}

// IsMerged reports whether an equality of the reduced program was given as two inequalities.
func (r *Reduction) IsMerged(i int32) bool {
	return slices.ContainsFunc(r.merged, func(pair mergedPair) bool { return pair.kept == r.RowOrigin[i] })
}

// RepeatedEqualities returns the given equalities that were dropped as multiples of others.
func (r *Reduction) RepeatedEqualities() (rows []int) {
	for i, w := range r.rows {
		if w.dropped && w.kind == cone.Zero && w.count > 1 {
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
