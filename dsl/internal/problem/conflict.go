package problem

import (
	"context"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/dsl/internal/expr"
	"github.com/cvxgo/cvxgo/solver"
)

// The default budget of solves is conflictWork over the problem's size, within these bounds.
const (
	conflictWork     = 1_500_000
	fewestSolves     = 20
	mostSolves       = 1000
	solvesAfterwards = 5 // kept for the amount to give and for what else takes part
	probeIterations  = 150
)

// Entries of a proof below these shares of its largest are tried as zeros, in turn.
var supportThresholds = []float64{1e-5, 1e-9}

// search looks for a minimal infeasible set of items.
type search struct {
	*run
	goal   func(*compiler, canon.Affine)
	budget int
	solves int
	// set is known to be infeasible. It is minimal if the filter ends with sure still true.
	set  []int
	sure bool
}

func (r *run) reportBroken(b brokenItem) {
	res := r.result
	res.Status, res.Objective = solver.Infeasible, r.sense()*math.Inf(1)
	res.PrimalResidual, res.DualResidual, res.Gap = math.NaN(), math.NaN(), math.NaN()
	members := r.members([]int{b.item})
	res.Conflict = &Conflict{Members: members, Minimal: true, Loosen: members[0].Constraint, By: b.by}
}

// explain returns a conflict, given an attempt that proved infeasibility and
// the goal that stands for the objective's domain.
func (r *run) explain(ctx context.Context, a attempt, goal func(*compiler, canon.Affine)) *Conflict {
	s := &search{run: r, goal: goal, budget: r.options.ConflictBudget, sure: true}
	if s.budget == 0 {
		return nil
	}
	if s.budget < 0 {
		s.budget = min(max(conflictWork/(1+len(a.X)+len(a.Z)), fewestSolves), mostSolves)
	}
	reserve := min(solvesAfterwards, s.budget/3)
	s.budget -= reserve
	s.startFrom(ctx, a)
	s.filter(ctx, s.byConstraint())
	s.filter(ctx, s.singly())
	conflict := &Conflict{Members: r.members(s.set), Minimal: s.sure}
	s.budget += reserve
	if r.result.Note == "" {
		s.measure(ctx, conflict)
	}
	s.findAccomplices(ctx, conflict)
	conflict.Solves = s.solves
	return conflict
}

func (s *search) mask(items []int) []bool {
	mask := make([]bool, s.itemCount())
	for _, item := range items {
		mask[item] = true
	}
	return mask
}

// probe solves a variant quietly. Its status is zero once the budget is spent.
func (s *search) probe(ctx context.Context, plan plan) attempt {
	if s.solves >= s.budget || ctx.Err() != nil {
		return attempt{nil, &solver.Result{}}
	}
	s.solves++
	c := s.compile(plan)
	answer, err := solver.Solve(ctx, c.program, solver.Settings{MaxIterations: probeIterations, Threads: s.options.Settings.Threads})
	if err != nil {
		answer = &solver.Result{}
	}
	return attempt{c, answer}
}

// shrink makes the items the set if they are infeasible, and returns their status.
func (s *search) shrink(ctx context.Context, items []int) solver.Status {
	status := s.probe(ctx, plan{goal: s.goal, only: s.mask(items)}).Status
	if status == solver.Infeasible {
		s.set = items
	}
	return status
}

// startFrom sets the set to the support of the proof, less what is probably rounding.
func (s *search) startFrom(ctx context.Context, a attempt) {
	weights := a.duals(a.Z, 1)
	support := func(threshold float64) (items []int) {
		for item, weight := range weights {
			if math.Abs(weight) > threshold {
				items = append(items, item)
			}
		}
		return items
	}
	s.set = support(0)
	tried := -1
	for _, share := range supportThresholds {
		items := support(share * largest(weights))
		if len(items) < len(s.set) && len(items) != tried && s.shrink(ctx, items) == solver.Infeasible {
			return
		}
		tried = len(items)
	}
}

// byConstraint groups the set as the user sees it: a family is one constraint.
func (s *search) byConstraint() [][]int {
	var groups [][]int
	var last *expr.Constraint
	for _, item := range s.set {
		k, _, _ := s.locate(item)
		if c := s.Constraints[k]; last == nil || !sameFamily(last, c) {
			groups, last = append(groups, nil), c
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], item)
	}
	if len(groups) == len(s.set) {
		return nil
	}
	return groups
}

func (s *search) singly() [][]int { return slices.Collect(slices.Chunk(s.set, 1)) }

// filter drops each group that the conflict does not need, from the last. It
// drops twice as many at once after a success, and half as many after a failure.
func (s *search) filter(ctx context.Context, groups [][]int) {
	s.sure = true
	var needed []int
	for count := max(1, len(groups)/2); len(groups) > 0; {
		count = min(count, len(groups))
		rest := groups[:len(groups)-count]
		switch status := s.shrink(ctx, append(slices.Concat(rest...), needed...)); {
		case status == solver.Infeasible:
			groups, count = rest, 2*count
		case s.solves >= s.budget && status == 0 || ctx.Err() != nil:
			s.sure = false
			return
		case count > 1:
			count /= 2
		default:
			s.sure = s.sure && status == solver.Optimal
			groups, needed = rest, slices.Concat(groups[len(rest)], needed)
		}
	}
}

// findAccomplices names what the conflict needs besides its constraints.
func (s *search) findAccomplices(ctx context.Context, conflict *Conflict) {
	only := s.mask(s.set)
	var signed []string
	for _, v := range s.compile(plan{goal: s.goal, only: only}).variables {
		if v.Sign() != expr.AnySign {
			signed = append(signed, v.Name())
		}
	}
	if signed != nil && s.probe(ctx, plan{goal: s.goal, only: only, unsigned: true}).Status == solver.Optimal {
		conflict.Signs = signed
	}
	if s.Objective != nil && s.Objective.HasDomain() {
		conflict.Domain = s.probe(ctx, plan{only: only}).Status == solver.Optimal
	}
}
