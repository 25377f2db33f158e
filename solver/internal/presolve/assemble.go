package presolve

import (
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// longRow is the length from which a row may be part of a dense block.
const longRow = sparse.LeastBlockCols

// assemble builds the reduced program, and reports whether its pattern is unchanged.
func (r *Reduction) assemble() bool {
	isLong := make([]bool, len(r.rows))
	for i := range r.rows {
		isLong[i] = r.rows[i].count >= longRow && !r.rows[i].dropped
	}
	r.orderColumns(isLong)
	same := r.A.Start != nil
	same = r.orderRows() && same
	same = r.copyConstraints(isLong) && same
	return r.copyObjective() && same
}

// orderColumns brings together the columns that have the same long rows, and as
// many entries, so that products can treat them as a dense block.
func (r *Reduction) orderColumns(isLong []bool) {
	n := len(r.columns)
	next, last := sparse.Filled[int32](n, none), map[uint64]int32{}
	r.colIndex = sparse.Resized(r.colIndex, n)
	for j := range n {
		rows, values := r.liveColumn(j)
		if len(rows) < sparse.LeastBlockRows {
			continue
		}
		hash, long := uint64(len(rows)), 0
		for k, i := range rows {
			if isLong[i] && values[k] != 0 {
				hash, long = hash*0x9e3779b97f4a7c15+uint64(i), long+1
			}
		}
		if long >= sparse.LeastBlockRows {
			if before, found := last[hash]; found {
				next[before] = int32(j)
			}
			last[hash] = int32(j)
		}
	}
	r.ColumnOrigin = slices.Grow(r.ColumnOrigin[:0], n)
	for j := range r.colIndex {
		r.colIndex[j] = none
	}
	for first := range int32(n) {
		for j := first; j != none && r.colIndex[j] == none && !r.columns[j].fixed; j = next[j] {
			r.colIndex[j], r.ColumnOrigin = int32(len(r.ColumnOrigin)), append(r.ColumnOrigin, j)
		}
	}
}

// orderRows sorts the rows by kind, with bounds in the order of their columns, and
// reports whether the cones are unchanged.
func (r *Reduction) orderRows() bool {
	r.RowOrigin, r.B = slices.Grow(r.RowOrigin[:0], len(r.rows)), slices.Grow(r.B[:0], len(r.rows))
	r.rowIndex = sparse.Resized(r.rowIndex, len(r.rows))
	for i := range r.rowIndex {
		r.rowIndex[i] = none
	}
	product := make([]cone.Cone, 0, len(r.original.Cones)+2)
	for kind := range cones.Kinds {
		if !cones.IsLinear(kind) {
			product = r.keepCones(product, kind)
		} else if rows := r.keepLinear(kind); rows > 0 {
			product = append(product, cone.Cone{Kind: kind, Dim: rows})
		}
	}
	same := slices.Equal(product, r.Cones)
	r.Cones = product
	return same
}

func (r *Reduction) keepRow(i int32) {
	if i != none && r.rowIndex[i] == none {
		r.rowIndex[i] = int32(len(r.B))
		r.RowOrigin, r.B = append(r.RowOrigin, i), append(r.B, r.rows[i].b)
	}
}

func (r *Reduction) keepLinear(kind cone.Kind) int {
	before := len(r.B)
	if kind == cone.Nonnegative {
		for _, j := range r.ColumnOrigin {
			r.keepRow(r.columns[j].lower.row)
			r.keepRow(r.columns[j].upper.row)
		}
	}
	for i := range r.rows {
		if w := &r.rows[i]; w.kind == kind && !w.dropped {
			r.keepRow(int32(i))
		}
	}
	return len(r.B) - before
}

// keepCones keeps the cones of a kind, but for those that hold and have no variables.
func (r *Reduction) keepCones(product []cone.Cone, kind cone.Kind) []cone.Cone {
	end := 0
	for _, c := range r.original.Cones {
		first := end
		end += c.Dim
		if c.Kind != kind || r.rows[first].kind != kind || r.holdsAlready(c, r.rows[first:end]) {
			continue
		}
		if kept, isSplit := r.keepFactors(product, c, first); isSplit {
			product = kept
			continue
		}
		product = append(product, c)
		for i := first; i < end; i++ {
			r.keepRow(int32(i))
		}
	}
	return product
}

// keepFactors keeps the smaller cones that the one at a row falls into, if it does.
func (r *Reduction) keepFactors(product []cone.Cone, c cone.Cone, first int) (kept []cone.Cone, isSplit bool) {
	factors := cones.Factors(c, func(i int) bool { return r.rows[first+i].count == 0 && r.rows[first+i].b == 0 })
	for _, factor := range factors {
		rows := make([]row, len(factor))
		for k, i := range factor {
			rows[k] = r.rows[first+i]
		}
		if c.Dim = len(factor); r.holdsAlready(c, rows) {
			continue
		}
		product = append(product, c)
		for _, i := range factor {
			r.keepRow(int32(first + i))
		}
	}
	return product, factors != nil
}

func (r *Reduction) holdsAlready(c cone.Cone, rows []row) bool {
	if slices.ContainsFunc(rows, func(w row) bool { return w.count > 0 }) {
		return false
	}
	s := make([]float64, len(rows))
	for i, w := range rows {
		s[i] = w.b
	}
	return cones.Contains(c, s, negligible)
}

// copyConstraints copies A, with the long rows first in each column.
func (r *Reduction) copyConstraints(isLong []bool) bool {
	size, n, a := 0, len(r.ColumnOrigin), &r.A
	for _, i := range r.RowOrigin {
		size += int(r.rows[i].count)
	}
	same := a.Rows == len(r.B) && a.Cols() == n && len(a.Index) == size
	if !same {
		*a = sparse.Matrix{
			Rows: len(r.B), Start: make([]int32, n+1), Index: make([]int32, size),
			Values: make([]float64, size, size+kernel.Lanes),
		}
	}
	var short []int
	at, differs := int32(0), int32(0)
	index, copied, rowIndex := a.Index, a.Values, r.rowIndex
	for j, origin := range r.ColumnOrigin {
		rows, values := r.liveColumn(int(origin))
		short = short[:0]
		for k, i := range rows {
			switch {
			case values[k] == 0:
			case isLong[i]:
				differs |= index[at] ^ rowIndex[i]
				index[at], copied[at] = rowIndex[i], values[k]
				at++
			case rowIndex[i] != none:
				short = append(short, k)
			}
		}
		for _, k := range short {
			differs |= index[at] ^ rowIndex[rows[k]]
			index[at], copied[at] = rowIndex[rows[k]], values[k]
			at++
		}
		differs |= a.Start[j+1] ^ at
		a.Start[j+1] = at
	}
	return same && differs == 0
}

// copyObjective copies P and q, with the fixed variables put in.
func (r *Reduction) copyObjective() bool {
	p, n := r.original, len(r.ColumnOrigin)
	r.Q, r.Offset = sparse.Resized(r.Q, n), p.Offset
	// addTerm adds weight·x[j] to the objective.
	addTerm := func(j int, weight float64) {
		if r.columns[j].fixed {
			r.Offset += weight * r.columns[j].lower.value
		} else {
			r.Q[r.colIndex[j]] += weight
		}
	}
	entries, kept := make([]sparse.Entry, 0, len(p.P.Values)), make([]float64, 0, len(p.P.Values))
	for j, q := range p.Q {
		addTerm(j, q)
		rows, values := p.P.Column(j)
		for k, i := range rows {
			switch v := values[k]; {
			case v == 0:
			case r.columns[j].fixed && i == j:
				addTerm(i, v/2*r.columns[j].lower.value)
			case r.columns[j].fixed:
				addTerm(i, v*r.columns[j].lower.value)
			case r.columns[i].fixed:
				addTerm(j, v*r.columns[i].lower.value)
			default:
				entries, kept = append(entries, sparse.Entry{Row: r.colIndex[i], Col: r.colIndex[j]}), append(kept, v)
			}
		}
	}
	pattern, place := sparse.NewPattern(n, n, entries)
	same := slices.Equal(pattern.Start, r.P.Start) && slices.Equal(pattern.Index, r.P.Index)
	pattern.Values = sparse.Resized(r.P.Values, len(kept))
	for k, at := range place {
		pattern.Values[at] = kept[k]
	}
	r.P = pattern
	return same
}
