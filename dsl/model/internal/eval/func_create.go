package eval

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

func init() {
	define((*invocation).integers, &expr.Atom{Name: "range", Params: "start, stop=, step=1", Exact: true, Labels: label.OfResult,
		Doc: "The integers from start up to but not including stop. range(n) is 0, 1, …, n − 1."})
	define((*invocation).arange, &expr.Atom{Name: "arange", Params: "start, stop=, step=1",
		Doc: "Like range, for any real numbers."})
	define((*invocation).linspace, &expr.Atom{Name: "linspace", Params: "start, stop, num=50, endpoint=true",
		Doc: "num evenly spaced numbers from start to stop."})
	define(func(c *invocation) *value { return c.filled(c.args, scalar(0)) }, &expr.Atom{Name: "zeros", Params: "shape...", Exact: true, Labels: label.OfResult,
		Doc: "An array of zeros. The shape is sizes or sets: zeros(3, 4), zeros([3, 4]) or zeros(assets)."})
	define(func(c *invocation) *value { return c.filled(c.args, scalar(1)) }, &expr.Atom{Name: "ones", Params: "shape...", Exact: true, Labels: label.OfResult,
		Doc: "An array of ones. The shape is written as for zeros."})
	define((*invocation).full, &expr.Atom{Name: "full", Params: "shape, fill_value", Labels: label.OfResult,
		Doc: "An array with fill_value in every entry."})
	define((*invocation).eye, &expr.Atom{Name: "eye", Params: "n, m=n, k=0", Exact: true, Labels: label.OfResult,
		Doc: "The n × m matrix with ones on diagonal k: the identity, by default."})
	define((*invocation).length, &expr.Atom{Name: "len", Params: "x", Exact: true, Labels: label.OfResult,
		Doc: "The size of the first axis, or the number of labels in a set. x may hold variables."})
	define((*invocation).sizes, &expr.Atom{Name: "shape", Params: "x", Exact: true, Labels: label.OfResult,
		Doc: "The sizes of all axes, as a list. x may hold variables."})
	define((*invocation).labels, &expr.Atom{Name: "labels", Params: "a, axis=0", Exact: true, Labels: label.OfResult,
		Doc: "The labels of an axis, from its set or its file. a may hold variables."})
}

// bounds reads the start, stop and step of a range.
func bounds[T int | float64](c *invocation, read func(operand, string) (T, bool)) (start, stop, step T) {
	number := func(x operand, need string) (T, bool) {
		if x.kind == textual && !x.isScalar() {
			c.fail(x.site, "%s needs a number, but %s is a set; loop over %[2]s itself, or write len(%[2]s)", c.function.Name, x.quoted())
			return 0, false
		}
		return read(x, need)
	}
	need := c.need()
	start, stop, step = optional(c, 0, 0, number, need), optional(c, 1, 0, number, need), optional(c, 2, 1, number, need)
	if !c.has(1) {
		start, stop = 0, start
	}
	if step == 0 {
		c.fail(c.args[2].site, "the step of %s cannot be 0", c.function.Name)
		c.failed, step = true, 1
	}
	return start, stop, step
}

func (c *invocation) rangeOf() sequence {
	start, stop, step := bounds(c, c.integer)
	return sequence{start: start, step: step, length: max(0, (stop-start+step-cmp.Compare(step, 0))/step)}
}

func (c *invocation) integers() *value {
	r := c.rangeOf()
	return c.progression(float64(r.start), float64(r.step), r.length)
}

func (c *invocation) progression(start, step float64, n int) *value {
	if c.failed {
		return nil
	}
	if _, ok := c.newShape(c.at, n); !ok {
		return nil
	}
	return c.traced(c.at, vector(seq.Make(n, func(i int) float64 { return start + float64(i)*step })))
}

func (c *invocation) arange() *value {
	start, stop, step := bounds(c, c.number)
	steps := (stop - start) / step
	if math.IsNaN(steps) && !c.failed {
		return c.fail(c.at, "arange needs finite numbers, but has %s, %s and %s", formatNumber(start), formatNumber(stop), formatNumber(step))
	}
	// A count that is whole but for rounding must not gain an entry at stop.
	n, whole := wholeNumber(steps)
	if !whole || n == 0 {
		n = int(min(max(math.Ceil(steps), 0), math.MaxInt32))
	}
	return c.progression(start, step, max(n, 0))
}

func (c *invocation) linspace() *value {
	start, ok1 := c.number(c.args[0], c.need())
	stop, ok2 := c.number(c.args[1], c.need())
	c.failed = !ok1 || !ok2
	n, endpoint := optional(c, 2, 50, c.count, "the number of points"), optional(c, 3, 1, c.number, c.need())
	if endpoint == 0 || n < 2 {
		return c.progression(start, (stop-start)/float64(max(n, 1)), n)
	}
	v := c.progression(start, (stop-start)/float64(n-1), n)
	if v != nil {
		v.Data[n-1] = stop
	}
	return v
}

// size reads one size of a shape: an integer, or a set, which also labels the axis.
func (e *Evaluator) size(x operand) (int, *label.Axis, bool) {
	if x.value != nil && x.kind == textual && x.Shape.Rank() == 1 {
		labels := x.ownAxis()
		if labels == nil {
			labels = &label.Axis{Names: x.strs, Source: &label.Source{Name: x.quoted()}}
		}
		return len(x.strs), labels, true
	}
	if x.value != nil && x.isNumbers() && x.Shape.Rank() == 1 {
		e.fail(x.site, "a size is an integer or a set, but %s is %s; write len(%[1]s) for its length", x.quoted(), x.describe())
		return 0, nil, false
	}
	n, ok := e.count(x, "a size")
	return n, nil, ok
}

func (e *Evaluator) sizesOf(sizes []operand) (dims []int, labels label.Axes, ok bool) {
	dims = make([]int, len(sizes))
	for i, x := range sizes {
		var a *label.Axis
		if dims[i], a, ok = e.size(x); !ok {
			return nil, labels, false
		}
		labels[min(i, len(labels)-1)] = a
	}
	return dims, labels, true
}

func (c *invocation) filled(sizes []operand, fill *value) *value {
	if list := sizes[0]; len(sizes) == 1 && list.Shape.Rank() > 0 && (list.kind != textual || list.Shape.Rank() > 1) {
		sizes = c.rows(list)
	}
	dims, labels, ok := c.sizesOf(sizes)
	if !ok {
		return nil
	}
	return c.spread(c.at, fill, dims).labelled(labels)
}

// spread returns an array with the scalar v in every entry. A matrix of zeros is sparse.
func (e *Evaluator) spread(at site, v *value, dims []int) *value {
	if shape, err := e.limits.Entries.SparseShape(dims...); err == nil && len(dims) == 2 && v.isNumbers() && v.Data[0] == 0 {
		return &value{kind: v.kind, Array: e.limits.Entries.Zeros(shape)}
	}
	shape, ok := e.newShape(at, dims...)
	if !ok {
		return nil
	}
	if v.kind == textual {
		return texts(shape, slices.Repeat(v.strs, shape.Size()))
	}
	return &value{kind: v.kind, Array: array.Full(shape, v.Data[0])}
}

func (c *invocation) full() *value {
	fill := c.known(c.args[1], c.need())
	if fill == nil {
		return nil
	}
	if !fill.isScalar() {
		return c.fail(c.args[1].site, "full fills with a single value, but %s is %s; for several sizes write full([3, 4], value)", c.args[1].quoted(), fill.describe())
	}
	return c.filled(c.args[:1], fill)
}

func (c *invocation) eye() *value {
	if !c.has(1) {
		c.args[1] = c.args[0]
	}
	dims, labels, ok := c.sizesOf(c.args[:2])
	if !ok {
		return nil
	}
	shape, ok := c.sparseShape(c.at, dims...)
	if !ok {
		return nil
	}
	return c.outcome(c.at)(c.limits.Entries.Eye(shape, optional(c, 2, 0, c.integer, c.need()))).labelled(labels)
}

func (c *invocation) length() *value {
	x := c.args[0]
	if x.Shape.Rank() == 0 {
		return c.fail(x.site, "%s is %s, which has no length", x.quoted(), x.describe())
	}
	return scalar(float64(x.Shape.Dim(0)))
}

func (c *invocation) sizes() *value {
	x := c.args[0]
	if x.kind > symbolic && !c.arithmetic(x) {
		return nil
	}
	return vector(seq.Make(x.Shape.Rank(), func(i int) float64 { return float64(x.Shape.Dim(i)) }))
}

func (c *invocation) labels() *value {
	x, axis := c.args[0], c.axis(0)
	switch {
	case c.failed:
		return nil
	case x.axes[axis] == nil:
		return c.fail(x.site, "%s has no labels; they come from a set in a declaration, or from a file's header row or first column of text", x.axisName(axis))
	}
	return setOf(x.axes[axis])
}
