package dsl_test

import (
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
)

func faults(t *testing.T, err error) dsl.Errors {
	t.Helper()
	errs, ok := errors.AsType[dsl.Errors](err)
	if !ok {
		t.Fatalf("got %v, want faults", err)
	}
	return errs
}

func TestMessages(t *testing.T) {
	x, y, v, m := dsl.NewVariable("x"), dsl.NewVariable("y"), dsl.NewVariable("v", 3), dsl.NewVariable("M", 2, 3)
	indefinite := dsl.Array([]float64{1, 2, 0, 2, 1, 0, 0, 0, 1}, 3, 3).Named("P")
	minimize := func(e dsl.Expr) *dsl.Problem { return dsl.Minimize(dsl.Sum(e)) }
	for want, problem := range map[string]*dsl.Problem{
		"norm2(v) is convex, but the left side of >= must be concave":     dsl.Satisfy(dsl.Norm2(v).Add(x).Ge(num(1))),
		"sum_squares(v) is convex, but both sides of == must be affine":   dsl.Satisfy(dsl.SumSquares(v).Eq(num(1))),
		"an objective to maximize must be concave; it could be minimized": dsl.Maximize(dsl.Abs(x)),
		"log(y) is concave, but an objective to minimize":                 dsl.Minimize(dsl.Square(x).Add(dsl.Log(y))),
		"exp(y) is convex and enters with a negative sign":                dsl.Minimize(x.Sub(dsl.Exp(y).Scale(2))),
		"bounds on both sides must be affine":                             dsl.Satisfy(dsl.Abs(x).Between(num(1), num(2))),
		"mixes a convex term, exp(x), with a concave one, -square(y)":     dsl.Minimize(dsl.Exp(dsl.Exp(x).Sub(dsl.Square(y)))),
		"multiplies x by y":                           dsl.Minimize(x.Mul(y)),
		"as rel_entr(x, y)":                           dsl.Minimize(x.Mul(dsl.Log(x.Div(y)))),
		"as xexp(x)":                                  dsl.Minimize(dsl.Exp(x).Mul(x)),
		"as quad_over_lin(x, y)":                      dsl.Minimize(dsl.Power(x, 2).Div(y)),
		"write v / y <= 0.5 as v <= 0.5 * y":          dsl.Satisfy(v.Div(y).Le(num(0.5))),
		"if x is positive, write 1 / x as inv_pos(x)": dsl.Minimize(num(1).Div(x)),
		"write pos(abs(x) - 1)":                       dsl.Minimize(dsl.Square(dsl.Abs(x).Sub(num(1)))),
		"has both positive and negative entries":      dsl.Minimize(dsl.Dot(vec(1, -1, 1), dsl.Abs(v))),
		"P is not positive semidefinite: it has the eigenvalue -1, while": dsl.Minimize(dsl.QuadForm(v, indefinite)),
		"v @ P @ v is a quadratic form, but P is not positive":            dsl.Minimize(v.MatMul(indefinite).MatMul(v)),
		"entry [0, 1] is 1 but [1, 0] is 0":                               minimize(dsl.PSDRoot(dsl.Array([]float64{2, 1, 0, 2}, 2, 2))),
		"must be a scalar, but v has 3 entries":                           dsl.Minimize(v),
		"v has 3 entries, but [1, 2] has 2 entries":                       minimize(v.Add(vec(1, 2))),
		"v is a vector [3] but b is a column [3, 1]":                      minimize(v.Sub(dsl.Array([]float64{1, 2, 3}, 3, 1).Named("b"))),
		"v has 3 entries, but M is 2×3; M.T would fit":                    minimize(v.MatMul(m)),
		"index 3 is out of range on axis 1: M is 2×3":                     dsl.Minimize(m.At(0, 3)),
		"too many indexes":                                                 dsl.Minimize(v.At(0, 0)),
		"step of a slice":                                                  minimize(v.Index(dsl.Range(0, 2, 0))),
		"v has no axis 1":                                                  dsl.Minimize(dsl.Sum(v, dsl.Axis(1))),
		"cumsum of a matrix needs an axis":                                 minimize(dsl.Cumsum(m)),
		"norm of a matrix could mean several things":                       dsl.Minimize(dsl.Norm(m, 2)),
		"max needs at least one entry":                                     dsl.Minimize(dsl.Max(v.Slice(2, 2))),
		"cannot fill the shape [4, -1]":                                    minimize(dsl.Reshape(m, 4, -1)),
		"the items of vstack do not fit":                                   minimize(dsl.VStack(m, x)),
		"past the limit of 200000000 entries":                              minimize(dsl.NewVariable("big", 1e7, 1e7)),
		"[20000, 20000] is past the limit":                                 minimize(dsl.Diag(dsl.NewVariable("long", 20000))),
		"must have no negative entry":                                      dsl.Maximize(dsl.WeightedGeoMean(v, vec(1, -1, 1))),
		"the scale of a perspective must be affine":                        dsl.Satisfy(v.Le(num(1)).Perspective(dsl.Sqrt(y))),
		"entry [1] of a is NaN":                                            dsl.Minimize(dsl.SumSquares(v.Sub(vec(1, math.NaN(), 0).Named("a")))),
		"infinity is allowed only as a whole side":                         dsl.Satisfy(x.Le(y.Add(num(inf)))),
		"no number meets this bound":                                       dsl.Satisfy(x.Le(num(-inf))),
		"x / 0 divides by zero":                                            dsl.Minimize(x.Div(num(0))),
		"overflow":                                                         dsl.Minimize(x.Scale(1e200).Scale(1e200)),
		"this Expr was never given a value":                                dsl.Minimize(x.Add(dsl.Expr{})),
		"the initial value of the parameter p must be a plain constant, b": dsl.Minimize(dsl.NewParameter("p", x)),
	} {
		errs := faults(t, problem.Check())
		if len(errs) != 1 || !strings.Contains(errs[0].Message, want) || !strings.HasSuffix(errs[0].File, "errors_test.go") {
			t.Errorf("got %v\nwant %s", errs, want)
		}
	}
}

func TestAllFaultsOnceAtTheirLines(t *testing.T) {
	x := dsl.NewVariable("x", 3)
	_, _, line, _ := runtime.Caller(0)
	misfit := x.Add(vec(1, 2))
	product := x.At(0).Mul(x.At(1))
	missing := x.Sub(vec(0, math.NaN(), 0))
	constraints := []dsl.Constraint{dsl.Exp(misfit).Le(num(1)), misfit.Ge(num(0)), product.Le(num(1)), dsl.Abs(missing).Le(num(1))}
	for k := range 5 {
		constraints = append(constraints, x.At(k).Ge(num(0)))
	}
	errs := faults(t, dsl.Minimize(dsl.Sum(misfit)).SubjectTo(constraints...).Check())
	offsets := []int{1, 2, 6, 3}
	if len(errs) != len(offsets) {
		t.Fatalf("got %v", errs)
	}
	for i, e := range errs {
		if e.Line != line+offsets[i] {
			t.Errorf("want line %d for %v", line+offsets[i], e)
		}
	}
}

func TestZeroConstraintsAreOneErrorWithAPlace(t *testing.T) {
	x := dsl.NewVariable("x")
	errs := faults(t, dsl.Minimize(x).SubjectTo(append(make([]dsl.Constraint, 3), x.Ge(num(0)))...).Check())
	if len(errs) != 1 || !strings.HasSuffix(errs[0].File, "errors_test.go") || !strings.Contains(errs[0].Message, "constraint 0") {
		t.Errorf("got %v", errs)
	}
}
