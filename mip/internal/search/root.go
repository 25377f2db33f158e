package search

import (
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/cuts"
)

const (
	// The most rounds of tangents alone, of integral cuts, and of those in a neighbourhood.
	tangentRounds, integralRounds, neighbourhoodRounds = 100, 60, 5
	// Rounds end when the last stallRounds have added less than stallShare to what all have gained.
	stallRounds, stallShare = 4, 0.01
	// Cuts that close under weakShare of the gap, with over denseShare of the problem's entries, cost more than they save.
	weakShare, denseShare = 0.15, 0.4
)

// rootCuts is the progress of the rounds of cuts at the root: first tangents, then integral cuts with them.
type rootCuts struct {
	separator *cuts.Separator
	// objectives has the LP's before each round of the present stage.
	objectives []float64
	// uncut is the optimum before the integral cuts.
	uncut          *warmStart
	uncutObjective float64
	isDone         bool
}

func (r *rootCuts) gain(rounds int) float64 {
	last := len(r.objectives) - 1
	return r.objectives[last] - r.objectives[max(0, last-rounds)] - boundError*math.Abs(r.objectives[0])
}

func (r *rootCuts) hasStalled(most int) bool {
	rounds := len(r.objectives) - 1
	return rounds >= most || rounds >= stallRounds && r.gain(stallRounds) <= stallShare*max(0, r.gain(rounds))
}

// separateRoot reports whether it has changed the LP.
func (t *tree) separateRoot() bool {
	r := &t.rootCuts
	if r.isDone {
		return false
	}
	r.objectives = append(r.objectives, t.objective)
	t.round()
	if r.separator == nil {
		if !r.hasStalled(tangentRounds) && t.addCuts(t.tangents(fractionalTolerance), tangent) {
			return true
		}
		if r.isDone = t.options.IsPlain || t.isUncut; r.isDone {
			return false
		}
		r.uncutObjective = t.objective
		r.separator, r.objectives, r.uncut = cuts.New(t.lp, t.Integer, len(t.Rows)), append(r.objectives[:0], t.objective), t.saveBasis()
	}
	most := integralRounds
	if t.isNeighbourhood() {
		most = neighbourhoodRounds
	}
	if !r.hasStalled(most) {
		if found := r.separator.Separate(t.lp); len(found) > 0 {
			t.dropCuts(func(c *cut) bool { return c.kind == integral && c.age > 1 })
			t.addCuts(t.tangents(fractionalTolerance), tangent)
			return t.addCuts(found, integral)
		}
	}
	r.isDone = true
	return r.gain(len(r.objectives)) <= 0 && t.abandonIntegralCuts()
}

// hasWeakCuts reports whether the root's integral cuts have closed little of the gap, and yet make the LP much denser.
func (t *tree) hasWeakCuts() bool {
	if t.separator == nil || t.root.warm == nil || t.best.Value == inf || t.root.bound-t.uncutObjective > weakShare*(t.best.Value-t.uncutObjective) {
		return false
	}
	excess := 0.0
	for _, c := range t.root.warm.cuts {
		if c.kind == integral {
			excess += float64(len(c.Index))
		}
	}
	for _, row := range t.Rows {
		excess -= denseShare * float64(len(row.Index))
	}
	return excess > 0
}

// abandonIntegralCuts goes back to the root before them, since they were of no use or too much
// for the simplex method. It reports whether there were any.
func (t *tree) abandonIntegralCuts() bool {
	if len(t.cuts.pool) == 0 {
		return false
	}
	t.restoreBasis(t.uncut)
	t.dropCuts(func(c *cut) bool { return c.kind == integral })
	t.cuts.pool, t.isDone = nil, true
	return true
}
