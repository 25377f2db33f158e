package domain

import (
	"cmp"
	"slices"
)

// mostConflicts is the number at which half are forgotten.
const mostConflicts = 4000

// condition is a bound on an integer column: x ≥ bound, or x ≤ bound if isUpper.
type condition struct {
	column  int32
	isUpper bool
	bound   float64
}

// side numbers the bounds of all columns.
func (c condition) side() int32 {
	if c.isUpper {
		return 2*c.column + 1
	}
	return 2 * c.column
}

func (c condition) holdsIn(lower, upper float64) bool {
	if c.isUpper {
		return upper <= c.bound
	}
	return lower >= c.bound
}

func (d *Domain) holds(c condition) bool { return c.holdsIn(d.Lower[c.column], d.Upper[c.column]) }

func (c condition) negation() condition {
	if c.isUpper {
		return condition{c.column, false, c.bound + 1}
	}
	return condition{c.column, true, c.bound - 1}
}

// conflict is a set of conditions that no better point meets at once. Its first
// two are watched: nothing follows from it until one of them holds.
type conflict struct {
	conditions []condition
	lastUse    int
}

// conflicts are those that a domain has learned.
type conflicts struct {
	all []*conflict
	// units have one condition, and wait for the next Commit.
	units    []*conflict
	watchers [][]*conflict // by side
	// watched is the place on the trail up to which the watchers have been visited.
	watched int
	// Learned counts the conflicts, and Deductions the bounds and failures that came from them.
	Learned, Deductions int
	// WatchWork is the part of the domain's work that went to watching.
	WatchWork int64
}

// HasUnits reports whether Propagate would tighten the global bounds.
func (c *conflicts) HasUnits() bool { return len(c.units) > 0 }

func (d *Domain) addConflict(conditions []condition) {
	d.Learned++
	c := &conflict{conditions, d.Learned}
	if len(conditions) == 1 {
		d.units = append(d.units, c)
		return
	}
	if d.watchers == nil {
		d.watchers = make([][]*conflict, 2*len(d.Lower))
	}
	if len(d.all) == mostConflicts {
		d.Forget()
	}
	d.all = append(d.all, c)
	d.watch(c, 0)
	d.watch(c, 1)
}

// Forget drops the half of the conflicts that were used least recently.
func (d *Domain) Forget() {
	slices.SortStableFunc(d.all, func(a, b *conflict) int { return cmp.Compare(b.lastUse, a.lastUse) })
	d.all = slices.Delete(d.all, len(d.all)/2, len(d.all))
	for side := range d.watchers {
		d.watchers[side] = slices.Delete(d.watchers[side], 0, len(d.watchers[side]))
	}
	for _, kept := range d.all {
		d.watch(kept, 0)
		d.watch(kept, 1)
	}
}

func (d *Domain) watch(c *conflict, k int) {
	side := c.conditions[k].side()
	d.watchers[side] = append(d.watchers[side], c)
}

// refute makes the first condition of c false, since the others hold. It returns false if that one holds too.
func (d *Domain) refute(c *conflict) bool {
	opposite := c.conditions[0].negation()
	if d.holds(opposite) {
		return true
	}
	c.lastUse = d.Learned
	d.Deductions++
	change := Change{int(opposite.column), opposite.bound, inf}
	if opposite.isUpper {
		change.Lower, change.Upper = -inf, opposite.bound
	}
	if !d.tighten(change, reason{conflict: c}) {
		d.failure = reason{conflict: c}
		return false
	}
	return true
}

// propagateConflicts visits the watchers of the bounds that have changed.
func (d *Domain) propagateConflicts() bool {
	for ; d.watchers != nil && d.watched < len(d.trail); d.watched++ {
		old, now := d.trail[d.watched], d.steps[d.watched]
		j := int32(old.Column)
		if now.lower > old.Lower && !d.visitWatchers(2*j) || now.upper < old.Upper && !d.visitWatchers(2*j+1) {
			return false
		}
	}
	return true
}

func (d *Domain) visitWatchers(side int32) bool {
	ok, kept, work := true, d.watchers[side][:0], int64(8*len(d.watchers[side]))
	for _, c := range d.watchers[side] {
		conditions := c.conditions
		if conditions[0].side() == side {
			conditions[0], conditions[1] = conditions[1], conditions[0]
		}
		if ok && d.holds(conditions[1]) && !d.holds(conditions[0].negation()) {
			k := 2
			for k < len(conditions) && d.holds(conditions[k]) {
				k++
			}
			if work += int64(2 * k); k < len(conditions) {
				conditions[1], conditions[k] = conditions[k], conditions[1]
				d.watch(c, 1)
				continue
			}
			ok = d.refute(c)
		}
		kept = append(kept, c)
	}
	d.watchers[side], d.Work, d.WatchWork = kept, d.Work+work, d.WatchWork+work
	return ok
}
