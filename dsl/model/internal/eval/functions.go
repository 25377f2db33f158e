package eval

import (
	"cmp"
	"slices"
	"sync"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A builtin is the code of a function of constants.
type builtin func(c *invocation) *value

func (builtin) OnValues() {}

// define registers a function of constants.
func define(apply builtin, f *expr.Atom) {
	f.Group, f.Rules, f.Evaluate = expr.GroupConstant, "constant", apply
	expr.Register(f)
}

// Builtins returns the names that every file may use.
var Builtins = sync.OnceValue(func() layers.Builtins {
	names := seq.Map(expr.Atoms(), func(a *expr.Atom) string { return a.Name })
	return layers.Builtins{Values: []string{"false", "inf", "pi", "true"}, Functions: names}
})

// An invocation is a call of a function of constants with its arguments, in the order of its parameters.
type invocation struct {
	*Evaluator
	at       site
	function *expr.Atom
	args     []operand
	// failed means that an argument was refused. The getters then return their fallbacks.
	failed bool
}

func (e *Evaluator) callFunction(at site, f *expr.Atom, eval func(site) *value) *value {
	c, ok := e.bindCall(at, f, eval)
	if !ok {
		return nil
	}
	given := slices.Clone(c.args)
	v := f.Evaluate.(builtin)(c)
	if c.failed {
		return nil
	}
	if v = e.applyRule(at, f, v, c.args); f.Exact {
		return v
	}
	return e.computedFrom(at, v, given)
}

func (e *Evaluator) bindCall(at site, f *expr.Atom, eval func(site) *value) (*invocation, bool) {
	args, ok := at.Args, true
	if !f.Parameters[0].Variadic || len(args) <= 1 || positional(at.arg(len(args)-1)).Expr != args[len(args)-1] {
		required := slices.IndexFunc(f.Parameters, func(p expr.Parameter) bool { return p.Optional })
		if required < 0 {
			required = len(f.Parameters)
		}
		if args, ok = e.matchArguments(at, len(f.Parameters), required, func(i int) string { return f.Parameters[i].Name }); !ok {
			return nil, false
		}
	}
	c := &invocation{Evaluator: e, at: at, function: f, args: make([]operand, len(args))}
	for i, arg := range args {
		if arg != nil {
			c.args[i] = operand{eval(at.with(arg)), at.with(arg)}
			ok = ok && c.args[i].value != nil
		}
	}
	return c, ok
}

func (c *invocation) has(i int) bool { return c.args[i].value != nil }

func (c *invocation) need() string { return "an argument of " + c.function.Name }

// optional reads argument i, or returns the fallback if it was left out.
func optional[T any](c *invocation, i int, fallback T, read func(operand, string) (T, bool), need string) T {
	if c.failed || !c.has(i) {
		return fallback
	}
	x, ok := read(c.args[i], need)
	if c.failed = !ok; c.failed {
		return fallback
	}
	return x
}

// onNumbers returns f for a call whose first n arguments must be constant numbers. It gets them dense.
func onNumbers(n int, f builtin) builtin {
	return onSparse(n, func(c *invocation) *value {
		for i, arg := range c.args[:n] {
			if c.args[i].value = c.dense(arg); c.args[i].value == nil {
				return nil
			}
		}
		return f(c)
	})
}

// onSparse is onNumbers for a function that can take sparse arrays too.
func onSparse(n int, f builtin) builtin {
	return func(c *invocation) *value {
		for i, arg := range c.args[:n] {
			if arg.kind == symbolic && c.mode == building {
				fault := arg.fault("%s takes only constants, but %s depends on a variable", c.function.Name, arg.quoted())
				fault.Hint = cmp.Or(c.function.Instead, "it can be applied to variables only in an output")
				return c.report(fault)
			}
			if c.args[i].value = c.constantSparse(arg, c.need()); c.args[i].value == nil {
				return nil
			}
		}
		return f(c)
	}
}

// axis returns the axis of the first argument that the second names, or fallback if it was left out.
func (c *invocation) axis(fallback int) int { return c.axisAt(1, fallback) }

// axisAt is like axis, for an axis that argument i names.
func (c *invocation) axisAt(i, fallback int) int {
	x, axis := c.args[0], optional(c, i, fallback, c.integer, "an axis")
	switch rank := x.Shape.Rank(); {
	case c.failed || !c.has(i):
	case axis < -rank || axis >= rank:
		c.fail(c.args[i].site, "%s has no axis %d, since it is %s; axes count from 0", x.quoted(), axis, describeShape(x.Shape))
		c.failed = true
	default:
		return (axis + rank) % rank
	}
	return fallback
}
