package label

import (
	"cmp"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
)

// An Operand is the shape and labels of an argument or a result.
type Operand struct {
	Shape array.Shape
	Axes  Axes
}

// A Call is a call of a function whose shapes fit.
type Call struct {
	// Args follow the function's parameters. One that was left out is a scalar.
	Args   []Operand
	Result Operand
	// Axis is that of the first argument along which the function works, or [array.AllAxes].
	Axis int
	// Mismatch is the first pair of axes that may not be matched by position, or nil.
	Mismatch *Mismatch
}

// A Mismatch is an axis A of argument X whose labels differ from those of axis B of argument Y.
type Mismatch struct {
	X, Y int
	A, B *Axis
}

// A Rule pairs the axes that a function matches by position, and returns the labels of its result.
type Rule func(c *Call) Axes

// Agree reports whether two axes may be matched by position. Either may be nil.
func Agree(a, b *Axis) bool {
	return a == nil || b == nil || a.Source == b.Source || len(a.Names) != len(b.Names) || slices.Equal(a.Names, b.Names)
}

// Pair states that axis i of argument x is matched with axis j of argument y.
func (c *Call) Pair(x, i, y, j int) { c.match(x, c.Args[x].Axes[i], y, c.Args[y].Axes[j]) }

// match returns the labels that two matched axes share.
func (c *Call) match(x int, a *Axis, y int, b *Axis) *Axis {
	if c.Mismatch == nil && !Agree(a, b) {
		c.Mismatch = &Mismatch{x, y, a, b}
	}
	return cmp.Or(a, b)
}

// common pairs the axes that broadcast to one axis of the result.
func (c *Call) common(axis int) (shared *Axis) {
	first := 0
	for k, arg := range c.Args {
		own := axis - c.Result.Shape.Rank() + arg.Shape.Rank()
		if own < 0 || arg.Shape.Dim(own) != c.Result.Shape.Dim(axis) {
			continue
		}
		if shared == nil {
			first = k
		}
		shared = c.match(first, shared, k, arg.Axes[own])
	}
	return shared
}

// Elementwise pairs the axes that broadcast together, and keeps their labels.
func Elementwise(c *Call) (labels Axes) {
	for axis := range c.Result.Shape.Rank() {
		labels[axis] = c.common(axis)
	}
	return labels
}

// Reduction keeps the labels of the first argument on the axes that are not reduced.
// It pairs all that could be matched: like axes of arguments of one shape, weights with
// the reduced axis, and otherwise any two axes of one length.
func Reduction(c *Call) Axes {
	for y, later := range c.Args {
		for x, earlier := range c.Args[:y] {
			for j := range later.Shape.Rank() {
				switch {
				case earlier.Shape == later.Shape:
					c.Pair(x, j, y, j)
				case x == 0 && c.Axis != array.AllAxes && earlier.Shape.Dim(c.Axis) == later.Shape.Dim(j):
					c.Pair(x, c.Axis, y, j)
				default:
					for i := range earlier.Shape.Rank() {
						c.Pair(x, i, y, j)
					}
				}
			}
		}
	}
	return c.reduced()
}

func (c *Call) reduced() Axes {
	switch x := c.Args[0]; {
	case c.Axis == array.AllAxes:
	case c.Result.Shape == x.Shape.Reduced(c.Axis, false):
		return x.Axes.Without(c.Axis)
	case c.Result.Shape == x.Shape.Reduced(c.Axis, true):
		x.Axes[c.Axis] = nil
		return x.Axes
	}
	return Axes{}
}

// PerResult is for a reduction whose second argument has one entry, or one for each result.
func PerResult(c *Call) Axes {
	labels, y, j := c.reduced(), c.Args[1], 0
	for i, size := range c.Result.Shape.Dims() {
		if size == 1 && y.Shape != c.Result.Shape {
			continue
		}
		for j < y.Shape.Rank() && y.Shape.Dim(j) != size {
			j++
		}
		if j < y.Shape.Rank() {
			labels[i], j = c.match(0, labels[i], 1, y.Axes[j]), j+1
		}
	}
	return labels
}

// OfFirst pairs nothing, and keeps the labels of the first argument if the result has its shape.
func OfFirst(c *Call) Axes {
	if c.Args[0].Shape == c.Result.Shape {
		return c.Args[0].Axes
	}
	return Axes{}
}

// OfResult pairs nothing, and leaves the result with the labels that the function gave it, if any.
func OfResult(c *Call) Axes { return c.Result.Axes }

// Transposed reverses the labels of the first argument.
func Transposed(c *Call) Axes { return c.Args[0].Axes.Reversed(c.Args[0].Shape.Rank()) }

// Concatenation pairs the axes across the one along which the arguments are joined. That
// one keeps its labels if all are cut from one source. A result of three axes has none.
func Concatenation(c *Call, along int) (labels Axes) {
	rank := c.Result.Shape.Rank()
	for axis := range rank {
		if axis != along {
			labels[axis] = c.common(axis)
		}
	}
	if rank == array.MaxRank {
		return Axes{}
	}
	var joined Axis
	for _, arg := range c.Args {
		own := along - rank + arg.Shape.Rank()
		if own >= 0 && arg.Axes[own] != nil && (joined.Source == nil || arg.Axes[own].Source == joined.Source) {
			joined.Names, joined.Source = append(joined.Names, arg.Axes[own].Names...), arg.Axes[own].Source
		}
	}
	if joined.Source != nil && len(joined.Names) == c.Result.Shape.Dim(along) {
		labels[along] = &joined
	}
	return labels
}

// Symmetric is for symmetric matrices of one size, which may stand beside scalars. It pairs all their rows and columns.
func Symmetric(c *Call) Axes {
	var shared *Axis
	first := 0
	for k, arg := range c.Args {
		for axis := range arg.Shape.Rank() {
			if shared == nil {
				first = k
			}
			shared = c.match(first, shared, k, arg.Axes[axis])
		}
	}
	if c.Result.Shape.Rank() != 2 {
		return Axes{}
	}
	return Axes{shared, shared}
}
