package presolve

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// reduceShortRows deals with linear rows of at most one entry. Fixing a variable
// shortens other rows, which are then dealt with too.
func (r *Reduction) reduceShortRows() {
	r.terms = phase.Make[float64](r.phase, len(r.rows))
	for i, b := range r.original.B {
		r.terms[i] = math.Abs(b)
	}
	defer func() { r.terms = nil }()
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
	if w.dropped || w.count > 1 || !w.isLinear() {
		return pending
	}
	if w.count == 0 {
		slack := negligible * r.terms[i]
		w.dropped = w.b >= -slack && (w.is(cone.Nonnegative) || w.b <= slack)
		return pending
	}
	c, found := &r.columns[w.lone], r.boundOf(i)
	switch {
	case math.IsInf(found.value, 0):
		return pending
	case w.is(cone.Zero):
		c.lower, c.upper = i, i
	case found.coefficient > 0:
		r.tighten(&c.upper, i, c.upper == none || found.value < r.boundOf(c.upper).value)
	default:
		r.tighten(&c.lower, i, c.lower == none || found.value > r.boundOf(c.lower).value)
	}
	if c.lower == none || c.upper == none || !nearlyEqual(r.boundOf(c.lower).value, r.boundOf(c.upper).value) {
		return pending
	}
	return r.fix(w.lone, pending)
}

func nearlyEqual(a, b float64) bool { return math.Abs(a-b) <= roundoff*math.Abs(a) }

// tighten keeps one of two rows that bound the same side, and drops the other.
func (r *Reduction) tighten(kept *int32, found int32, isTighter bool) {
	if *kept == found {
		return
	}
	if isTighter {
		*kept, found = found, *kept
	}
	if found != none {
		r.rows[found].dropped = true
	}
}

// fix moves column j to the right-hand side, and adds the rows it shortens to pending.
func (r *Reduction) fix(j int32, pending []int32) []int32 {
	c := &r.columns[j]
	c.fixed, r.fixed = true, append(r.fixed, j)
	r.rows[c.lower].dropped, r.rows[c.upper].dropped = true, true
	value := r.fixedValue(int(j))
	for i, entry := range r.original.A.Column(int(j)) {
		w := &r.rows[i]
		if entry == 0 || w.dropped {
			continue
		}
		term := entry * value
		w.b, r.terms[i], w.count, w.lone = w.b-term, r.terms[i]+math.Abs(term), w.count-1, w.lone^j
		if math.Abs(w.b) <= roundoff*r.terms[i] {
			w.b = 0
		}
		if w.count <= 1 {
			pending = append(pending, int32(i))
		}
	}
	return pending
}
