package diagnose

import (
	"cmp"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/solver"
)

// Each candidate costs a solve of the whole problem.
const mostCandidates = 2

// findLoosening finds by how much one constraint of the conflict must be loosened:
// enough for the whole problem if that can be, and else for the conflict alone.
func (s *Search) findLoosening(conflict *Conflict) {
	candidates := s.candidates()
	if len(candidates) == 0 {
		return
	}
	for _, item := range candidates[:min(len(candidates), mostCandidates)] {
		if conflict.Suffices = s.loosen(conflict, item, nil); conflict.Suffices {
			return
		}
	}
	s.loosen(conflict, candidates[0], s.subset(s.set).Only)
}

// candidates returns an item of each constraint in the set. Bounds come
// before other constraints, and inequalities before equalities.
func (s *Search) candidates() []int {
	var items []int
	seen := map[string]bool{}
	for _, item := range slices.Backward(s.set) {
		k, _, _ := s.Locate(item)
		if key := problem.FamilyKey(s.Constraints[k]); !seen[key] {
			items, seen[key] = append(items, item), true
		}
	}
	slices.SortStableFunc(items, func(a, b int) int { return cmp.Compare(s.relaxPriority(a), s.relaxPriority(b)) })
	return items
}

func (s *Search) relaxPriority(item int) (rank int) {
	k, part, _ := s.Locate(item)
	c := s.Constraints[k]
	if !c.IsBound(part) {
		rank += 2
	}
	if c.Relation() == expr.IsEqual {
		rank++
	}
	return rank
}

// loosen finds the least amount by which all entries of an item's constraint must be loosened.
// In a matrix inequality those are the entries of the diagonal.
func (s *Search) loosen(conflict *Conflict, item int, only []bool) bool {
	k, part, _ := s.Locate(item)
	chosen := s.Constraints[k]
	loose := make([]bool, s.ItemCount())
	for k, c := range s.Constraints {
		if size := c.Shape().Size(); problem.SameFamily(c, chosen) && part < c.Parts() {
			for i := range size {
				loose[s.FirstItem(k, part)+i] = !c.IsMatrix() || i%(c.Shape().Dim(0)+1) == 0
			}
		}
	}
	a := s.probe(problem.Variant{Only: only, Objective: func(c *problem.Compiler, cost canon.Affine) {
		b := c.Builder
		amount := b.Auxiliary()
		b.Mention(cost)
		b.Nonneg(amount)
		b.Minimize(amount)
		c.Adjust = func(item int, slack canon.Affine, equal bool) (canon.Affine, bool) {
			if !loose[item] {
				return slack, equal
			}
			return loosened(b, slack, amount, equal), false
		}
	}})
	if a.Status != solver.Optimal {
		return false
	}
	conflict.Loosen, conflict.By = chosen, a.Objective
	return true
}

// loosened returns the inequality that lets a slack fall short by the amount. For
// an equality it adds the other side itself.
func loosened(b *canon.Builder, slack, amount canon.Affine, equal bool) canon.Affine {
	if equal {
		b.Nonneg(b.Minus(amount, slack))
	}
	return b.Plus(slack, amount)
}
