package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

// selectPicks takes from base what the picks on its leading axes choose.
func (e *Evaluator) selectPicks(at site, base operand, picks []pick) *value {
	if base.extra != nil && base.items != nil && len(picks) == 1 && picks[0].sort == pickOne {
		return base.items[picks[0].one]
	}
	listShape, ok := e.pairLists(at, base, picks)
	if !ok {
		return nil
	}
	selectors := make([]array.Selector, len(picks))
	for i, p := range picks {
		selectors[i] = p.selector
	}
	var v *value
	if base.kind == symbolic {
		v = e.build(at, []operand{base}, func(x []operand) *expr.Node { return expr.Index(e.nodeOf(x[0]), selectors...) })
	} else if view, err := array.Whole(base.Shape).Select(e.limits.Entries, selectors...); err != nil {
		return e.fail(at, "%w", err)
	} else {
		v = base.view(view)
	}
	if v == nil || v.isScalar() {
		return v
	}
	labels, listAxis := pickedAxes(base.value, picks)
	if listShape.Rank() <= 1 {
		v.axes = labels
		return v
	}
	dims := v.Shape.Dims()
	return e.reshape(operand{v, at}, slices.Concat(dims[:listAxis], listShape.Dims(), dims[listAxis+1:]))
}

// pairLists broadcasts the lists among the picks against each other, as NumPy
// does, and returns their common shape.
func (e *Evaluator) pairLists(at site, base operand, picks []pick) (shape array.Shape, ok bool) {
	sets := 0
	for _, p := range picks {
		if p.sort != pickList {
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
		if p.sort == pickList && p.listShape != shape {
			picks[i] = listPick(array.Expand(p.positions, p.listShape, shape))
		}
	}
	return shape, true
}

// pickedAxes returns the labels that an index leaves, and where the lists' axis
// goes: in their place, or first if a slice stands between them and a single index.
func pickedAxes(base *value, picks []pick) (labels label.Axes, listAxis int) {
	var kept []*label.Axis
	var listLabels *label.Axis
	lists, listAxis := 0, -1
	for i := range base.Shape.Rank() {
		var p pick
		if i < len(picks) {
			p = picks[i]
		}
		switch a := base.axes[i]; {
		case p.sort == pickWhole, p.sort == pickRange && a == nil:
			kept = append(kept, a)
			continue
		case p.sort == pickRange:
			positions, _ := p.selector.Positions(len(a.Names))
			kept = append(kept, a.Cut(positions))
			continue
		case p.sort == pickList:
			lists, listLabels = lists+1, a.Cut(p.positions)
		}
		if listAxis < 0 {
			listAxis = len(kept)
		} else if listAxis != len(kept) {
			listAxis = 0
		}
	}
	if lists > 1 {
		listLabels = nil
	}
	if lists > 0 {
		kept = slices.Insert(kept, listAxis, listLabels)
	}
	copy(labels[:], kept)
	return labels, listAxis
}

func (e *Evaluator) reshape(x operand, dims []int) *value {
	shape, ok := e.newShape(x.site, dims...)
	if !ok {
		return nil
	}
	positions := make([]int, shape.Size())
	for i := range positions {
		positions[i] = i
	}
	return e.gather(x.site, x, shape, positions)
}

// row returns entry i along the first axis.
func (e *Evaluator) row(x operand, i int) *value {
	switch {
	case x.kind == ragged:
		return x.items[i]
	case x.kind == numeric && x.Shape.Rank() == 1:
		return scalar(x.Data[i])
	case x.kind == textual && x.Shape.Rank() == 1:
		return texts(array.Shape{}, x.strs[i:i+1])
	}
	return e.selectPicks(x.site, x, []pick{onePick(i)})
}

// rows returns all entries along the first axis.
func (e *Evaluator) rows(x operand) []operand {
	rows := make([]operand, x.Shape.Dim(0))
	for i := range rows {
		rows[i] = operand{e.row(x, i), x.site}
	}
	return rows
}
