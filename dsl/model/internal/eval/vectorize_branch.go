package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// sides returns the members for which a conditional takes its first branch, and the others.
func (l *vectorizer) sides(at site) (first, second []int, ok bool) {
	condition := l.truths(l.operand(at.arg(1)))
	if condition == nil || condition.Shape != array.Of(l.members) {
		return nil, nil, false
	}
	for i, holds := range condition.Dense().Data {
		if holds != 0 {
			first = append(first, i)
		} else {
			second = append(second, i)
		}
	}
	return first, second, true
}

// sharedBranch returns the branch of a conditional, if all members take the same.
// If they do not, the batch learns where it could be cut so that they do.
func (l *vectorizer) sharedBranch(at site) (site, bool) {
	if !at.arg(1).varies() {
		return l.branch(at)
	}
	first, second, ok := l.sides(at)
	switch {
	case !ok:
	case second == nil:
		return at.arg(0), true
	case first == nil:
		return at.arg(2), true
	case l.cuts != nil:
		*l.cuts = slices.Sorted(slices.Values(append(runStarts(first), runStarts(second)...)))
	}
	return site{}, false
}

// runStarts returns the ascending numbers that do not follow on from the one before.
func runStarts(numbers []int) (starts []int) {
	for i, n := range numbers {
		if i == 0 || numbers[i-1] != n-1 {
			starts = append(starts, n)
		}
	}
	return starts
}

// choose evaluates each branch of a conditional for the members that take it.
func (l *vectorizer) choose(at site) *value {
	if branch, ok := l.sharedBranch(at); ok {
		return l.perMember(branch)
	}
	if !at.arg(1).varies() {
		return nil
	}
	first, second, ok := l.sides(at)
	if !ok {
		return nil
	}
	pieces := []operand{l.forMembers(first, at.arg(0)), l.forMembers(second, at.arg(2))}
	if slices.ContainsFunc(pieces, func(x operand) bool { return x.value == nil || x.Shape.Rank() != 1 || x.kind == textual }) {
		return nil
	}
	both := l.concatenate(at, l.members, pieces)
	if both == nil || both.kind == symbolic && both.node.Curvature() == expr.Unknown {
		return nil
	}
	places := make([]int, l.members)
	for place, member := range slices.Concat(first, second) {
		places[member] = place
	}
	return l.gather(at, operand{both, at}, array.Of(l.members), places)
}

// forMembers evaluates an expression for some of the members.
func (l *vectorizer) forMembers(members []int, at site) operand {
	some := &vectorizer{Evaluator: l.Evaluator, members: len(members), rows: l.rows}
	narrowed := l.narrow(at, at.scope, members)
	if narrowed == nil {
		return operand{nil, at}
	}
	return operand{some.perMember(site{at.Expr, narrowed}), at}
}

// narrow returns a copy of a scope whose vectors hold only some of the members, or nil.
func (l *vectorizer) narrow(at site, s *scope, members []int) *scope {
	if s.parent == nil {
		return s
	}
	copied := *s
	if s.role == vectorized {
		copied.value = l.selectPicks(at, operand{s.value, at}, []pick{listPick(members)})
	}
	if copied.parent = l.narrow(at, s.parent, members); copied.parent == nil || s.role == vectorized && copied.value == nil {
		return nil
	}
	return &copied
}

// compare compares scalars that hold no variable.
func (l *vectorizer) compare(at site) *value {
	if slices.ContainsFunc(at.Ops, isMembership) || slices.ContainsFunc(at.Ops, isMatrixOrder) {
		return nil
	}
	return l.comparison(at, func(side site) *value {
		if x := l.operand(side); x.value != nil && x.kind != symbolic && x.memberRank() == 0 {
			return x.value
		}
		return nil
	})
}

// logic evaluates and or or, whose operands must all have a value for every member.
func (l *vectorizer) logic(at site) *value {
	isOr, result := at.Ops[0] == "or", truth(at.Ops[0] == "and")
	for i := range at.Args {
		next := l.truths(operand{l.perMember(at.arg(i)), at.arg(i)})
		if next == nil || next.Shape != array.Of(l.members) {
			return nil
		}
		result.Array = array.Zip(next.Shape, result.Array, next.Array, connective(isOr))
	}
	return result
}
