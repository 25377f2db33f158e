package presolve

import (
	"slices"

	"github.com/cvxgo/cvxgo/cone"
)

// Point has the variables, slacks and duals of a program.
type Point struct{ X, S, Z []float64 }

// Restore maps a point of the reduced program to the original one. If isRay, it
// is a certificate, in which b, q and the fixed values count as zero.
//
// The slacks of removed rows are left for the caller to work out: they are 0, or
// for a cone without variables, its constant.
func (r *Reduction) Restore(dst, src Point, isRay bool) {
	clear(dst.X)
	clear(dst.S)
	clear(dst.Z)
	for j, origin := range r.ColumnOrigin {
		dst.X[origin] = src.X[j]
	}
	for i, origin := range r.RowOrigin {
		dst.S[origin], dst.Z[origin] = src.S[i], src.Z[i]
	}
	for _, pair := range r.merged {
		if z := dst.Z[pair.kept]; z < 0 {
			dst.Z[pair.kept], dst.Z[pair.dropped] = 0, z/pair.ratio
		}
	}
	var gradient []float64
	if !isRay {
		r.restoreConstants(dst)
		gradient = r.gradient(dst.X)
	}
	r.restoreFixingDuals(dst.Z, gradient)
}

func (r *Reduction) restoreConstants(dst Point) {
	for _, j := range r.fixed {
		dst.X[j] = r.fixedValue(int(j))
	}
	for i, at := range r.rowIndex {
		if w := &r.rows[i]; at == none && !w.dropped {
			dst.S[i] = w.b
		}
	}
}

// gradient returns Px + q, if any variable is fixed.
func (r *Reduction) gradient(x []float64) []float64 {
	p := r.original
	if len(r.fixed) == 0 || len(p.P.Values) == 0 {
		return p.Q
	}
	g := slices.Clone(p.Q)
	for j := range g {
		rows, values := p.P.Column(j)
		for k, i := range rows {
			g[j] += values[k] * x[i]
			if i != j {
				g[i] += values[k] * x[j]
			}
		}
	}
	return g
}

// restoreFixingDuals lets the row that fixed each variable balance its column. Such
// a row has entries only in columns fixed earlier, so the last goes first.
func (r *Reduction) restoreFixingDuals(z, gradient []float64) {
	for _, j := range slices.Backward(r.fixed) {
		force := 0.0
		if gradient != nil {
			force = gradient[j]
		}
		for i, entry := range r.original.A.Column(int(j)) {
			force += entry * z[i]
		}
		holder := r.columns[j].upper
		if force > 0 && !r.rows[holder].is(cone.Zero) {
			holder = r.columns[j].lower
		}
		z[holder] = -force / r.boundOf(holder).coefficient
	}
}

// Project maps a point of the original program to the reduced one.
func (r *Reduction) Project(dst, src Point) {
	for j, origin := range r.ColumnOrigin {
		dst.X[j] = src.X[origin]
	}
	for i, origin := range r.RowOrigin {
		dst.S[i], dst.Z[i] = src.S[origin], src.Z[origin]
		if r.rows[origin].is(cone.Zero) {
			dst.S[i] = 0
		}
	}
	for _, pair := range r.merged {
		dst.Z[r.rowIndex[pair.kept]] += pair.ratio * src.Z[pair.dropped]
	}
}

// SnapToBounds puts each variable of a restored point exactly on a bound that has a dual and no slack.
func (r *Reduction) SnapToBounds(point Point) {
	for _, j := range r.ColumnOrigin {
		for _, i := range [...]int32{r.columns[j].lower, r.columns[j].upper} {
			if i != none && r.rowIndex[i] != none && point.S[i] == 0 && point.Z[i] > 0 {
				point.X[j] = r.boundOf(i).value + 0 // not −0
			}
		}
	}
}
