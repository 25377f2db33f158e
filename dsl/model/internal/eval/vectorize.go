package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// A vectorizer evaluates expressions for all the members of a batch. The value of one
// that varies with the member has a leading axis for the members, and at most one
// more. Any other has its plain value. Nil means that it cannot be done this way.
type vectorizer struct {
	*Evaluator
	members int
	// rows allows a vector for each member.
	rows bool
	// cuts is that of the batch, if these are all its members.
	cuts *[]int
}

func (e *Evaluator) vectorize(b batch) *vectorizer {
	return &vectorizer{e, len(b.members), len(b.members) >= smallestRowBatch, b.cuts}
}

// memberRank returns the number of axes that x has for one member.
func (x operand) memberRank() int {
	if x.varies() {
		return x.Shape.Rank() - 1
	}
	return x.Shape.Rank()
}

func (l *vectorizer) operand(at site) operand { return operand{l.value(at), at} }

func (l *vectorizer) value(at site) *value {
	var v *value
	switch {
	case !at.varies():
		v = l.eval(at)
	case l.depth < maxDepth:
		l.depth++
		v = l.varying(at)
		l.depth--
	}
	if v == nil || v.kind > symbolic {
		return nil
	}
	return v
}

func (l *vectorizer) varying(at site) *value {
	switch at.Kind {
	case syntax.Name:
		return at.scope.find(at.Text).value
	case syntax.Unary:
		return l.unary(at, l.operand(at.arg(0)))
	case syntax.Binary:
		if isLazy(at.Expr) {
			return l.logic(at)
		}
		return l.chain(at)
	case syntax.Comparison:
		return l.compare(at)
	case syntax.Conditional:
		return l.choose(at)
	case syntax.Index:
		return l.index(at, false)
	case syntax.Call:
		return l.call(at)
	case syntax.List:
		return l.list(at)
	default:
	}
	return nil
}

// perMember is value with the axis for the members, even for a scalar that they share.
func (l *vectorizer) perMember(at site) *value {
	x := l.operand(at)
	switch {
	case x.value == nil || at.varies():
		return x.value
	case !x.isScalar():
		return nil
	}
	return l.gather(at, x, array.Of(l.members), make([]int, l.members))
}

// align prepares the operands of an elementwise operation: if one is a vector
// for each member, those that are a scalar for each become columns.
func (l *vectorizer) align(parts []operand) bool {
	if slices.ContainsFunc(parts, func(x operand) bool { return x.value == nil || x.memberRank() > 1 }) {
		return false
	}
	if !slices.ContainsFunc(parts, func(x operand) bool { return x.memberRank() == 1 }) {
		return true
	}
	if slices.ContainsFunc(parts, func(x operand) bool { return !x.varies() && x.Shape.Size() > longestRow }) {
		return false
	}
	for i, x := range parts {
		if x.varies() && x.Shape.Rank() == 1 && l.rows {
			if parts[i].value = l.reshape(x, []int{l.members, 1}); parts[i].value == nil {
				return false
			}
		}
	}
	return l.rows
}

func (l *vectorizer) chain(at site) *value {
	left := l.factor(at.arg(0), at.Ops[0])
	for i, symbol := range at.Ops {
		pair, here := []operand{left, l.factor(at.arg(i+1), symbol)}, at.upTo(i+2)
		switch {
		case pair[0].value == nil || pair[1].value == nil || len(at.Ops) > longestChain:
			return nil
		case !here.varies():
		case symbol == "@":
			left = operand{l.product(here, pair[0], pair[1]), here}
			continue
		case !l.align(pair):
			return nil
		}
		left = operand{l.binary(here, symbol, pair[0], pair[1]), here}
	}
	return left.value
}

// factor evaluates an operand of an operator.
func (l *vectorizer) factor(at site, symbol string) operand {
	if symbol == "@" && at.Kind == syntax.Index && at.varies() && !at.arg(0).varies() {
		if base := l.operand(at.arg(0)); base.value != nil && base.IsSparse() {
			return operand{l.index(at, true), at}
		}
	}
	return l.operand(at)
}

// longestChain keeps the tests for varying operands, which are quadratic, cheap.
const longestChain = 200

// product is a @ b where each side that varies is a vector for each member.
func (l *vectorizer) product(at site, a, b operand) *value {
	switch {
	case !l.rows || a.varies() && a.memberRank() != 1 || b.varies() && b.memberRank() != 1:
		return nil
	case a.varies() && b.varies():
		if a.Shape != b.Shape {
			return nil
		}
		return l.alongRows(at, "sum", []argumentValue{{operand: operand{l.binary(at, "*", a, b), at}}})
	case b.varies():
		a, b = b, operand{l.transpose(a.site, a), a.site}
	}
	if b.value == nil || b.Shape.Rank() > 2 || b.Shape.Rank() == 2 && b.Shape.Dim(1) > longestRow {
		return nil
	}
	return l.binary(at, "@", a, b)
}

func (l *vectorizer) alongRows(at site, atom string, args []argumentValue) *value {
	return l.applyAtom(at, atom, append(args, argumentValue{operand{scalar(1), at}, "axis"}))
}

// list makes a row for each member out of scalars.
func (l *vectorizer) list(at site) *value {
	if !l.rows {
		return nil
	}
	items, ok := operands(at, at.Args, l.perMember)
	if !ok || slices.ContainsFunc(items, func(x operand) bool { return x.Shape.Rank() != 1 }) {
		return nil
	}
	return l.transpose(at, operand{l.stack(at, items), at})
}

func (l *vectorizer) call(at site) *value {
	if d := l.defOf(at); d != nil {
		if body, ok := l.enterDef(at, d, l.argument); ok {
			return l.perMember(body)
		}
		return nil
	}
	atom := expr.Lookup(at.Text)
	if atom == nil || !atom.Elementwise && (atom.Evaluate != nil || !atom.Accepts("axis") || !l.rows) {
		return nil
	}
	parts := make([]operand, len(at.Args))
	for i := range parts {
		if parts[i] = l.operand(positional(at.arg(i))); parts[i].value == nil {
			return nil
		}
	}
	if !atom.Elementwise {
		return l.reduce(at, atom, parts)
	}
	if !l.align(parts) {
		return nil
	}
	evaluated := func(arg site) *value {
		return parts[slices.IndexFunc(parts, func(x operand) bool { return x.Expr == arg.Expr })].value
	}
	return l.callAtom(at, atom, evaluated)
}

// reduce applies an atom that takes an axis to each member's vector.
func (l *vectorizer) reduce(at site, atom *expr.Atom, parts []operand) *value {
	args := make([]argumentValue, len(parts))
	for i, x := range parts {
		if args[i].operand = x; at.Args[i].Kind == syntax.Keyword {
			args[i].keyword = at.Args[i].Text
		}
		fits := !x.varies() && args[i].keyword != "keepdims"
		if i == 0 {
			fits = x.varies() && x.Shape.Rank() == 2 && args[i].keyword == ""
		} else if atom.PerResult {
			fits = x.memberRank() == 0 && args[i].keyword == ""
		}
		if !fits {
			return nil
		}
	}
	return l.alongRows(at, at.Text, args)
}

// argument evaluates an argument of a def.
func (l *vectorizer) argument(at site) (*value, role) {
	if at.varies() {
		return l.value(at), vectorized
	}
	return l.eval(at), argument
}
