// Package probe finds the bounds that follow from fixing one binary variable
// (Savelsbergh, 1994), for presolve and for the cuts.
package probe

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// Prober propagates bounds through a fixed set of rows.
type Prober struct {
	// Lower and Upper are the bounds under the present assumption. While there is
	// none, the caller may tighten them.
	Lower, Upper []float64
	// Changed lists the columns that the assumption has tightened, each once,
	// with the bounds that they had before.
	Changed []Bounds
	// Scale has, by column, the size of the numbers from which its bounds were computed.
	Scale []float64
	// Work counts the entries that were visited.
	Work int

	rows      []simplex.Row
	rowsOf    [][]int32
	integer   []bool
	queue     []int32
	isQueued  []bool
	isChanged []bool
}

// Bounds are those of one column.
type Bounds struct {
	Column       int
	Lower, Upper float64
}

// workPerProbe ends the propagation of one assumption, which need not converge.
const workPerProbe = 50_000

// New copies the bounds of p, and keeps its rows.
func New(p *simplex.Problem, integer []bool) *Prober {
	n := len(p.Lower)
	b := &Prober{
		Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper), rows: p.Rows, integer: integer,
		rowsOf: make([][]int32, n), isQueued: make([]bool, len(p.Rows)), isChanged: make([]bool, n),
	}
	for j := range n {
		b.Scale = append(b.Scale, Rescale(0, p.Lower[j], p.Upper[j]))
	}
	for i, r := range p.Rows {
		for _, j := range r.Index {
			b.rowsOf[j] = append(b.rowsOf[j], int32(i))
		}
	}
	return b
}

// IsBinary reports whether column j has exactly the values 0 and 1 left.
func (b *Prober) IsBinary(j int) bool { return b.integer[j] && b.Lower[j] == 0 && b.Upper[j] == 1 }

// Assume fixes column j, and reports false if that proves to be infeasible.
// Retract must follow in either case.
func (b *Prober) Assume(j int, value float64) bool {
	b.set(j, value, value)
	feasible, limit := true, b.Work+workPerProbe
	for k := 0; k < len(b.queue); k++ { //nolint:intrange // the queue grows
		i := b.queue[k]
		if r := &b.rows[i]; feasible && b.Work < limit {
			feasible = b.propagate(r, 1, r.Upper) && b.propagate(r, -1, -r.Lower)
		}
		b.isQueued[i] = false
	}
	b.queue = b.queue[:0]
	return feasible
}

// Retract undoes Assume.
func (b *Prober) Retract() {
	for _, c := range b.Changed {
		b.Lower[c.Column], b.Upper[c.Column], b.isChanged[c.Column] = c.Lower, c.Upper, false
	}
	b.Changed = b.Changed[:0]
}

func (b *Prober) set(j int, lower, upper float64) {
	if !b.isChanged[j] {
		b.Changed, b.isChanged[j] = append(b.Changed, Bounds{j, b.Lower[j], b.Upper[j]}), true
	}
	b.Lower[j], b.Upper[j] = lower, upper
	for _, i := range b.rowsOf[j] {
		if !b.isQueued[i] {
			b.queue, b.isQueued[i] = append(b.queue, i), true
		}
	}
	b.Work += len(b.rowsOf[j])
}

// propagate tightens bounds by sign·aᵀx ≤ limit, and reports whether that can hold.
func (b *Prober) propagate(r *simplex.Row, sign, limit float64) bool {
	if math.IsInf(limit, 1) {
		return true
	}
	b.Work += len(r.Index)
	room, size, widest, unbounded := limit, math.Abs(limit), 0.0, -1
	for k, j := range r.Index {
		a := sign * r.Value[k]
		least := a * b.Lower[j]
		if a < 0 {
			least = a * b.Upper[j]
		}
		if a == 0 {
			continue
		} else if !math.IsInf(least, 0) {
			room, size = room-least, size+math.Abs(least)
		} else if unbounded < 0 {
			unbounded = k
		} else {
			return true
		}
		if width := math.Abs(a) * (b.Upper[j] - b.Lower[j]); width > widest {
			widest = width
		}
	}
	if unbounded >= 0 {
		b.restrict(r.Index[unbounded], sign*r.Value[unbounded], room, 0, size)
		return true
	}
	if room < -Tolerance(size) {
		scale := 0.0
		for k, j := range r.Index {
			scale += math.Abs(r.Value[k]) * b.Scale[j]
		}
		if room < -Tolerance(size)-BoundError*scale {
			return false
		}
	}
	if room = max(room, 0); widest <= room {
		return true
	}
	for k, j := range r.Index {
		if a := sign * r.Value[k]; math.Abs(a)*(b.Upper[j]-b.Lower[j]) > room {
			from := b.Lower[j]
			if a < 0 {
				from = b.Upper[j]
			}
			b.restrict(j, a, room, from, size)
		}
	}
	return true
}

func (b *Prober) restrict(j int, a, room, from, size float64) {
	if lower, upper, ok := Restrict(b.Lower[j], b.Upper[j], b.integer[j], a, room, from, size); ok {
		b.set(j, lower, upper)
		b.Scale[j] = Rescale(b.Scale[j], size/a)
	}
}

// BoundError is the share of its scale by which a bound may be too tight. A bound
// near 0 that came from larger numbers must not prove a row of tiny terms infeasible.
const BoundError = 1e-13

// largestScale is the size of terms beyond which Restrict rounds outward, so that their error does not count.
const largestScale = 5e5

// Rescale returns the scale of a column once the finite ones of some numbers have gone into its bounds.
func Rescale(scale float64, numbers ...float64) float64 {
	return max(scale, min(num.LargestFinite(numbers), largestScale))
}

// Tolerance is how far a row may be violated, if its terms add up to size in magnitude.
func Tolerance(size float64) float64 { return 1e-7*min(size, 1) + 1e-13*size }

// Rounding bounds the rounding error of a sum whose terms add up to size in magnitude.
func Rounding(size float64) float64 { return 2e-15 * size }

// Restrict applies a·(x − from) ≤ room to the bounds of x, where room comes from
// terms of the given size. It reports false if the gain is too small to be worth
// having, or the new bound too inaccurate.
func Restrict(lower, upper float64, isInteger bool, a, room, from, size float64) (newLower, newUpper float64, ok bool) {
	if a < 0 {
		newLower, newUpper, ok = Restrict(-upper, -lower, isInteger, -a, room, -from, size)
		return 0 - newUpper, 0 - newLower, ok
	}
	bound, noise := from+room/a, Rounding(size)/a
	if isInteger {
		bound = math.Floor(bound + min(Tolerance(size)/a+1e-9, 1e-6) + 50*noise)
	} else if size/a > largestScale {
		bound += noise
	} else if math.Abs(bound-lower) <= noise {
		bound = lower
	} else if math.Abs(bound) <= noise {
		bound = 0
	}
	bound = max(bound, lower)
	width := upper - lower
	if math.IsInf(width, 0) {
		width = math.Abs(bound)
	}
	// Small gains could go on for ever, and a huge bound harms the simplex method more than none.
	if !(bound < upper-0.02*width) || math.Abs(bound) > 1e9 && math.IsInf(upper, 0) || math.Abs(bound) > 1e15 {
		return lower, upper, false
	}
	return lower, bound, true
}
