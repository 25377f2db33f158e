package dsl_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

func conflictNames(s *dsl.Solution) []string {
	var names []string
	for _, m := range s.Conflict.Members {
		names = append(names, m.Name)
	}
	return slices.Compact(names)
}

func TestConflictText(t *testing.T) {
	x, y, m := dsl.NewVariable("x"), dsl.NewNonnegVariable("y", 3), dsl.NewVariable("m", 3, 4)
	for _, c := range []struct {
		problem *dsl.Problem
		want    string
	}{
		{
			dsl.Minimize(x).SubjectTo(x.Ge(num(3)).Named("low"), x.Le(num(1)).Named("high"), x.Add(dsl.Sum(y)).Le(num(100)).Named("loose")),
			"these cannot hold together: low, high\nloosening high by 2 would make the problem feasible",
		},
		{dsl.Satisfy(x.Between(num(1), num(-2)).Named("box")), "box cannot hold\nloosening box by 3 would make"},
		{dsl.Satisfy(dsl.Sum(y).Le(num(-1)).Named("debt")), "debt cannot hold, given the declared sign of y\nloosening debt by 1 "},
		{dsl.Maximize(dsl.Log(x)).SubjectTo(x.Le(num(-1)).Named("cap")), "cap cannot hold, given the domain of the objective"},
		{dsl.Satisfy(vec(1, 5, 2).Le(num(4)).Named("data", 7)), "data[7, 1] cannot hold\nloosening data by 1 "},
		{dsl.Satisfy(x.Scale(0).Le(num(-1)).Named("zero")), "zero cannot hold"},
		{
			dsl.Satisfy(m.Ge(num(1)).Named("each"), dsl.Sum(m.Index(dsl.Range(1, 3, 1), dsl.List(0, 1, 3))).Eq(num(3)).Named("some")),
			"each[1..2, 0..1; 1..2, 3], some\nloosening each by 0.5 ",
		},
		{
			dsl.Satisfy(dsl.Norm2(m.Col(0)).Le(num(1)).Named("ball"), m.At(-1).Ge(num(2)).Named("row")),
			"ball, row[0]\nloosening row by 1 ",
		},
		{
			dsl.Satisfy(x.Ge(num(3)).Named("a"), x.Le(num(1)).Named("b"), y.Ge(num(3)).Named("c"), y.Le(num(1)).Named("d")),
			"by 2 would end this conflict, though there may be others",
		},
	} {
		s := solve(t, c.problem, solver.Infeasible)
		if got := s.Conflict.String(); !strings.Contains(got, c.want) || !s.Conflict.Minimal {
			t.Errorf("got %q (minimal %v), want %q", got, s.Conflict.Minimal, c.want)
		}
		if !math.IsNaN(s.Scalar(x)) {
			t.Errorf("an infeasible problem has x = %g", s.Scalar(x))
		}
	}
}

// A conflict is infeasible by itself, and feasible without any one member.
func TestConflictsAreMinimal(t *testing.T) {
	const n = 4
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 2))
		x := dsl.NewVariable("x", n)
		var constraints []dsl.Constraint
		for i := range 40 {
			row, scale := make([]float64, n), math.Pow(10, 6*random.Float64()-3)
			for j := range row {
				row[j] = scale * random.NormFloat64()
			}
			constraints = append(constraints, dsl.Dot(dsl.Vector(row), x).Le(num(scale*random.NormFloat64())).Named("row", i))
		}
		conflict := solve(t, dsl.Satisfy(constraints...), solver.Infeasible).Conflict
		var members []dsl.Constraint
		for _, m := range conflict.Members {
			if members = append(members, m.Constraint); m.Constraint != constraints[m.Index[0]] || !strings.HasSuffix(m.File, "conflict_test.go") {
				t.Fatalf("seed %d: wrong member %+v", seed, m)
			}
		}
		if !conflict.Minimal {
			t.Errorf("seed %d: not minimal after %d solves", seed, conflict.Solves)
		}
		solve(t, dsl.Satisfy(members...), solver.Infeasible, dsl.WithConflictBudget(0))
		for i := range members {
			optimum(t, dsl.Satisfy(slices.Concat(members[:i], members[i+1:])...))
		}
	}
}

func TestConflictBudget(t *testing.T) {
	x := dsl.NewVariable("x", 30)
	problem := dsl.Satisfy(dsl.Diff(x, 1).Ge(num(1)).Named("rise"), x.Between(num(0), num(10.5)).Named("box"))
	if s := solve(t, problem, solver.Infeasible, dsl.WithConflictBudget(0)); s.Conflict != nil {
		t.Errorf("explained with no budget: %v", s.Conflict)
	}
	if c := solve(t, problem, solver.Infeasible, dsl.WithConflictBudget(4)).Conflict; c.Minimal || c.Solves > 4 || !strings.Contains(fmt.Sprint(c), "may not be needed") {
		t.Errorf("after %d solves: %v", c.Solves, c)
	}
	if c := solve(t, problem, solver.Infeasible).Conflict; !c.Minimal || len(c.Members) < 13 {
		t.Errorf("after %d solves: %v", c.Solves, c)
	}
}

func TestRay(t *testing.T) {
	x, y := dsl.NewVariable("x", 2), dsl.NewVariable("y")
	s := solve(t, dsl.Maximize(dsl.Sum(x).Add(y)).SubjectTo(x.At(0).Eq(x.At(1).Scale(3)), y.Between(num(0), num(1))), solver.Unbounded)
	near(t, "ray", append(s.Ray(x), s.Ray(y)...), 1e-7, 0.75, 0.25, 0)
	if !slices.Equal(s.Unbounded, []dsl.Expr{x}) || s.Objective != inf {
		t.Errorf("%v run off, to %g", s.Unbounded, s.Objective)
	}
}
