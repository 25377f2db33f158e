// Package presolve makes a mixed-integer linear program smaller and its
// relaxation tighter (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020).
//
// The reduced problem is infeasible or unbounded if the given one is, and
// otherwise has the same optimal value. Feasible points that are not needed for
// that may be lost. A column that remains keeps its meaning: it is never shifted or scaled.
package presolve

import (
	"context"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// Problem is a linear program with integer columns.
type Problem struct {
	simplex.Problem
	Integer []bool
	// Keep is nil, or marks the columns that also appear elsewhere, as in a cone.
	// They stay in the problem, and lose only values that no feasible point has.
	Keep []bool
}

// Result is the reduced problem and the way back. If Infeasible is set, the rest is empty.
type Result struct {
	Problem
	Infeasible bool
	// Offset is to be added to the reduced objective.
	Offset float64
	// Column gives the original index of each reduced column.
	Column []int

	columns int
	removed []removal
}

const (
	maxRounds  = 50
	maxProbing = 3
)

// Run reduces p, which it leaves unchanged. If the context ends, it returns what it has.
func Run(ctx context.Context, p *Problem) *Result {
	m := newModel(p)
	m.reduce(ctx)
	for range maxProbing {
		if m.infeasible || !m.try(func() { m.probe(ctx) }) {
			break
		}
		m.reduce(ctx)
	}
	if m.infeasible {
		return &Result{Infeasible: true}
	}
	return m.result()
}

// try reports whether a reduction changed anything.
func (m *model) try(reduction func()) bool {
	before := m.changes
	reduction()
	return m.changes > before
}

// reduce repeats the cheap reductions, and goes on to the dearer ones when those have ended.
func (m *model) reduce(ctx context.Context) {
	for range maxRounds {
		if m.infeasible || ctx.Err() != nil {
			return
		}
		if m.try(m.reduceRowsAndColumns) {
			continue
		}
		if !m.try(m.mergeParallelRows) && !m.try(m.substituteColumns) && !m.try(m.fixDominatedColumns) {
			return
		}
	}
}

func (m *model) reduceRowsAndColumns() {
	for i := range m.rows {
		if r := &m.rows[i]; r.isStale && !r.isRemoved && !m.infeasible {
			r.isStale = false
			m.reduceRow(i)
		}
	}
	for j := range m.cols {
		if !m.cols[j].isRemoved && !m.infeasible {
			m.reduceColumn(j)
		}
	}
}

func (m *model) result() *Result {
	r := &Result{Offset: m.offset, columns: len(m.cols), removed: m.removed}
	index := make([]int, len(m.cols))
	for j, c := range m.cols {
		if !c.isRemoved {
			index[j] = len(r.Column)
			r.Column, r.Integer, r.Keep = append(r.Column, j), append(r.Integer, c.isInteger), append(r.Keep, c.keep)
			r.Cost, r.Lower, r.Upper = append(r.Cost, c.cost), append(r.Lower, c.lower), append(r.Upper, c.upper)
		}
	}
	for i := range m.rows {
		if !m.rows[i].isRemoved {
			row := m.rows[i].export()
			for k, j := range row.Index {
				row.Index[k] = index[j]
			}
			r.Rows = append(r.Rows, row)
		}
	}
	return r
}

// Postsolve turns a point of the reduced problem into one of the original.
func (r *Result) Postsolve(x []float64) []float64 {
	full := make([]float64, r.columns)
	for k, j := range r.Column {
		full[j] = x[k]
	}
	for _, step := range slices.Backward(r.removed) {
		full[step.column] = step.value(full)
	}
	return full
}
