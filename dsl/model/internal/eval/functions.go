package eval

import (
	"slices"
	"sync"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/expr"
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
	b := layers.Builtins{Values: []string{"false", "inf", "pi", "true"}}
	for _, atom := range expr.Atoms() {
		b.Functions = append(b.Functions, atom.Name)
	}
	return b
})

// An invocation is a call of a function of constants with its arguments, in the order of its parameters.
type invocation struct {
	*Evaluator
	at       site
	function *expr.Atom
	args     []operand
}

func (e *Evaluator) callFunction(at site, f *expr.Atom, eval func(site) *value) *value {
	c, ok := e.bindCall(at, f, eval)
	if !ok {
		return nil
	}
	given := slices.Clone(c.args)
	v := e.applyRule(at, f, f.Evaluate.(builtin)(c), c.args)
	if f.Exact {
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
	c := &invocation{e, at, f, make([]operand, len(args))}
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

// numbers returns the first n arguments, which must be constant numbers.
func (c *invocation) numbers(n int) ([]operand, bool) {
	for i, arg := range c.args[:n] {
		if arg.kind == symbolic && c.mode == building {
			fault := arg.fault("%s takes only constants, but %s depends on a variable", c.function.Name, arg.quoted())
			if fault.Hint = c.function.Instead; fault.Hint == "" {
				fault.Hint = "it can be applied to variables only in an output"
			}
			c.report(fault)
			return nil, false
		}
		if c.args[i].value = c.constant(arg, c.need()); c.args[i].value == nil {
			return nil, false
		}
	}
	return c.args[:n], true
}

// axisOf returns the axis of x that argument i names, or fallback if it was left out.
func (c *invocation) axisOf(x operand, i, fallback int) (int, bool) {
	if !c.has(i) {
		return fallback, true
	}
	axis, ok := c.integer(c.args[i], "an axis")
	if rank := x.Shape.Rank(); ok && (axis < -rank || axis >= rank) {
		c.fail(c.args[i].site, "%s has no axis %d, since it is %s; axes count from 0", x.quoted(), axis, describeShape(x.Shape))
		return 0, false
	} else if ok && axis < 0 {
		axis += rank
	}
	return axis, ok
}
