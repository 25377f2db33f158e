package search

import (
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/descent"
	"github.com/cvxgo/cvxgo/mip/internal/domain"
)

const (
	// The most rounds of descent at the root, at another node, and for a probe or a step of a dive.
	rootDescent, nodeDescent, briefDescent = 1000, 200, 10
	// Descent is given up once it has failed at more than one node in descentOdds, beyond the first descentOdds.
	descentOdds = 10
)

// descending is the state of the use of package descent in place of the LP.
type descending struct {
	// dense is nil if it is not used.
	dense            *descent.Solver
	descents, stalls int
	descentWork      int64
}

// descend solves the node at hand, and sets the tree's point.
func (t *tree) descend(rounds int) (bound float64, hasConverged bool) {
	for _, j := range t.integers {
		if column := t.origin[j]; column < len(t.dense.Cost) && t.model.Integer[column] {
			t.dense.Bound(column, t.domain.Lower[j], t.domain.Upper[j])
		}
	}
	before := t.dense.Work
	bound, hasConverged = t.dense.Solve(min(t.cutoff(), t.threshold()), rounds)
	t.descentWork += t.dense.Work - before
	return bound, hasConverged
}

// takeDescent makes the point of descent the tree's. Its binaries are exact at their bounds, so any fraction counts.
func (t *tree) takeDescent(bound float64) {
	t.objective, t.x, t.fractional = bound, slices.Grow(t.x[:0], len(t.Cost))[:len(t.Cost)], t.fractional[:0]
	clear(t.x)
	for _, j := range t.integers {
		if column := t.origin[j]; column < len(t.dense.Cost) && t.model.Integer[column] {
			if t.x[j] = t.dense.X[column]; fractionality(t.x[j]) > 0 {
				t.fractional = append(t.fractional, j)
			}
		}
	}
}

// processByDescent is like process. It reports false if the LP must take the node.
func (t *tree) processByDescent(n *node, v *visit) bool {
	rounds := nodeDescent
	if t.descents++; n.depth == 0 {
		rounds = rootDescent
	}
	for {
		bound, hasConverged := t.descend(rounds)
		if n.bound = max(n.bound, bound); t.prune(n.bound) {
			t.learn(n, bound, false)
			return true
		}
		if !hasConverged {
			if t.stalls++; n.depth == 0 || t.stalls > descentOdds+t.descents/descentOdds {
				t.dense = nil
			}
			return false
		}
		t.takeDescent(bound)
		t.learn(n, bound, false)
		if best := t.best.Value; len(t.fractional) == 0 {
			if t.propose(t.x); t.best.Value == best {
				return false
			}
			continue
		}
		state := t.dense.Save()
		if !v.hasSearched && t.shouldDive(n) {
			v.hasSearched = true
			t.diveByDescent()
			t.dense.Restore(state)
			continue
		}
		t.fixSwitches(v)
		choice, fixings := t.chooseBranch(n, func(c domain.Change) float64 { return t.probeByDescent(c, state) })
		t.dense.Restore(state)
		if !t.applyFixings(v, fixings) {
			return true
		}
		if len(fixings) == 0 && t.isWithin(choice) {
			if t.branch(n, v, choice, &warmStart{state: state}); n.depth == 0 {
				t.domain.Commit()
			}
			return true
		}
	}
}

// fixSwitches fixes each switch whose other value would take the bound to the cutoff.
func (t *tree) fixSwitches(v *visit) {
	differences := make([]float64, len(t.Cost))
	room := t.cutoff() - t.dense.EachSwitch(func(z int, onMinusOff float64) { differences[t.place[z]] = onMinusOff })
	for j, d := range differences {
		c := domain.Change{Column: j}
		if d < 0 {
			c.Lower, c.Upper, d = 1, 1, -d
		}
		if d > 0 && d > room && t.domain.Tighten(c) {
			v.changes = append(v.changes, c)
		}
	}
}

func (t *tree) probeByDescent(c domain.Change, from *descent.State) float64 {
	defer t.domain.Undo(t.domain.Mark())
	if !t.domain.Tighten(c) || !t.domain.Propagate() {
		return inf
	}
	t.dense.Restore(from)
	bound, _ := t.descend(briefDescent)
	return bound
}

// diveByDescent rounds one column after another, as dive does.
func (t *tree) diveByDescent() {
	defer t.domain.Undo(t.domain.Mark())
	rule, before, best := (*tree).byLargestFraction, t.effort(), t.best.Value
	if t.dives.calls%2 == 1 {
		rule = (*tree).byIncumbent
	}
	isPromising := func() bool {
		bound, _ := t.descend(briefDescent)
		if bound < t.threshold() {
			t.takeDescent(bound)
		}
		return bound < t.threshold()
	}
	for range shortestPlunge + plungePerInteger*len(t.integers) {
		if len(t.fractional) == 0 {
			t.propose(t.x)
			break
		}
		if !t.roundOne(rule, isPromising) {
			break
		}
	}
	t.dives.charge(t.effort()-before, t.best.Value < best)
}
