package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

// A sequence is what a for clause runs over: a range, which is never stored, or
// the rows of a value.
type sequence struct {
	rows                operand
	start, step, length int
}

// A walk goes through the members of a generator or comprehension.
type walk struct {
	*Evaluator
	// labels, if not nil, receives the axis of a single for clause.
	labels *memberLabels
	// visit is nil when only the steps are counted.
	visit func(member *scope) bool
}

// loop evaluates the members of a generator: many at once through together
// where that works, and otherwise one by one through each. It stops at the
// first member that fails.
func (e *Evaluator) loop(at site, labels *memberLabels, together func(batch) bool, each func(body site) bool) bool {
	if e.task.loops == 0 && !e.checkStepLimit(at) {
		return false
	}
	e.task.loops++
	defer func() { e.task.loops-- }()

	var waiting []*scope
	batching := true
	flush := func() bool {
		members := waiting
		waiting = waiting[:0]
		if !batching {
			return e.singly(at.arg(0), members, each)
		}
		var ok bool
		batching, ok = e.inBatches(at.arg(0), members, together, each)
		return ok
	}
	w := walk{e, labels, func(member *scope) bool {
		waiting = append(waiting, member)
		return batching && len(waiting) < largestBatch || flush()
	}}
	if slices.ContainsFunc(at.Args[2:], isFor) {
		w.labels = nil
	}
	return w.clauses(at.Args[1:], at.scope) && flush()
}

func isFor(x *syntax.Expr) bool { return x.Kind == syntax.For }

func (e *Evaluator) cancelled() bool {
	e.task.exhausted = e.task.exhausted || e.ctx.Err() != nil
	return e.task.exhausted
}

func (w *walk) clauses(clauses []*syntax.Expr, s *scope) bool {
	if len(clauses) == 0 {
		return w.visit(s)
	}
	at := site{clauses[0], s}
	if at.Kind == syntax.If {
		holds, ok := w.condition(at.arg(0))
		return ok && (!holds || w.clauses(clauses[1:], s))
	}
	over, ok := w.sequence(at.arg(0))
	if !ok || !w.charge(at, over.length) {
		return false
	}
	if w.visit == nil && !slices.ContainsFunc(clauses[1:], isFor) {
		return true
	}
	if w.labels != nil && over.rows.value != nil {
		w.labels.over = over.rows.ownAxis()
	}
	const checkEvery = 1024
	for i := range over.length {
		member := w.bindMember(at, over, i)
		if member == nil || i%checkEvery == checkEvery-1 && !w.checkMemory(at, checkEvery*bytesPerValue) || !w.clauses(clauses[1:], member) {
			return false
		}
	}
	return true
}

// charge counts a loop's steps before it takes them.
func (e *Evaluator) charge(at site, steps int) bool {
	if e.task.steps += steps; e.task.steps > e.limits.Steps {
		e.exhaust(at, "this statement's loops take more steps than the limit of %s; "+
			"write it with vectors and slices, or raise the limit with --max-steps", grouped(e.limits.Steps))
	}
	return !e.task.exhausted
}

func (e *Evaluator) sequence(at site) (sequence, bool) {
	if at.Kind == syntax.Call && at.Text == "range" && e.defOf(at) == nil {
		c, ok := e.bindCall(at, expr.Lookup("range"), e.eval)
		if !ok {
			return sequence{}, false
		}
		over := c.rangeOf()
		return over, !c.failed
	}
	rows := e.operand(at)
	if rows.value == nil {
		return sequence{}, false
	}
	if rows.Shape.Rank() == 0 {
		hint := ""
		if rows.kind == numeric {
			hint = "; write range(" + at.quoted() + ")"
		}
		e.fail(at, "for runs over a range, a set or a list, but %s is %s%s", at.quoted(), rows.describe(), hint)
		return sequence{}, false
	}
	return sequence{rows: rows, length: rows.Shape.Dim(0)}, true
}

// bindMember binds the variables of a for clause to entry i of its sequence.
func (e *Evaluator) bindMember(at site, over sequence, i int) *scope {
	names := at.Args[1:]
	member := at.scope.bind(names[0], nil, counter)
	if member.index = over.start + i*over.step; over.rows.value != nil {
		member.value, member.index = e.row(over.rows, i), i
	}
	if len(names) > 1 {
		return e.unpack(at, operand{member.get(), at.arg(0)}, i)
	}
	if v := member.value; v != nil && v.kind == numeric && v.isScalar() {
		if n, whole := wholeNumber(v.Data[0]); whole {
			member.index = n
		}
	}
	return member
}

func (e *Evaluator) unpack(at site, row operand, index int) *scope {
	names := at.Args[1:]
	if row.Shape.Rank() == 0 || row.Shape.Dim(0) != len(names) {
		e.fail(at, "this for has %d names, but entry %d of %s is %s", len(names), index, row.quoted(), row.describe())
		return nil
	}
	member, role := at.scope, counter
	for i, name := range names {
		member, role = member.bind(name, e.row(row, i), role), unpacked
		member.index = index
	}
	return member
}

// appendIndex appends the index of a member of a statement's family.
func appendIndex(index []int, member *scope) []int {
	if member.parent == nil {
		return index
	}
	if index = appendIndex(index, member.parent); member.role == counter {
		index = append(index, member.index)
	}
	return index
}

// memberLabels gathers the labels of the members of a loop over a set.
type memberLabels struct {
	over      *label.Axis
	positions []int
}

func (l *memberLabels) add(members []*scope) {
	if l.over != nil {
		for _, member := range members {
			l.positions = append(l.positions, member.index)
		}
	}
}

func (l *memberLabels) axis() *label.Axis { return l.over.Cut(l.positions) }
