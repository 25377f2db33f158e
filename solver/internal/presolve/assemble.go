package presolve

import (
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// assemble builds the reduced program, and reports whether its pattern is unchanged.
func (r *Reduction) assemble() bool {
	long := r.findLongRows()
	r.orderColumns(long)
	same := r.A.Loose.Start != nil
	same = r.orderRows() && same
	same = r.copyConstraints(r.findBlocks(long)) && same
	return r.copyObjective() && same
}

// orderRows sorts the rows by kind, with bounds in the order of their columns, and
// reports whether the cones have the same kinds and sizes as before.
func (r *Reduction) orderRows() bool {
	r.RowOrigin, r.B = phase.Resized(r.phase, r.RowOrigin, len(r.rows))[:0], phase.Resized(r.phase, r.B, len(r.rows))[:0]
	r.rowIndex = phase.Resized(r.phase, r.rowIndex, len(r.rows))
	sparse.Fill(r.rowIndex, none)
	product := phase.Grow[cone.Cone](r.phase, nil, len(r.original.Cones)+2)
	for kind := range cones.Kinds {
		if !cones.IsLinear(kind) {
			product = r.keepCones(product, kind)
		} else if rows := r.keepLinear(kind); rows > 0 {
			product = append(product, cone.Cone{Kind: kind, Dim: rows})
		}
	}
	same := slices.EqualFunc(product, r.Cones, func(a, b cone.Cone) bool { return a.Kind == b.Kind && a.Dim == b.Dim })
	if same {
		copy(r.Cones, product) // where the batches have them
	} else {
		r.Cones = product
	}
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
			r.keepRow(r.columns[j].lower)
			r.keepRow(r.columns[j].upper)
		}
	}
	for i := range r.rows {
		if w := &r.rows[i]; w.is(kind) && !w.dropped {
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
		if c.Kind != kind || !r.rows[first].is(kind) || r.holdsAlready(c, r.rows[first:end]) {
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

// copyObjective copies P and q, with the fixed variables put in.
func (r *Reduction) copyObjective() bool {
	p, n := r.original, len(r.ColumnOrigin)
	r.Q, r.Offset = phase.Resized(r.phase, r.Q, n), p.Offset
	// addTerm adds weight·x[j] to the objective.
	addTerm := func(j int, weight float64) {
		if r.columns[j].fixed {
			r.Offset += weight * r.fixedValue(j)
		} else {
			r.Q[r.colIndex[j]] += weight
		}
	}
	entries, kept := phase.Grow[sparse.Entry](r.phase, nil, len(p.P.Values)), phase.Room[float64](r.phase, len(p.P.Values))
	for j, q := range p.Q {
		addTerm(j, q)
		rows, values := p.P.Column(j)
		for k, i := range rows {
			switch v := values[k]; {
			case v == 0:
			case r.columns[j].fixed && i == j:
				addTerm(i, v/2*r.fixedValue(j))
			case r.columns[j].fixed:
				addTerm(i, v*r.fixedValue(j))
			case r.columns[i].fixed:
				addTerm(j, v*r.fixedValue(i))
			default:
				entries, kept = append(entries, sparse.Entry{Row: r.colIndex[i], Col: r.colIndex[j]}), append(kept, v)
			}
		}
	}
	pattern, place := sparse.NewPattern(n, n, entries, r.phase)
	same := slices.Equal(pattern.Start, r.P.Start) && slices.Equal(pattern.Index, r.P.Index)
	pattern.Values = phase.Resized(r.phase, r.P.Values, len(kept))
	for k, at := range place {
		pattern.Values[at] = kept[k]
	}
	r.P = pattern
	return same
}
