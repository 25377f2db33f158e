package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
)

// live returns the definitions of some kinds that have not been dropped.
func (e *Evaluator) live(kinds ...string) []*layers.Definition {
	var found []*layers.Definition
	for _, d := range e.model.Definitions {
		if !d.Dropped && slices.Contains(kinds, d.Kind()) {
			found = append(found, d)
		}
	}
	return found
}

// Build evaluates the problem, checks the outputs as far as that can be done
// without a solution, and returns all the faults that evaluation finds.
func (e *Evaluator) Build() []layers.Fault {
	if e.model.Incomplete() { // The missing file may declare the inputs, and give values.
		e.faults, e.inputLost = nil, true
	}
	for _, d := range e.live("assert") {
		e.valueOf(d)
	}
	e.marking = true
	for _, d := range e.live("var", layers.Objective, layers.Constraint) {
		e.valueOf(d)
	}
	dryRun, outputs := e, e.live("output")
	if len(outputs) > 0 {
		dryRun = e.fork(checking)
	}
	for _, d := range outputs {
		dryRun.valueOf(d)
	}
	e.marking, e.notes = false, dryRun.notes
	for i := range e.slots {
		e.slots[i].used = dryRun.slots[i].used
	}
	return slices.Concat(e.faults, dryRun.relevantFaults())
}

// mayBeUsed returns a test for the slots that are used, or would have been if
// the evaluations that stopped short had gone on.
func (e *Evaluator) mayBeUsed() func(*slot) bool {
	var unfinished []*layers.Definition
	for i := range e.model.Definitions {
		if s := &e.slots[i]; s.used && s.value == nil {
			unfinished = append(unfinished, s.definition)
		}
	}
	mentioned := e.reach(unfinished...)
	return func(s *slot) bool { return s.used || mentioned[s.definition] }
}

// relevantFaults leaves out the faults of what nothing needs, and those that a
// false assert explains better.
func (e *Evaluator) relevantFaults() []layers.Fault {
	used := e.mayBeUsed()
	var faults []layers.Fault
	relevant, badData := map[int]bool{}, []*layers.Definition{}
	for _, d := range e.live("assert") {
		reads := e.closure(e.slotOf(d))
		if !e.applies(reads, used) {
			continue
		}
		isFalse := slices.ContainsFunc(e.violated, func(v *violation) bool { return v.slot.definition == d })
		if relevant[d.ID] = !isFalse; isFalse {
			faults = append(faults, e.slotOf(d).faults...)
		}
		for read := range reads {
			relevant[read] = true
			if source := e.slots[read].definition; isFalse && source.IsData() {
				badData = append(badData, source)
			}
		}
	}
	violating := e.dependents(badData)
	for i := range e.slots {
		if s := &e.slots[i]; (s.used || relevant[i]) && !violating[s.definition] {
			faults = append(faults, s.faults...)
		}
	}
	return faults
}

// dependents returns some definitions with all that mention them, however indirectly.
func (e *Evaluator) dependents(of []*layers.Definition) map[*layers.Definition]bool {
	if len(of) == 0 {
		return nil
	}
	users := map[*layers.Definition][]*layers.Definition{}
	for _, d := range e.model.Definitions {
		for _, mentioned := range e.mentioned(d) {
			users[mentioned] = append(users[mentioned], d)
		}
	}
	return reachable(of, func(d *layers.Definition) []*layers.Definition { return users[d] })
}
