package problem

import (
	"math"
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
			for i, entry := range c.Rows(v) {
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

// Fixed values come from an earlier solve, and are right to about this share of their size.
const fixedAccuracy = 1e-7

// allowForRounding loosens a row that has fixed values, and only integers left to decide. Otherwise
// a past holding of 1e-9 in x ≤ M·z would force z to 1. For an equality it adds the other side itself.
func (c *Compiler) allowForRounding(slack canon.Affine, equal bool) (canon.Affine, bool) {
	b := c.Builder
	if c.Fixed == nil || !slices.ContainsFunc(c.Variables, (*expr.Node).IsInteger) {
		return slack, equal
	}
	free, step := b.Substitute(slack, false), 0.0
	if len(free.Terms) == len(slack.Terms) {
		return slack, equal
	}
	for _, t := range free.Terms {
		holds := func(v *expr.Node) bool {
			entry := int(t.Col) - c.Columns[v]
			return v.IsInteger() && 0 <= entry && entry < v.ColumnCount()
		}
		if t.Value != 0 && !slices.ContainsFunc(c.Variables, holds) {
			return slack, equal
		}
		step = max(step, math.Abs(t.Value))
	}
	allowance := fixedAccuracy * max(math.Abs(free.Const-slack.Const), min(step, c.largestFixed))
	if equal {
		b.Nonneg(c.homogenized(b.Scale(-1, slack).Shift(allowance)))
	}
	return slack.Shift(allowance), false
}
