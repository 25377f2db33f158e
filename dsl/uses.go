package dsl

import (
	"iter"

	"github.com/cvxgo/cvxgo/dsl/internal/expr"
)

// Use says that an entry of a constraint depends on an entry of a variable.
// Both are counted in row-major order.
type Use struct {
	// Constraint is a position in the list given to [Uses].
	Constraint, Entry int
	Variable          Expr
	Index             int
}

// Uses lists what each entry of the constraints depends on, perhaps with repeats.
// It passes over terms times zero, infinite bounds, and constraints with errors.
func Uses(constraints ...Constraint) iter.Seq[Use] {
	return func(yield func(Use) bool) {
		lowerer := expr.NewLowerer()
		for k, c := range constraints {
			visit := func(entry int, v *expr.Node, index int) bool { return yield(Use{k, entry, Expr(v.Ref()), index}) }
			if !c.inner().Faulty() && !lowerer.Uses(c.inner(), visit) {
				return
			}
		}
	}
}

// Shift returns the constraint moved by a variable: a ≤ b + by, a = b + by, or
// lo ≤ e + by ≤ hi. Minimizing a norm of the variable then finds the least
// violation. A constraint between constants stays as it is.
func (c Constraint) Shift(by Expr) Constraint {
	return Constraint(expr.ConstraintRef(c).Map(func(c *expr.Constraint, by []*expr.Node) *expr.Constraint {
		return c.Shift(by[0])
	}, expr.Ref(by)))
}
