package dsl

import (
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/option"
)

// NewParameter returns a constant whose value [WithValue] can replace for one
// solve. It may stand wherever a constant may. The initial value sets its shape,
// and is used when no other is given.
func NewParameter(name string, initial Expr) Expr {
	n := initial.node()
	switch {
	case n.Bad():
		return initial
	case !n.IsConstant() || initial.varies():
		return placed(expr.Failf("the initial value of the parameter %s must be a plain constant, but is %s", name, n))
	}
	return Expr(expr.NewParameter(expr.Alias(n, name, caller())))
}

// WithValue gives a parameter a constant value of its own shape.
func WithValue(parameter, value Expr) Option {
	p, v := parameter.node(), value.node()
	site := caller()
	switch bad := expr.Spoiled(p, v); {
	case bad != nil:
		v = bad
	case !expr.Ref(parameter).IsParameter():
		v = expr.Failf("%s is not a parameter, so it cannot be given a value", p).At(site)
	case !v.IsConstant() || value.varies():
		v = expr.Failf("the value of the parameter %s must be a plain constant, but is %s", p, v).At(site)
	case v.Shape() != p.Shape():
		v = expr.Failf("the parameter %s, but its new value has the shape %v", p.Sized(), v.Shape()).At(site)
	}
	v = expr.Alias(v, p.Name(), site)
	return newOption(func(c *option.Config) {
		if v.Bad() {
			c.Faults = append(c.Faults, v.Errors()...)
			return
		}
		if c.Binding == nil {
			c.Binding = expr.NewBinding()
		}
		c.Binding.Set(expr.Ref(parameter), v)
	})
}
