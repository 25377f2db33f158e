// Package eval evaluates the definitions of a model on demand, with given data,
// into the expressions and constraints of a problem.
package eval

import (
	"context"
	"slices"

	"github.com/cvxgo/cvxgo/dsl/model/internal/datafile"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// maxDepth bounds the evaluations in progress, and with them the stack.
const maxDepth = 100_000

// Limits bound the work that a model can ask for.
type Limits struct {
	Entries array.Limit
	Steps   int
}

// mode says what happens when numbers are needed of a symbolic value.
type mode uint8

const (
	building  mode = iota // it is an error
	checking              // outputs are being checked before the solve, so the check stops there
	reporting             // the solution supplies them
)

type state uint8

const (
	fresh state = iota
	running
	done
)

// A slot holds the outcome of one evaluation. Its faults count only if
// something that matters reads it.
type slot struct {
	definition *layers.Definition
	state      state
	// used means that the problem or an output needs it.
	used   bool
	value  *value
	faults []layers.Fault
	reads  []int
	// lastReader keeps a loop from recording the same read again.
	lastReader *task
}

// A task is the evaluation of one statement.
type task struct {
	slot         *slot
	parent       *task
	steps, calls int
	loops        int
	// exhausted means that a limit was passed, so nothing more is evaluated.
	exhausted bool
	// hoisted remembers the expressions in loops that use no local name. It holds
	// nil for those that do.
	hoisted map[*syntax.Expr]*value
}

// An Evaluator holds one instance of a model. It is not safe for concurrent use.
type Evaluator struct {
	ctx    context.Context
	model  *layers.Model
	files  *datafile.Cache
	limits Limits
	mode   mode
	// solution is set when reporting.
	solution *Solution

	// slots has the value of each definition. After those come the values given to params
	// and sets, before they are fitted to their shapes, at the places in givenSlots.
	slots      []slot
	givenSlots map[*layers.Definition]int
	task       *task
	depth      int
	// unchecked counts the bytes of the values made since memory was last checked.
	unchecked int64
	givens    []*given
	// inputs counts the values given, and inputLost means that one could not be bound.
	inputs       int
	inputLost    bool
	labelSources map[string]*label.Source
	families     []*Family
	origins      []origin
	// fileScope is the outermost scope of the last constraint, which the next one in its file shares.
	fileScope *scope
	// fanOut and looping remember leastCalls and hasLoops.
	looping map[*layers.Definition]bool
	fanOut  map[*layers.Definition]float64

	// marking means that what is read counts as used.
	marking  bool
	violated []*violation
	// faults and notes belong to no definition.
	faults, notes []layers.Fault
}

// New binds the inputs to a model. It evaluates nothing yet.
func New(ctx context.Context, model *layers.Model, files *datafile.Cache, limits Limits, inputs []Input) *Evaluator {
	n := len(model.Definitions)
	e := &Evaluator{
		ctx: ctx, model: model, files: files, limits: limits,
		givenSlots: map[*layers.Definition]int{}, givens: make([]*given, n), families: make([]*Family, n),
		fanOut: map[*layers.Definition]float64{}, looping: map[*layers.Definition]bool{}, labelSources: map[string]*label.Source{},
	}
	data := e.live("param", "set")
	for k, d := range data {
		e.givenSlots[d] = n + k
	}
	e.slots = seq.Map(slices.Concat(model.Definitions, data), func(d *layers.Definition) slot { return slot{definition: d} })
	e.bindInputs(inputs)
	return e
}

// fork returns an evaluator that shares what has been built so far.
func (e *Evaluator) fork(mode mode) *Evaluator {
	forked := *e
	forked.mode, forked.slots, forked.origins = mode, slices.Clone(e.slots), slices.Clip(e.origins)
	return &forked
}

func (e *Evaluator) slotOf(d *layers.Definition) *slot { return &e.slots[d.ID] }

// report records a fault of the statement in hand, and returns the nil value.
func (e *Evaluator) report(faults ...layers.Fault) *value {
	e.task.slot.faults = append(e.task.slot.faults, faults...)
	return nil
}

func (e *Evaluator) fail(at site, format string, args ...any) *value {
	return e.report(at.fault(format, args...))
}

// exhaust ends the statement in hand at a limit.
func (e *Evaluator) exhaust(at site, format string, args ...any) *value {
	if e.task.exhausted {
		return nil
	}
	e.task.exhausted = true
	return e.report(at.spot().Faultf(format, args...))
}

// attempt runs f, and forgets its faults if it does not succeed.
func (e *Evaluator) attempt(f func() bool) bool {
	before := len(e.task.slot.faults)
	ok := f()
	if !ok && !e.task.exhausted {
		e.task.slot.faults = e.task.slot.faults[:before]
	}
	return ok
}

// run evaluates something as a statement of its own, into s.
func (e *Evaluator) run(s *slot, compute func() *value) {
	s.state, e.task = running, &task{slot: s, parent: e.task}
	if e.ctx.Err() == nil {
		s.value = compute()
	}
	s.state, e.task = done, e.task.parent
}

// demand returns the value in a slot, computing it the first time.
func (e *Evaluator) demand(index int, compute func(*layers.Definition) *value) *value {
	s := &e.slots[index]
	if e.task != nil && s.lastReader != e.task {
		s.lastReader, e.task.slot.reads = e.task, append(e.task.slot.reads, index)
	}
	switch {
	case s.state == running:
		return e.cycle(s)
	case s.state == fresh && !s.definition.Faulty:
		e.run(s, func() *value { return compute(s.definition) })
	}
	if e.marking && !s.used {
		e.markUsed(s)
	}
	if e.marking && e.failsAssert(index) {
		return nil
	}
	return s.value
}

func (e *Evaluator) cycle(s *slot) *value {
	var cycle []*layers.Definition
	for t := e.task; t != nil; t = t.parent {
		cycle = append(cycle, t.slot.definition)
		if t.slot == s {
			break
		}
	}
	slices.Reverse(cycle)
	fault := layers.CycleFault(slices.Compact(cycle))
	if g := e.givens[s.definition.ID]; g != nil && !g.isData() {
		fault.Source = g.at.spot()
	}
	return e.report(fault)
}

func (e *Evaluator) markUsed(s *slot) {
	s.used = true
	for _, read := range s.reads {
		if next := &e.slots[read]; !next.used {
			e.markUsed(next)
		}
	}
}

// reachable returns the nodes of a graph that some lead to, with those themselves.
func reachable[T comparable](from []T, next func(T) []T) map[T]bool {
	seen := map[T]bool{}
	for pending := slices.Clone(from); len(pending) > 0; {
		node := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !seen[node] {
			seen[node], pending = true, append(pending, next(node)...)
		}
	}
	return seen
}

// closure returns the slots that s has read, however indirectly.
func (e *Evaluator) closure(s *slot) map[int]bool {
	return reachable(s.reads, func(read int) []int { return e.slots[read].reads })
}

// reach returns the definitions that some name in their text, however
// indirectly, with those themselves.
func (e *Evaluator) reach(from ...*layers.Definition) map[*layers.Definition]bool {
	return reachable(from, e.mentioned)
}

func (e *Evaluator) mentioned(d *layers.Definition) []*layers.Definition {
	if g := e.givens[d.ID]; g != nil {
		return slices.Concat(d.Mentioned(true), g.mentions)
	}
	return d.Mentioned(false)
}

// newShape checks sizes against the limit on an array's entries.
func (e *Evaluator) newShape(at site, dims ...int) (array.Shape, bool) {
	size := 1.0
	for _, d := range dims {
		size *= float64(max(d, 1))
	}
	if size > float64(e.limits.Entries) {
		e.fail(at, "an array of shape %s is past the limit of %s entries; check the sizes, or raise the limit with --max-entries",
			array.Format(dims), grouped(int(e.limits.Entries)))
		return array.Shape{}, false
	}
	shape, err := e.limits.Entries.NewShape(dims...)
	if err != nil {
		e.fail(at, "%w", err)
	}
	return shape, err == nil
}

// grouped writes a count with commas between its thousands.
func grouped(n int) string {
	digits := formatNumber(float64(n))
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// bytesPerValue is about what a value or a loop's member takes, without its entries.
const bytesPerValue = 256

// checkMemory counts the bytes of new values. Once they add up, it ends the statement
// unless the context goes on and there is memory for an operation on as many.
func (e *Evaluator) checkMemory(at site, bytes int) bool {
	if e.unchecked += int64(bytes); e.unchecked < memory.Small {
		return true
	}
	if err := memory.Check("evaluating this", array.Copies*e.unchecked); err != nil {
		e.exhaust(at, "%w", err)
	}
	e.unchecked = 0
	return !e.cancelled()
}

// behind returns the definitions that an expression names, however indirectly.
func (e *Evaluator) behind(at site) map[*layers.Definition]bool {
	mentions, _ := e.model.Mentions(at.file(), at.Expr)
	return e.reach(mentions...)
}
