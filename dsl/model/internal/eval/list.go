package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

func (e *Evaluator) list(at site) *value {
	if !slices.ContainsFunc(at.Args, func(x *syntax.Expr) bool { return x.Kind != syntax.Number }) {
		return vector(seq.Map(at.Args, func(x *syntax.Expr) float64 { return x.Number }))
	}
	items, ok := operands(at, at.Args, e.eval)
	if !ok {
		return nil
	}
	return e.stack(at, items)
}

// stack joins values along a new first axis. If they are unlike, they stay a
// ragged list, which can still be looped over or given to hstack.
func (e *Evaluator) stack(at site, items []operand) *value {
	if len(items) == 0 {
		return vector([]float64{})
	}
	first := items[0]
	if first.Shape.Rank() == array.MaxRank || slices.ContainsFunc(items, func(x operand) bool {
		return x.kind > symbolic || x.Shape != first.Shape || (x.kind == textual) != (first.kind == textual)
	}) {
		return &value{kind: ragged, Array: array.Array{Shape: array.Of(len(items))}, extra: &extra{items: valuesOf(items)}}
	}
	shape, ok := e.shapeFrom(at, items, append([]int{len(items)}, first.Shape.Dims()...)...)
	if !ok {
		return nil
	}
	inner := e.paired(at, first.value, items...)
	if inner == nil {
		return nil
	}
	var v *value
	if !slices.ContainsFunc(items, isSymbolic) {
		v = e.joined(at, shape, items)
	} else {
		v = e.build(at, items, func(items []operand) *expr.Node { return expr.Stack(e.nodesOf(items)) })
	}
	if v != nil && v.kind == symbolic {
		// Each entry keeps its own curvature and sign, which the whole may lack.
		v.extra = &extra{items: valuesOf(items), nonFinite: v.nonFiniteSource()}
	}
	return v.labelled(label.Axes{nil, inner.axes[0], inner.axes[1]})
}

func valuesOf(items []operand) []*value {
	return seq.Map(items, func(item operand) *value { return item.value })
}

func (e *Evaluator) nodesOf(items []operand) []*expr.Node { return seq.Map(items, e.nodeOf) }

// joined lays constants end to end.
func (e *Evaluator) joined(at site, shape array.Shape, items []operand) *value {
	if items[0].kind == textual {
		strs := make([]string, 0, shape.Size())
		for _, item := range items {
			strs = append(strs, item.strs...)
		}
		return texts(shape, strs)
	}
	kind, parts := boolean, make([]array.Array, len(items))
	for i, item := range items {
		kind, parts[i] = min(kind, item.kind), item.Array
	}
	return e.outcome(at)(e.limits.Entries.Join(shape, 1, parts)).ofKind(kind)
}

func (e *Evaluator) comprehension(at site) *value {
	var pieces []operand
	var labels memberLabels
	count, entries, batched := 0, 0, false
	add := func(v *value, body site, members ...*scope) bool {
		if v == nil {
			return false
		}
		pieces, count = append(pieces, operand{v, body}), count+len(members)
		labels.add(members)
		if entries += v.countStored(); entries > int(e.limits.Entries) {
			e.exhaust(at, "this list has more entries than the limit of %s; check the sizes, or raise the limit with --max-entries", grouped(int(e.limits.Entries)))
			return false
		}
		return true
	}
	ok := e.loop(at, &labels, func(b batch) bool {
		v := e.scalars(b)
		batched = batched || v != nil
		return add(v, b.body, b.members...)
	}, func(body site) bool {
		return add(e.eval(body), body, body.scope)
	})
	var v *value
	switch {
	case !ok:
		return nil
	case !batched:
		v = e.stack(at, pieces)
	default:
		v = e.concatenate(at, count, pieces)
	}
	if v == nil {
		return nil
	}
	return v.labelled(label.Axes{labels.axis(), v.axes[1], v.axes[2]})
}

func (e *Evaluator) concatenate(at site, length int, pieces []operand) *value {
	if !slices.ContainsFunc(pieces, isSymbolic) {
		return e.joined(at, array.Of(length), pieces)
	} else if len(pieces) == 1 {
		return pieces[0].value
	}
	return e.build(at, pieces, func(pieces []operand) *expr.Node {
		return expr.Call("hstack", []expr.Arg{{List: e.nodesOf(pieces)}})
	})
}

// fold evaluates sum, max or min of a generator, which combine its members entry by entry.
func (e *Evaluator) fold(at site) *value {
	var parts []operand
	add := func(v *value, body site) bool {
		x := operand{v, body}
		if !e.arithmetic(x) {
			return false
		}
		// Sums and constants are combined as they come, to keep memory small.
		if last := len(parts) - 1; last >= 0 && (at.Text == "sum" || x.isNumbers() && parts[last].isNumbers()) {
			x = operand{e.combine(at, parts[last], x), at}
			parts = parts[:last]
		}
		parts = append(parts, x)
		return x.value != nil
	}
	ok := e.loop(at.arg(0), nil, func(b batch) bool {
		v := e.scalars(b)
		return v != nil && add(e.applyAtom(at, at.Text, []argumentValue{{operand: operand{v, b.body}}}), at)
	}, func(body site) bool {
		return add(e.eval(body), body)
	})
	switch {
	case !ok:
		return nil
	case len(parts) == 0 && at.Text == "sum":
		return scalar(0)
	case len(parts) == 0:
		return e.fail(at, "%s of no entries has no value; check the range and the if clauses", at.Text)
	case len(parts) == 1 && parts[0].kind == boolean:
		return &value{Array: parts[0].Array, axes: parts[0].axes}
	case len(parts) == 1:
		return parts[0].value
	}
	return e.combine(at, parts...)
}

func (e *Evaluator) combine(at site, parts ...operand) *value {
	if at.Text == "sum" {
		return e.binary(at, "+", parts[0], parts[1])
	}
	args := seq.Map(parts, func(part operand) argumentValue { return argumentValue{operand: part} })
	return e.applyAtom(at, at.Text+"imum", args)
}
