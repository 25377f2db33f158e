package dsl_test

import (
	"math"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

var inf = math.Inf(1)

func num(v float64) dsl.Expr         { return dsl.Scalar(v) }
func vec(values ...float64) dsl.Expr { return dsl.Vector(values) }

func solve(t *testing.T, p *dsl.Problem, want solver.Status, options ...dsl.Option) *dsl.Solution {
	t.Helper()
	s, err := p.Solve(t.Context(), options...)
	if err != nil {
		t.Fatal(err)
	}
	if s.Status != want {
		t.Fatalf("status %v, want %v (%s; %+v)", s.Status, want, s.Note, s.Stats)
	}
	return s
}

func optimum(t *testing.T, p *dsl.Problem, options ...dsl.Option) *dsl.Solution {
	t.Helper()
	return solve(t, p, solver.Optimal, options...)
}

// near holds each entry to within tol of the larger of its size and 1.
func near(t *testing.T, what string, got []float64, tol float64, want ...float64) {
	t.Helper()
	within(t, what, got, want, tol, 1)
}

// within holds each entry to within tol of the larger of its size and the floor.
func within(t *testing.T, what string, got, want []float64, tol, floor float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tol*max(floor, math.Abs(want[i]))) {
			t.Errorf("%s: entry %d is %.10g, want %.10g", what, i, got[i], want[i])
			return
		}
	}
}
