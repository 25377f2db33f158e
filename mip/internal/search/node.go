package search

import (
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/domain"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// mostFailures bounds the nodes that are split blindly after both solvers have failed on them.
const mostFailures = 200

// visit is the state of the work on one node, or on one dive.
type visit struct {
	// changes are the bounds that were proved for the node and those below it.
	changes []domain.Change
	separation
	// hasRelaxed and hasSearched mean that the conic relaxation and the heuristics have had their turn.
	hasRelaxed, hasSearched bool
}

// process solves a node, and then prunes it, gives it up or queues its children.
func (t *tree) process(n *node) {
	v := new(visit)
	if t.dense != nil && t.processByDescent(n, v) {
		return
	}
	for {
		switch status := t.solveLP(0); {
		case status == simplex.Infeasible || status == simplex.Cutoff:
			t.learn(n, t.cutoff(), status == simplex.Infeasible)
			return
		case t.isOver():
			t.queue.push(n)
			return
		case status == simplex.Unbounded && t.separateRay(v):
			continue
		case status != simplex.Optimal && n.depth == 0 && t.abandonIntegralCuts():
			continue
		case status != simplex.Optimal:
			t.resolveByOracle(n, v, false)
			return
		}
		proved := t.provedBound()
		if n.bound = max(n.bound, proved); t.prune(n.bound) {
			t.learn(n, t.objective, false)
			return
		}
		if len(t.fractional) == 0 {
			if t.separateWhole(v) {
				continue
			}
			if t.learn(n, t.objective, false); !t.prune(n.bound) {
				t.resolveByOracle(n, v, true)
			}
			return
		}
		if t.separate(n, v) || t.relaxCoarse(n, v) {
			continue
		}
		if t.learn(n, t.objective, false); !v.hasSearched {
			if v.hasSearched = true; t.runHeuristics(n) {
				continue
			}
		}
		v.changes = t.fixByReducedCosts(v.changes, proved)
		choice, fixings := t.chooseBranch(n, t.probeLP)
		if !t.applyFixings(v, fixings) {
			return
		}
		if len(fixings) == 0 && t.isWithin(choice) {
			if t.branch(n, v, choice, t.saveBasis()); n.depth == 0 {
				t.saveRoot(proved, t.last)
			}
			return
		}
	}
}

// applyFixings propagates them and any other new bounds, and reports whether the node has a point left.
func (t *tree) applyFixings(v *visit, fixings []domain.Change) bool {
	for _, c := range fixings {
		if v.changes = append(v.changes, c); !t.domain.Tighten(c) {
			return false
		}
	}
	return t.propagate()
}

// isWithin reports whether both children of a split still have a range.
func (t *tree) isWithin(s split) bool {
	return t.domain.Lower[s.column] < s.at && s.at < t.domain.Upper[s.column]
}

// relax solves the conic relaxation of the node at hand.
func (t *tree) relax(n *node, v *visit) Answer {
	answer := t.note(t.oracle.Relax(t.scatterBounds(t.domain.Lower, -inf), t.scatterBounds(t.domain.Upper, inf)))
	n.bound, v.hasRelaxed = max(n.bound, answer.Bound), true
	return answer
}

// relaxCoarse gives a node the bound and the cuts of its conic relaxation, where tangents alone converge slowly.
func (t *tree) relaxCoarse(n *node, v *visit) bool {
	if !t.model.IsCoarse || v.hasRelaxed || n.depth == 0 && t.restarts == 0 {
		return false
	}
	t.addCuts(t.renumber(t.relax(n, v).Cuts), tangent)
	return true
}

// resolveByOracle takes a node that the LP cannot settle. It has failed, or hasPoint: its point is whole
// within the tolerance, but is worth less than it seems, as when a big M multiplies 1e-9.
func (t *tree) resolveByOracle(n *node, v *visit, hasPoint bool) {
	if hasPoint && t.isLeaf() && t.coversIntegers() {
		answer, _ := t.fix(t.level, t.x)
		n.bound = max(n.bound, answer.Bound)
		t.giveUp(n)
		return
	}
	answer := t.relax(n, v)
	if t.addCuts(t.renumber(answer.Cuts), tangent); answer.X != nil {
		x := t.gather(answer.X)
		for j, value := range x {
			if math.IsNaN(value) {
				x[j] = 0
			}
		}
		if t.setPoint(x); len(t.fractional) == 0 && n.bound < t.threshold() {
			t.propose(t.x)
		}
	} else if !hasPoint {
		t.setPoint(make([]float64, len(t.Cost)))
	}
	if answer.Bound == -inf {
		t.failures++
	}
	choice, ok := t.anyBranch()
	if t.isOver() || n.bound >= min(t.threshold(), t.cutoff()) || !ok || answer.Bound == -inf && t.failures > mostFailures {
		t.giveUp(n)
		return
	}
	t.objective = n.bound
	if t.branch(n, v, choice, t.saveBasis()); n.depth == 0 {
		t.root.warm = t.last
		t.commit()
	}
}

// giveUp ends the work on a node. Unless its bound prunes it, that bound stays in the result.
func (t *tree) giveUp(n *node) {
	switch {
	case t.prune(n.bound):
	case t.isOver():
		t.queue.push(n)
	default:
		t.unresolved = min(t.unresolved, n.bound)
	}
}

func (t *tree) isLeaf() bool {
	for _, j := range t.integers {
		if !t.domain.IsFixed(j) {
			return false
		}
	}
	return true
}

// coversIntegers reports whether presolve has left all integer columns, so that a leaf has one assignment.
func (t *tree) coversIntegers() bool {
	for j, isInteger := range t.model.Integer {
		if isInteger && t.place[j] < 0 {
			return false
		}
	}
	return true
}

// propose has a point with whole integers verified.
func (t *tree) propose(x []float64) Answer {
	answer, isBetter := t.fix(t.level, x)
	if isBetter {
		t.report()
	}
	return answer
}
