package domain

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// A conflict is kept if it has at most shortConflict conditions, plus a share of the columns, and longestConflict in all.
	shortConflict, conflictShare, longestConflict = 15, 0.1, 100
	// activityGrowth makes each conflict count more than the one before.
	activityGrowth = 1.02
)

// The bounds that a step has changed, as bits.
const (
	lowerBit uint8 = 1 << iota
	upperBit
)

// reason is what made a step or a failure: the inequality sign·aᵀx ≤ limit of a row, a conflict, or nothing for a decision.
type reason struct {
	row      *simplex.Row
	sign     float64
	conflict *conflict
}

// step is the result of the change at the same place on the trail.
type step struct {
	reason
	lower, upper float64
	previous     int32 // the column's step before, or -1
	needed       uint8 // the bounds that the analysis at hand rests on
}

// analysis is the state of the search for the causes of failures.
type analysis struct {
	failure reason
	// pending counts the steps that are needed.
	pending int
	causes  []cause
	// activity is, by column, a sum over the conflicts that it took part in.
	activity            []float64
	totalActivity, bump float64
}

// cause is a bound that raises the least activity of a row above what it is globally.
type cause struct {
	step int32
	bit  uint8
	rise float64
}

// Activity tells how much a column has taken part in recent conflicts. The mean is 1, or 0 before the first.
func (d *Domain) Activity(j int) float64 {
	if d.totalActivity == 0 {
		return 0
	}
	return d.activity[j] * float64(len(d.activity)) / d.totalActivity
}

// LearnFrom learns from aᵀx ≤ proof.Upper, which every better point meets, if the bounds at hand cannot.
func (d *Domain) LearnFrom(proof *simplex.Row) {
	d.failure = reason{row: proof, sign: 1}
	d.Learn()
}

// Learn traces the failure of the last Propagate back to a few bounds, and keeps them as a conflict
// (Achterberg, Conflict analysis in mixed integer programming, 2007). It takes the first unique
// implication point, and if that leaves too many, the decisions.
func (d *Domain) Learn() {
	failure := d.failure
	if d.failure = (reason{}); failure == (reason{}) {
		return
	}
	d.pending = 0
	if !d.explain(failure, len(d.steps), -1, 0) {
		return
	}
	longest := min(shortConflict+int(conflictShare*float64(len(d.Lower))), longestConflict)
	var conditions []condition
	isAtLastLevel, isValid := true, true
	for at := len(d.steps) - 1; d.pending > 0; at-- {
		s := &d.steps[at]
		needed, j := s.needed, d.trail[at].Column
		if needed == 0 {
			continue
		}
		s.needed, d.pending = 0, d.pending-1
		d.activity[j], d.totalActivity = d.activity[j]+d.bump, d.totalActivity+d.bump
		isAtLastLevel = isAtLastLevel && d.isNeededInLevel(at)
		if s.reason != (reason{}) && (isAtLastLevel || !d.integer[j] || len(conditions)+d.pending >= longest) {
			d.explain(s.reason, at, j, needed)
			continue
		}
		isValid = isValid && d.integer[j]
		conditions = appendConditions(conditions, j, s, needed)
	}
	if d.bump *= activityGrowth; d.bump > 1e100 {
		for j := range d.activity {
			d.activity[j] /= d.bump
		}
		d.totalActivity, d.bump = d.totalActivity/d.bump, 1
	}
	if isValid && len(conditions) > 0 && len(conditions) <= longest {
		d.addConflict(conditions)
	}
}

// isNeededInLevel reports whether an earlier step is needed that came with or after the same decision.
func (d *Domain) isNeededInLevel(at int) bool {
	for ; at > 0 && d.steps[at].reason != (reason{}); at-- {
		if d.steps[at-1].needed != 0 {
			return true
		}
	}
	return false
}

// appendConditions adds the needed bounds of a step, unless a later and so tighter one is there.
func appendConditions(conditions []condition, j int, s *step, needed uint8) []condition {
	for k, c := range [...]condition{{int32(j), false, s.lower}, {int32(j), true, s.upper}} {
		if needed&(1<<k) != 0 && !slices.ContainsFunc(conditions, func(other condition) bool { return other.side() == c.side() }) {
			conditions = append(conditions, c)
		}
	}
	return conditions
}

func (d *Domain) need(at int32, bit uint8) {
	if d.steps[at].needed == 0 {
		d.pending++
	}
	d.steps[at].needed |= bit
}

// explain marks the steps before a place from which a reason gave the bound of a
// column, or failed if that is -1. It reports false for a row that has not failed.
func (d *Domain) explain(r reason, before, column int, bit uint8) bool {
	if r.conflict == nil {
		return d.explainRow(r, before, column)
	}
	r.conflict.lastUse = d.Learned
	d.Work += 4 * int64(len(r.conflict.conditions))
	for _, c := range r.conflict.conditions {
		own := lowerBit << (c.side() & 1)
		if int(c.column) == column && own != bit {
			continue // the one that was refuted
		}
		at := d.latest[c.column]
		for at >= 0 && c.holdsIn(d.trail[at].Lower, d.trail[at].Upper) {
			at = d.steps[at].previous
		}
		if at >= 0 {
			d.need(at, own)
		}
	}
	return true
}

// explainRow leaves out the bounds that the row can spare, smallest first.
func (d *Domain) explainRow(r reason, before, column int) bool {
	limit := r.row.Upper
	if r.sign < 0 {
		limit = -r.row.Lower
	}
	excess, terms := -limit, math.Abs(limit)
	d.causes = d.causes[:0]
	d.Work += 3 * int64(len(r.row.Index))
	for k, j := range r.row.Index {
		a := r.sign * r.row.Value[k]
		if a == 0 {
			continue
		}
		var value float64
		if j == column {
			// The row fails at the first value that the step has cut off.
			if value = d.steps[before].upper; a < 0 {
				value = d.steps[before].lower
			}
			if d.integer[j] {
				value += math.Copysign(1, a)
			}
		} else {
			value = d.noteCause(j, a, before)
		}
		excess, terms = excess+a*value, terms+math.Abs(a*value)
	}
	if excess -= absoluteTolerance + relativeTolerance*terms; column < 0 && !(excess > 0) {
		return false
	}
	spared := 0
	for k, c := range d.causes {
		if c.rise < excess {
			d.causes[k], d.causes[spared] = d.causes[spared], c
			spared++
		}
	}
	slices.SortFunc(d.causes[:spared], func(a, b cause) int { return cmp.Or(cmp.Compare(a.rise, b.rise), cmp.Compare(b.step, a.step)) })
	d.Work += 20 * int64(spared)
	for _, c := range d.causes {
		if c.rise < excess && d.steps[c.step].needed&c.bit == 0 {
			excess -= c.rise
		} else {
			d.need(c.step, c.bit)
		}
	}
	return true
}

// noteCause returns the bound at which a·x was least before a place on the trail, and records the step that set it.
func (d *Domain) noteCause(j int, a float64, before int) float64 {
	value, bit := d.Lower[j], lowerBit
	if a < 0 {
		value, bit = d.Upper[j], upperBit
	}
	global, origin := value, int32(-1)
	for at := d.latest[j]; at >= 0; at = d.steps[at].previous {
		if global = d.trail[at].Lower; a < 0 {
			global = d.trail[at].Upper
		}
		if int(at) >= before {
			value = global
		} else if origin < 0 && global != value {
			origin = at
		}
	}
	if origin >= 0 {
		d.causes = append(d.causes, cause{origin, bit, a * (value - global)})
	}
	return value
}
