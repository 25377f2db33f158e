package dsl

import (
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/expr"
)

// callSite is the top of a call stack. It is turned into a file and line only
// when a message needs them.
type callSite [4]uintptr

var ownFunctions = reflect.TypeFor[Expr]().PkgPath() + "."

// here returns the user's call. It must be called by a helper of an exported
// function, and at most three calls below that function.
func here() *callSite {
	var site callSite
	runtime.Callers(4, site[:])
	return &site
}

func (s *callSite) Position() (file string, line, column int) {
	frames := runtime.CallersFrames(s[:])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, ownFunctions) {
			return frame.File, frame.Line, 0
		}
	}
}

func (*callSite) Text() string { return "" }

// placed wraps a new node, with the user's call if an error could point at it.
func placed(n *expr.Node) Expr {
	if n.NeedsSource() {
		n.At(here())
	}
	return Expr(n.Ref())
}

// build applies an operation, and keeps it for later if it depends on a parameter.
func build(operation func([]*expr.Node) *expr.Node, args ...Expr) Expr {
	nodes, refs, varies := unwrap(args)
	n := operation(nodes)
	var site expr.Source
	// An atom may be made of other functions, and then stands for them in messages.
	needed := n.NeedsSource() || n.Curvature() != expr.Affine && !slices.Contains(nodes, n)
	if varies || needed {
		site = here()
	}
	if needed {
		n.At(site)
	}
	if varies {
		return Expr(expr.Derive(n, site, operation, refs))
	}
	return Expr(n.Ref())
}

// binary is build for two operands, without its allocations in the common case.
func binary(operation func(a, b *expr.Node) *expr.Node, a, b Expr) Expr {
	if a.varies() || b.varies() {
		return build(func(args []*expr.Node) *expr.Node { return operation(args[0], args[1]) }, a, b)
	}
	return placed(operation(a.node(), b.node()))
}

func unary(operation func(a *expr.Node) *expr.Node, a Expr) Expr {
	return build(func(args []*expr.Node) *expr.Node { return operation(args[0]) }, a)
}

func unwrap(args []Expr) (nodes []*expr.Node, refs []expr.Ref, varies bool) {
	nodes = make([]*expr.Node, len(args))
	for i, arg := range args {
		nodes[i], varies = arg.node(), varies || arg.varies()
	}
	if varies {
		for _, arg := range args {
			refs = append(refs, expr.Ref(arg))
		}
	}
	return nodes, refs, varies
}

// apply calls an atom with positional arguments and options.
func apply(atom *expr.Atom, options []AxisOption, args ...Expr) Expr {
	var keywords []expr.Arg
	for _, option := range options {
		if option.name != "" {
			keywords = append(keywords, expr.Arg{Name: option.name, Node: expr.Scalar(float64(option.value))})
		}
	}
	return build(func(nodes []*expr.Node) *expr.Node {
		all := make([]expr.Arg, len(nodes), len(nodes)+len(keywords))
		for i, n := range nodes {
			all[i].Node = n
		}
		return atom.Call(append(all, keywords...))
	}, args...)
}

// applyToList calls an atom whose one argument is a list.
func applyToList(atom *expr.Atom, items []Expr) Expr {
	return build(func(nodes []*expr.Node) *expr.Node { return atom.Call([]expr.Arg{{List: nodes}}) }, items...)
}

// callLine is the one call of an exported function. Every constraint needs its
// place, and one frame costs far less than the several of a callSite.
type callLine [1]uintptr

// caller returns the call of the function that calls it.
func caller() callLine {
	var line callLine
	runtime.Callers(3, line[:])
	return line
}

func (l callLine) Position() (file string, line, column int) {
	frame, _ := runtime.CallersFrames(l[:]).Next()
	return frame.File, frame.Line, 0
}

func (callLine) Text() string { return "" }
