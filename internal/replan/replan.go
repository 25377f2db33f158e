// Package replan has what model predictive control needs beyond the public API:
// which variables a constraint reads, soft constraints, and fixing the past.
// Its type parameters stand for dsl.Expr and dsl.Constraint.
package replan

import (
	"iter"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/option"
)

// Use says that an entry of a constraint depends on an entry of a variable.
// Both are counted in row-major order.
type Use[E expr.RefType] struct {
	// Constraint is a position in the list given to [Uses].
	Constraint, Entry int
	Variable          E
	Index             int
}

// Uses lists what each entry of the constraints depends on, perhaps with repeats.
// It skips terms times zero, infinite bounds, and constraints with errors.
func Uses[E expr.RefType, C expr.ConstraintRefType](constraints ...C) iter.Seq[Use[E]] {
	return func(yield func(Use[E]) bool) {
		lowerer := expr.NewLowerer(nil)
		for _, c := range constraints {
			if c := expr.ConstraintRef(c).Constraint(); !c.Faulty() {
				for part := range c.Parts() {
					lowerer.CountComparison(c, part)
				}
			}
		}
		for k, c := range constraints {
			visit := func(entry int, v *expr.Node, index int) bool { return yield(Use[E]{k, entry, E(v.Ref()), index}) }
			if c := expr.ConstraintRef(c).Constraint(); !c.Faulty() && !lowerer.Uses(c, visit) {
				return
			}
		}
	}
}

// Shift returns the constraint with a slack variable: a ≤ b + by, a = b + by, or
// lo ≤ e + by ≤ hi. Minimizing a norm of the variable then finds the least
// violation. A constraint between constants stays as it is.
func Shift[E expr.RefType, C expr.ConstraintRefType](c C, by E) C {
	return C(expr.ConstraintRef(c).Map(func(c *expr.Constraint, by []*expr.Node) *expr.Constraint {
		return c.Shift(by[0])
	}, expr.Ref(by)))
}

// WithFixed treats entries of a variable as already decided, as the past is. The
// values are in row-major order, with NaN for the free entries.
//
// Entries of constraints with nothing left to decide are dropped, whether or not
// they hold. Terms of the objective with nothing left to decide are constants, or
// are dropped if infinite, and Min and Max in the objective skip them.
func WithFixed[E expr.RefType](variable E, values []float64) option.Option {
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
	return option.New(func(c *option.Config) {
		if v.Bad() {
			c.Faults = append(c.Faults, v.Errors()...)
			return
		}
		if c.Past == nil {
			c.Past = map[*expr.Node][]float64{}
		}
		c.Past[v] = values
	})
}

// IsInteger reports whether an expression is an integer or boolean variable.
func IsInteger[E expr.RefType](variable E) bool { return expr.Ref(variable).Node().IsInteger() }

// IsBoolean reports whether an expression is a boolean variable.
func IsBoolean[E expr.RefType](variable E) bool {
	return expr.Ref(variable).Node().Integrality() == expr.Boolean
}

// KeepProgram keeps the cone program with the solution. A solve that starts from it, and fixes
// the same entries at other values, then changes the program's constants in place of compiling.
func KeepProgram() option.Option { return option.New(func(c *option.Config) { c.KeepsProgram = true }) }
