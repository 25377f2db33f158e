package dsl

import (
	"errors"
	"fmt"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/psd/sparse"
)

// A sparse matrix is factored as a dense one up to the first order. Up to the second it is if only
// its eigenvalues can tell whether it is semidefinite but for the rounding of its entries.
const (
	largestDenseOrder = 100
	largestEigenOrder = 5000
)

// sparseSemidefinite tests an n×n argument. It returns nil if that is left to [semidefinite], or after it has recorded a fault.
func sparseSemidefinite(c *expr.Arguments, name string, n int) *sparse.Form {
	matrix := c.Node(name)
	canBeDense := func() bool { return expr.CheckDense(matrix) == nil }
	if !matrix.IsSparse() || n <= largestDenseOrder && canBeDense() {
		return nil
	}
	given := c.Sparse(name)
	if c.Failed() {
		return nil
	}
	form, err := sparse.Test(given, expr.LimitOf(matrix))
	switch nearly := errors.Is(err, sparse.ErrNearly); {
	case err == nil || nearly && n <= largestEigenOrder && canBeDense():
	case nearly:
		c.Fail(expr.Fail(fmt.Errorf("%s %w: it has a small eigenvalue of the wrong sign", matrix, err))).
			Hintf("if its entries are rounded, give more digits or add a small multiple of eye(%d); if it is B.T @ B, write sum_squares(B @ x)", n)
	default:
		c.Fail(expr.Fail(fmt.Errorf("%s %w", matrix, err)))
	}
	return form
}

// sparseQuadForm puts the matrix itself into an objective, and needs its root only for a cone.
func sparseQuadForm(form *sparse.Form) *expr.Func {
	value := func(x []float64) float64 {
		var sum num.Extended // since a singular matrix makes the terms cancel
		for at, entry := range form.Square.Nonzeros {
			var term num.Extended
			term.AddProduct(entry, x[at/len(x)])
			sum.AddMultiple(x[at%len(x)], term)
		}
		return max(sum.Rounded(), 0)
	}
	image := func(b *canon.Builder, x []canon.Affine) []canon.Affine {
		within, _ := b.Monitor.(*phase.Phase)
		return rootTimes(b, form.Root(within), x)
	}
	f := quadraticFunc(form.Square.Stored(), value, image)
	f.Quadratic = func(b *canon.Builder, weight float64, x []canon.Affine) (canon.Affine, bool) {
		if b.KeepSquares {
			return addSquares(b, weight, image(b, x))
		}
		return b.SparseQuadratic(weight, x, form.Square.Nonzeros), true
	}
	return f
}

// sparseRoot is psd_root of a sparse matrix s.
func sparseRoot(s *expr.Node, form *sparse.Form) *expr.Node {
	if form.Negative {
		return expr.Failf("%s is not positive semidefinite: it has a negative eigenvalue, and no positive one", s)
	}
	root, err := form.SquareRoot()
	if err != nil {
		return expr.Fail(fmt.Errorf("%s is too large: %w", s, err))
	}
	return expr.Constant(root).Within(expr.LimitOf(s))
}
