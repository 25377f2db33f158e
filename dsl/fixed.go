package dsl

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/dsl/internal/expr"
)

// WithFixed treats entries of a variable as already decided, as the past is when a
// plan is made again. The values are in row-major order, with NaN for the free entries.
//
// Entries of constraints with nothing left to decide are dropped, whether or not
// they hold. Terms of the objective with nothing left to decide are constants, or
// are dropped if infinite, and [Min] and [Max] in the objective pass over them.
func WithFixed(variable Expr, values []float64) Option {
	v := variable.node()
	switch {
	case v.Bad():
	case !v.IsVariable():
		v = expr.Failf("%s is not a variable, so it cannot be fixed", v).At(caller())
	case len(values) != v.Shape().Size():
		v = expr.Failf("%s, but %d values are given to fix it", v.Sized(), len(values)).At(caller())
	case slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) }):
		v = expr.Failf("%s cannot be fixed at infinity", v).At(caller())
	}
	values = slices.Clone(values)
	return Option{func(c *config) {
		if v.Bad() {
			c.faults = append(c.faults, v.Errors()...)
			return
		}
		if c.fixed == nil {
			c.fixed = map[*expr.Node][]float64{}
		}
		c.fixed[v] = values
	}}
}
