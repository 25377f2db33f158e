package problem

import (
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// addBooleanRange adds the range of a boolean.
func (c *Compiler) addBooleanRange(v *expr.Node) {
	b := c.Builder
	for _, entry := range c.columnsOf(v) {
		if !b.Settled(entry) {
			b.Nonneg(entry)
			b.Nonneg(c.homogenized(b.Minus(canon.Const(1), entry)))
		}
	}
}

// holdIntegers holds each integer variable at the variant's values.
func (c *Compiler) holdIntegers() {
	b := c.Builder
	for _, v := range c.Variables {
		if values := c.variant.Hold[v]; v.IsInteger() && values != nil {
			for i, entry := range c.columnsOf(v) {
				if !b.Settled(entry) {
					b.Zero(c.homogenized(entry.Shift(-values[i])))
				}
			}
		}
	}
}

// integerColumns returns the columns of the integer variables, in ascending order. A variant has none
// if it relaxes them, holds them, or has columns that stand for a multiple of the variables.
func (c *Compiler) integerColumns() (columns []int) {
	if c.variant.Relaxed || c.variant.Hold != nil || c.Homogeneous != nil {
		return nil
	}
	for _, v := range c.Variables {
		if v.IsInteger() {
			columns = append(columns, slices.DeleteFunc(c.out.Columns(v), func(j int) bool { return j < 0 })...)
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}
