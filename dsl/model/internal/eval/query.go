package eval

import (
	"context"
	"slices"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A Value is what an expression comes to. Its entries and labels must not be changed.
type Value = value

// Strings returns the entries of a value that holds strings, or nil.
func (v *value) Strings() []string {
	if v.kind != textual {
		return nil
	}
	return v.strs
}

// Ragged returns the entries of a list that does not stack, or nil.
func (v *value) Ragged() []*Value {
	if v.kind != ragged {
		return nil
	}
	return v.items
}

// Labels returns a copy of the labels, as [label.Axes.Lists] does.
func (v *value) Labels() [][]string { return v.axes.Lists(v.Shape.Rank()) }

// Node returns the node of a value that depends on variables.
func (v *value) Node() *expr.Node { return v.node }

// An Entry is a definition with its value.
type Entry struct {
	Definition *layers.Definition
	*Value
}

// Variables returns the variables of a model that has been built.
func (e *Evaluator) Variables() []Entry {
	return seq.Map(e.live("var"), func(d *layers.Definition) Entry { return Entry{d, e.slotOf(d).value} })
}

// Families returns the constraints of a model that has been built.
func (e *Evaluator) Families() []*Family {
	return slices.DeleteFunc(slices.Clone(e.families), func(f *Family) bool { return f == nil })
}

// Objective returns the objective of a model that has been built, or nil.
func (e *Evaluator) Objective() *expr.Node {
	if d := e.model.Objective; d != nil {
		return e.slotOf(d).value.node
	}
	return nil
}

// Problem returns the problem of a model that has been built.
func (e *Evaluator) Problem() *problem.Problem {
	p := &problem.Problem{Objective: e.Objective()}
	p.Maximize = p.Objective != nil && e.model.Objective.Word == "maximize"
	for _, f := range e.Families() {
		p.Constraints = append(p.Constraints, f.Parts...)
	}
	return p
}

// Notes returns what the user should hear about the data.
func (e *Evaluator) Notes() []layers.Fault { return e.notes }

// Advice returns notes on hidden domains, and on variables and inputs that nothing uses.
func (e *Evaluator) Advice() []layers.Fault {
	var notes []layers.Fault
	survey := expr.Survey(e.Objective(), e.Problem().Constraints)
	for _, note := range survey.Notes {
		fault := Translate(note)
		fault.Context = nil
		notes = append(notes, fault)
	}
	inProblem := map[*expr.Node]bool{}
	for _, variable := range survey.Variables {
		inProblem[variable] = true
	}
	for _, d := range e.live("var") {
		if v := e.slotOf(d).value; !inProblem[v.node] && v.Shape.Size() > 0 {
			notes = append(notes, d.Spot().Faultf("the variable %s is unused: it is in no constraint and not in the objective", d.Label))
		}
	}
	mentioned := e.reach(e.live("output")...)
	for _, d := range e.live("param", "set") {
		if g := e.givens[d.ID]; g != nil && !e.slotOf(d).used && !mentioned[d] {
			notes = append(notes, d.Spot().Faultf("%s is given a value, but nothing uses it", d.Label))
		}
	}
	return notes
}

// A Solution gives the values of nodes and the duals of constraints.
type Solution struct {
	Value func(*expr.Node) []float64
	Dual  func(*expr.Constraint) []float64
	// HasPoint means that the values are numbers.
	HasPoint bool
}

// At returns an evaluator that takes variables and duals from a solution.
func (e *Evaluator) At(ctx context.Context, solution *Solution) *Evaluator {
	at := e.fork(reporting)
	at.ctx, at.solution = ctx, solution
	for i, s := range at.slots {
		if s.value == nil {
			at.slots[i] = slot{definition: s.definition}
		}
	}
	return at
}

// Detach lets later evaluations outlive the context of those before.
func (e *Evaluator) Detach() { e.ctx = context.WithoutCancel(e.ctx) }

// query evaluates something on its own, and returns the faults of all it needed.
func (e *Evaluator) query(compute func() *value) (*Value, []layers.Fault) {
	var s slot
	if e.run(&s, compute); s.value != nil {
		return s.value, nil
	}
	faults := s.faults
	for read := range e.closure(&s) {
		faults = append(faults, e.slots[read].faults...)
	}
	if len(faults) == 0 {
		faults = []layers.Fault{{Cause: "this has no value, because of an error in the model"}}
	}
	return nil, faults
}

// knownDeep is known, for the entries of a ragged list too.
func (e *Evaluator) knownDeep(x operand) *value {
	if x.value == nil || x.kind != ragged {
		return e.known(x, "this value")
	}
	list := &value{kind: ragged, Array: array.Array{Shape: x.Shape}, axes: x.axes, extra: &extra{}}
	for _, item := range x.items {
		if item = e.knownDeep(operand{item, x.site}); item == nil {
			return nil
		}
		list.items = append(list.items, item)
	}
	return list
}

// Eval returns the numbers or strings of an expression given as text.
func (e *Evaluator) Eval(text string) (*Value, []layers.Fault) {
	return e.evalText(text, e.knownDeep)
}

// Node returns the node of an expression given as text, which may hold variables.
func (e *Evaluator) Node(text string) (node *expr.Node, faults []layers.Fault) {
	_, faults = e.evalText(text, func(x operand) *value {
		if !e.arithmetic(x) {
			return nil
		}
		node = e.nodeOf(x)
		return truth(true)
	})
	return node, faults
}

func (e *Evaluator) evalText(text string, finish func(operand) *value) (*Value, []layers.Fault) {
	at, _, faults := e.parseDetached("expression", text)
	if len(faults) > 0 {
		return nil, faults
	}
	return e.query(func() *value { return finish(e.operand(at)) })
}

// Report returns the values of the public variables or outputs at the solution.
func (e *Evaluator) Report(kind string) (entries []Entry, faults []layers.Fault) {
	for _, d := range e.live(kind) {
		if layers.IsPrivate(d.Label) {
			continue
		}
		a, problems := e.query(func() *value { return e.knownDeep(operand{e.valueOf(d), nameSite(d)}) })
		if faults = append(faults, problems...); len(problems) == 0 {
			entries = append(entries, Entry{d, a})
		}
	}
	return entries, faults
}

// Duals returns the duals of the public named constraints at the solution.
func (e *Evaluator) Duals() []Entry {
	var entries []Entry
	for _, f := range e.Families() {
		if d := f.Definition; d.Label != "" && !layers.IsPrivate(d.Label) {
			entries = append(entries, Entry{d, f.duals(e.dualOf)})
		}
	}
	return entries
}

// InputFaults returns what is wrong with the inputs, whether or not they are used.
func (e *Evaluator) InputFaults() []layers.Fault { return e.faults }

// Used returns the names of the params and sets that the problem has needed.
func (e *Evaluator) Used() []string {
	var names []string
	for _, d := range e.live("param", "set") {
		if e.slotOf(d).used {
			names = append(names, d.Label)
		}
	}
	return names
}

// Attach makes evaluation end with a context.
func (e *Evaluator) Attach(ctx context.Context) { e.ctx = ctx }
