package dsl

import (
	"fmt"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// NewVariable returns a new scalar, vector or matrix variable. The name is for messages.
func NewVariable(name string, sizes ...int) Expr { return placed(variable(name, sizes, expr.AnySign)) }

// NewNonnegVariable returns a new variable with no negative entry. Unlike a
// constraint, the sign is known to the rules of convexity.
func NewNonnegVariable(name string, sizes ...int) Expr {
	return placed(variable(name, sizes, expr.Nonneg))
}

// NewNonposVariable returns a new variable with no positive entry.
func NewNonposVariable(name string, sizes ...int) Expr {
	return placed(variable(name, sizes, expr.Nonpos))
}

// NewSymmetricVariable returns a new symmetric n×n matrix, which has n(n+1)/2 entries to decide.
func NewSymmetricVariable(name string, n int) Expr {
	return placed(variable(name, []int{n, n}, expr.AnySign).WithStructure(expr.Symmetric))
}

// NewPSDVariable returns a new symmetric n×n matrix with no negative eigenvalue.
func NewPSDVariable(name string, n int) Expr {
	return placed(variable(name, []int{n, n}, expr.AnySign).WithStructure(expr.Semidefinite))
}

func variable(name string, sizes []int, sign expr.Sign) *expr.Node {
	shape, err := array.DefaultLimit.NewShape(sizes...)
	if err != nil {
		return expr.Fail(fmt.Errorf("the variable %s cannot be made: %w", name, err))
	}
	return expr.Variable(name, shape, sign)
}
