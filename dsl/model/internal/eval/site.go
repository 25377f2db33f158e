package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// A scope binds one local name, and leads to the others through its parent.
// The outermost scope of a statement or call binds none.
type scope struct {
	parent *scope
	frame  *frame
	// name points into the tree, which keeps a scope small.
	name *syntax.Expr
	// value is nil for a number of a range, which is then index itself.
	value *value
	// index stands for a loop variable in reports: its value if that is an
	// integer, or else its position.
	index int
	role  role
}

type role uint8

const (
	argument   role = iota
	counter         // the first variable of a for clause
	unpacked        // a further one
	vectorized      // a vector with one entry for each member of a batch
)

// A frame is the evaluation of a statement, or one call of a def.
type frame struct {
	file *layers.File
	// call is the zero site for a statement.
	call site
}

func newScope(file *layers.File, call site) *scope {
	return &scope{frame: &frame{file, call}}
}

func (s *scope) bind(name *syntax.Expr, v *value, role role) *scope {
	return &scope{parent: s, frame: s.frame, name: name, value: v, role: role}
}

func (s *scope) find(name string) *scope {
	for ; s.parent != nil; s = s.parent {
		if s.name.Text == name {
			return s
		}
	}
	return nil
}

func (s *scope) get() *value {
	if s.value == nil {
		return scalar(float64(s.index))
	}
	return s.value
}

// A site is an expression in a scope. It gives the [expr.Source] of the nodes
// made for it, so that a late error can still tell the index values and calls.
type site struct {
	*syntax.Expr
	scope *scope
}

func siteOf(s layers.Statement, e *syntax.Expr) site { return site{e, newScope(s.File, site{})} }

func (s site) arg(i int) site           { return site{s.Args[i], s.scope} }
func (s site) with(e *syntax.Expr) site { return site{e, s.scope} }
func (s site) file() *layers.File       { return s.scope.frame.file }
func (s site) spot() layers.Spot        { return s.file().At(s.Expr) }
func (s site) quoted() string           { return s.spot().Text() }

// upTo returns the site of the first n operands of a chain of operators.
func (s site) upTo(n int) site {
	if n == len(s.Args) {
		return s
	}
	span := syntax.Span{Start: s.Args[0].Start, End: s.Args[n-1].End}
	return s.with(&syntax.Expr{Span: span, Kind: s.Kind, Args: s.Args[:n], Ops: s.Ops[:n-1]})
}

// A source is a site without its tree, which a node would otherwise keep in memory.
type source struct {
	start, end uint32
	scope      *scope
}

func (s *source) spot() layers.Spot {
	return layers.Spot{File: s.scope.frame.file, Span: syntax.Span{Start: int(s.start), End: int(s.end)}}
}
func (s *source) Position() (file string, line, column int) { return s.spot().Position() }
func (s *source) Text() string                              { return s.spot().Text() }

// NameOf makes a source an [expr.Scope].
func (s *source) NameOf(n *expr.Node) string {
	for b := s.scope; b.parent != nil; b = b.parent {
		if b.value != nil && b.value.node == n {
			return b.name.Text
		}
	}
	return ""
}

func (s site) source() expr.Source { return s.scope.sourceOf(s.Span) }

func (s *scope) sourceOf(span syntax.Span) expr.Source {
	return &source{uint32(span.Start), uint32(span.End), s}
}

func (s site) fault(format string, args ...any) layers.Fault {
	fault := s.spot().Faultf(format, args...)
	fault.Context = s.scope.context()
	return fault
}

// context tells the index values and the calls that lead to a scope, innermost first.
func (s *scope) context() []string {
	const most = 8
	var lines []string
	for ; s != nil; s = s.frame.call.scope {
		var bound []string
		for b := s; b.parent != nil; b = b.parent {
			if v := b.get(); b.role != vectorized && (b.role != argument || v.kind <= textual && v.isScalar()) {
				bound = append(bound, b.name.Text+" = "+v.brief())
			}
		}
		slices.Reverse(bound)
		if len(bound) > 0 {
			// An argument that only passes a loop variable on is told once.
			line := "with " + strings.Join(bound, ", ")
			lines = append(slices.DeleteFunc(lines, func(told string) bool { return told == line }), line)
		}
		if call := s.frame.call; call.Expr != nil {
			lines = append(lines, fmt.Sprintf("in the call %s at %s", call.quoted(), call.spot()))
		}
	}
	if len(lines) > most {
		return slices.Concat(lines[:most/2], []string{"…"}, lines[len(lines)-most/2:])
	}
	return lines
}

// Translate gives an error of the expression layer its place in the model.
func Translate(err *expr.Error) layers.Fault {
	fault := *err
	if s, ok := err.Source.(*source); ok {
		fault.Source, fault.Context = s.spot(), s.scope.context()
	}
	return fault
}
