package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

// A pick is what an index takes from one axis.
type pick struct {
	array.Selector
	// listShape is the shape of a list's positions, and isSet marks a list that is a set.
	listShape array.Shape
	isSet     bool
}

func listPick(positions []int) pick {
	return pick{Selector: array.List(positions), listShape: array.Of(len(positions))}
}

// view takes entries of a constant.
func (v *value) view(view array.View) *value {
	if v.kind == textual {
		return texts(view.Shape, array.Take(v.strs, view))
	}
	return &value{kind: v.kind, Array: v.Take(view)}
}

// gather takes the entries at row-major positions.
func (e *Evaluator) gather(at site, x operand, shape array.Shape, positions []int) *value {
	if x.kind != symbolic {
		return x.view(array.View{Shape: shape, List: positions})
	}
	return e.build(at, []operand{x}, func(x []operand) *expr.Node { return expr.Gather(e.nodeOf(x[0]), shape, positions) })
}

func (e *Evaluator) index(at site) *value {
	base := e.operand(at.arg(0))
	switch {
	case base.value == nil:
		return nil
	case base.kind == ragged && len(at.Args) == 2 && at.Args[1].Kind != syntax.Slice:
		return e.item(base, e.operand(at.arg(1)))
	case base.kind > symbolic:
		e.arithmetic(base)
		return nil
	}
	if v := e.fastEntry(at, base); v != nil {
		return v
	}
	picks := make([]pick, 0, len(at.Args)-1)
	for _, index := range at.Args[1:] {
		if len(picks) >= base.Shape.Rank() {
			return e.tooManyIndexes(at, base)
		}
		var ok bool
		if picks, ok = e.appendPicks(picks, base, at.with(index)); !ok {
			return nil
		}
	}
	return e.selectPicks(at, base, picks)
}

func (e *Evaluator) tooManyIndexes(at site, base operand) *value {
	if base.isScalar() {
		return e.fail(at, "%s is %s, which takes no index; remove it, or declare a shape", base.quoted(), base.describe())
	}
	return e.fail(at, "too many indexes: %s is %s, which takes at most %d", base.quoted(), describeShape(base.Shape), base.Shape.Rank())
}

func (e *Evaluator) item(list, index operand) *value {
	n, ok := e.integer(index, "an index")
	if ok {
		n, ok = e.wrap(index.site, list, 0, n)
	}
	if !ok {
		return nil
	}
	return list.items[n]
}

func (e *Evaluator) appendPicks(picks []pick, base operand, at site) ([]pick, bool) {
	if at.Kind == syntax.Slice {
		p, ok := e.slice(at)
		return append(picks, p), ok
	}
	index := e.operand(at)
	if index.value = e.knownSparse(index, "an index"); index.value != nil && index.kind == boolean {
		return e.appendMask(picks, base, index)
	}
	if index.value = e.dense(index); index.value == nil {
		return nil, false
	}
	if index.isScalar() {
		position, ok := e.position(base, len(picks), index, 0)
		return append(picks, pick{Selector: array.One(position)}), ok
	}
	positions, ok := e.positions(base, len(picks), index)
	p := listPick(positions)
	p.listShape, p.isSet = index.Shape, index.ownAxis() != nil
	return append(picks, p), ok
}

func (e *Evaluator) slice(at site) (pick, bool) {
	parts := [3]int{array.Open, array.Open, 1}
	if !slices.ContainsFunc(at.Args, func(x *syntax.Expr) bool { return x != nil }) {
		return pick{}, true
	}
	for i, part := range at.Args {
		if part == nil {
			continue
		}
		var ok bool
		if parts[i], ok = e.integer(e.operand(at.with(part)), "a part of a slice"); !ok {
			return pick{}, false
		}
	}
	if parts[2] == 0 {
		e.fail(at.arg(2), "the step of a slice cannot be 0")
		return pick{}, false
	}
	return pick{Selector: array.Range(parts[0], parts[1], parts[2])}, true
}

func (e *Evaluator) positions(base operand, axis int, index operand) ([]int, bool) {
	positions := make([]int, index.Shape.Size())
	for i := range positions {
		var ok bool
		if positions[i], ok = e.position(base, axis, index, i); !ok {
			return nil, false
		}
	}
	return positions, true
}

// position resolves one entry of an index, a number or a label, on an axis of base.
func (e *Evaluator) position(base operand, axis int, index operand, entry int) (int, bool) {
	if index.kind != textual {
		n, ok := e.whole(index.site, index.At(entry), "an index")
		if !ok {
			return 0, false
		}
		return e.wrap(index.site, base, axis, n)
	}
	name, labels := index.strs[entry], base.axes[axis]
	if labels == nil {
		e.fail(index.site, "%s has no labels, so %s cannot pick from it; use a number, or declare the axis with a set", base.axisName(axis), quote(name))
		return 0, false
	}
	switch position, found := labels.Find(name); {
	case !found:
		e.fail(index.site, "%s has no label %s; %s", base.axisName(axis), quote(name), suggestLabel(labels.Names, name))
	case position == label.Repeated:
		e.fail(index.site, "%s has the label %s more than once; pick by position or with a mask", base.axisName(axis), quote(name))
	default:
		return position, true
	}
	return 0, false
}

func (x operand) axisName(axis int) string {
	if x.Shape.Rank() == 1 {
		return x.quoted()
	}
	return "axis " + formatNumber(float64(axis)) + " of " + x.quoted()
}

func (e *Evaluator) wrap(at site, base operand, axis, index int) (int, bool) {
	size := base.Shape.Dim(axis)
	position, err := array.Wrap(index, axis, size)
	if err == nil {
		return position, true
	}
	fault := at.fault("index %d is out of range: %s has %d entries", index, base.axisName(axis), size)
	if size > 0 {
		fault.Hint = "indexes run from 0 to " + formatNumber(float64(size-1))
	}
	if name := formatNumber(float64(index)); base.axes[axis] != nil && slices.Contains(base.axes[axis].Names, name) {
		fault.Hint = "to pick by label, write " + quote(name)
	}
	e.report(fault)
	return 0, false
}

// appendMask adds, for each axis of a mask, the positions where it is true.
func (e *Evaluator) appendMask(picks []pick, base, mask operand) ([]pick, bool) {
	first, rank := len(picks), mask.Shape.Rank()
	if rank == 0 {
		e.fail(mask.site, "%s is a single true or false, but a mask needs one for each entry of %s", mask.quoted(), base.axisName(first))
		return nil, false
	}
	lists := make([][]int, rank)
	for i := range lists {
		if first+i >= base.Shape.Rank() || base.Shape.Dim(first+i) != mask.Shape.Dim(i) {
			e.fail(mask.site, "the mask %s has shape %s, which does not fit %s, of shape %s", mask.quoted(), mask.Shape, base.axisName(first), base.Shape)
			return nil, false
		}
		if !e.pair(mask.site, base, base.axes[first+i], mask, mask.axes[i]) {
			return nil, false
		}
		lists[i] = []int{}
	}
	for entry := range mask.Nonzeros {
		for i := rank - 1; i >= 0; i-- {
			lists[i], entry = append(lists[i], entry%mask.Shape.Dim(i)), entry/mask.Shape.Dim(i)
		}
	}
	for _, list := range lists {
		picks = append(picks, listPick(list))
	}
	return picks, true
}
