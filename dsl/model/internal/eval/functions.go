package eval

import (
	"slices"
	"strings"
	"sync"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// A Function is a built-in function of the language that is not an atom.
type Function struct {
	Name string
	// Params lists the parameters as in Python. One with "=" is optional, and
	// one with "..." takes all the arguments.
	Params string
	Doc    string

	// elementwise functions can work on the vectors of a batch.
	elementwise bool
	apply       func(c *invocation) *value
	names       []string
	required    int
}

// functions is filled by the files that define them.
var functions = map[string]*Function{}

func define(f *Function) {
	for param := range strings.SplitSeq(f.Params, ", ") {
		name, _, optional := strings.Cut(param, "=")
		if f.names = append(f.names, name); !optional {
			f.required++
		}
	}
	functions[f.Name] = f
}

func functionNamed(name string) *Function { return functions[name] }

// Functions returns the functions that are not atoms, in no order.
func Functions() []*Function {
	all := make([]*Function, 0, len(functions))
	for _, f := range functions {
		all = append(all, f)
	}
	return all
}

// Builtins returns the names that every file may use.
var Builtins = sync.OnceValue(func() layers.Builtins {
	b := layers.Builtins{Values: []string{"false", "inf", "pi", "true"}}
	for name := range functions {
		b.Functions = append(b.Functions, name)
	}
	for _, atom := range expr.Atoms() {
		b.Functions = append(b.Functions, atom.Name)
	}
	slices.Sort(b.Functions)
	return b
})

// An invocation is a call of a Function with its arguments, in the order of its parameters.
type invocation struct {
	*Evaluator
	at       site
	function *Function
	args     []operand
}

func (e *Evaluator) callFunction(at site, f *Function, eval func(site) *value) *value {
	if c, ok := e.bindCall(at, f, eval); ok {
		return f.apply(c)
	}
	return nil
}

func (e *Evaluator) bindCall(at site, f *Function, eval func(site) *value) (*invocation, bool) {
	args, ok := at.Args, true
	if !strings.HasSuffix(f.Params, "...") || len(args) <= 1 || positional(at.arg(len(args)-1)).Expr != args[len(args)-1] {
		name := func(i int) string { return strings.TrimSuffix(f.names[i], "...") }
		if args, ok = e.matchArguments(at, len(f.names), f.required, name); !ok {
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

// convexTwins point from a constant function to what works on variables.
var convexTwins = map[string]string{
	"clip": "use maximum or minimum", "where": "multiply by a constant mask, or index with it", "flip": "use a slice, x[::-1]",
	"prod": "use geo_mean, or sum(log(x))", "inv": "use inv_pos for 1/x",
}

// numbers returns the first n arguments, which must be constant numbers.
func (c *invocation) numbers(n int) ([]operand, bool) {
	for i, arg := range c.args[:n] {
		if arg.kind == symbolic && c.mode == building {
			fault := arg.fault("%s takes only constants, but %s depends on a variable", c.function.Name, arg.quoted())
			if fault.Hint = convexTwins[c.function.Name]; fault.Hint == "" {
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
	if rank := x.shape.Rank(); ok && (axis < -rank || axis >= rank) {
		c.fail(c.args[i].site, "%s has no axis %d, since it is %s; axes count from 0", x.quoted(), axis, describeShape(x.shape))
		return 0, false
	} else if ok && axis < 0 {
		axis += rank
	}
	return axis, ok
}
