package solver_test

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver"
)

// solveFrom also reports whether Newton steps alone reached the answer.
func solveFrom(t *testing.T, p *cone.Program, start *solver.Result) (result *solver.Result, byNewton bool) {
	t.Helper()
	var log bytes.Buffer
	result = mustSolve(t, new(solver.Solver), p, solver.Settings{Start: start, Log: &log})
	return result, result.WarmStarted && !strings.Contains(log.String(), "following the central path")
}

func TestPlantedOptimumFromANearbyOne(t *testing.T) {
	tried, byNewton := 0, 0
	for seed := range *seeds {
		g := newGenerator(seed)
		p := g.withOptimum()
		program, d, err := g.disguised(p, float64(seed%2*4))
		if err != nil {
			t.Fatal(err)
		}
		nearby, change := *program, [...]float64{1e-3, 3e-2, 1}[seed%3]
		nearby.B, nearby.Q = slices.Clone(program.B), slices.Clone(program.Q)
		for _, v := range [][]float64{nearby.B, nearby.Q} {
			for i := range v {
				v[i] *= 1 + change*g.NormFloat64()
			}
		}
		result, isNewton := solveFrom(t, program, solve(t, &nearby))
		if got := result.Objective / d.objective; result.Status != solver.Optimal || math.Abs(got-p.objective) > 1e-7*(1+math.Abs(p.objective)) {
			t.Fatalf("seed %d: %v at %.12g, want %.12g", seed, result.Status, got, p.objective)
		}
		x := d.reveal(result.X)
		if p.x != nil && floats.Distance(x, p.x, math.Inf(1)) > 1e-6 {
			t.Errorf("seed %d: x is off by %.1e", seed, floats.Distance(x, p.x, math.Inf(1)))
		}
		if off := outside(p.cones, floats.SubTo(make([]float64, len(p.b)), p.b, times(p.a, x))); off > 1e-7*(1+floats.Norm(x, 2)) {
			t.Errorf("seed %d: x is infeasible by %.1e", seed, off)
		}
		wantDualFeasible(t, program, result.Z)
		if result.WarmStarted && change < 1 {
			if tried++; isNewton {
				byNewton++
			}
		}
	}
	if t.Logf("Newton steps solved %d of %d", byNewton, tried); 5*byNewton < tried {
		t.Error("that is too few")
	}
}

func TestNewtonStepsConvergeQuadratically(t *testing.T) {
	p := stages(t, 10, 5, 2, 1.05)
	result, byNewton := solveFrom(t, p, solve(t, stages(t, 10, 5, 2, 1)))
	if wantKKT(t, p, result); !byNewton || result.Iterations > 6 {
		t.Errorf("%d steps, by Newton's method alone: %v", result.Iterations, byNewton)
	}
}

// Maximizing log a + weight·log b with a ≤ 1 and b + c ≤ budget, where c earns weight each, has b = 1.
func TestLightTermFromAStart(t *testing.T) {
	for _, weight := range []float64{1e-2, 1e-5, 1e-8, 1e-11} {
		program := func(price float64) *cone.Program {
			return minimize(0, 0, -weight*price, -1, -weight).
				within(cone.Nonnegative, affine(1, 0, -1), affine(3, 1, -1).plus(2, -1), variable(2)).
				within(cone.Exponential, variable(3), fixed(1), variable(0)).
				within(cone.Exponential, variable(4), fixed(1), variable(1)).program(t)
		}
		cold := solve(t, program(1))
		warm, _ := solveFrom(t, program(1), solve(t, program(1.2)))
		wantClose(t, "b", warm.X[1], 1, max(1e-6, 10*math.Abs(cold.X[1]-1)))
	}
}

func TestStartForAProgramWithoutOptimum(t *testing.T) {
	program := func(cost, most float64) *cone.Program {
		return minimize(1, cost).within(cone.Nonnegative, affine(-1, 0, 1), affine(most, 0, -1), variable(1)).program(t)
	}
	start := solve(t, program(1, 2))
	for want, p := range map[solver.Status]*cone.Program{solver.Infeasible: program(1, 1-1e-5), solver.Unbounded: program(-1e-5, 2)} {
		if result, _ := solveFrom(t, p, start); result.Status != want {
			t.Errorf("%v, want %v", result.Status, want)
		}
	}
}

// The projection of 3, −1, 2, … on x ≥ 0. The path only tends to the zeros, and Newton steps reach them.
func TestNewtonStepsFinishThePath(t *testing.T) {
	target := []float64{3, -1, 2, -0.5, 0.25, -4}
	p, entries := cone.Program{Q: slices.Clone(target), B: make([]float64, len(target))}, []cone.Entry{}
	for j := range target {
		entries = append(entries, cone.Entry{Row: j, Col: j, Value: 1})
	}
	p.P, _ = cone.NewMatrix(len(target), len(target), entries)
	p.A, _ = cone.NewMatrix(len(target), len(target), entries)
	floats.Scale(-1, p.A.Values)
	floats.Scale(-1, p.Q)
	p.Cones = []cone.Cone{{Kind: cone.Nonnegative, Dim: len(target)}}
	r := solve(t, &p)
	for j, want := range target {
		wantClose(t, "x", r.X[j], max(want, 0), 1e-11)
		if want > 0 && r.Z[j] != 0 {
			t.Errorf("the slack bound %d has the dual %g", j, r.Z[j])
		}
	}
}

// The columns of n·i + j span two dimensions, and the target is column 0 less column 1.
func TestExactFitOfLowRank(t *testing.T) {
	for _, n := range []int{100, 150, 300} {
		p := cone.Program{Q: make([]float64, 2*n), B: slices.Repeat([]float64{-1}, n), Cones: []cone.Cone{{Kind: cone.Zero, Dim: n}}}
		var linear, squares []cone.Entry
		for i := range n {
			for j := range n {
				linear = append(linear, cone.Entry{Row: i, Col: j, Value: float64(n*i + j)})
			}
			linear, squares = append(linear, cone.Entry{Row: i, Col: n + i, Value: -1}), append(squares, cone.Entry{Row: n + i, Col: n + i, Value: 2})
		}
		p.A, _ = cone.NewMatrix(n, 2*n, linear)
		p.P, _ = cone.NewMatrix(2*n, 2*n, squares)
		if r := solve(t, &p); r.Status != solver.Optimal || r.Objective > 1e-16 || r.Iterations > 10 {
			t.Errorf("n = %d: %v at %g after %d steps", n, r.Status, r.Objective, r.Iterations)
		}
	}
}
