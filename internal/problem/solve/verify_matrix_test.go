package solve

import (
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
)

func mismatchAt(t *testing.T, c *expr.Constraint, x *expr.Node, point ...float64) string {
	t.Helper()
	p := &problem.Problem{Constraints: []*expr.Constraint{c}}
	compiled, err := problem.Compile(t.Context(), p, firstVariant)
	if err != nil {
		t.Fatal(err)
	}
	r := &run{Problem: p, result: &Result{values: map[*expr.Node][]float64{x: point}, duals: make([]float64, p.ItemCount())}}
	return r.verifier(compiled.Maps).constraintMismatch()
}

func TestAMatrixInequalityIsCheckedInAnyUnits(t *testing.T) {
	matrix := func(values ...float64) *expr.Node {
		return expr.Constant(array.Array{Shape: array.Of(2, 2), Data: values})
	}
	for _, units := range [][2]float64{{1, 1}, {1e-6, 1e-6}, {1e6, 1e6}, {1e-6, 1e6}} {
		// This says |x| ≤ 1.
		x, u, v := expr.Variable("x", array.Shape{}, expr.AnySign), units[0], units[1]
		c := expr.MatrixLessEq(expr.Mul(x, matrix(0, u*v, u*v, 0)), matrix(u*u, 0, 0, v*v))
		for value, holds := range map[float64]bool{0.5: true, 1 + 1e-7: true, 1.001: false, -1.001: false} {
			if got := mismatchAt(t, c, x, value); (got == "") != holds {
				t.Errorf("in the units %v, at %v: %q", units, value, got)
			}
		}
	}
	for _, u := range []float64{1e-9, 1, 1e9} {
		x := expr.Variable("X", array.Of(2, 2), expr.AnySign).WithStructure(expr.Symmetric)
		c := expr.MatrixGreaterEq(x, matrix(u, 0, 0, u))
		if got := mismatchAt(t, c, x, 2*u, u, u, 2*u); got != "" {
			t.Errorf("on the edge in the unit %g: %s", u, got)
		}
		if got := mismatchAt(t, c, x, 2*u, 1.1*u, 1.1*u, 2*u); !strings.Contains(got, "fails by an eigenvalue") {
			t.Errorf("outside in the unit %g: %q", u, got)
		}
	}
}

func TestAPSDVariableIsChecked(t *testing.T) {
	x := expr.Variable("X", array.Of(2, 2), expr.AnySign).WithStructure(expr.Semidefinite)
	c := expr.LessEq(expr.Trace(x), expr.Scalar(9))
	if got := mismatchAt(t, c, x, -1e-9, 1e-9, 1e-9, 1); got != "" {
		t.Error(got)
	}
	if got := mismatchAt(t, c, x, 1, 1.5, 1.5, 1); !strings.Contains(got, "X is declared psd, but has the eigenvalue -0.5") {
		t.Errorf("got %q", got)
	}
}
