package dsl_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/replan"
)

func TestUsesLooksThroughFunctionsAndPerspectives(t *testing.T) {
	x, s := dsl.NewVariable("x", 3), dsl.NewVariable("s")
	one := dsl.Scalar(1)
	got := map[replan.Use[dsl.Expr]]bool{}
	for use := range replan.Uses[dsl.Expr](
		x.Le(dsl.Vector([]float64{math.Inf(1), 2, math.Inf(1)})),
		dsl.Norm2(x.Mul(dsl.Vector([]float64{1, 0, 1}))).Le(one).Perspective(s),
	) {
		got[use] = true
	}
	use := func(constraint, entry int, variable dsl.Expr, index int) replan.Use[dsl.Expr] {
		return replan.Use[dsl.Expr]{Constraint: constraint, Entry: entry, Variable: variable, Index: index}
	}
	want := map[replan.Use[dsl.Expr]]bool{use(0, 1, x, 1): true, use(1, 0, x, 0): true, use(1, 0, x, 2): true, use(1, 0, s, 0): true}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestShiftFindsTheLeastViolation(t *testing.T) {
	x, by := dsl.NewVariable("x"), dsl.NewVariable("by")
	one, two := dsl.Scalar(1), dsl.Scalar(2)
	for want, c := range map[float64]dsl.Constraint{
		4: x.Le(one), 2: x.Ge(dsl.Scalar(7)), 3: x.Eq(two), -3: x.Between(one, two), 21: dsl.Square(x).Le(dsl.Scalar(4)),
		1: x.Le(two).Perspective(two),
	} {
		s := optimum(t, dsl.Minimize(dsl.Abs(by)).SubjectTo(x.Eq(dsl.Scalar(5)), replan.Shift(c, by)))
		near(t, c.String(), s.Value(by), 1e-6, want)
	}
}

func TestPointGivesValuesAndMargins(t *testing.T) {
	x, y := dsl.NewVariable("x", 3), dsl.NewVariable("y")
	p := replan.NewPoint(map[dsl.Expr][]float64{x: {1, 2, 4}})
	near(t, "value", p.Value(dsl.Square(x).Add(y)), 0, 1, 4, 16)
	// The terms are the bound and the variable's largest entry.
	near(t, "margin", replan.Margin(p, x.Le(dsl.Scalar(2))), 1e-15, 1.0/6, 0, -2.0/6)
	near(t, "margin of an equality", replan.Margin(p, x.Eq(dsl.Scalar(2))), 1e-15, -1.0/6, 0, -2.0/6)
}
