package solve

import (
	"errors"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/solver"
)

func TestTheTrailTellsOfALackOfMemory(t *testing.T) {
	r := &run{Problem: &problem.Problem{}, ctx: t.Context(), result: &Result{}}
	a := r.because("a stall")(problem.Variant{Name: "large", Objective: func(*problem.Compiler, canon.Affine) { phase.Abort(solver.ErrOutOfMemory) }})
	step := r.result.Trail[0]
	if a.Status != solver.NumericalError || !errors.Is(step.Err, solver.ErrOutOfMemory) || !strings.Contains(step.String(), "memory") {
		t.Errorf("%v, with the trail %v", a.Status, step)
	}
}
