package eval

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// known returns x without variables, which only a solution makes possible for a
// symbolic value. need says who asks, for the error.
func (e *Evaluator) known(x operand, need string) *value {
	switch {
	case x.value == nil:
		return nil
	case x.kind == symbolic && e.mode == reporting:
		nums := e.solution.Value(dsl.Expr(x.node.Ref()))
		if len(nums) != x.shape.Size() {
			return e.fail(x.site, "%s has no value in this solution", x.quoted())
		}
		return numbers(x.shape, nums).labelled(x.axes)
	case x.kind == symbolic && e.mode == checking:
		return nil
	case x.kind == symbolic, x.kind == relation:
		return e.fail(x.site, "%s must be constant, but %s depends on a variable", need, x.quoted())
	case x.kind == ragged:
		return e.refuseRagged(x)
	}
	return x.value
}

// constant is known, for numbers only.
func (e *Evaluator) constant(x operand, need string) *value {
	v := e.known(x, need)
	if v != nil && v.kind == textual {
		return e.fail(x.site, "%s must be numeric, but %s is %s", need, x.quoted(), v.describe())
	}
	return v
}

// number returns a single constant number.
func (e *Evaluator) number(x operand, need string) (float64, bool) {
	v := e.constant(x, need)
	if v == nil {
		return 0, false
	}
	if !v.isScalar() {
		e.fail(x.site, "%s must be a single number, but %s is %s", need, x.quoted(), v.describe())
		return 0, false
	}
	return v.nums[0], true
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
		case item.shape != first.shape || (item.kind == textual) != (first.kind == textual):
			return e.fail(x.site, "the entries of %s must be alike to form an array, but entry 0 is %s and entry %d is %s; "+
				"check the length of each row, or join pieces with hstack", x.quoted(), first.describe(), i, item.describe())
		}
	}
	return e.fail(x.site, "%s would have %d axes, but the limit is %d", x.quoted(), x.items[0].shape.Rank()+1, array.MaxRank)
}

// nodeOf returns the node of a value that has passed arithmetic. A constant keeps
// its node, so that work on it, such as a factorization, is done once.
func (e *Evaluator) nodeOf(x operand) *expr.Node {
	if x.node == nil {
		x.node = expr.Constant(array.Array{Shape: x.shape, Data: x.nums}).Within(e.limits.Entries).At(x.source())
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
		return e.traced(at, numbers(node.Shape(), node.Array().Data), parts...)
	}
	v := &value{kind: symbolic, shape: node.Shape(), node: node}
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
	parts = slices.Clone(parts)
	for i, part := range parts {
		switch {
		case part.kind != symbolic:
		case e.mode == checking:
			// Stand-ins are enough to show an error of shape.
			parts[i].value = numbers(part.shape, slices.Repeat([]float64{1}, part.shape.Size()))
		default:
			if parts[i].value = e.known(part, "an operand"); parts[i].value == nil {
				return nil
			}
		}
	}
	if v := e.build(at, parts, construct); e.mode == reporting {
		return v
	}
	return nil
}

// reportAll records errors of the expression layer, at a fallback place if they have none.
func (e *Evaluator) reportAll(errs []*expr.Error, fallback site) *value {
	for _, err := range errs {
		fault := Translate(err)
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

// intoDomain takes entries that rounding has put just below zero as zero. It
// returns nil if there are none.
func intoDomain(v *value) *value {
	const slack = 1e-8
	if !v.isNumbers() {
		return nil
	}
	largest := 1.0
	for _, x := range v.nums {
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			largest = max(largest, math.Abs(x))
		}
	}
	nums := slices.Clone(v.nums)
	moved := false
	for i, x := range nums {
		if x < 0 && x >= -slack*largest {
			nums[i], moved = 0, true
		}
	}
	if !moved {
		return nil
	}
	return numbers(v.shape, nums).labelled(v.axes)
}

// forgiving applies f to x, and in an output again to x moved into its domain if
// that gave a NaN. Symbolic values get the same care from the solution.
func (e *Evaluator) forgiving(x operand, f func(operand) *value) *value {
	v := f(x)
	if e.mode == building || v == nil || !hasNaN(v) {
		return v
	}
	if moved := intoDomain(x.value); moved != nil {
		return f(operand{moved, x.site})
	}
	return v
}
