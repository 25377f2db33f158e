package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
)

// checkStepLimit counts the steps of nested loops before any is taken, so that passing
// the limit is refused at once.
func (e *Evaluator) checkStepLimit(at site) bool {
	if !slices.ContainsFunc(at.Args[2:], isFor) && len(e.loopsIn(at.file(), at.Args[0], nil)) == 0 {
		return true
	}
	steps, calls := e.task.steps, e.task.calls
	e.task.loops++
	e.attempt(func() bool {
		e.countSteps(at)
		return false
	})
	e.task.loops--
	e.task.steps, e.task.calls = steps, calls
	return !e.task.exhausted
}

// countSteps charges the steps of a loop, or of a call that leads to loops.
func (e *Evaluator) countSteps(at site) bool {
	if at.Kind == syntax.Call {
		body, ok := e.enterDef(at, e.defOf(at), e.plainArgument)
		return ok && e.countAll(e.loopsIn(body.file(), body.Expr, nil), body.scope)
	}
	w := walk{Evaluator: e}
	if inner := e.loopsIn(at.file(), at.Args[0], nil); len(inner) > 0 {
		w.visit = func(member *scope) bool { return e.countAll(inner, member) }
	}
	return w.clauses(at.Args[1:], at.scope)
}

// countAll passes over the loops that use no local name, which run only once.
func (e *Evaluator) countAll(loops []*syntax.Expr, s *scope) bool {
	return !slices.ContainsFunc(loops, func(x *syntax.Expr) bool { return usesLocal(x, s, anyLocal) && !e.countSteps(site{x, s}) })
}

func anyLocal(*scope) bool { return true }

// loopsIn appends the outermost loops that evaluating x is sure to run, and the
// calls of defs that are sure to run some.
func (e *Evaluator) loopsIn(file *layers.File, x *syntax.Expr, found []*syntax.Expr) []*syntax.Expr {
	switch {
	case x == nil:
	case x.Kind == syntax.Generator, x.Kind == syntax.Comprehension:
		return append(found, x)
	case x.Kind == syntax.Call && e.hasLoops(e.model.Lookup(layers.Functions, x.Text, file)):
		return append(found, x)
	case !isLazy(x):
		for _, arg := range x.Args {
			found = e.loopsIn(file, arg, found)
		}
	}
	return found
}

func (e *Evaluator) hasLoops(d *layers.Definition) bool {
	if d == nil || d.Faulty {
		return false
	}
	has, known := e.looping[d]
	if !known {
		has = len(e.loopsIn(d.File, d.Value, nil)) > 0
		e.looping[d] = has
	}
	return has
}
