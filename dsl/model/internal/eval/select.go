package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// selectPicks takes from base what the picks on its leading axes choose.
func (e *Evaluator) selectPicks(at site, base operand, picks []pick) *value {
	if base.extra != nil && base.items != nil && len(picks) == 1 {
		if i, ok := picks[0].Single(); ok {
			return base.items[i]
		}
	}
	listShape, ok := e.pairLists(at, base, picks)
	if !ok {
		return nil
	}
	selectors := seq.Map(picks, func(p pick) array.Selector { return p.Selector })
	var v *value
	if base.kind == symbolic {
		v = e.build(at, []operand{base}, func(x []operand) *expr.Node { return expr.Index(e.nodeOf(x[0]), selectors...) })
	} else if base.IsSparse() {
		v = e.outcome(at)(e.limits.Entries.Select(base.Array, selectors...)).ofKind(base.kind)
	} else if view, err := array.Whole(base.Shape).Select(e.limits.Entries, selectors...); err != nil {
		return e.fail(at, "%w", err)
	} else {
		v = base.view(view)
	}
	if v == nil || v.isScalar() {
		return v
	}
	if listShape.Rank() <= 1 {
		v.axes = base.axes.Select(base.Shape.Rank(), selectors)
		return v
	}
	dims, listAxis := v.Shape.Dims(), array.ListAxis(selectors)
	return e.reshape(operand{v, at}, slices.Concat(dims[:listAxis], listShape.Dims(), dims[listAxis+1:]))
}

// pairLists broadcasts the lists among the picks against each other, as NumPy
// does, and returns their common shape.
func (e *Evaluator) pairLists(at site, base operand, picks []pick) (shape array.Shape, ok bool) {
	sets := 0
	for _, p := range picks {
		if _, isList := p.Listed(); !isList {
			continue
		}
		if p.isSet {
			sets++
		}
		joined, err := e.limits.Entries.Broadcast(shape, p.listShape)
		if err != nil || sets > 1 {
			e.fail(at, "several lists in one index pick single entries in pairs, which needs plain lists of one length; "+
				"for a block, index one axis at a time: %s[rows, :][:, columns]", base.quoted())
			return shape, false
		}
		shape = joined
	}
	for i, p := range picks {
		if positions, isList := p.Listed(); isList && p.listShape != shape {
			picks[i] = listPick(array.Expand(positions, p.listShape, shape))
		}
	}
	return shape, true
}

func (e *Evaluator) reshape(x operand, dims []int) *value {
	shape, ok := e.shapeFrom(x.site, []operand{x}, dims...)
	if !ok {
		return nil
	}
	if x.isNumbers() {
		return &value{kind: x.kind, Array: x.Reshaped(shape)}
	}
	return e.gather(x.site, x, shape, slices.AppendSeq([]int{}, array.Whole(shape).Positions))
}

// row returns entry i along the first axis.
func (e *Evaluator) row(x operand, i int) *value {
	switch {
	case x.kind == ragged:
		return x.items[i]
	case x.kind == numeric && x.Shape.Rank() == 1:
		return scalar(x.At(i))
	case x.kind == textual && x.Shape.Rank() == 1:
		return texts(array.Shape{}, x.strs[i:i+1])
	}
	return e.selectPicks(x.site, x, []pick{{Selector: array.One(i)}})
}

// rows returns all entries along the first axis.
func (e *Evaluator) rows(x operand) []operand {
	return seq.Make(x.Shape.Dim(0), func(i int) operand { return operand{e.row(x, i), x.site} })
}
