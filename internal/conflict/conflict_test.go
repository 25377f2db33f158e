package conflict

import (
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/solver"
)

func TestFind(t *testing.T) {
	planted := []int{3, 4, 500, 998}
	proof := slices.Repeat([]float64{1}, 1000)
	proof[500] = 1e-12 // needed, though it looks like rounding
	sameHundred := func(a, b int) bool { return a/100 == b/100 }
	for _, c := range []struct {
		budget   int
		feasible solver.Status
		exact    bool
		minimal  bool
	}{{100, solver.Optimal, true, true}, {100, solver.Inaccurate, true, false}, {8, solver.Optimal, false, false}} {
		solves := 0
		holdsPlanted := func(items []int) bool {
			return !slices.ContainsFunc(planted, func(item int) bool { return !slices.Contains(items, item) })
		}
		items, minimal := Find(proof, sameHundred, func(items []int) solver.Status {
			switch solves++; {
			case solves > c.budget:
				return 0
			case holdsPlanted(items):
				return solver.Infeasible
			}
			return c.feasible
		})
		if !holdsPlanted(items) || slices.Equal(items, planted) != c.exact || minimal != c.minimal {
			t.Errorf("%+v: got %d items, minimal %v", c, len(items), minimal)
		}
	}
}

func TestASmallBudgetFindsTheEndsOfRuns(t *testing.T) {
	needed := func(item int) bool { return item%1000 >= 100 && item%1000 < 400 }
	solves := 0
	items, minimal := Find(slices.Repeat([]float64{1}, 2000), func(a, b int) bool { return a/1000 == b/1000 }, func(items []int) solver.Status {
		if solves++; solves > 60 {
			return 0
		}
		if len(items)-len(slices.DeleteFunc(slices.Clone(items), needed)) == 600 {
			return solver.Infeasible
		}
		return solver.Optimal
	})
	if len(items) != 600 || minimal {
		t.Errorf("got %d items, minimal %v", len(items), minimal)
	}
}
