package dsl_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/solver"
)

func searched(t *testing.T, p *dsl.Problem, options ...dsl.Option) *dsl.Solution {
	t.Helper()
	solution, err := p.Solve(t.Context(), options...)
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

// basket buys whole units of three goods within a budget, for a sum of like powers, or of logarithms at p = 0.
type basket struct {
	weights, prices         []float64
	budget, p, unit, offset float64
}

func (b basket) problem() (*dsl.Problem, dsl.Expr) {
	k := dsl.NewNonnegIntegerVariable("k", 3)
	amount := k.Add(num(1)).Scale(b.unit)
	utility := dsl.Log(amount)
	if b.p != 0 {
		utility = dsl.Power(amount, b.p).Scale(1 / b.p)
	}
	spent, total := dsl.Dot(dsl.Vector(b.prices), k), dsl.Dot(dsl.Vector(b.weights), utility).Add(num(b.offset))
	if b.p > 1 {
		return dsl.Minimize(total).SubjectTo(spent.Ge(num(b.budget))), k
	}
	return dsl.Maximize(total).SubjectTo(spent.Le(num(b.budget))), k
}

// sense turns the objective into one to minimize.
func (b basket) sense() float64 { return math.Copysign(1, b.p-1) }

func (b basket) enumerate() float64 {
	const levels = 20
	least := math.Inf(1)
	for code := range levels * levels * levels {
		total, spent := b.offset, 0.0
		for i, k := range []int{code % levels, code / levels % levels, code / levels / levels} {
			amount := float64(k+1) * b.unit
			if spent += b.prices[i] * float64(k); b.p == 0 {
				total += b.weights[i] * math.Log(amount)
			} else {
				total += b.weights[i] * math.Pow(amount, b.p) / b.p
			}
		}
		if b.sense()*(spent-b.budget) >= 0 {
			least = min(least, b.sense()*total)
		}
	}
	return b.sense() * least
}

// A mean stands in for these objectives, but the bound and the gap are those of what was written,
// also where a constant cancels most of it.
func TestBoundAndGapAreInTheUsersTerms(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	draw := func() []float64 {
		return []float64{2 + 3*random.Float64(), 2 + 3*random.Float64(), 2 + 3*random.Float64()}
	}
	for _, p := range []float64{-9, -1, 0, 0.01, 0.5, 2, 3} {
		for _, unit := range []float64{1e-4, 1, 1e5} {
			if p == 0.01 && unit != 1 {
				continue
			}
			b := basket{draw(), draw(), 30, p, unit, 0}
			for _, gap := range []float64{1e-6, 0.05} {
				if gap > 1e-6 {
					b.offset = -0.9 * b.enumerate()
				}
				problem, k := b.problem()
				s, want := searched(t, problem, dsl.WithGap(gap)), b.enumerate()
				worse, slack := b.sense()*(s.Objective-want), 1e-7*math.Abs(want-b.offset)
				stated := math.Abs(s.Objective-s.Stats.Bound) / math.Abs(s.Objective)
				if s.Status != solver.Optimal || worse < -slack || b.sense()*(s.Stats.Bound-want) > slack ||
					s.Stats.Gap > gap || math.Abs(stated-s.Stats.Gap) > 1e-5 || s.Stats.Integers != 3 {
					t.Errorf("%+v, gap %g: got %v (%s) at %g with %+v, want %g", b, gap, s.Status, s.Note, s.Objective, s.Stats, want)
				}
				if slices.ContainsFunc(s.Value(k), func(v float64) bool { return v != math.Round(v) }) {
					t.Errorf("%+v: %v is not whole", b, s.Value(k))
				}
			}
		}
	}
}

func TestBigMLetsNoFractionPass(t *testing.T) {
	for _, m := range []float64{1e3, 1e6, 1e9, 1e12} {
		on, made := dsl.NewBooleanVariable("on"), dsl.NewNonnegVariable("made")
		demand := made.Ge(num(0.4))
		s := searched(t, dsl.Minimize(on.Scale(35).Add(made.Scale(10))).SubjectTo(demand, made.Le(on.Scale(m))))
		// With the integers fixed, one more unit costs 10.
		if got := fmt.Sprintf("%v %.5g %v %.4g", s.Status, s.Objective, s.Value(on), s.Dual(demand)); got != "optimal 39 [1] [10]" {
			t.Errorf("M = %g: got %s", m, got)
		}
	}
}

// The program holds M − length, with few digits of the length.
func TestBigMRoundsNoOtherConstant(t *testing.T) {
	const first, second = 5.123456789, 2.345678912
	for m, want := range map[float64]solver.Status{1e3: solver.Optimal, 1e11: solver.Optimal, 1e14: solver.Inaccurate} {
		start, swapped := dsl.NewNonnegVariable("start", 2), dsl.NewBooleanVariable("swapped")
		s := solve(t, dsl.Minimize(dsl.Sum(start)).SubjectTo(
			start.At(0).Add(num(first)).Le(start.At(1).Add(swapped.Scale(m))),
			start.At(1).Add(num(second)).Le(start.At(0).Add(num(1).Sub(swapped).Scale(m)))), want)
		near(t, fmt.Sprint("the starts with M = ", m), s.Value(start), 3e-8, second, 0)
	}
	// What is left of the room is a rounding error below zero, which is no constant to restore.
	k, x := dsl.NewIntegerVariable("k"), dsl.NewNonnegVariable("x")
	near(t, "k", optimum(t, dsl.Maximize(k).SubjectTo(x.Add(k.Scale(0.1)).Le(num(0.3)))).Value(k), 0, 3)
}

func TestClaimsAreAboutTheIntegerProblem(t *testing.T) {
	z, k := dsl.NewBooleanVariable("z", 3), dsl.NewNonposIntegerVariable("k")
	x, y, n := dsl.NewNonnegVariable("x"), dsl.NewVariable("y"), dsl.NewIntegerVariable("n")
	odd := dsl.Sum(z).Scale(2).Eq(num(3)).Named("odd")
	for name, test := range map[string]struct {
		problem *dsl.Problem
		want    string
	}{
		"parity": {dsl.Maximize(y).SubjectTo(x.Le(num(1)).Named("spare"), odd),
			"infeasible  odd cannot hold\nthis rests on integrality: there would be no conflict with fractions in z\nloosening odd by 1 would make the problem feasible"},
		"range": {dsl.Satisfy(dsl.Sum(z).Ge(num(3.5)).Named("many")),
			"infeasible  many cannot hold, given the range 0 to 1 of z\nloosening many by 0.5 would"},
		"whole loosening": {dsl.Satisfy(n.Ge(num(2.5)).Named("low"), n.Le(num(1.2)).Named("high")),
			"infeasible  these cannot hold together: low, high\nloosening high by 1.8 would"},
		"sign":               {dsl.Satisfy(k.Ge(num(1)).Named("up")), "up cannot hold, given the declared sign of k"},
		"a pole":             {dsl.Maximize(dsl.Log(x)).SubjectTo(x.Le(z.At(0)), z.At(0).Le(num(0.5))), "so the objective is infinite; this rests on integrality"},
		"off the pole":       {dsl.Maximize(dsl.Log(x)).SubjectTo(x.Le(z.At(0).Scale(1e-9))), "optimal "},
		"a ray":              {dsl.Minimize(k.Add(dsl.Sum(z))), "unbounded  no conflict [k]"},
		"growth, whole":      {dsl.Maximize(dsl.Log(n)), "unbounded  no conflict [n]"},
		"not attained":       {dsl.Minimize(dsl.Exp(y).Add(x)).SubjectTo(x.Ge(dsl.Sum(z)), dsl.Sum(z).Ge(num(0.5))), "these variables run off: y"},
		"unused integers":    {dsl.Minimize(x.Add(n.Scale(0))), "optimal "},
		"growth, no ray":     {dsl.Maximize(dsl.Log(x).Add(dsl.Sum(z))), "unbounded  no conflict [x]"},
		"growth of a root":   {dsl.Maximize(dsl.Sqrt(n).Add(z.At(0))), "unbounded  no conflict [n]"},
		"growth from a pole": {dsl.Maximize(dsl.Log(x).Add(z.At(0))).SubjectTo(x.Le(n)), "unbounded"},
		"growth if on":       {dsl.Maximize(dsl.GeoMean(dsl.Stack(x, z.At(0)))), "unbounded  no conflict [x]"},
		"never on":           {dsl.Maximize(dsl.GeoMean(dsl.Stack(x, z.At(0))).Add(z.At(1))).SubjectTo(z.Le(vec(0.5, 1, 1))), "optimal "},
		"growth, no point":   {dsl.Maximize(dsl.Log(x).Add(z.At(0))).SubjectTo(odd), "infeasible  odd cannot hold"},
	} {
		s := searched(t, test.problem)
		got := fmt.Sprintf("%v %s %v %v", s.Status, s.Note, s.Conflict, s.Unbounded)
		if !strings.Contains(got, test.want) || s.Conflict != nil && s.Conflict.RestsOnIntegrality != strings.Contains(got, "integrality") {
			t.Errorf("%s: got %s\nwant %s", name, got, test.want)
		}
	}
}

// In a market split, each of several weighted sums must hit half its total. That takes many nodes, and any choice is feasible.
func TestNodeLimitGivesTheBestPoint(t *testing.T) {
	random, z := rand.New(rand.NewPCG(7, 8)), dsl.NewBooleanVariable("z", 30)
	weights := make([]float64, 4*30)
	for i := range weights {
		weights[i] = float64(random.IntN(100))
	}
	score := num(1000).Sub(dsl.Norm1(dsl.Array(weights, 4, 30).MatMul(z.Sub(num(0.5)))))
	s := searched(t, dsl.Maximize(score), dsl.WithMaxNodes(200))
	if s.Status != solver.IterationLimit || s.Stats.Nodes != 200 || s.Objective != s.Scalar(score) || s.Stats.Bound > 1000.001 ||
		!(s.Stats.Gap > 0) || math.Abs(s.Stats.Gap-(s.Stats.Bound-s.Objective)/math.Abs(s.Objective)) > 1e-6 {
		t.Errorf("got %v at %g with %+v", s.Status, s.Objective, s.Stats)
	}
}

func TestRoundingInThePastForcesNoChoice(t *testing.T) {
	x, on, lots := dsl.NewVariable("x", 2), dsl.NewBooleanVariable("on"), dsl.NewIntegerVariable("lots")
	problem := dsl.Minimize(on).SubjectTo(x.At(0).Le(on.Scale(1e6)), x.At(1).Eq(lots.Scale(1e5)))
	for past, want := range map[float64]string{1e-4: "optimal [0] [3]", 1: "optimal [1] [3]"} {
		s := searched(t, problem, dsl.Option(replan.WithFixed(x, []float64{past, 3e5 + 1e-3})))
		if got := fmt.Sprint(s.Status, s.Value(on), s.Value(lots)); got != want {
			t.Errorf("after %g: got %s, want %s", past, got, want)
		}
	}
}
