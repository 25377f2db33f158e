package dsl

import "github.com/cvxgo/cvxgo/internal/expr"

// NewBooleanVariable returns a new variable whose entries are 0 or 1. The rules of
// convexity are those for a nonnegative variable.
func NewBooleanVariable(name string, sizes ...int) Expr {
	return placed(variable(name, sizes, expr.AnySign).Whole(expr.Boolean))
}

// NewIntegerVariable returns a new variable whose entries are whole numbers.
func NewIntegerVariable(name string, sizes ...int) Expr {
	return placed(variable(name, sizes, expr.AnySign).Whole(expr.Integer))
}

// NewNonnegIntegerVariable returns a new variable whose entries are 0, 1, 2 and so on.
func NewNonnegIntegerVariable(name string, sizes ...int) Expr {
	return placed(variable(name, sizes, expr.Nonneg).Whole(expr.Integer))
}

// NewNonposIntegerVariable returns a new variable whose entries are 0, −1, −2 and so on.
func NewNonposIntegerVariable(name string, sizes ...int) Expr {
	return placed(variable(name, sizes, expr.Nonpos).Whole(expr.Integer))
}
