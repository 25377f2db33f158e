package solver_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase/phasetest"
	"github.com/cvxgo/cvxgo/solver"
)

// expander has a random sparse pattern, whose factor grows with n².
func expander(t *testing.T, n int) *cone.Program {
	t.Helper()
	r, s := rand.New(rand.NewPCG(1, 2)), minimize(make([]float64, n)...)
	for j := range n {
		s.Q[j] = 1
		s.within(cone.Nonnegative, variable(j), affine(-1, j, 1).plus(r.IntN(n), 1).plus(r.IntN(n), 2).plus(r.IntN(n), 3))
	}
	return s.program(t)
}

func TestStopsAtEveryCheck(t *testing.T) {
	p, settings := expander(t, 4000), solver.Settings{MaxIterations: 1, Threads: 1}
	var s solver.Solver
	want, withoutPoint := mustSolve(t, new(solver.Solver), p, settings), 0
	for checks := int64(0); checks < 200; checks = 1 + checks*3/2 {
		r, err := s.Solve(phasetest.After(checks), p, settings)
		if err != nil || r.Status != solver.Interrupted || len(r.X) != len(p.Q) || floats.HasNaN(r.X) != math.IsNaN(r.Objective) {
			t.Fatalf("after %d checks: %v, %v", checks, r.Status, err)
		}
		if math.IsNaN(r.Objective) {
			withoutPoint++
		}
	}
	if withoutPoint < 2 {
		t.Errorf("the analysis was stopped only %d times", withoutPoint)
	}
	if got := mustSolve(t, &s, p, settings); !floats.Same(got.X, want.X) {
		t.Error("a solver that was stopped gives another point than a new one")
	}
}

func TestFactorBeyondMemoryIsRefused(t *testing.T) {
	defer solver.SetMemoryLimit(solver.SetMemoryLimit(200 << 20))
	for n, fits := range map[int]bool{2000: true, 15_000: false, 50_000: false} {
		_, err := solver.Solve(t.Context(), expander(t, n), solver.Settings{MaxIterations: 1})
		if fits && err != nil || !fits && !errors.Is(err, solver.ErrOutOfMemory) {
			t.Errorf("n = %d: got %v", n, err)
		}
	}
}

func TestObserverSeesEachIterateAndCanStop(t *testing.T) {
	p := stages(t, 5, 10, 2, 1)
	var seen []solver.Iteration
	r := mustSolve(t, new(solver.Solver), p, solver.Settings{Observer: solver.ObserverFunc(func(it solver.Iteration) bool {
		seen = append(seen, it)
		return true
	})})
	if last := seen[len(seen)-1]; r.Status != solver.Optimal || len(seen) != r.Iterations+1 || last.Number != r.Iterations {
		t.Errorf("%v in %d steps, but saw %+v", r.Status, r.Iterations, seen)
	}
	wantClose(t, "the last objective seen", seen[len(seen)-1].Objective, r.Objective, 1e-7)
	r = mustSolve(t, new(solver.Solver), p, solver.Settings{Observer: solver.ObserverFunc(func(it solver.Iteration) bool { return it.Number < 3 })})
	if r.Status != solver.Interrupted || r.Iterations != 3 || floats.HasNaN(r.X) {
		t.Errorf("%v after %d steps", r.Status, r.Iterations)
	}
}
