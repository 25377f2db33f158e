package presolve

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
)

// reduceShortRows deals with linear rows of at most one entry. Fixing a variable
// shortens other rows, which are then dealt with too.
func (r *Reduction) reduceShortRows() {
	var pending []int32
	for i := range int32(len(r.rows)) {
		pending = r.reduceRow(i, pending)
		for len(pending) > 0 {
			pending = r.reduceRow(pending[len(pending)-1], pending[:len(pending)-1])
		}
	}
}

func (r *Reduction) reduceRow(i int32, pending []int32) []int32 {
	w := &r.rows[i]
	if w.dropped || w.count > 1 || !cones.IsLinear(w.kind) {
		return pending
	}
	if w.count == 0 {
		slack := negligible * w.terms
		w.dropped = w.b >= -slack && (w.kind == cone.Nonnegative || w.b <= slack)
		return pending
	}
	rows, values := r.original.A.Column(int(w.lone))
	at, _ := slices.BinarySearch(rows, int(i))
	c, found := &r.columns[w.lone], bound{i, values[at], w.b / values[at]}
	switch {
	case math.IsInf(found.value, 0):
		return pending
	case w.kind == cone.Zero:
		c.lower, c.upper = found, found
	case found.coefficient > 0:
		r.tighten(&c.upper, found, found.value < c.upper.value)
	default:
		r.tighten(&c.lower, found, found.value > c.lower.value)
	}
	if c.lower.row == none || c.upper.row == none || !nearlyEqual(c.lower.value, c.upper.value) {
		return pending
	}
	return r.fix(w.lone, pending)
}

func nearlyEqual(a, b float64) bool { return math.Abs(a-b) <= roundoff*math.Abs(a) }

// tighten keeps one of two bounds on the same side, and drops the other's row.
func (r *Reduction) tighten(kept *bound, found bound, isTighter bool) {
	if kept.row == found.row {
		return
	}
	if isTighter {
		*kept, found = found, *kept
	}
	if found.row != none {
		r.rows[found.row].dropped = true
	}
}

// fix moves column j to the right-hand side, and adds the rows it shortens to pending.
func (r *Reduction) fix(j int32, pending []int32) []int32 {
	c := &r.columns[j]
	c.fixed, r.fixed = true, append(r.fixed, j)
	r.rows[c.lower.row].dropped, r.rows[c.upper.row].dropped = true, true
	rows, values := r.original.A.Column(int(j))
	for k, i := range rows {
		w := &r.rows[i]
		if values[k] == 0 || w.dropped {
			continue
		}
		term := values[k] * c.lower.value
		w.b, w.terms, w.count, w.lone = w.b-term, w.terms+math.Abs(term), w.count-1, w.lone^j
		if math.Abs(w.b) <= roundoff*w.terms {
			w.b = 0
		}
		if w.count <= 1 {
			pending = append(pending, int32(i))
		}
	}
	return pending
}
