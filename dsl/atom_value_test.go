package dsl_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// The property test holds each cone form to the atom's value. This holds the values to ones worked by hand.
func TestValues(t *testing.T) {
	v, m := vec(1, 4, 2), dsl.Array([]float64{1, -2, 3, 4, 0, -6}, 2, 3)
	ln2 := math.Ln2
	for i, c := range []struct {
		e     dsl.Expr
		shape []int
		want  []float64
	}{
		{dsl.Mean(m, dsl.Axis(1), dsl.KeepDims()), []int{2, 1}, []float64{2.0 / 3, -2.0 / 3}},
		{dsl.Cumsum(m, dsl.Axis(0)), []int{2, 3}, []float64{1, -2, 3, 5, -2, -3}},
		{dsl.Cummax(m, dsl.Axis(1)), []int{2, 3}, []float64{1, 1, 3, 4, 4, 4}},
		{dsl.Diff(m, 2, dsl.Axis(1)), []int{2, 1}, []float64{8, -2}},
		{dsl.PosPart(m), []int{2, 3}, []float64{1, 0, 3, 4, 0, 0}},
		{dsl.NegPart(m), []int{2, 3}, []float64{0, 2, 0, 0, 0, 6}},
		{dsl.NormInf(m, dsl.Axis(1)), []int{2}, []float64{3, 6}},
		{dsl.Maximum(v, num(1.5), vec(0, 0, 3)), []int{3}, []float64{1.5, 4, 3}},
		{dsl.InvPos(v), []int{3}, []float64{1, 0.25, 0.5}},
		{dsl.Diag(m), []int{2}, []float64{1, 0}},
		{dsl.Diag(vec(1, 2)), []int{2, 2}, []float64{1, 0, 0, 2}},
		{dsl.Trace(m.MatMul(m.T())), nil, []float64{66}},
		{dsl.HStack(m, m.Index(dsl.All(), dsl.Range(0, 1, 1))), []int{2, 4}, []float64{1, -2, 3, 1, 4, 0, -6, 4}},
		{dsl.VStack(v, m), []int{3, 3}, []float64{1, 4, 2, 1, -2, 3, 4, 0, -6}},
		{dsl.Outer(vec(1, 2), v), []int{2, 3}, []float64{1, 4, 2, 2, 8, 4}},
		{dsl.Kron(dsl.Array([]float64{1, 10}, 1, 2), m), []int{2, 6}, []float64{1, -2, 3, 10, -20, 30, 4, 0, -6, 40, 0, -60}},
		{dsl.Convolve(vec(1, -2), v), []int{4}, []float64{1, 2, -6, -4}},
		{dsl.Stack(m, m.Scale(2)).MatMul(v), []int{2, 2}, []float64{-1, -8, -2, -16}},
		{dsl.Huber(vec(0.5, -3), 1), []int{2}, []float64{0.25, 5}},
		{dsl.Scalene(vec(2, -4), 3, 0.5), []int{2}, []float64{6, 2}},
		{dsl.HStack(dsl.Power(num(-2), 3), dsl.Power(num(-2), -1), dsl.Entr(vec(0, 2))), []int{4}, []float64{-8, -0.5, 0, -2 * ln2}},
		{dsl.HStack(dsl.RelEntr(num(2), num(1)), dsl.KLDiv(vec(2, 0), num(1))), []int{3}, []float64{2 * ln2, 2*ln2 - 1, 1}},
		{dsl.HStack(dsl.Logistic(vec(0, 800)), dsl.LogSumExp(vec(800, 800)), dsl.XExp(num(ln2))), []int{4}, []float64{ln2, 800, 800 + ln2, 2 * ln2}},
		{dsl.HStack(dsl.GeoMean(v), dsl.HarmonicMean(v), dsl.InvProd(v), dsl.PNorm(vec(1, 4), 0.5)), []int{4}, []float64{2, 12.0 / 7, 0.125, 9}},
		{dsl.HStack(dsl.WeightedGeoMean(v, vec(1, 1, 0)), dsl.PowerMean(v, 1e-13), dsl.PowerMean(vec(1e20, 1e20), -50)), []int{3}, []float64{2, 2, 1e20}},
		{dsl.HStack(dsl.SumLargest(v, 1.5), dsl.SumSmallest(v, 2), dsl.CVaR(v, 0.5), dsl.Dotsort(v, vec(3, 1))), []int{4}, []float64{5, 3, 10.0 / 3, 14}},
		{dsl.HStack(dsl.Var(v, 0), dsl.Std(v, 1), dsl.Ptp(m), dsl.TV(v)), []int{4}, []float64{14.0 / 9, math.Sqrt(7.0 / 3), 10, 5}},
		{dsl.HStack(dsl.TV(m), dsl.MixedNorm(m, 1, inf)), []int{2}, []float64{math.Sqrt(18) + math.Sqrt(29), 10}},
		{dsl.QuadOverLin(m, v, dsl.Axis(0)), []int{3}, []float64{17, 1, 22.5}},
	} {
		if !slices.Equal(c.e.Shape(), c.shape) {
			t.Fatalf("case %d has the shape %v, want %v (%v)", i, c.e.Shape(), c.shape, c.e.Err())
		}
		near(t, c.e.String(), node(c.e).Array().Data, 1e-12, c.want...)
	}
}

func TestCallsByName(t *testing.T) {
	m := node(dsl.Array([]float64{1, 2, 3, 4, 5, 6}, 2, 3).Named("M"))
	byColumn := expr.Call("reshape", []expr.Arg{{Node: m}, {Node: expr.Scalar(3)}, {Node: expr.Scalar(-1)}, {Name: "order", Text: "F"}})
	near(t, "order F", byColumn.Array().Data, 0, 1, 5, 4, 3, 2, 6)
	for want, n := range map[string]*expr.Node{
		"write axis=0 to reduce along an axis, or use maximum": expr.Call("max", []expr.Arg{{Node: m}, {Node: expr.Scalar(0)}}),
		"an axis needs its keyword, as in axis=1":              expr.Call("sum", []expr.Arg{{Node: m}, {Node: expr.Scalar(1)}}),
		"did you mean keepdims?":                               expr.Call("sum", []expr.Arg{{Node: m}, {Name: "keepdim", Node: expr.Scalar(1)}}),
		"needs the argument k":                                 expr.Call("sum_largest", []expr.Arg{{Node: m}}),
		"is given the argument x twice":                        expr.Call("abs", []expr.Arg{{Node: m}, {Name: "x", Node: m}}),
		`is the string "a"`:                                    expr.Call("abs", []expr.Arg{{Text: "a"}}),
		`there is no "max" norm`:                               expr.Call("norm", []expr.Arg{{Node: m}, {Text: "max"}}),
		"use max for one entry":                                expr.Call("maximum", []expr.Arg{{Node: m}}),
	} {
		if errs := n.Errors(); len(errs) != 1 || !strings.Contains(errs[0].Text(), want) {
			t.Errorf("got %v, want %s", errs, want)
		}
	}
}

// Whatever an atom is given, it gives an expression that compiles and evaluates, or an error.
func TestNoArgumentsPanic(t *testing.T) {
	x := dsl.NewVariable("x", 2, 2)
	pool := append(positional(
		num(0), num(-1), num(2), num(1e300), num(inf), num(math.NaN()), vec(), vec(1, 2), dsl.Array(make([]float64, 8), 2, 2, 2), dsl.Array(nil, 0, 0),
		x, x.At(0), x.At(0, 0), x.Slice(0, 0), dsl.Stack(x, x), dsl.Abs(x.At(1)),
	), expr.Arg{Text: "fro"}, expr.Arg{List: []*expr.Node{}}, expr.Arg{List: []*expr.Node{node(x), node(num(1))}}, expr.Arg{Name: "axis", Node: expr.Scalar(0)})
	solution := optimum(t, dsl.Satisfy(x.Eq(num(1))))
	try := func(atom *expr.Atom, args ...expr.Arg) {
		defer func() {
			if cause := recover(); cause != nil {
				t.Fatalf("%s%v: %v", atom.Name, args, cause)
			}
		}()
		f := dsl.Expr(atom.Call(args).Ref())
		if node(f).Bad() != (f.Err() != nil) || f.Err() == nil && len(solution.Value(f)) != node(f).Shape().Size() {
			t.Fatalf("%s%v gives %v and %v", atom.Name, args, f.Err(), solution.Value(f))
		}
		if f.Err() != nil {
			return
		}
		if f.IsConcave() {
			f = f.Neg()
		}
		if program, err := dsl.Minimize(dsl.Sum(f)).SubjectTo(f.Le(num(1))).Program(); err == nil && program.Validate() != nil {
			t.Fatalf("%s%v: %v", atom.Name, args, program.Validate())
		}
	}
	for _, atom := range expr.Atoms() {
		try(atom)
		for _, a := range pool {
			try(atom, a)
			for _, b := range pool {
				try(atom, a, b)
				for _, c := range pool {
					if params, _, _ := strings.Cut(atom.Params, "*"); strings.Count(params, ",") > 2 || c.Name != "" {
						try(atom, a, b, c)
					}
				}
			}
		}
	}
}
