package dsl_test

import (
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
)

func TestStartingNearbySavesIterations(t *testing.T) {
	x := dsl.NewVariable("x", 3)
	share := func(budget float64) *dsl.Problem {
		return dsl.Maximize(dsl.Dot(dsl.Vector([]float64{1, 2, 5}), dsl.Log(x))).SubjectTo(dsl.Sum(x).Le(dsl.Scalar(budget)))
	}
	cold := optimum(t, share(808))
	for start, saves := range map[*dsl.Solution]bool{
		optimum(t, share(800)): true, optimum(t, dsl.Minimize(dsl.Norm1(x))): false, nil: false,
	} {
		warm, err := share(808).Solve(t.Context(), dsl.WithStart(start))
		if err != nil {
			t.Fatal(err)
		}
		near(t, "x", warm.Value(x), 1e-6, 101, 202, 505)
		if saved := warm.Stats.Iterations < cold.Stats.Iterations; saved != saves {
			t.Errorf("it took %d iterations, against %d", warm.Stats.Iterations, cold.Stats.Iterations)
		}
	}
}
