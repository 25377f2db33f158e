// Package domain keeps the bounds of the columns at a node of the search, and tightens
// them by the activities of linear rows (Achterberg, Constraint Integer Programming, 2007, §7.1).
package domain

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// A row counts as broken beyond absoluteTolerance plus relativeTolerance of its terms.
	absoluteTolerance, relativeTolerance = 1e-6, 1e-8
	// wholeTolerance is how far a bound may fall short of a whole number and still admit it.
	wholeTolerance = 1e-6
	// rounding is the share of its terms by which an activity may be off.
	rounding = 1e-14
	// leastShrink is the share of a continuous column's range that a new bound must remove.
	leastShrink = 0.1
	// Largest is the size of the largest bound that is derived. Beyond it, float64 cannot count.
	Largest = 1e15
	// visitsPerRow bounds one propagation, since rows can push unbounded columns on without end.
	visitsPerRow = 10
)

// Domain is a box with a trail of changes that can be undone.
type Domain struct {
	// Lower and Upper are only to be read.
	Lower, Upper []float64
	// Work counts the entries that have been visited.
	Work int64

	integer []bool
	rows    []simplex.Row
	// onLower and onUpper list the rows that a tighter bound of each column may affect.
	onLower, onUpper [][]int32
	trail            []Change
	queue            []int32
	isQueued         []bool

	// steps runs beside the trail, and latest has each column's last place there, or -1.
	steps  []step
	latest []int32
	conflicts
	analysis
}

var inf = math.Inf(1)

// Change gives the bounds of a column.
type Change struct {
	Column       int
	Lower, Upper float64
}

// New returns the box of a problem, with every row waiting for [Domain.Propagate].
func New(p *simplex.Problem, integer []bool) *Domain {
	n := len(p.Cost)
	d := &Domain{
		Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper), integer: integer, rows: p.Rows,
		onLower: make([][]int32, n), onUpper: make([][]int32, n), isQueued: make([]bool, len(p.Rows)),
		latest: slices.Repeat([]int32{-1}, n), analysis: analysis{activity: make([]float64, n), bump: 1},
	}
	for i, row := range p.Rows {
		hasLower, hasUpper := !math.IsInf(row.Lower, -1), !math.IsInf(row.Upper, 1)
		for k, j := range row.Index {
			positive := row.Value[k] > 0
			if positive && hasUpper || !positive && hasLower {
				d.onLower[j] = append(d.onLower[j], int32(i))
			}
			if positive && hasLower || !positive && hasUpper {
				d.onUpper[j] = append(d.onUpper[j], int32(i))
			}
		}
		d.queue, d.isQueued[i] = append(d.queue, int32(i)), true
	}
	return d
}

// Locks counts the rows that lowering and raising a column may break.
func (d *Domain) Locks(j int) (down, up int) { return len(d.onUpper[j]), len(d.onLower[j]) }

// IsFixed reports whether a column has only one value left.
func (d *Domain) IsFixed(j int) bool { return d.Lower[j] == d.Upper[j] }

// Mark returns the present place on the trail.
func (d *Domain) Mark() int { return len(d.trail) }

// Since returns the changes after a mark, each with the bounds that it replaced.
func (d *Domain) Since(mark int) []Change { return d.trail[mark:] }

// Undo goes back to a mark.
func (d *Domain) Undo(mark int) {
	for k, c := range slices.Backward(d.trail[mark:]) {
		d.Lower[c.Column], d.Upper[c.Column], d.latest[c.Column] = c.Lower, c.Upper, d.steps[mark+k].previous
	}
	d.trail, d.steps, d.watched, d.failure = d.trail[:mark], d.steps[:mark], min(d.watched, mark), reason{}
	d.clearQueue()
}

// Commit forgets the trail, so that the present bounds are those of mark 0.
func (d *Domain) Commit() {
	for _, c := range d.trail {
		d.latest[c.Column] = -1
	}
	d.trail, d.steps, d.watched, d.units = d.trail[:0], d.steps[:0], 0, nil
}

// Tighten intersects a column's range with another. If nothing would be left it only returns false.
func (d *Domain) Tighten(c Change) bool { return d.tighten(c, reason{}) }

func (d *Domain) tighten(c Change, why reason) bool {
	j := c.Column
	lower, upper := max(c.Lower, d.Lower[j]), min(c.Upper, d.Upper[j])
	if lower > upper {
		return false
	}
	if lower == d.Lower[j] && upper == d.Upper[j] {
		return true
	}
	d.steps = append(d.steps, step{reason: why, lower: lower, upper: upper, previous: d.latest[j]})
	d.latest[j], d.trail = int32(len(d.trail)), append(d.trail, Change{j, d.Lower[j], d.Upper[j]})
	if lower > d.Lower[j] {
		d.enqueue(d.onLower[j])
	}
	if upper < d.Upper[j] {
		d.enqueue(d.onUpper[j])
	}
	d.Lower[j], d.Upper[j] = lower, upper
	return true
}

func (d *Domain) enqueue(rows []int32) {
	for _, i := range rows {
		if !d.isQueued[i] {
			d.queue, d.isQueued[i] = append(d.queue, i), true
		}
	}
}

func (d *Domain) clearQueue() {
	for _, i := range d.queue {
		d.isQueued[i] = false
	}
	d.queue = d.queue[:0]
}

// Propagate draws the consequences of the changes so far. It returns false if a row cannot hold.
func (d *Domain) Propagate() bool {
	defer d.clearQueue()
	for _, c := range d.units {
		if !d.refute(c) {
			return false
		}
	}
	if !d.propagateConflicts() {
		return false
	}
	most := visitsPerRow * (len(d.rows) + visitsPerRow)
	for next := 0; next < len(d.queue) && next < most; next++ {
		i := d.queue[next]
		d.isQueued[i] = false
		if !d.PropagateRow(&d.rows[i]) || !d.propagateConflicts() {
			return false
		}
	}
	return true
}

// PropagateRow tightens the bounds once by a row, which need not be one of the problem's.
func (d *Domain) PropagateRow(row *simplex.Row) bool {
	return d.propagateSide(row, 1, row.Upper) && d.propagateSide(row, -1, -row.Lower)
}

// propagateSide takes the inequality sign·aᵀx ≤ limit.
func (d *Domain) propagateSide(row *simplex.Row, sign, limit float64) bool {
	if math.IsInf(limit, 1) {
		return true
	}
	d.Work += int64(len(row.Index))
	slack, terms, widest, unbounded := limit, math.Abs(limit), 0.0, -1
	for k, j := range row.Index {
		a, least := sign*row.Value[k], d.Lower[j]
		if a < 0 {
			least = d.Upper[j]
		}
		if math.Abs(least) > math.MaxFloat64 {
			if unbounded >= 0 {
				return true
			}
			unbounded = k
			continue
		}
		slack, terms = slack-a*least, terms+math.Abs(a*least)
		if width := math.Abs(a) * (d.Upper[j] - d.Lower[j]); width > widest {
			widest = width
		}
	}
	slack += rounding * terms
	why := reason{row: row, sign: sign}
	if unbounded >= 0 {
		d.limit(row.Index[unbounded], sign*row.Value[unbounded], 0, slack, why)
		return true
	}
	if slack < -absoluteTolerance-relativeTolerance*terms {
		d.failure = why
		return false
	}
	if slack = max(slack, 0); widest <= slack {
		return true
	}
	for k, j := range row.Index {
		if a := sign * row.Value[k]; math.Abs(a)*(d.Upper[j]-d.Lower[j]) > slack {
			least := d.Lower[j]
			if a < 0 {
				least = d.Upper[j]
			}
			if math.Abs(a*least) > terms/2 {
				d.limit(j, a, 0, d.slackWithout(k, row, sign, limit), why)
			} else {
				d.limit(j, a, least, slack, why)
			}
		}
	}
	return true
}

// slackWithout leaves out an entry, so that the rounding of its own large term does not blur its bound.
func (d *Domain) slackWithout(entry int, row *simplex.Row, sign, limit float64) float64 {
	slack, terms := limit, math.Abs(limit)
	for k, j := range row.Index {
		if a := sign * row.Value[k]; k != entry && a != 0 {
			least := min(a*d.Lower[j], a*d.Upper[j])
			slack, terms = slack-least, terms+math.Abs(least)
		}
	}
	return slack + rounding*terms
}

// limit imposes a·(x − from) ≤ slack on column j, if that is worth a change.
func (d *Domain) limit(j int, a, from, slack float64, why reason) {
	// For a negative a, this works on −x.
	sign, lower, upper := 1.0, d.Lower[j], d.Upper[j]
	if a < 0 {
		sign, lower, upper = -1, -upper, -lower
	}
	bound := sign*from + slack/math.Abs(a)
	if d.integer[j] {
		bound = math.Floor(bound + wholeTolerance)
	} else if upper-bound < leastShrink*min(upper-lower, max(math.Abs(bound), 1)) {
		return
	}
	switch bound = max(bound, lower); {
	case !(math.Abs(bound) <= Largest):
	case a > 0:
		d.tighten(Change{j, -inf, bound}, why)
	default:
		d.tighten(Change{j, -bound, inf}, why)
	}
}
