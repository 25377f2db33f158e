package solve

import (
	"testing"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
)

func TestIntegersExcuseNoError(t *testing.T) {
	x, k := expr.Variable("x", array.Of(), expr.AnySign), expr.Variable("k", array.Of(), expr.AnySign).Whole(expr.Integer)
	bigM := expr.LessEq(x, expr.Mul(expr.Scalar(1e9), k))
	count := expr.Equal(expr.Mul(expr.Scalar(0.3), k), expr.Scalar(3e9))
	for _, c := range []struct {
		constraint *expr.Constraint
		x, k       float64
		holds      bool
	}{{bigM, 0.4, 0, false}, {bigM, 1e-9, 0, true}, {count, 0, 1e10 + 1, false}, {count, 0, 1e10, true}} {
		p := &problem.Problem{Constraints: []*expr.Constraint{c.constraint}}
		compiled, err := problem.Compile(t.Context(), p, asWritten)
		if err != nil {
			t.Fatal(err)
		}
		r := &run{Problem: p, result: &Result{Integers: 1, values: map[*expr.Node][]float64{x: {c.x}, k: {c.k}}, duals: []float64{0}}}
		if mismatch := r.verifier(compiled.Maps).constraintMismatch(); (mismatch == "") != c.holds {
			t.Errorf("%v at x = %g and k = %g: got %q", c.constraint, c.x, c.k, mismatch)
		}
	}
}
