package eval

import (
	"math"

	"github.com/cvxgo/cvxgo/dsl/model/internal/datafile"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

func init() {
	define((*invocation).sparse, &expr.Atom{Name: "sparse", Params: "rows, columns, values, m, n",
		Instead: "multiply a sparse matrix by the variable, as in A @ (w * x)",
		Labels: func(c *label.Call) label.Axes {
			c.Pair(0, 0, 1, 0)
			c.Pair(0, 0, 2, 0)
			c.Pair(1, 0, 2, 0)
			return c.Result.Axes
		},
		Doc: "The m × n matrix with each value at its row and column, and zeros elsewhere. Values at one place add up. " +
			"m and n may be sets, whose labels then name the places."})
}

func (c *invocation) sparse() *value {
	dims, labels, ok := c.sizesOf(c.args[3:])
	if !ok {
		return nil
	}
	shape, ok := c.sparseShape(c.at, dims...)
	if !ok {
		return nil
	}
	count, ok := c.triplets()
	if !ok {
		return nil
	}
	positions := make([]int, count)
	for axis, index := range c.args[:2] {
		for k := range positions {
			i, ok := c.place(index, min(k, index.Shape.Size()-1), axis, shape, labels[axis])
			if !ok {
				return nil
			}
			positions[k] = positions[k]*dims[axis] + i
		}
	}
	values := c.args[2].Take(array.Stretched(c.args[2].Shape, array.Of(count)))
	return c.traced(c.at, c.outcome(c.at)(c.limits.Entries.FromEntries(shape, positions, values.Data)), c.args[2]).labelled(labels)
}

// triplets checks the rows, columns and values, of which a scalar serves for all, and returns their number.
func (c *invocation) triplets() (count int, ok bool) {
	if c.args[2].kind == symbolic && c.mode == building {
		fault := c.args[2].fault("sparse takes only constants, but %s depends on a variable", c.args[2].quoted())
		fault.Hint = c.function.Instead
		c.report(fault)
		return 0, false
	}
	longest := -1
	for i := range 3 {
		x, read := &c.args[i], c.known
		if i == 2 {
			read = c.constant
		}
		switch x.value = read(*x, c.need()); {
		case x.value == nil:
			return 0, false
		case x.Shape.Rank() > 1:
			c.fail(x.site, "the %s of sparse are a vector, but %s is %s", c.function.Parameters[i].Name, x.quoted(), x.describe())
			return 0, false
		case x.isScalar():
		case longest >= 0 && x.Shape != c.args[longest].Shape:
			first := c.args[longest]
			c.fail(x.site, "sparse needs a row and a column for each value, but %s has %d entries and %s has %d",
				first.quoted(), first.Shape.Size(), x.quoted(), x.Shape.Size())
			return 0, false
		default:
			longest = i
		}
	}
	if longest < 0 {
		return 1, true
	}
	return c.args[longest].Shape.Size(), true
}

// place resolves one row or column. Unlike an index it cannot count from the end, since -1 in such data marks a missing node.
func (c *invocation) place(index operand, entry, axis int, shape array.Shape, labels *label.Axis) (int, bool) {
	what, size := [...]string{"row", "column"}[axis], c.args[3+axis]
	if index.kind == textual {
		if labels == nil {
			c.fail(index.site, "%s holds labels, so the size %s must be the set of them", index.quoted(), size.quoted())
			return 0, false
		}
		return c.position(operand{setOf(labels), size.site}, 0, index, entry)
	}
	i, whole := wholeNumber(index.Data[entry])
	if whole && 0 <= i && i < shape.Dim(axis) {
		return i, true
	}
	fault := index.fault("%s%s is %s, which is no %s of a matrix of shape %v", index.quoted(), index.subscript(entry), index.entryText(entry), what, shape)
	switch {
	case math.IsNaN(index.Data[entry]):
		fault.Hint = c.trace(index.Data[entry])
	case whole && i == shape.Dim(axis):
		fault.Hint = "rows and columns count from 0; subtract 1 from numbers that count from 1"
	default:
		fault.Hint = "rows and columns are integers, counted from 0"
	}
	c.report(fault)
	return 0, false
}

// fromMatrix makes a value of an array from a Matrix Market file or from Go.
func (e *Evaluator) fromMatrix(a array.Array, source string, fault func(format string, args ...any) layers.Fault) *value {
	a, err := e.limits.Entries.Admit(a)
	if err != nil {
		refusal := fault("%s is too large: %v", source, err)
		refusal.Hint = limitHint(err)
		return e.report(refusal)
	}
	v := &value{Array: a, fromFile: true}
	if hasNaN(v) {
		v.Array = e.tagNaNs(a, math.IsNaN, func(entry int) string { return source + " has a NaN at " + array.Format(a.Shape.Unravel(entry)) })
	}
	return v
}

func (c *invocation) readMatrix(file *datafile.File) *value {
	if c.has(1) {
		return c.fail(c.args[1].site, "a Matrix Market file has no names for its columns; index the matrix, as in read(file)[:, 2]")
	}
	return c.fromMatrix(*file.Matrix, "the data in "+file.Path, c.at.fault)
}
