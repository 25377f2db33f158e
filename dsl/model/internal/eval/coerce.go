package eval

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
)

// known returns x without variables, which only a solution makes possible for a
// symbolic value, and with all its entries. need says who asks, for the error.
func (e *Evaluator) known(x operand, need string) *value {
	return e.dense(operand{e.knownSparse(x, need), x.site})
}

// knownSparse is known, for a caller that can take a sparse array too.
func (e *Evaluator) knownSparse(x operand, need string) *value {
	switch {
	case x.value == nil:
		return nil
	case x.kind == symbolic && e.mode == reporting:
		nums := e.solution.Value(x.node)
		if len(nums) != x.Shape.Size() {
			return e.fail(x.site, "%s has no value in this solution", x.quoted())
		}
		return numbers(x.Shape, nums).labelled(x.axes)
	case x.kind == symbolic && e.mode == checking:
		return nil
	case x.kind == symbolic, x.kind == relation:
		return e.refuseVariable(x, need)
	case x.kind == ragged:
		return e.refuseRagged(x)
	}
	return x.value
}

// constant is known, for numbers only.
func (e *Evaluator) constant(x operand, need string) *value {
	return e.dense(operand{e.constantSparse(x, need), x.site})
}

// constantSparse is knownSparse, for numbers only.
func (e *Evaluator) constantSparse(x operand, need string) *value {
	v := e.knownSparse(x, need)
	if v != nil && v.kind == textual {
		return e.fail(x.site, "%s must be numeric, but %s is %s", need, x.quoted(), v.describe())
	}
	return v
}

// number returns a single constant number.
func (e *Evaluator) number(x operand, need string) (float64, bool) {
	v := e.constantSparse(x, need)
	if v == nil {
		return 0, false
	}
	if !v.isScalar() {
		e.fail(x.site, "%s must be a single number, but %s is %s", need, x.quoted(), v.describe())
		return 0, false
	}
	return v.Data[0], true
}

func (e *Evaluator) integer(x operand, need string) (int, bool) {
	number, ok := e.number(x, need)
	if !ok {
		return 0, false
	}
	return e.whole(x.site, number, need)
}

func (e *Evaluator) whole(at site, x float64, need string) (int, bool) {
	n, ok := wholeNumber(x)
	switch {
	case math.IsNaN(x):
		e.fail(at, "%s must be an integer: %s", need, e.trace(x))
	case !ok:
		e.fail(at, "%s must be an integer, but %s gives %s; use //, floor or round", need, at.quoted(), formatNumber(x))
	}
	return n, ok
}

// count returns a size, which cannot be negative.
func (e *Evaluator) count(x operand, need string) (int, bool) {
	n, ok := e.integer(x, need)
	if ok && n < 0 {
		e.fail(x.site, "%s cannot be negative, but %s is %d", need, x.quoted(), n)
		return 0, false
	}
	return n, ok
}

// arithmetic reports whether x can take part in arithmetic, and tells why not.
func (e *Evaluator) arithmetic(x operand) bool {
	switch {
	case x.value == nil:
	case x.kind == ragged:
		e.refuseRagged(x)
	case x.kind == relation:
		e.fail(x.site, "%s is a constraint, which has no value; a comparison with a variable must be a statement of its own", x.quoted())
	case x.kind == textual:
		e.fail(x.site, "a number is needed here, but %s is %s; a label picks an entry, as in x[%[1]s]", x.quoted(), x.describe())
	default:
		return true
	}
	return false
}

// refuseRagged explains why a ragged list is no array.
func (e *Evaluator) refuseRagged(x operand) *value {
	for i, item := range x.items {
		first := x.items[0]
		switch {
		case item.kind == relation:
			return e.fail(x.site, "a list cannot hold constraints; write each on its own line, or one with a for clause and no brackets")
		case item.kind == ragged:
			return e.refuseRagged(operand{item, x.site})
		case item.Shape != first.Shape || (item.kind == textual) != (first.kind == textual):
			return e.fail(x.site, "the entries of %s must be alike to form an array, but entry 0 is %s and entry %d is %s; "+
				"check the length of each row, or join pieces with hstack", x.quoted(), first.describe(), i, item.describe())
		}
	}
	return e.fail(x.site, "%s would have %d axes, but the limit is %d", x.quoted(), x.items[0].Shape.Rank()+1, array.MaxRank)
}

// nodeOf returns the node of a value that has passed arithmetic. A constant keeps
// its node, so that work on it, such as a factorization, is done once.
func (e *Evaluator) nodeOf(x operand) *expr.Node {
	if x.node == nil {
		x.node = expr.Constant(x.Array).Within(e.limits.Entries).At(x.source())
	}
	return x.node
}

// build makes the value of a node from the nodes of its operands. An output that
// the expression layer refuses, such as x^y, is tried again on numbers.
func (e *Evaluator) build(at site, parts []operand, construct func([]operand) *expr.Node) *value {
	node := construct(parts).At(at.source())
	if node.Bad() && e.mode != building && slices.ContainsFunc(parts, isSymbolic) {
		return e.buildOnNumbers(at, parts, construct)
	}
	if node.Bad() {
		return e.reportAll(e.withHistory(node.Errors(), parts), at)
	}
	if node.IsConstant() {
		return e.traced(at, &value{Array: node.Array()}, parts...)
	}
	v := &value{kind: symbolic, Array: array.Array{Shape: node.Shape()}, node: node}
	for _, part := range parts {
		if nonFinite := nonFiniteIn(part); nonFinite != nil {
			v.extra = &extra{nonFinite: nonFinite}
			break
		}
	}
	return v
}

func isSymbolic(x operand) bool { return x.kind == symbolic }

func (e *Evaluator) buildOnNumbers(at site, parts []operand, construct func([]operand) *expr.Node) *value {
	given := parts
	parts = slices.Clone(parts)
	for i, part := range parts {
		switch {
		case part.kind != symbolic:
		case e.mode == checking:
			// Stand-ins are enough to show an error of shape.
			parts[i].value = &value{Array: array.Full(part.Shape, 1)}
		default:
			if parts[i].value = e.known(part, "an operand"); parts[i].value == nil {
				return nil
			}
		}
	}
	if v := e.build(at, parts, construct); e.mode == reporting {
		return e.computedFrom(at, v, given)
	}
	return nil
}

// reportAll records errors of the expression layer, at a fallback place if they have none.
func (e *Evaluator) reportAll(errs []*expr.Error, fallback site) *value {
	for _, err := range errs {
		fault := Translate(err)
		fault.Hint = cmp.Or(fault.Hint, limitHint(err))
		if layers.SpotOf(fault).File == nil {
			fault.Source = fallback.spot()
		}
		if len(fault.Context) == 0 && layers.SpotOf(fault).File == fallback.file() {
			fault.Context = fallback.scope.context()
		}
		e.report(fault)
	}
	return nil
}

// computedFrom returns v, which an output has computed from the numbers of args, as a node
// if one of them holds variables. All that follows is then left to [expr.Evaluator], which
// knows how large the rounding errors of those arguments can be.
func (e *Evaluator) computedFrom(at site, v *value, args []operand) *value {
	var sources []*expr.Node
	for _, x := range args {
		if x.value != nil && x.kind == symbolic {
			sources = append(sources, x.node)
		}
	}
	if v == nil || v.kind != numeric || sources == nil || e.limits.Entries.CheckDense(v.Array) != nil {
		return v
	}
	return v.inexact(at, sources...)
}

// inexact returns numbers as a node whose rounding errors are relative to the sources.
func (v *value) inexact(at site, sources ...*expr.Node) *value {
	node := expr.Computed(v.Array, sources...)
	return &value{kind: symbolic, Array: array.Array{Shape: v.Shape}, axes: v.axes, node: node.At(at.source())}
}

// constantError is how large the rounding errors of constants are, beside those of a solution.
const constantError = 1e-2

// inDomain applies f to x. If that gives a NaN in an output, [expr.Evaluator] decides
// whether x is outside the domain only by rounding.
func (e *Evaluator) inDomain(at site, x operand, f func(operand) *value) *value {
	v := f(x)
	if e.mode == building || v == nil || !hasNaN(v) || !x.isNumbers() || e.limits.Entries.CheckDense(x.Array) != nil {
		return v
	}
	size := expr.Scalar(constantError * num.LargestFinite(x.Stored()))
	again := f(operand{x.inexact(x.site, size), x.site})
	if again == nil || again.kind != symbolic {
		return v
	}
	return e.traced(at, numbers(v.Shape, expr.AtOrigin().Values(again.node)).labelled(v.axes), x)
}
