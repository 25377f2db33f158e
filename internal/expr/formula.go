package expr

import (
	"math"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A formula is a node with the text that a user would type for it. Both are built in
// one step, so what a hint says is what the rules have judged.
type formula struct {
	*Node
	text string
}

func literal(v float64) formula { return formula{Scalar(v), strconv.FormatFloat(v+0, 'g', 12, 64)} }

// isLiteral reports whether f is a number in digits, which may be computed with and lose no name.
func (f formula) isLiteral() bool {
	_, err := strconv.ParseFloat(f.text, 64)
	return err == nil && f.op == opConstant
}

func (f formula) is(v float64) bool { return f.isLiteral() && f.number == v }

func (f formula) within(context int) string { return bracketed(f.text, context) }

// isShort reports whether v has few enough digits to stand in a hint for the terms that it came from.
func isShort(v float64) bool { return math.Abs(v) < 1e9 && math.Round(v*1e6)/1e6 == v }

func (f formula) operation(op op, build func(a, b *Node) *Node, g formula) formula {
	n := build(f.Node, g.Node)
	if f.isLiteral() && g.isLiteral() && isShort(n.number) {
		return literal(n.number)
	}
	left, right := bindsProduct, bindsPower
	if op == opAdd || op == opSub {
		left, right = bindsSum, bindsProduct
	}
	if op == opMul && !strings.Contains(g.text, "@") && !strings.HasPrefix(g.text, "-") {
		right = bindsProduct
	}
	return formula{n, f.within(left) + operatorSymbols[op] + g.within(right)}
}

func (f formula) isNegated() bool {
	return strings.HasPrefix(f.text, "-") && bindingOf(f.text) > bindsSum
}

func (f formula) negated() formula {
	switch {
	case f.is(0):
		return f
	case f.isNegated():
		return formula{Neg(f.Node), f.text[1:]}
	}
	return formula{Neg(f.Node), "-" + f.within(bindsProduct)}
}

// divisor returns g if f is written as 1 / g.
func (f formula) divisor() (g formula, ok bool) {
	text, ok := strings.CutPrefix(f.text, "1 / ")
	if !ok || f.op != opConstant || bindingOf(text) < bindsPower {
		return g, false
	}
	return formula{Div(Scalar(1), f.Node), text}, true
}

func (f formula) plus(g formula) formula {
	switch {
	case f.is(0):
		return g
	case g.is(0):
		return f
	case g.isNegated():
		return f.operation(opSub, Sub, g.negated())
	}
	return f.operation(opAdd, Add, g)
}

func (f formula) times(g formula) formula {
	switch {
	case f.is(1) || g.is(0):
		return g
	case g.is(1) || f.is(0):
		return f
	case f.is(-1):
		return g.negated()
	case g.isNegated():
		return f.negated().times(g.negated())
	}
	if divisor, ok := f.divisor(); ok {
		return g.operation(opDiv, Div, divisor)
	}
	return f.operation(opMul, Mul, g)
}

func (f formula) over(g formula) formula {
	switch {
	case g.is(1) || f.is(0):
		return f
	case g.isNegated():
		return f.negated().over(g.negated())
	}
	if divisor, ok := g.divisor(); ok {
		return f.times(divisor)
	}
	return f.operation(opDiv, Div, g)
}

// fraction writes p as a quotient if that is shorter, as for 1 / 3.
func fraction(p float64) formula {
	if !isShort(p) && isShort(1/p) {
		return literal(1).over(literal(1 / p))
	}
	return literal(p)
}

func (f formula) toThe(p float64) formula {
	switch {
	case p == 1 || f.is(1):
		return f
	case p == 0.5:
		return applied("sqrt", f)
	case p == -1 && f.op == opConstant:
		return literal(1).over(f)
	case p == -1:
		return applied("inv_pos", f)
	case p == 2:
		return applied("square", f)
	}
	return applied("power", f, fraction(p))
}

func applied(name string, args ...formula) formula { return appliedAlong(array.AllAxes, name, args...) }

func appliedAlong(axis int, name string, args ...formula) formula {
	given := seq.Map(args, func(f formula) Arg { return Arg{Node: f.Node} })
	if axis != array.AllAxes {
		given = append(given, Arg{Name: "axis", Node: Scalar(float64(axis))})
	}
	return formula{Call(name, given), name + "(" + joinTexts(args, ", ") + spellAxis(axis) + ")"}
}

func joinTexts(items []formula, separator string) string {
	return strings.Join(seq.Map(items, func(f formula) string { return f.text }), separator)
}

func listed(items ...formula) formula {
	return formula{Stack(seq.Map(items, func(f formula) *Node { return f.Node })), "[" + joinTexts(items, ", ") + "]"}
}

// spread broadcasts f, for a list whose items must have one shape.
func (f formula) spread(shape array.Shape) formula {
	if f.shape == shape {
		return f
	}
	return f.times(formula{Constant(array.Full(shape, 1)), "ones(" + array.Format(shape.Dims()) + ")"})
}

// entrywise returns the axis that runs across a list of arrays of a shape.
func entrywise(shape array.Shape) int {
	if shape.Rank() == 0 {
		return array.AllAxes
	}
	return 0
}
