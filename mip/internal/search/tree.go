package search

import (
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/descent"
	"github.com/cvxgo/cvxgo/mip/internal/domain"
	"github.com/cvxgo/cvxgo/mip/internal/presolve"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// reportPeriod is the number of nodes between reports of progress.
	reportPeriod = 100
	// A tree restarts, to presolve again, if restartShare of its integer columns are fixed within restartNodes.
	restartShare, restartNodes, mostRestarts = 0.2, 500, 6
	// A larger share is worth the loss of a larger tree.
	lateRestartShare, lateRestartNodes = 0.6, 20_000
	// firstRewind is the least number of nodes between two returns to the root.
	firstRewind = 100
	// mostFruitless bounds, for each integer column, the branchings of unbounded columns that narrow no gap, since those can go on for ever.
	mostFruitless = 10_000
)

// scope is what a tree is for.
type scope struct {
	// floor is a bound that is known beforehand.
	floor    float64
	restarts int
	// isUncut leaves out the integral cuts.
	isUncut bool
	// maxNodes and maxWork, unless 0, mark the search of a neighbourhood.
	maxNodes int
	maxWork  int64
}

func (s scope) isNeighbourhood() bool { return s.maxNodes > 0 }

// findings are the least bounds of the nodes that a tree left in each way.
type findings struct {
	// pruned nodes were within the allowance, unresolved ones failed, and open ones were not reached.
	pruned, unresolved, open float64
	work                     int64
}

func (f findings) bound() float64 { return min(f.pruned, f.unresolved, f.open) }

// tree is the search of one level.
type tree struct {
	*search
	*level
	scope
	findings

	lp     *simplex.Solver
	domain *domain.Domain
	// integers lists the integer columns.
	integers []int
	// tolerances has, by column, how far from a whole number the LP's value may be to be proposed as one.
	tolerances []float64
	// step is the spacing of the objective's values, or 0.
	step float64

	queue queue
	cuts  cutSet
	pseudocosts
	heuristics
	root rootSolution
	rootCuts
	conflictAnalysis
	descending

	// x and objective are the last optimum of the LP, and fractional lists its columns that should be whole.
	x          []float64
	objective  float64
	fractional []int
	// current is the node at hand, and last the warm start that the LP is at, if any.
	current *node
	last    *warmStart

	solved, failures, fruitless, nextRewind int
	// narrowest is the least gap so far.
	narrowest float64
}

// solve searches a restriction p of a level. cuts are in the model's columns.
func (s *search) solve(parent *level, p *presolve.Problem, cuts []simplex.Row, sc scope) findings {
	none := findings{pruned: inf, unresolved: inf, open: inf}
	l := s.reduce(parent, p)
	if l == nil {
		return none
	}
	t := &tree{
		search: s, level: l, scope: sc, findings: none, narrowest: inf,
		lp: simplex.New(&l.Problem.Problem), domain: domain.New(&l.Problem.Problem, l.Integer),
		step: objectiveStep(l.Problem), pseudocosts: newPseudocosts(len(l.Cost)), tolerances: wholeTolerances(l.Problem),
	}
	for j, isInteger := range l.Integer {
		if isInteger {
			t.integers = append(t.integers, j)
		}
	}
	if s.model.Dense != nil && !s.options.IsPlain {
		t.dense = descent.New(s.model.Dense)
	}
	t.queue.isBreadthFirst = slices.ContainsFunc(t.integers, t.isUnbounded)
	t.addCuts(l.renumber(cuts), tangent)
	t.run()
	return t.findings
}

func (t *tree) isUnbounded(j int) bool { return t.domain.Upper[j]-t.domain.Lower[j] > domain.Largest }

// effort is the work of the tree itself.
func (t *tree) effort() int64 { return t.lp.Work() + t.domain.Work + t.descentWork }

func (t *tree) run() {
	t.queue.push(&node{bound: t.floor, column: -1})
	isRestarting := false
	for t.queue.size() > 0 && !isRestarting {
		n := t.queue.pop(t.keepsPlunging)
		if t.prune(n.bound) {
			continue
		}
		if t.mustStop() {
			t.queue.push(n)
			break
		}
		t.current = n
		if t.activate(n) {
			t.process(n)
		}
		t.current = nil
		if t.solved++; !t.isNeighbourhood() {
			if t.nodes++; t.nodes%reportPeriod == 1 {
				t.report()
			}
			t.queue.checkMemory(t.nodes)
		}
		isRestarting = t.shouldRestart()
		t.rewindIfLost()
	}
	t.open, t.pivots = t.queue.leastBound(), t.pivots+t.lp.Iterations()
	if t.work += t.effort() + t.neighbourhoods.work; isRestarting {
		t.restart()
	}
}

func (t *tree) mustStop() bool {
	if t.isNeighbourhood() {
		return t.isOver() || t.solved >= t.maxNodes || t.effort() > t.maxWork
	}
	if limit := t.options.MaxNodes; !t.isOver() && (limit > 0 && t.nodes >= limit || t.fruitless > mostFruitless*len(t.integers)) {
		t.ending = NodeLimit
	}
	return t.isOver()
}

// lowerBound is that of the nodes that are left.
func (t *tree) lowerBound() float64 {
	bound := t.queue.leastBound()
	if t.current != nil {
		bound = min(bound, t.current.bound)
	}
	return bound
}

func (t *tree) report() {
	if t.isNeighbourhood() {
		return
	}
	bound := min(t.lowerBound(), t.pruned, t.unresolved, t.best.Value)
	if !t.options.Observe(Progress{t.nodes, t.queue.size(), t.pivots + t.lp.Iterations(), bound}) && t.ending == Exhausted {
		t.ending = Canceled
	}
}

// activate sets the bounds and the basis of a node, and reports whether it may have a better point.
func (t *tree) activate(n *node) bool {
	isChild := n.warm != nil && n.warm == t.last
	if t.last = nil; isChild {
		return t.propagateBranch(n)
	}
	if n.depth == 0 {
		return t.domain.Propagate()
	}
	if t.domain.Undo(0); !t.tightenGlobally() {
		t.queue.clear()
		return false
	}
	for p := n.path.parent; p != nil; p = p.parent {
		for _, c := range p.changes {
			if !t.domain.Tighten(c) {
				return false
			}
		}
	}
	if !t.propagate() || !t.propagateBranch(n) {
		return false
	}
	t.restoreBasis(n.warm)
	return true
}

func (t *tree) propagateBranch(n *node) bool {
	mark := t.domain.Mark()
	ok := t.domain.Tighten(n.path.changes[0]) && t.propagate()
	if n.column >= 0 {
		t.noteInferences(n.column, n.direction, t.domain.Mark()-mark, !ok)
	}
	return ok
}

// rewindIfLost goes back to the root, at ever longer intervals, while the tree has found neither a point nor
// a better bound. Its first branchings were blind, and the conflicts and records that it keeps now choose better.
func (t *tree) rewindIfLost() {
	if t.solved < t.nextRewind {
		return
	}
	t.nextRewind = firstRewind + t.solved + t.solved/3
	if bound := t.queue.leastBound(); t.best.Value == inf && t.root.warm != nil && t.solved > 1 && bound <= t.root.bound+t.margin(t.root.bound) {
		t.queue.clear()
		t.queue.push(&node{path: &path{changes: []domain.Change{{Lower: -inf, Upper: inf}}}, warm: t.root.warm, bound: bound, column: -1, depth: 1})
		t.last = nil
	}
}

func (t *tree) shouldRestart() bool {
	share := float64(t.root.fixed) / float64(len(t.integers))
	return !t.options.IsPlain && !t.isNeighbourhood() && t.root.warm != nil && t.restarts < mostRestarts && t.queue.size() > 0 && !t.isOver() &&
		(t.solved <= restartNodes && share > restartShare || t.solved == restartNodes && t.hasWeakCuts() || t.solved <= lateRestartNodes && share > lateRestartShare)
}

// restart searches again from the root, with the global bounds and the cuts that were tight there.
func (t *tree) restart() {
	t.domain.Undo(0)
	cuts, isUncut := t.root.warm.cuts, t.isUncut || t.solved >= restartNodes && t.hasWeakCuts()
	if isUncut {
		cuts = slices.DeleteFunc(slices.Clone(cuts), func(c *cut) bool { return c.kind == integral })
	}
	p, tangents := t.restriction(cuts)
	found := t.solve(t.level, p, tangents, scope{floor: t.open, restarts: t.restarts + 1, isUncut: isUncut})
	t.pruned, t.unresolved, t.open = min(t.pruned, found.pruned), min(t.unresolved, found.unresolved), found.open
}

// restriction returns the problem with the integer bounds at hand and the linear cuts as rows,
// and apart from it the tangents, in the model's columns.
func (t *tree) restriction(cuts []*cut) (p *presolve.Problem, tangents []simplex.Row) {
	p = new(presolve.Problem)
	*p = *t.Problem
	p.Lower, p.Upper, p.Rows = slices.Clone(p.Lower), slices.Clone(p.Upper), slices.Clone(p.Rows)
	for _, j := range t.integers {
		p.Lower[j], p.Upper[j] = t.domain.Lower[j], t.domain.Upper[j]
	}
	for _, c := range cuts {
		row := c.Row
		if row.ID = 0; c.kind == tangent {
			tangents = append(tangents, t.restore(row))
		} else {
			p.Rows = append(p.Rows, row)
		}
	}
	return p, tangents
}
