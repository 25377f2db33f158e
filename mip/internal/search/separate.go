package search

import (
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// A cone gets a tangent if it is violated by this share of its terms, at a fractional and at a whole point.
	fractionalTolerance, wholePointTolerance = 1e-6, 1e-8
	// The most rounds of cuts at a whole point and along rays.
	wholeRounds, rayRounds = 60, 200
	// repeatsToFix is how often the LP must give the same integers for the conic solver to take over.
	repeatsToFix = 4
	// conicShare is the share of the LP's work that goes to whole points which still violate a cone.
	conicShare = 0.1
	// A node has at most nodeRounds of cuts. Each must gain nodeGain of what is left to the cutoff for another to follow.
	nodeRounds, nodeGain = 8, 0.1
)

// separation is the progress of the rounds of cuts at a node.
type separation struct {
	rounds, whole, rays int
	// previous is the objective before the last round.
	previous float64
	// integers are those of the last whole point, which has come repeats times. pivots had been made by then.
	integers        []float64
	repeats, pivots int
	hasScannedPool  bool
}

func (t *tree) tangents(tolerance float64) []simplex.Row {
	if t.model.IsLinear() {
		return nil
	}
	return t.renumber(t.model.Separate(t.scatter(t.x), tolerance))
}

func (t *tree) separateRay(v *visit) bool {
	v.rays++
	return v.rays <= rayRounds && t.addCuts(t.renumber(t.model.SeparateRay(t.scatter(t.lp.Ray()), fractionalTolerance)), tangent)
}

// separate adds a round of cuts at a fractional point if that is worth it, and reports whether it has.
func (t *tree) separate(n *node, v *visit) bool {
	if n.depth == 0 {
		return t.separateRoot()
	}
	gain := t.objective - v.previous
	isGaining := v.rounds == 0 || v.rounds < nodeRounds && gain > nodeGain*(t.cutoff()-t.objective)
	if !isGaining {
		return false
	}
	v.previous = t.objective
	found := t.addCuts(t.tangents(fractionalTolerance), tangent)
	if !v.hasScannedPool {
		v.hasScannedPool, found = true, t.separatePool() || found
	}
	v.rounds++
	return found
}

// separateWhole takes a point of the LP whose integers are whole. It adds cuts and reports true,
// or else has had the point verified. Tangents are cheap, and most such points fall to a few.
func (t *tree) separateWhole(v *visit) bool {
	isStalled := v.whole > 0 && v.pivots == t.lp.Iterations() || v.whole >= wholeRounds
	v.whole, v.pivots = v.whole+1, t.lp.Iterations()
	if v.integers == nil {
		v.integers = make([]float64, len(t.integers))
	}
	v.repeats++
	for k, j := range t.integers {
		if value := math.Round(t.x[j]); value != v.integers[k] {
			v.integers[k], v.repeats = value, 1
		}
	}
	var cuts []simplex.Row
	if !isStalled {
		cuts = t.tangents(wholePointTolerance)
	}
	if len(cuts) == 0 || v.repeats >= repeatsToFix || t.canAffordConic() {
		if support := t.propose(t.x).Cuts; v.whole <= 2*wholeRounds {
			cuts = append(cuts, t.renumber(support)...)
		}
	}
	return t.addCuts(cuts, tangent)
}

func (t *tree) canAffordConic() bool { return float64(t.conicWork) <= conicShare*float64(t.effort()) }
