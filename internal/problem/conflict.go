package problem

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/conflict"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	// Part of the budget is kept for the amount to give and for what else takes part.
	solvesAfterwards = 5
	probeIterations  = 150
)

// search explains why a problem is infeasible.
type search struct {
	*run
	goal           func(*compiler, canon.Affine)
	phase          *phase.Phase
	budget, solves int
	set            []int // the items that clash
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
	s := &search{run: r, goal: goal, budget: r.options.ConflictBudget}
	if s.budget == 0 {
		return nil
	}
	if s.budget < 0 {
		s.budget = conflict.Budget(len(a.X) + len(a.Z))
	}
	found, start := &Conflict{}, time.Now()
	_ = phase.Run(ctx, conflict.Phase, func(within *phase.Phase) { // only its inner phases can end early
		s.phase = within
		s.find(ctx, a, found)
	})
	r.result.ConflictTime = time.Since(start)
	conflict.Log(r.options.Settings.Log, s.solves, r.result.ConflictTime)
	return found
}

func (s *search) find(ctx context.Context, a attempt, found *Conflict) {
	r, goal := s.run, s.goal
	reserve := min(solvesAfterwards, s.budget/3)
	s.budget -= reserve
	s.set, found.Minimal = conflict.Find(a.duals(a.Z, 1), s.alike, func(items []int) solver.Status {
		if s.solves >= s.budget || ctx.Err() != nil {
			return 0
		}
		return s.probe(ctx, plan{goal: goal, only: s.mask(items)}).Status
	})
	found.Members = r.members(s.set)
	s.budget += reserve
	if r.result.Note == "" {
		s.measure(ctx, found)
	}
	s.findAccomplices(ctx, found)
	found.Solves = s.solves
}

// alike reports whether two items are of one constraint as the user sees it, for whom a family is one.
func (s *search) alike(a, b int) bool {
	j, _, _ := s.locate(a)
	k, _, _ := s.locate(b)
	return sameFamily(s.Constraints[j], s.Constraints[k])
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
	s.phase.Report(fmt.Sprintf("solve %d of at most %d", s.solves, s.budget))
	c, err := s.compile(ctx, plan)
	if err != nil {
		return failedAttempt(err)
	}
	answer, err := solver.Solve(ctx, c.program, solver.Settings{MaxIterations: probeIterations, Threads: s.options.Settings.Threads})
	if err != nil {
		return failedAttempt(err)
	}
	return attempt{c, answer}
}

// findAccomplices names what the conflict needs besides its constraints.
func (s *search) findAccomplices(ctx context.Context, found *Conflict) {
	only := s.mask(s.set)
	var signed []string
	c, err := s.compile(ctx, plan{goal: s.goal, only: only})
	if err != nil {
		return
	}
	for _, v := range c.variables {
		if v.Sign() != expr.AnySign {
			signed = append(signed, v.Name())
		}
	}
	if signed != nil && s.probe(ctx, plan{goal: s.goal, only: only, unsigned: true}).Status == solver.Optimal {
		found.Signs = signed
	}
	if s.Objective != nil && s.Objective.HasDomain() {
		found.Domain = s.probe(ctx, plan{only: only}).Status == solver.Optimal
	}
}
