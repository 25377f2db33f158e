package eval

import (
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// callsPerStep is how many calls of defs a statement may make for each loop
// step that it may take.
const callsPerStep = 5

func (e *Evaluator) call(at site) *value {
	if d := e.defOf(at); d != nil {
		if body, ok := e.enterDef(at, d, e.plainArgument); ok {
			return e.eval(body)
		}
		return nil
	}
	switch at.Text {
	case "dual":
		return e.dual(at)
	case "sum", "max", "min":
		if len(at.Args) == 1 && at.Args[0].Kind == syntax.Generator {
			return e.fold(at)
		}
	case "perspective":
		if e.mode == building && len(at.Args) > 0 && e.isConstraint(positional(at.arg(0)), 0) == yes {
			if r := e.perspectiveRule(at); r != nil {
				return &value{kind: relation, extra: &extra{rule: r}}
			}
			return nil
		}
	}
	if atom := expr.Lookup(at.Text); atom != nil {
		return e.callAtom(at, atom, e.eval)
	}
	return e.fail(at, "there is no function %s", at.Text)
}

// defOf returns the def that a call names, or nil for a built-in function.
func (e *Evaluator) defOf(call site) *layers.Definition {
	return e.model.Lookup(layers.Functions, call.Text, call.file())
}

// positional returns an argument without its keyword.
func positional(at site) site {
	if at.Kind == syntax.Keyword {
		return at.arg(0)
	}
	return at
}

func (e *Evaluator) plainArgument(at site) (*value, role) { return e.eval(at), argument }

// enterDef binds a call's arguments, and returns the def's body in their scope.
func (e *Evaluator) enterDef(at site, d *layers.Definition, eval func(site) (*value, role)) (site, bool) {
	if d.Faulty || !e.countCall(at, d) {
		return site{}, false
	}
	args, ok := e.matchArguments(at, len(d.Params), len(d.Params), func(i int) string { return d.Params[i].Text })
	if !ok {
		return site{}, false
	}
	inner := newScope(d.File, at)
	for i, arg := range args {
		v, role := eval(at.with(arg))
		inner, ok = inner.bind(d.Params[i], v, role), ok && v != nil
	}
	return site{d.Value, inner}, ok
}

func (e *Evaluator) countCall(at site, d *layers.Definition) bool {
	const checkEvery = 4096
	if e.task.calls++; e.task.calls/callsPerStep > e.limits.Steps || e.leastCalls(d) > float64(e.limits.Steps) {
		e.exhaust(at, "the defs behind %s call each other more often than the limit of %s steps allows; "+
			"pass a repeated value as an argument, or raise the limit with --max-steps", at.quoted(), grouped(e.limits.Steps))
	}
	return !e.task.exhausted && (e.task.calls%checkEvery != 0 || !e.cancelled())
}

// leastCalls counts the calls that one call of d is sure to lead to, so that
// defs that double the work at each level are refused at once.
func (e *Evaluator) leastCalls(d *layers.Definition) float64 {
	n, known := e.fanOut[d]
	if known || d.Faulty {
		return n
	}
	var count func(x *syntax.Expr)
	count = func(x *syntax.Expr) {
		if x == nil || x.Kind == syntax.Generator || x.Kind == syntax.Comprehension || isLazy(x) {
			return
		}
		if x.Kind == syntax.Call {
			if callee := e.model.Lookup(layers.Functions, x.Text, d.File); callee != nil {
				n += 1 + e.leastCalls(callee)
			}
		}
		for _, arg := range x.Args {
			count(arg)
		}
	}
	count(d.Value)
	e.fanOut[d] = n
	return n
}

// isLazy reports whether x may leave some of its parts unevaluated.
func isLazy(x *syntax.Expr) bool {
	return x.Kind == syntax.Conditional || x.Kind == syntax.Binary && (x.Ops[0] == "and" || x.Ops[0] == "or")
}

// matchArguments returns a call's argument for each of n parameters, of which
// the first few are required.
func (e *Evaluator) matchArguments(at site, n, required int, name func(int) string) ([]*syntax.Expr, bool) {
	if len(at.Args) == n && (n == 0 || at.Args[n-1].Kind != syntax.Keyword) {
		return at.Args, true
	}
	names := seq.Make(n, name)
	refuse := func(where site, problem string) ([]*syntax.Expr, bool) {
		e.fail(where, "%s %s; call it as %[1]s(%[3]s)", at.Text, problem, strings.Join(names, ", "))
		return nil, false
	}
	args := make([]*syntax.Expr, n)
	for position, arg := range at.Args {
		i, where := position, at.with(arg)
		if arg.Kind == syntax.Keyword {
			i = slices.Index(names, arg.Text)
		}
		switch {
		case i < 0:
			return refuse(where, "has no argument named "+arg.Text)
		case i >= n:
			return refuse(where, "has too many arguments")
		case args[i] != nil:
			return refuse(where, "is given the argument "+names[i]+" twice")
		}
		args[i] = positional(where).Expr
	}
	if i := slices.Index(args[:required], nil); i >= 0 {
		return refuse(at, "needs the argument "+names[i])
	}
	return args, true
}
