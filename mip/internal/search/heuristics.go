package search

import (
	"math"
	"slices"
)

const (
	// The shares of the tree's work that go to dives and to neighbourhoods, before their success is counted.
	diveShare, neighbourhoodShare = 0.05, 0.1
	// rootDives are made whatever they cost.
	rootDives = 2
	// anyFraction is the least that is not noise.
	anyFraction = 1e-3
	// rowTolerance is by how much rounding may break a row.
	rowTolerance = 1e-7
)

// heuristics is the state of the searches for points.
type heuristics struct {
	dives, neighbourhoods account
	// entries lists the rows of each integer column, once rounding has needed them.
	entries [][]entry
}

type entry struct {
	row   int
	value float64
}

// account is the record of one kind of heuristic.
type account struct {
	calls, successes int
	work             int64
}

// budget returns the work that is left of a share, which grows with the rate of success.
func (a account) budget(share float64, total int64) float64 {
	return share*(1+4*float64(a.successes)/float64(a.calls+1))*float64(total) - float64(a.work)
}

func (a *account) charge(work int64, hasSucceeded bool) {
	if a.calls, a.work = a.calls+1, a.work+work; hasSucceeded {
		a.successes++
	}
}

// runHeuristics looks for better points near the LP's optimum. It reports whether the LP must be solved again.
func (t *tree) runHeuristics(n *node) bool {
	best := t.best.Value
	if n.depth == 0 {
		t.dropCuts(func(c *cut) bool { return c.age > 0 })
		t.report()
	}
	if t.best.Value == inf || t.solved%8 == 0 {
		t.round()
	}
	if !t.model.IsLinear() && (n.depth == 0 || t.queue.plunged == 0 && t.canAffordConic()) {
		t.roundByPropagation(0.5)
		t.roundByPropagation(anyFraction)
	}
	x, objective := slices.Clone(t.x), t.objective
	var reduced []float64
	if n.depth == 0 {
		reduced = slices.Clone(t.lp.ReducedCosts())
	}
	hasDived := false
	for t.shouldDive(n) {
		if t.dive(x, objective); n.depth > 0 {
			hasDived = true
			break
		}
		hasDived = true
	}
	if !t.isNeighbourhood() && !t.options.IsPlain && n.bound < min(t.cutoff(), t.threshold()) {
		t.searchNeighbourhood(n, x, reduced)
	}
	return hasDived || t.best.Value < best
}

func (t *tree) shouldDive(n *node) bool {
	if n.bound >= min(t.cutoff(), t.threshold()) || t.isOver() {
		return false
	}
	if n.depth == 0 {
		return t.dives.calls < rootDives || t.best.Value == inf && t.dives.calls < len(diveRules)
	}
	share := diveShare
	if t.best.Value == inf {
		share *= 4
	}
	return t.queue.plunged == 0 && t.dives.budget(share, t.effort()) > 0
}

// round moves each fractional column to a whole number that no row objects to, if it has one.
func (t *tree) round() {
	if !t.model.IsLinear() && !t.canAffordConic() {
		return
	}
	if t.entries == nil {
		t.entries = make([][]entry, len(t.Cost))
		for i, row := range t.Rows {
			for k, j := range row.Index {
				if t.Integer[j] {
					t.entries[j] = append(t.entries[j], entry{i, row.Value[k]})
				}
			}
		}
	}
	x, activities, objective := slices.Clone(t.x), slices.Clone(t.lp.Activities()[:len(t.Rows)]), t.objective
	fits := func(j int, move float64) bool {
		return !slices.ContainsFunc(t.entries[j], func(e entry) bool {
			after, row := activities[e.row]+move*e.value, &t.Rows[e.row]
			return after < row.Lower-rowTolerance || after > row.Upper+rowTolerance
		})
	}
	for _, j := range t.fractional {
		move, other := math.Floor(x[j])-x[j], math.Ceil(x[j])-x[j]
		if t.Cost[j] < 0 || t.Cost[j] == 0 && other < -move {
			move, other = other, move
		}
		if !fits(j, move) {
			if move = other; !fits(j, move) {
				return
			}
		}
		x[j], objective = math.Round(x[j]+move), objective+move*t.Cost[j]
		for _, e := range t.entries[j] {
			activities[e.row] += move * e.value
		}
	}
	if objective < min(t.cutoff(), t.aim()) && (t.best.Value == inf || t.canAffordConic()) {
		t.propose(x)
	}
}
