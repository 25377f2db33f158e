package eval

import (
	"context"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A related is a rule made into constraints. Only a chain of more than two
// comparisons needs several.
type related struct {
	constraints []*expr.Constraint
	axes        label.Axes
}

// relate checks a rule and makes its constraints.
func (e *Evaluator) relate(r *rule) (related, bool) {
	if len(r.sides) == 1 {
		if r.sides[0].value = e.dense(r.sides[0]); r.sides[0].value == nil {
			return related{}, false
		}
		return related{[]*expr.Constraint{constraintOfTruths(r.sides[0].value)}, r.sides[0].axes}, true
	}
	if !e.checkOperators(r) {
		return related{}, false
	}
	if op := r.at.Ops[0]; isMatrixOrder(op) {
		made, ok := e.matrixInequalities(r.at, op, r.sides)
		return made, ok && e.finish(r, made.constraints)
	}
	if !slices.ContainsFunc(r.sides, func(x operand) bool { return x.kind != textual }) && len(r.sides) == 2 {
		if v := e.link(r.at, r.at.Ops[0], r.sides[0], r.sides[1]); v != nil {
			return related{[]*expr.Constraint{constraintOfTruths(v)}, v.axes}, true
		}
		return related{}, false
	}
	if slices.ContainsFunc(r.sides, func(x operand) bool { return !e.arithmetic(x) }) {
		return related{}, false
	}
	shape, ok := e.broadcast(r.at, r.sides...)
	if !ok {
		return related{}, false
	}
	entries := e.paired(r.at, numbers(shape, nil), r.sides...)
	if entries == nil {
		return related{}, false
	}
	made := related{e.constraintsOf(r, shape), entries.axes}
	return made, e.finish(r, made.constraints)
}

// finish takes a rule's perspectives of its constraints, in place, and checks them.
func (e *Evaluator) finish(r *rule, constraints []*expr.Constraint) bool {
	for i, c := range constraints {
		for _, scale := range r.scales {
			c = c.Perspective(e.nodeOf(scale))
		}
		c.Source = r.at.source()
		if errs := c.Errors(); len(errs) > 0 {
			e.reportAll(errs, r.at)
			return false
		}
		constraints[i] = c
	}
	return e.finiteRule(r, constraints)
}

func (e *Evaluator) checkOperators(r *rule) bool {
	for _, op := range r.at.Ops {
		switch {
		case op == "<" || op == ">" || isTest(op):
			e.refuseOperator(r, op)
		case op != r.at.Ops[0]:
			e.fail(r.at, "a chain of comparisons must use one operator throughout, as in lo <= x <= hi; write %s and %s as separate constraints", r.at.Ops[0], op)
		default:
			continue
		}
		return false
	}
	return true
}

func (e *Evaluator) constraintsOf(r *rule, shape array.Shape) []*expr.Constraint {
	op := r.at.Ops[0]
	if len(r.scales) == 0 && !slices.ContainsFunc(r.sides, isSymbolic) {
		return []*expr.Constraint{atMostZero(excess(op, r.sides, shape))}
	}
	nodes := e.nodesOf(r.sides)
	if len(nodes) == 3 && op != "==" {
		if op == ">=" {
			slices.Reverse(nodes)
		}
		return []*expr.Constraint{expr.Between(nodes[0], nodes[1], nodes[2])}
	}
	join := expr.Equal
	switch op {
	case "<=":
		join = expr.LessEq
	case ">=":
		join = expr.GreaterEq
	}
	return seq.Make(len(nodes)-1, func(i int) *expr.Constraint { return join(nodes[i], nodes[i+1]) })
}

// held stands for the excess of a constant comparison that holds.
const held = -1

// excess returns by how much each entry of a constant comparison fails, beyond rounding.
func excess(op string, sides []operand, shape array.Shape) array.Array {
	worst := slices.Repeat([]float64{held}, shape.Size())
	for i := range sides[1:] {
		left, right := sides[i].Expand(shape).Data, sides[i+1].Expand(shape).Data
		for k, a := range left {
			switch gap := math.Abs(a - right[k]); {
			case compare(op, a, right[k]):
			case !num.IsFinite(gap):
				worst[k] = max(worst[k], 1)
			case gap > constantRounding*max(math.Abs(a), math.Abs(right[k])):
				worst[k] = max(worst[k], gap)
			}
		}
	}
	return array.Array{Shape: shape, Data: worst}
}

// constraintOfTruths turns truth values into a constraint that fails where they are false.
func constraintOfTruths(truths *value) *expr.Constraint {
	return atMostZero(truths.Map(func(holds float64) float64 {
		if holds == 0 {
			return 1
		}
		return held
	}))
}

func atMostZero(a array.Array) *expr.Constraint {
	return expr.LessEq(expr.Constant(a), expr.Scalar(0))
}

// finiteRule refuses NaN, and any infinity but one that bounds nothing.
func (e *Evaluator) finiteRule(r *rule, constraints []*expr.Constraint) bool {
	whole := func(*expr.Node) *problem.Problem { return &problem.Problem{Constraints: constraints} }
	allConstant := len(r.scales) == 0 && !isMatrixOrder(r.at.Ops[0]) && !slices.ContainsFunc(r.sides, isSymbolic)
	for i, side := range r.sides {
		if side.kind == symbolic {
			if !e.finite(side, whole) {
				return false
			}
			continue
		}
		if k := side.Find(func(x float64) bool { return math.IsNaN(x) || !num.IsFinite(x) && !allConstant && !r.isOpenBound(i, x) }); k >= 0 {
			e.refuseNonFinite(side, k)
			return false
		}
	}
	return !slices.ContainsFunc(r.scales, func(scale operand) bool { return !e.finite(scale, whole) })
}

// isOpenBound reports whether an infinite entry of side i is no bound at all.
func (r *rule) isOpenBound(i int, bound float64) bool {
	low, high := 0, len(r.sides)-1
	switch r.at.Ops[0] {
	case "==", "<<", ">>":
		return false
	case ">=":
		low, high = high, low
	}
	return i == low && bound < 0 || i == high && bound > 0
}

// finite refuses a value with a NaN or infinity in it. An index may have left
// such an entry out again, so a symbolic value is compiled within a problem.
func (e *Evaluator) finite(x operand, within func(*expr.Node) *problem.Problem) bool {
	nonFinite := nonFiniteIn(x)
	if x.kind == symbolic {
		if !x.node.MayBeNonFinite() {
			return true
		}
		_, errs, _ := problem.CompileChecked(context.Background(), within(x.node), problem.Variant{Objective: problem.AsWritten})
		if len(errs) == 0 {
			return true
		}
		if nonFinite == nil {
			e.reportAll(errs[:1], x.site)
			return false
		}
	}
	if nonFinite == nil {
		return true
	}
	entry := nonFinite.Find(math.IsNaN)
	if entry < 0 {
		entry = nonFinite.Position(num.FirstNonFinite(nonFinite.Stored()))
	}
	e.refuseNonFinite(*nonFinite, entry)
	return false
}
