package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
)

// A violation is an assert that is false. It counts only once everything that it
// read turns out to be used.
type violation struct {
	slot  *slot
	reads map[int]bool
}

func (e *Evaluator) assert(d *layers.Definition) *value {
	at := siteOf(d.Statement, d.Value)
	holds := func(condition site) bool {
		x, entry := e.firstFailure(condition)
		if x.value == nil {
			return false
		}
		if entry >= 0 {
			e.violated = append(e.violated, &violation{e.task.slot, e.closure(e.task.slot)})
			e.reportViolation(d, x, entry)
		}
		return entry < 0
	}
	if at.Kind == syntax.Generator && e.loop(at, nil, func(batch) bool { return false }, holds) || at.Kind != syntax.Generator && holds(at) {
		return truth(true)
	}
	return nil
}

// firstFailure evaluates the condition of an assert, and returns the first entry at which it is false, or -1.
func (e *Evaluator) firstFailure(condition site) (x operand, entry int) {
	if condition.Kind != syntax.Comparison || slices.ContainsFunc(condition.Ops, isMembership) || slices.ContainsFunc(condition.Ops, isMatrixOrder) {
		x = e.operand(condition)
	} else if sides, ok := operands(condition, condition.Args, e.eval); !ok {
		return x, -1
	} else if slices.ContainsFunc(sides, isSparse) && !slices.ContainsFunc(sides, func(x operand) bool { return !x.isNumbers() }) {
		return e.firstSparseFailure(condition, sides)
	} else {
		x = operand{e.compareSides(condition, sides), condition}
	}
	if x.value != nil && (x.kind == relation || x.kind == symbolic) {
		x.value = e.fail(condition, "an assert checks data, but %s depends on a variable; for a constraint, leave out the word assert", condition.quoted())
	}
	if x.value = e.truths(x); x.value == nil {
		return x, -1
	}
	return x, x.Find(func(holds float64) bool { return holds == 0 })
}

// firstSparseFailure marks the entries that fail, since those of A >= 0 are sparse while those that hold are not.
func (e *Evaluator) firstSparseFailure(at site, sides []operand) (operand, int) {
	failures := e.paired(at, e.onNonzeros(at, func(x []float64) float64 {
		for i, op := range at.Ops {
			if !compare(op, x[i], x[i+1]) {
				return 1
			}
		}
		return 0
	}, sides...), sides...)
	if failures == nil {
		return operand{}, -1
	}
	return operand{failures, at}, failures.Find(func(fails float64) bool { return fails != 0 })
}

// reportViolation reports a false assert, with the values that make it so.
func (e *Evaluator) reportViolation(d *layers.Definition, condition operand, entry int) {
	fault := condition.fault("the assert %s does not hold", condition.quoted())
	reads := e.task.slot.reads
	if d.Message != nil {
		switch message := e.eval(condition.with(d.Message)); {
		case message == nil:
		case message.isText():
			if strings.TrimSpace(message.strs[0]) != "" {
				fault.Cause = message.strs[0]
			}
		default:
			e.fail(condition.with(d.Message), "the message of an assert is a string, but this is %s", message.describe())
		}
		// What only the message reads does not decide whether the assert counts.
		e.task.slot.reads = reads
	}
	var facts []string
	for _, read := range reads {
		s := &e.slots[read]
		switch v := s.value; {
		case v == nil || v.kind > textual || layers.IsPrivate(s.definition.Label):
		case v.isScalar():
			facts = append(facts, s.definition.Label+" is "+v.entryText(0))
		case v.Shape == condition.Shape:
			facts = append(facts, s.definition.Label+v.subscript(entry)+" is "+v.entryText(entry))
		}
	}
	if facts = slices.Compact(facts); len(facts) == 0 && !condition.isScalar() {
		facts = []string{fmt.Sprintf("it fails at %s", condition.subscript(entry))}
	}
	if len(facts) > 0 {
		fault.Cause += " (" + strings.Join(facts[:min(len(facts), 6)], ", ") + ")"
	}
	e.report(fault)
}

// applies reports whether every param and set among reads is used by something else.
func (e *Evaluator) applies(reads map[int]bool, used func(*slot) bool) bool {
	for read := range reads {
		if s := &e.slots[read]; read == s.definition.ID && s.definition.IsData() && !used(s) {
			return false
		}
	}
	return true
}

// failsAssert reports whether a slot was read by a false assert that is known to
// apply. Nothing more is built on it.
func (e *Evaluator) failsAssert(index int) bool {
	for _, v := range e.violated {
		if v.reads[index] && e.applies(v.reads, func(s *slot) bool { return s.used }) {
			return true
		}
	}
	return false
}
