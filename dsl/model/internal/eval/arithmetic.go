package eval

import (
	"math"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
)

// An operator has a form for numbers, and one for nodes unless it takes constants only.
type operator struct {
	numbers func(a, b float64) float64
	nodes   func(a, b *expr.Node) *expr.Node
}

func operatorOf(symbol string) operator {
	switch symbol {
	case "+":
		return operator{array.Plus, expr.Add}
	case "-":
		return operator{array.Minus, expr.Sub}
	case "*":
		return operator{array.Times, expr.Mul}
	case "/":
		return operator{array.Over, expr.Div}
	case "^":
		return operator{math.Pow, expr.Pow}
	}
	return operator{numbers: floorDivide}
}

// floorDivide agrees with floorMod: a = b·(a // b) + mod(a, b).
func floorDivide(a, b float64) float64 {
	if b == 0 || !num.IsFinite(a) || !num.IsFinite(b) {
		return math.Floor(a / b)
	}
	return math.Round((a - floorMod(a, b)) / b)
}

// floorMod has the sign of b, as in NumPy.
func floorMod(a, b float64) float64 {
	r := math.Mod(a, b)
	if r != 0 && (r < 0) != (b < 0) {
		r += b
	}
	return r + 0
}

// chain evaluates operators of one precedence from the left.
func (e *Evaluator) chain(at site, eval func(site) *value) *value {
	left := operand{eval(at.arg(0)), at.arg(0)}
	for i, symbol := range at.Ops {
		right, here := operand{eval(at.arg(i + 1)), at.arg(i + 1)}, at.upTo(i+2)
		left = operand{e.binary(here, symbol, left, right), here}
	}
	return left.value
}

func (e *Evaluator) binary(at site, symbol string, a, b operand) *value {
	if a.value == nil || b.value == nil {
		return nil
	}
	op := operatorOf(symbol)
	if op.nodes == nil && symbol != "@" {
		a.value, b.value = e.constantSparse(a, "an operand of //"), e.constantSparse(b, "an operand of //")
	}
	switch {
	case !e.arithmetic(a) || !e.arithmetic(b):
		return nil
	case symbol == "@":
		return e.matMul(at, a, b)
	case a.isNumbers() && b.isNumbers() && symbol == "^":
		return e.inDomain(at, a, func(a operand) *value { return e.operate(at, op, a, b) })
	}
	return e.operate(at, op, a, b)
}

func (e *Evaluator) operate(at site, op operator, a, b operand) *value {
	if a.isNumbers() && b.isNumbers() {
		return e.elementwise(at, a, b, op.numbers)
	}
	v := e.build(at, []operand{a, b}, func(x []operand) *expr.Node { return op.nodes(e.nodeOf(x[0]), e.nodeOf(x[1])) })
	return e.paired(at, v, a, b)
}

// broadcast returns the shape of an elementwise operation.
func (e *Evaluator) broadcast(at site, parts ...operand) (array.Shape, bool) {
	for _, part := range parts {
		if err := e.limits.Entries.CheckDense(part.Array); err != nil {
			e.refuseDense(part, err)
			return array.Shape{}, false
		}
	}
	widest := parts[0]
	shape := widest.Shape
	for _, part := range parts[1:] {
		joined, err := e.limits.Entries.Broadcast(shape, part.Shape)
		if err != nil {
			e.mismatch(at, widest, part, err)
			return shape, false
		}
		if shape = joined; part.Shape == shape {
			widest = part
		}
	}
	if shape == widest.Shape {
		return shape, true
	}
	return e.newShape(at, shape.Dims()...)
}

// mismatch words the error as the expression layer does for variables.
func (e *Evaluator) mismatch(at site, a, b operand, err error) {
	standIn := func(x operand) *expr.Node {
		return expr.Variable(x.quoted(), x.Shape, expr.AnySign).Within(e.limits.Entries).At(x.source())
	}
	if errs := expr.Add(standIn(a), standIn(b)).At(at.source()).Errors(); len(errs) > 0 {
		e.reportAll(errs, at)
	} else {
		e.fail(at, "%w", err)
	}
}

// elementwise applies f to two constants, with broadcasting.
func (e *Evaluator) elementwise(at site, a, b operand, f func(a, b float64) float64) *value {
	if a.isScalar() && b.isScalar() {
		return e.traced(at, scalar(f(a.Data[0], b.Data[0])), a, b)
	}
	if a.IsSparse() || b.IsSparse() {
		return e.paired(at, e.onNonzeros(at, func(x []float64) float64 { return f(x[0], x[1]) }, a, b), a, b)
	}
	shape, ok := e.broadcast(at, a, b)
	if !ok {
		return nil
	}
	return e.paired(at, e.traced(at, &value{Array: array.Zip(shape, a.Array, b.Array, f)}, a, b), a, b)
}

// mapped applies f to each entry of a constant.
func (e *Evaluator) mapped(at site, x operand, f func(float64) float64) *value {
	if x.IsSparse() {
		return e.onNonzeros(at, func(x []float64) float64 { return f(x[0]) }, x).labelled(x.axes)
	}
	return e.traced(at, &value{Array: x.Map(f), axes: x.axes}, x)
}

func (e *Evaluator) unary(at site, x operand) *value {
	switch {
	case at.Text == "not":
		if x.value = e.truths(x); x.value == nil {
			return nil
		}
		return e.mapped(at, x, func(a float64) float64 { return indicator(a == 0) }).ofKind(boolean)
	case !e.arithmetic(x):
		return nil
	case at.Text == "+":
		return x.value
	case x.isNumbers():
		return e.mapped(at, x, func(a float64) float64 { return 0 - a })
	}
	return e.build(at, []operand{x}, func(x []operand) *expr.Node { return expr.Neg(e.nodeOf(x[0])) }).labelled(x.axes)
}

func (e *Evaluator) transpose(at site, x operand) *value {
	if x.value != nil && x.IsSparse() {
		return e.outcome(at)(e.limits.Entries.Transpose(x.Array)).ofKind(x.kind).labelled(x.axes.Reversed(x.Shape.Rank()))
	}
	if x.value != nil && x.kind <= textual {
		return x.view(array.Whole(x.Shape).Transposed()).labelled(x.axes.Reversed(x.Shape.Rank()))
	}
	if !e.arithmetic(x) {
		return nil
	}
	v := e.build(at, []operand{x}, func(x []operand) *expr.Node { return expr.Transpose(e.nodeOf(x[0])) })
	return v.labelled(x.axes.Reversed(x.Shape.Rank()))
}

func (e *Evaluator) matMul(at site, a, b operand) *value {
	if a.Shape.Rank() == 2 && b.Shape.Rank() == 2 && a.Shape.Dim(1) == b.Shape.Dim(0) && !a.IsSparse() && !b.IsSparse() {
		if _, ok := e.newShape(at, a.Shape.Dim(0), b.Shape.Dim(1)); !ok {
			return nil
		}
	}
	v := e.build(at, []operand{a, b}, func(x []operand) *expr.Node { return expr.MatMul(e.nodeOf(x[0]), e.nodeOf(x[1])) })
	left, right := a.Shape.Rank(), b.Shape.Rank()
	if v == nil || left == 0 || right == 0 {
		return v
	}
	inner := max(right-2, 0)
	if !e.pair(at, a, a.axes[left-1], b, b.axes[inner]) {
		return nil
	}
	if left+right-2 == v.Shape.Rank() && right <= 2 {
		rest := b.axes.Without(inner)
		copy(v.axes[copy(v.axes[:], a.axes[:left-1]):], rest[:right-1])
	}
	return v
}
