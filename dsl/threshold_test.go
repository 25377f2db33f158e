package dsl_test

import (
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

func table(m, n int) dsl.Expr { return dsl.Array(normals(m*n), m, n) }

// forms returns m forms of n terms each, with no column in common.
func forms(m, n int) dsl.Expr { return dsl.Sum(dsl.NewVariable("x", m, n), dsl.Axis(1)) }

func bounded(es ...dsl.Expr) *dsl.Problem {
	constraints := make([]dsl.Constraint, len(es))
	for i, e := range es {
		constraints[i] = e.Le(num(1))
	}
	return dsl.Satisfy(constraints...)
}

// Each rule by which the compiler ties a form to a column is tried just before and after its threshold.
func TestThresholdsOfTies(t *testing.T) {
	broadcast := func(terms, copies int) *dsl.Problem { return bounded(forms(1, terms).Mul(dsl.Vector(normals(copies)))) }
	gather := func(terms, copies int) *dsl.Problem {
		return bounded(forms(2, terms).Index(dsl.List(make([]int, copies)...)))
	}
	scaled := func(e dsl.Expr, count int, use func(dsl.Expr) dsl.Expr) *dsl.Problem {
		es := make([]dsl.Expr, count)
		for k := range es {
			es[k] = use(e.Scale(float64(k + 1)))
		}
		return bounded(es...)
	}
	itself, total := func(e dsl.Expr) dsl.Expr { return e }, func(e dsl.Expr) dsl.Expr { return dsl.Sum(e) }
	product := func(m int) dsl.Expr { return table(m, 20).MatMul(dsl.NewVariable("x", 20)) }
	chain := func(steps int) *dsl.Problem {
		states := []dsl.Expr{forms(2, 40)}
		for k := range steps {
			states = append(states, table(2, 2).MatMul(states[k]))
		}
		return bounded(dsl.HStack(states...))
	}
	prefixes := func(length, count int) *dsl.Problem {
		x, sums := dsl.NewVariable("x", 40), make([]dsl.Expr, count)
		for k := range sums {
			sums[k] = dsl.Sum(x.Slice(0, length))
		}
		return bounded(sums...)
	}
	lowRank := func(m, n int) *dsl.Problem { return bounded(table(m, 1).MatMul(forms(1, n))) }
	square := func(terms int) *dsl.Problem { return dsl.Minimize(dsl.SumSquares(forms(1, terms))) }
	centred := func(c float64) *dsl.Problem { return dsl.Minimize(dsl.SumSquares(forms(1, 1).Sub(num(c)))) }
	form := func(c float64) *dsl.Problem {
		return dsl.Minimize(dsl.QuadForm(forms(1, 1).Sub(num(c)), dsl.Array([]float64{2}, 1, 1)))
	}
	rankOne := func(n int) *dsl.Problem {
		return dsl.Minimize(dsl.QuadForm(forms(n, 1), dsl.Outer(table(n, 1), table(n, 1))))
	}
	sorted := func(weights int) *dsl.Problem {
		return bounded(dsl.Dotsort(forms(weights, 20), dsl.Vector(normals(weights))))
	}
	scale := func(terms int) *dsl.Problem {
		return bounded(dsl.Perspective(forms(2, 1).Add(num(1)), forms(1, terms).At(0)))
	}
	for name, pair := range map[string][2]*dsl.Problem{
		"terms in a broadcast":    {broadcast(16, 100), broadcast(17, 100)},
		"copies in a broadcast":   {broadcast(100, 16), broadcast(100, 17)},
		"terms in a gather":       {gather(16, 100), gather(17, 100)},
		"copies in a gather":      {gather(100, 8), gather(100, 9)},
		"terms of a scalar":       {scaled(forms(1, 32), 2, itself), scaled(forms(1, 33), 2, itself)},
		"uses of a vector":        {scaled(forms(2, 100), 8, itself), scaled(forms(2, 100), 9, itself)},
		"sums of a tall array":    {scaled(product(21), 20, total), scaled(product(20), 20, total)},
		"links of a chain":        {chain(8), chain(9)},
		"terms of a running sum":  {bounded(dsl.Cumsum(forms(8, 1))), bounded(dsl.Cumsum(forms(9, 1)))},
		"length of summed slices": {prefixes(32, 20), prefixes(33, 20)},
		"count of summed slices":  {prefixes(40, 8), prefixes(40, 9)},
		"nonzeros of a product":   {lowRank(100, 100), lowRank(100, 101)},
		"fill of a product":       {lowRank(4, 5000), lowRank(5, 5000)},
		"terms of a square":       {square(4), square(5)},
		"centre of a square":      {centred(100), centred(101)},
		"centre of a quad_form":   {form(100), form(101)},
		"rank of a quad_form":     {rankOne(4), rankOne(5)},
		"weights of a dotsort":    {sorted(16), sorted(17)},
		"terms of a scale":        {scale(32), scale(33)},
	} {
		for side, problem := range pair {
			// Only a tie makes an equality here.
			tied := slices.ContainsFunc(compile(t, problem).Cones, func(c cone.Cone) bool { return c.Kind == cone.Zero })
			if tied != (side == 1) {
				t.Errorf("%s: on side %d, tied is %v", name, side, tied)
			}
		}
	}
}

func TestStatesInALoopAreLinear(t *testing.T) {
	const steps = 500
	u, a := dsl.NewVariable("u", steps, 2), dsl.Array([]float64{0.6, -0.7, 0.7, 0.6}, 2, 2)
	states := []dsl.Expr{u.At(0)}
	for k := 1; k < steps; k++ {
		states = append(states, a.MatMul(states[k-1]).Add(u.At(k)))
	}
	slices.Reverse(states) // so that the whole chain is lowered at once
	all, y := dsl.Stack(states...), dsl.NewVariable("y", steps, 2)
	problem := dsl.Satisfy(y.Eq(all), u.Eq(table(steps, 2)))
	if nonzeros := len(compile(t, problem).A.Values); nonzeros > 50*steps {
		t.Errorf("%d nonzeros", nonzeros)
	}
	s := optimum(t, problem)
	near(t, "states", s.Value(y), 1e-6, s.Value(all)...)
}

func TestReusedSquaresStayInTheObjective(t *testing.T) {
	squares, cost := dsl.Sum(dsl.Square(dsl.NewVariable("x", 50))), num(0)
	for range 20 {
		cost = cost.Add(squares)
	}
	if p := compile(t, dsl.Minimize(cost)); len(p.P.Values) != 50 || len(p.B) != 0 {
		t.Errorf("%d entries in P, and %d rows", len(p.P.Values), len(p.B))
	}
}

// The zeros of a matrix keep the domains of what they multiply, however it is stored.
func TestSparseProductsKeepDomains(t *testing.T) {
	for _, n := range []int{7, 8, 16, 17, 100} {
		x := dsl.NewVariable("x", n)
		first := dsl.Diag(dsl.Vector(slices.Repeat([]float64{1}, n))).MatMul(dsl.Sqrt(x)).At(0).Ge(num(1))
		solve(t, dsl.Satisfy(first, x.At(-1).Le(num(-1))), solver.Infeasible)
		optimum(t, dsl.Satisfy(first, x.At(-1).Le(num(1))))
	}
}
