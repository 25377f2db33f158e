package eval

import (
	"cmp"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
)

func compare[T cmp.Ordered](op string, a, b T) bool {
	switch op {
	case "<":
		return a < b
	case "<=":
		return a <= b
	case ">":
		return a > b
	case ">=":
		return a >= b
	case "==":
		return a == b
	}
	return a != b
}

// comparison gives truth values for constants, and a constraint if a variable
// takes part.
func (e *Evaluator) comparison(at site, eval func(site) *value) *value {
	sides, ok := operands(at, at.Args, eval)
	if !ok {
		return nil
	}
	return e.compareSides(at, sides)
}

func (e *Evaluator) compareSides(at site, sides []operand) *value {
	if e.mode == building && slices.ContainsFunc(sides, isSymbolic) {
		return &value{kind: relation, extra: &extra{rule: &rule{at: at, sides: sides}}}
	}
	for i := range sides {
		if sides[i].value = e.knownSparse(sides[i], "a side of this comparison"); sides[i].value == nil {
			return nil
		}
	}
	var all *value
	for i, op := range at.Ops {
		link := e.link(at, op, sides[i], sides[i+1])
		if link != nil && all != nil {
			link = e.elementwise(at, operand{all, at.upTo(i + 1)}, operand{link, at.arg(i + 1)}, array.Times)
		}
		if all = link; all == nil {
			return nil
		}
		all.kind = boolean
	}
	return all
}

func isMembership(op string) bool { return op == "in" || op == "not in" }

func (e *Evaluator) link(at site, op string, a, b operand) *value {
	member := isMembership(op)
	switch {
	case isMatrixOrder(op):
		return e.ordersMatrices(at, op, a, b)
	case member && b.isScalar():
		return e.fail(b.site, "%s needs a set or a list on its right, but %s is %s", op, b.quoted(), b.describe())
	case (a.kind == textual) != (b.kind == textual) && a.Shape.Size() > 0 && b.Shape.Size() > 0:
		return e.fail(at, "%s is %s and %s is %s, which cannot be compared; labels are strings, so write them in quotes",
			a.quoted(), a.describe(), b.quoted(), b.describe())
	case member:
		if a.value = e.dense(a); a.value == nil {
			return nil
		}
		return isIn(a.value, b.value, op == "in")
	case a.isNumbers() && b.isNumbers():
		return e.elementwise(at, a, b, func(x, y float64) float64 { return indicator(compare(op, x, y)) })
	}
	shape, ok := e.broadcast(at, a, b)
	if !ok {
		return nil
	}
	out := make([]float64, shape.Size())
	if len(out) > 0 {
		x, y := array.Expand(a.strs, a.Shape, shape), array.Expand(b.strs, b.Shape, shape)
		for i := range out {
			out[i] = indicator(compare(op, x[i], y[i]))
		}
	}
	return e.paired(at, numbers(shape, out), a, b)
}

// isIn tests each entry of x for membership.
func isIn(x, among *value, wanted bool) *value {
	out := make([]float64, x.Shape.Size())
	for i := range out {
		found := false
		switch {
		case among.Shape.Size() == 0:
		case x.kind != textual:
			found = among.Find(func(y float64) bool { return y == x.Data[i] }) >= 0
		case among.axes[0] != nil && &among.axes[0].Names[0] == &among.strs[0]:
			_, found = among.axes[0].Find(x.strs[i])
		default:
			found = slices.Contains(among.strs, x.strs[i])
		}
		out[i] = indicator(found == wanted)
	}
	return numbers(x.Shape, out).labelled(x.axes)
}
