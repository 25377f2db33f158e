package problem

import (
	"cmp"
	"context"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/solver"
)

// measure finds by how much one constraint of the conflict would have to give:
// enough for the whole problem if that can be, and else for the conflict alone.
func (s *search) measure(ctx context.Context, conflict *Conflict) {
	candidates := s.candidates()
	if len(candidates) == 0 {
		return
	}
	for _, item := range candidates[:min(len(candidates), 2)] {
		if conflict.Suffices = s.give(ctx, conflict, item, nil); conflict.Suffices {
			return
		}
	}
	s.give(ctx, conflict, candidates[0], s.mask(s.set))
}

// candidates returns an item of each constraint in the set. Those that are most
// like a wish, and least like a law of the model, come first.
func (s *search) candidates() []int {
	var items []int
	seen := map[string]bool{}
	for _, item := range slices.Backward(s.set) {
		k, _, _ := s.locate(item)
		if key := familyKey(s.Constraints[k]); !seen[key] {
			items, seen[key] = append(items, item), true
		}
	}
	slices.SortStableFunc(items, func(a, b int) int { return cmp.Compare(s.firmness(a), s.firmness(b)) })
	return items
}

func (s *search) firmness(item int) (firmness int) {
	k, part, _ := s.locate(item)
	c := s.Constraints[k]
	if !c.IsBound(part) {
		firmness += 2
	}
	if c.Relation() == expr.IsEqual {
		firmness++
	}
	return firmness
}

// give finds the least amount by which all entries of an item's constraint must be loosened.
func (s *search) give(ctx context.Context, conflict *Conflict, item int, only []bool) bool {
	k, part, _ := s.locate(item)
	chosen := s.Constraints[k]
	loose := make([]bool, s.itemCount())
	for k, c := range s.Constraints {
		if size := c.Shape().Size(); sameFamily(c, chosen) && part < c.Parts() {
			for i := range size {
				loose[s.starts[k]+part*size+i] = true
			}
		}
	}
	a := s.probe(ctx, plan{only: only, goal: func(c *compiler, cost canon.Affine) {
		b := c.Builder
		amount := b.Auxiliary()
		b.Mention(cost)
		b.Nonneg(amount)
		b.Minimize(amount)
		c.adjust = func(item int, slack canon.Affine, equal bool) (canon.Affine, bool) {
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
