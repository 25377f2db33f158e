package replanner

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/option"
)

func withFixed(variable dsl.Expr, values []float64) dsl.Option {
	v := expr.Ref(variable).Node()
	switch {
	case v.Bad():
	case !v.IsVariable():
		v = expr.Failf("%s is not a variable, so it cannot be fixed", v)
	case len(values) != v.Shape().Size():
		v = expr.Failf("%s, but %d values are given to fix it", v.Sized(), len(values))
	case slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) }):
		v = expr.Failf("%s cannot be fixed at infinity", v)
	}
	values = slices.Clone(values)
	return dsl.Option(option.New(func(c *option.Config) {
		if v.Bad() {
			c.Faults = append(c.Faults, v.Errors()...)
			return
		}
		if c.Past == nil {
			c.Past = map[*expr.Node][]float64{}
		}
		c.Past[v] = values
	}))
}
