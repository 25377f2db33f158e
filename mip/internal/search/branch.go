package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/domain"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// reliable is the number of observations from which a pseudocost is trusted.
	reliable = 4
	// lookahead is the number of probed candidates in a row that may fail to be the best, of at most mostProbed.
	lookahead, mostProbed = 8, 50
	// Probing may take probeShare of the other work, plus freeProbeWork.
	probeShare, freeProbeWork = 0.5, 2e7
	// A probe makes twice the pivots of an average node, within these limits.
	fewestProbePivots, mostProbePivots = 20, 200
	// upFraction is the fraction from which the upper child goes first.
	upFraction = 0.3
)

// split is a branching: one child has column ≤ ⌊at⌋, and the other the rest.
type split struct {
	column int
	at     float64
	// bounds are proved for the two children.
	bounds [2]float64
}

func (s split) change(direction int) domain.Change {
	if direction == down {
		return domain.Change{Column: s.column, Lower: -inf, Upper: math.Floor(s.at)}
	}
	return domain.Change{Column: s.column, Lower: math.Floor(s.at) + 1, Upper: inf}
}

// distance is how far a value moves when it is rounded in a direction.
func distance(v float64, direction int) float64 {
	if direction == down {
		return v - math.Floor(v)
	}
	return math.Floor(v) + 1 - v
}

// chooseBranch is reliability branching (Achterberg, Koch and Martin, 2005): candidates are ranked by
// pseudocosts, and probed while those rest on few observations. A probe that leaves only one
// child gives a fixing, which then comes first.
func (t *tree) chooseBranch(n *node, solve prober) (best split, fixings []domain.Change) {
	type candidate struct {
		column int
		score  float64
	}
	candidates := make([]candidate, len(t.fractional))
	for k, j := range t.fractional {
		candidates[k] = candidate{j, t.score(j, t.expectedGain(j, down, t.x[j]), t.expectedGain(j, up, t.x[j]))}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.score, a.score), a.column-b.column) })

	bestScore, probed, idle := -inf, 0, 0
	for _, c := range candidates {
		j := c.column
		choice := split{j, t.x[j], [2]float64{n.bound, n.bound}}
		if t.observations(j) < reliable && idle < lookahead && probed < mostProbed && t.canAffordProbe() {
			probed, idle = probed+1, idle+1
			gains := t.probe(&choice, solve)
			for direction, bound := range choice.bounds {
				if bound >= t.cutoff() {
					fixings = append(fixings, choice.change(1-direction))
				}
			}
			if min(choice.bounds[down], choice.bounds[up]) >= t.cutoff() {
				break
			}
			c.score = t.score(j, gains[down], gains[up])
		}
		if c.score > bestScore || bestScore == -inf {
			best, bestScore, idle = choice, c.score, 0
		}
	}
	return best, fixings
}

func (t *tree) canAffordProbe() bool {
	return float64(t.probeWork) <= probeShare*float64(t.effort()-t.probeWork)+freeProbeWork && !t.isOver()
}

// prober returns a bound for the node at hand with one more change.
type prober func(domain.Change) float64

func (t *tree) probeLP(c domain.Change) float64 {
	j, pivots := c.Column, max(fewestProbePivots, min(2*t.lp.Iterations()/(t.solved+10), mostProbePivots))
	status, bound := t.lp.Probe(t.ctx, j, max(c.Lower, t.domain.Lower[j]), min(c.Upper, t.domain.Upper[j]), t.limits(pivots))
	if status == simplex.Cutoff {
		return max(bound+t.offset, t.cutoff())
	}
	return bound + t.offset
}

// probe is strong branching. It raises the children's bounds, and returns their gains.
func (t *tree) probe(s *split, solve prober) (gains [2]float64) {
	before := t.effort()
	for direction := range gains {
		j, bound := s.column, solve(s.change(direction))
		s.bounds[direction] = max(s.bounds[direction], bound)
		if gains[direction] = max(0, bound-t.objective); bound < inf {
			t.noteGain(j, direction, gains[direction]/max(distance(s.at, direction), leastDistance))
		} else {
			t.noteInferences(j, direction, 0, true)
		}
	}
	t.probeWork += t.effort() - before
	return gains
}

// anyBranch splits the column that is furthest from whole, however little that is.
func (t *tree) anyBranch() (s split, ok bool) {
	furthest := -1.0
	for _, j := range t.integers {
		if f := fractionality(t.x[j]); f > furthest && !t.domain.IsFixed(j) && math.Abs(t.x[j]) < domain.Largest {
			s, furthest = split{j, t.x[j], [2]float64{-inf, -inf}}, f
		}
	}
	if furthest == 0 {
		// The side with the value is made the narrower, so that the column is fixed in two steps.
		if lower, upper := t.domain.Lower[s.column], t.domain.Upper[s.column]; s.at == upper || s.at > lower && upper-s.at < s.at-lower {
			s.at -= 0.5
		} else {
			s.at += 0.5
		}
	}
	return s, furthest >= 0
}

// branch queues the children of a node.
func (t *tree) branch(n *node, v *visit, s split, warm *warmStart) {
	shared := n.path.with(v.changes...)
	if shared != nil && shared.length > 4*len(t.integers) {
		shared = t.flatPath()
	}
	t.last = warm
	first := down
	if distance(s.at, down) >= upFraction {
		first = up
	}
	for _, direction := range [...]int{1 - first, first} {
		t.queue.push(&node{
			path: shared.with(s.change(direction)), warm: t.last, depth: n.depth + 1,
			bound: max(n.bound, s.bounds[direction]), parentObjective: t.objective,
			column: s.column, direction: direction, distance: distance(s.at, direction),
		})
	}
	if gap := t.best.Value - t.lowerBound(); gap < 0.99*t.narrowest {
		t.narrowest, t.fruitless = gap, 0
	} else if t.isUnbounded(s.column) {
		t.fruitless++
	}
}

// flatPath returns the integer bounds at hand as one step.
func (t *tree) flatPath() *path {
	var changes []domain.Change
	for _, j := range t.integers {
		if lower, upper := t.domain.Lower[j], t.domain.Upper[j]; lower > t.Lower[j] || upper < t.Upper[j] {
			changes = append(changes, domain.Change{Column: j, Lower: lower, Upper: upper})
		}
	}
	return (*path)(nil).with(changes...)
}
