// Package replan has what a controller needs to plan again in each period, beyond
// the public API of dsl.
//
// The functions work on dsl's internals, which only packages under dsl/ may import.
// So they are declared here, and set when dsl/model is imported.
package replan

import (
	"iter"

	"github.com/cvxgo/cvxgo/dsl"
)

// Use says that an entry of a constraint depends on an entry of a variable.
// Both are counted in row-major order.
type Use struct {
	// Constraint is a position in the list given to [Uses].
	Constraint, Entry int
	Variable          dsl.Expr
	Index             int
}

// Point evaluates expressions where the variables have given values, with no
// solve. Parameters have their initial values. A Point serves one goroutine.
type Point interface {
	// Value is like [dsl.Solution.Value], but always NaN outside the domain.
	Value(e dsl.Expr) []float64
	// Margin returns by how much each entry of a constraint holds, relative to the
	// size of its terms: 0 where it is tight, and negative where it fails. An
	// infinite bound gives +Inf, and a point outside the domain NaN.
	Margin(c dsl.Constraint) []float64
}

// Instance stands for *model.Instance, which this package cannot import.
type Instance interface{ Problem() *dsl.Problem }

var (
	// Uses lists what each entry of the constraints depends on, perhaps with repeats.
	// It passes over terms times zero, infinite bounds, and constraints with errors.
	Uses func(constraints ...dsl.Constraint) iter.Seq[Use]

	// Shift returns the constraint moved by a variable: a ≤ b + by, a = b + by, or
	// lo ≤ e + by ≤ hi. Minimizing a norm of the variable then finds the least
	// violation. A constraint between constants stays as it is.
	Shift func(c dsl.Constraint, by dsl.Expr) dsl.Constraint

	// NewPoint returns the point with these entries, in row-major order, which must
	// not change while it is in use. A variable that is left out is zero, and one
	// with the wrong number of entries is NaN.
	NewPoint func(values map[dsl.Expr][]float64) Point

	// WithFixed treats entries of a variable as already decided, as the past is. The
	// values are in row-major order, with NaN for the free entries.
	//
	// Entries of constraints with nothing left to decide are dropped, whether or not
	// they hold. Terms of the objective with nothing left to decide are constants, or
	// are dropped if infinite, and Min and Max in the objective pass over them.
	WithFixed func(variable dsl.Expr, values []float64) dsl.Option

	// Used returns the names of the params and sets that the problem or its outputs depend on.
	Used func(in Instance) []string
)
