package dsl_test

import (
	"math"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

func TestSquaresAreKeptWhenPIsIllConditioned(t *testing.T) {
	x, y := dsl.NewVariable("x"), dsl.NewVariable("y")
	s := optimum(t, dsl.Minimize(dsl.Square(x.Sub(y)).Scale(1e6).Add(dsl.Square(y.Sub(num(1))).Scale(1e-3))))
	near(t, "x and y", s.Value(dsl.Stack(x, y)), 1e-6, 1, 1)
}

func TestAStalledMeanIsSolvedAsWritten(t *testing.T) {
	x := dsl.NewVariable("x", 3)
	s := optimum(t, dsl.Maximize(dsl.Dot(vec(1, 1e-12, 1e-24), dsl.Power(x, 0.03))).SubjectTo(dsl.Sum(x).Eq(num(1e-6))))
	near(t, "objective", []float64{s.Objective}, 1e-6, math.Pow(1e-6, 0.03))
}

func TestOneFreeBaseMakesAMeanUnbounded(t *testing.T) {
	x := dsl.NewVariable("x", 3)
	s := solve(t, dsl.Minimize(dsl.Sum(dsl.Power(x, -0.03))).SubjectTo(x.At(0).Le(num(1))), solver.Unbounded)
	if ray := s.Ray(x); ray[1] <= 0 || math.Abs(ray[0]) > 1e-6*ray[1] {
		t.Errorf("the ray is %v", ray)
	}
}

func TestTheRayMovesOnlyWhatGains(t *testing.T) {
	x, idle := dsl.NewVariable("x"), dsl.NewNonnegVariable("idle")
	s := solve(t, dsl.Maximize(x).SubjectTo(x.Add(idle).Ge(num(1))), solver.Unbounded)
	if len(s.Unbounded) != 1 || s.Unbounded[0] != x {
		t.Errorf("%v run off", s.Unbounded)
	}
}

func TestAnotherConstraintIsLoosenedIfTheFirstIsNotEnough(t *testing.T) {
	x := dsl.NewVariable("x")
	floor := x.Ge(num(5)).Named("floor")
	s := solve(t, dsl.Satisfy(floor, x.Le(num(1)).Named("cap"), x.Le(num(2)).Named("limit")), solver.Infeasible)
	if r := s.Conflict.Remedy; r == nil || !r.Suffices || r.Member.Constraint != floor || math.Abs(r.Amount-4) > 1e-6 {
		t.Errorf("the remedy is %+v", r)
	}
}

func TestTheMeanOfOneBaseIsLinear(t *testing.T) {
	x := dsl.NewVariable("x")
	for _, p := range []float64{-30, -0.03, 0.03, 0.5, 0.999} {
		utility := dsl.Maximize(dsl.Power(x, p).Scale(p))
		solve(t, utility, solver.Unbounded, dsl.WithSettings(solver.Settings{MaxIterations: 8}))
	}
}
