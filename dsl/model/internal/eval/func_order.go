package eval

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

func init() {
	define(entrywise(sign), &expr.Atom{Name: "sign", Params: "x", Elementwise: true, Exact: true,
		Doc: "−1, 0 or 1, as each entry is negative, zero or positive."})
	define(onOrdered((*invocation).sort), &expr.Atom{Name: "sort", Params: "x, axis=-1", Labels: sortedLabels, Instead: "use sum_largest or sum_smallest",
		Doc: "The numbers or strings in increasing order along an axis, which loses its labels. NaN comes last."})
	define(onOrdered((*invocation).argsort), &expr.Atom{Name: "argsort", Params: "x, axis=-1", Labels: sortedLabels, Exact: true,
		Doc: "The positions that sort x; equal entries keep their order. x[argsort(x)] sorts a vector with its labels."})
	define(onNumbers(2, (*invocation).quantile), &expr.Atom{Name: "quantile", Params: "x, q, axis=, keepdims=false", Labels: quantileLabels,
		Doc: "The value at position q·(n − 1) of the sorted entries, by linear interpolation. A vector q gives a leading axis."})
}

func sign(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	return float64(cmp.Compare(x, 0))
}

// onOrdered returns f for a call whose first argument is an array of constant numbers or strings.
func onOrdered(f builtin) builtin {
	return func(c *invocation) *value {
		switch x := c.args[0]; {
		case x.isScalar():
			return c.fail(x.site, "%s needs a list or an array, but %s is %s", c.function.Name, x.quoted(), x.describe())
		case x.kind == textual:
			return f(c)
		}
		return onNumbers(1, f)(c)
	}
}

func sortedLabels(c *label.Call) label.Axes {
	labels, axis := c.Args[0].Axes, c.Axis
	if axis == array.AllAxes {
		axis = c.Args[0].Shape.Rank() - 1
	}
	labels[axis] = nil
	return labels
}

// compareNumbers puts NaN last, where cmp.Compare puts it first.
func compareNumbers(a, b float64) int { return cmp.Compare(-b, -a) }

// eachSorted calls put for each position of the result, with the position of the
// entry that sorting brings there, and that entry's index along the axis.
func (c *invocation) eachSorted(put func(to, from, index int)) {
	x := c.args[0]
	axis := c.axis(x.Shape.Rank() - 1)
	compare := func(a, b int) int { return compareNumbers(x.Data[a], x.Data[b]) }
	if x.kind == textual {
		compare = func(a, b int) int { return cmp.Compare(x.strs[a], x.strs[b]) }
	}
	lanes, order := x.Shape.Lanes(axis), make([]int, x.Shape.Dim(axis))
	for lane := range x.Shape.Size() / max(len(order), 1) {
		for k := range order {
			order[k] = k
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(compare(lanes.Position(lane, a), lanes.Position(lane, b)), a-b) })
		for k, index := range order {
			put(lanes.Position(lane, k), lanes.Position(lane, index), index)
		}
	}
}

func (c *invocation) sort() *value {
	x := c.args[0]
	if _, ok := c.newShape(c.at, x.Shape.Dims()...); !ok {
		return nil
	}
	if x.kind == textual {
		v := texts(x.Shape, make([]string, len(x.strs)))
		c.eachSorted(func(to, from, _ int) { v.strs[to] = x.strs[from] })
		return v
	}
	v := numbers(x.Shape, make([]float64, x.Shape.Size()))
	v.kind = x.kind
	c.eachSorted(func(to, from, _ int) { v.Data[to] = x.Data[from] })
	return v
}

func (c *invocation) argsort() *value {
	shape, ok := c.newShape(c.at, c.args[0].Shape.Dims()...)
	if !ok {
		return nil
	}
	v := numbers(shape, make([]float64, shape.Size()))
	c.eachSorted(func(to, _, index int) { v.Data[to] = float64(index) })
	return v
}

func (c *invocation) quantile() *value {
	x, q := c.args[0], c.args[1]
	axis, keep := c.axisAt(2, array.AllAxes), optional(c, 3, 0, c.number, c.need())
	if k := slices.IndexFunc(q.Data, func(share float64) bool { return !(0 <= share && share <= 1) }); k >= 0 {
		return c.fail(q.site, "a quantile is from 0 to 1, as in 0.95 or 95%%, but %s%s is %s", q.quoted(), q.subscript(k), formatNumber(q.Data[k]))
	}
	if q.Shape.Rank() > 1 {
		return c.fail(q.site, "quantile takes a number or a vector of them, but %s is %s", q.quoted(), q.describe())
	}
	reduced := x.Shape.Reduced(axis, keep != 0)
	if x.Shape.Size() == 0 && reduced.Size() > 0 {
		return c.fail(x.site, "%s has no entries, so it has no quantile", x.quoted())
	}
	shape, ok := c.newShape(c.at, append(q.Shape.Dims(), reduced.Dims()...)...)
	if !ok {
		return nil
	}
	nums, lanes := make([]float64, shape.Size()), x.Shape.Lanes(axis)
	var sorted []float64
	for lane := range reduced.Size() {
		sorted = array.AppendLane(sorted[:0], x.Data, lanes, lane)
		slices.Sort(sorted)
		for k, share := range q.Data {
			nums[k*reduced.Size()+lane] = interpolateSorted(sorted, share)
		}
	}
	return c.traced(c.at, numbers(shape, nums), x)
}

// interpolateSorted is NaN if any entry is, which sorting puts first.
func interpolateSorted(sorted []float64, share float64) float64 {
	if math.IsNaN(sorted[0]) {
		return sorted[0]
	}
	whole, t := math.Modf(share * float64(len(sorted)-1))
	switch a, b := sorted[int(whole)], sorted[min(int(whole)+1, len(sorted)-1)]; {
	case t == 0 || a == b:
		return a
	case math.IsInf(b-a, 0):
		return (1-t)*a + t*b
	default:
		return a + t*(b-a)
	}
}

// quantileLabels keeps those of q, and then those of the axes that are not reduced.
func quantileLabels(c *label.Call) label.Axes {
	x, q := c.Args[0], c.Args[1]
	rest := label.Reduction(&label.Call{
		Args: []label.Operand{x}, Axis: c.Axis, Result: label.Operand{Shape: array.Of(c.Result.Shape.Dims()[q.Shape.Rank():]...)},
	})
	if q.Shape.Rank() == 0 {
		return rest
	}
	return label.Axes{q.Axes[0], rest[0], rest[1]}
}
