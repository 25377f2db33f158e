package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// An argumentValue is an evaluated argument of an atom.
type argumentValue struct {
	operand
	keyword string
}

func (e *Evaluator) callAtom(at site, atom *expr.Atom, eval func(site) *value) *value {
	if atom.Evaluate != nil {
		return e.callFunction(at, atom, eval)
	}
	if atom.Blocks {
		return e.callOnBlocks(at, atom, eval)
	}
	if atom.Joins && len(at.Args) == 1 && at.Args[0].Kind == syntax.List {
		// The pieces need not be alike, in shape or in labels.
		if pieces, ok := operands(at, at.Args[0].Args, eval); ok {
			return e.stackPieces(at, pieces)
		}
		return nil
	}
	args, ok := make([]argumentValue, len(at.Args)), true
	for i, arg := range at.Args {
		where := positional(at.arg(i))
		if args[i].operand = (operand{eval(where), where}); arg.Kind == syntax.Keyword {
			args[i].keyword = arg.Text
		}
		ok = ok && args[i].value != nil
	}
	switch {
	case !ok:
		return nil
	case len(args) == 0:
		return e.applyAtom(at, at.Text, args)
	case atom.Joins:
		return e.stackAtom(at, args)
	case at.Text == "transpose" && len(args) == 1 && args[0].kind <= textual: // keeps strings and truth values
		return e.transpose(at, args[0].operand)
	}
	return e.inDomain(at, args[0].operand, func(first operand) *value {
		args[0].operand = first
		return e.applyAtom(at, at.Text, args)
	})
}

func (e *Evaluator) applyAtom(at site, name string, args []argumentValue) *value {
	parts := make([]operand, len(args))
	for i, arg := range args {
		if parts[i] = arg.operand; (arg.value == nil || i == 0 || !arg.isText()) && !e.arithmetic(arg.operand) {
			return nil
		}
	}
	atom := expr.Lookup(name)
	if atom.Largest != nil && (!atom.Sparse || slices.ContainsFunc(parts, isSymbolic)) {
		if _, ok := e.newShape(at, atom.Largest(labelOperands(inOrder(atom, args)))...); !ok {
			return nil
		}
	}
	v := e.build(at, parts, func(parts []operand) *expr.Node {
		given := make([]expr.Arg, len(parts))
		for i, part := range parts {
			if given[i].Name = args[i].keyword; part.kind == textual {
				given[i].Text = part.strs[0]
			} else {
				given[i].Node = e.nodeOf(part)
			}
		}
		return atom.Call(given)
	})
	if !hasLabels(parts) {
		return v
	}
	return e.applyRule(at, atom, v, inOrder(atom, args))
}

// inOrder puts arguments in the order of an atom's parameters, with no value for one that is left out.
func inOrder(atom *expr.Atom, args []argumentValue) []operand {
	ordered := make([]operand, len(atom.Parameters), len(atom.Parameters)+len(args))
	for i, arg := range args {
		if arg.keyword != "" {
			i = atom.Position(arg.keyword)
		}
		if i >= 0 && i < len(ordered) && ordered[i].value == nil {
			ordered[i] = arg.operand
		} else {
			ordered = append(ordered, arg.operand)
		}
	}
	return ordered
}

// stackAtom evaluates hstack and vstack, whose pieces come as one list or as
// several arguments.
func (e *Evaluator) stackAtom(at site, args []argumentValue) *value {
	var pieces []operand
	for _, arg := range args {
		if pieces = append(pieces, arg.operand); arg.keyword != "" {
			return e.fail(arg.site, "%s takes a list and no keyword, as in %[1]s([a, b])", at.Text)
		}
	}
	if list := pieces[0]; len(pieces) == 1 && list.Shape.Rank() > 0 {
		pieces = e.rows(list)
	}
	return e.stackPieces(at, pieces)
}

func (e *Evaluator) stackPieces(at site, pieces []operand) *value {
	if at.Text == "hstack" && len(pieces) > 0 && !slices.ContainsFunc(pieces, func(x operand) bool { return x.kind != textual || x.Shape.Rank() > 1 }) {
		n := 0
		for _, piece := range pieces {
			n += piece.Shape.Size()
		}
		if shape, ok := e.newShape(at, n); ok {
			return e.joined(at, shape, pieces)
		}
		return nil
	}
	if slices.ContainsFunc(pieces, func(x operand) bool { return !e.arithmetic(x) }) {
		return nil
	}
	v := e.build(at, pieces, func(pieces []operand) *expr.Node { return expr.Call(at.Text, []expr.Arg{{List: e.nodesOf(pieces)}}) })
	return e.applyRule(at, expr.Lookup(at.Text), v, pieces)
}
