package presolve

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/mip/internal/milptest"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-6*(1+min(math.Abs(a), math.Abs(b)))
}

// Kept columns get other costs after presolve, which stand for what it cannot see.
func TestOptimumSurvives(t *testing.T) {
	var before, after, infeasible int
	for seed := range uint64(6000) {
		r := rand.New(rand.NewPCG(seed, 1))
		linear, integer := milptest.Random(r, seed%2 == 1)
		p := &Problem{Problem: *linear, Integer: integer, Keep: make([]bool, len(integer))}
		for j := range p.Keep {
			p.Keep[j] = seed%3 == 0 && r.IntN(3) == 0
		}
		reduced := Run(t.Context(), p)
		for j, keep := range p.Keep {
			if keep && !reduced.Infeasible {
				change := -2 * p.Cost[j]
				p.Cost[j] += change
				reduced.Cost[slices.Index(reduced.Column, j)] += change
			}
		}
		want, _ := milptest.Minimum(&p.Problem, integer)
		got, x := inf, []float64(nil)
		if !reduced.Infeasible {
			// A column found to be whole may have no bounds to enumerate, and need not be enumerated.
			for k, j := range reduced.Column {
				reduced.Integer[k] = integer[j] || reduced.Integer[k] && reduced.Upper[k]-reduced.Lower[k] < 1e3
			}
			got, x = milptest.Minimum(&reduced.Problem.Problem, reduced.Integer)
		}
		if !near(got+reduced.Offset, want) {
			t.Fatalf("seed %d: optimum %g, want %g\n%+v\n%+v", seed, got+reduced.Offset, want, p, reduced)
		}
		if reduced.Infeasible {
			infeasible++
		} else if !math.IsInf(want, 0) {
			checkPoint(t, seed, p, reduced.Postsolve(x), want)
			before, after = before+len(p.Cost), after+len(reduced.Cost)
		}
	}
	if after > before/2 || infeasible < 100 {
		t.Errorf("%d of %d columns are left, and %d problems were found infeasible", after, before, infeasible)
	}
}

func checkPoint(t *testing.T, seed uint64, p *Problem, x []float64, want float64) {
	t.Helper()
	value := 0.0
	for j, v := range x {
		if value += p.Cost[j] * v; v < p.Lower[j]-1e-6 || v > p.Upper[j]+1e-6 || p.Integer[j] && !near(v, math.Round(v)) {
			t.Fatalf("seed %d: column %d is %g", seed, j, v)
		}
	}
	for i, r := range p.Rows {
		tolerance := 1e-6 * max(slices.Max(r.Value), -slices.Min(r.Value))
		if v := milptest.Activity(r, x); v < r.Lower-tolerance || v > r.Upper+tolerance {
			t.Fatalf("seed %d: row %d is %g, outside [%g, %g]", seed, i, v, r.Lower, r.Upper)
		}
	}
	if !near(value, want) {
		t.Fatalf("seed %d: the point costs %g, want %g", seed, value, want)
	}
}

func dense(lower, upper float64, values ...float64) simplex.Row {
	r := simplex.Row{Value: values, Lower: lower, Upper: upper}
	for j := range values {
		r.Index = append(r.Index, j)
	}
	return r
}

// kept returns a problem whose columns are all kept, and lie between 0 and upper.
func kept(upper []float64, integer []bool, rows ...simplex.Row) *Problem {
	n := len(upper)
	return &Problem{simplex.Problem{Cost: make([]float64, n), Lower: make([]float64, n), Upper: upper, Rows: rows}, integer, slices.Repeat([]bool{true}, n)}
}

func TestBigMShrinksToTheBound(t *testing.T) {
	for _, r := range []simplex.Row{dense(-inf, 0, 1, -1e9), dense(-inf, 1e12, 1, 1e12)} {
		got := Run(t.Context(), kept([]float64{7.25, 1}, []bool{false, true}, r)).Rows
		if len(got) != 1 || math.Abs(got[0].Value[1]/got[0].Value[0]) != 7.25 {
			t.Errorf("%v became %v", r, got)
		}
	}
}

func TestDivisibility(t *testing.T) {
	for side, want := range map[float64]bool{0.9: true, 1: false} {
		if got := Run(t.Context(), kept([]float64{inf, inf}, []bool{true, true}, dense(side, side, 0.6, -1))); got.Infeasible != want {
			t.Errorf("0.6x − y = %g: infeasible is %v", side, got.Infeasible)
		}
	}
}

func TestDominatedColumns(t *testing.T) {
	// Column 1 is in the rows of column 0 and costs more. No two others are alike.
	for _, upper := range []float64{1, inf} {
		p := kept([]float64{1, 1, 1, 1}, []bool{true, true, true, true}, dense(1, upper, 1, 1, 1, 0), dense(1, upper, 1, 1, 0, 1))
		p.Keep, p.Cost = nil, []float64{3, 4, 2, 2}
		m := newModel(p)
		m.fixDominatedColumns()
		for j, c := range m.cols {
			if (c.upper == 0) != (j == 1) {
				t.Errorf("rows up to %g: column %d has the upper bound %g", upper, j, c.upper)
			}
		}
	}
}

// With z = 0, the equation puts y at −2e-16, which is 0 to the precision of its bounds.
func TestRoundingProvesNothingInfeasible(t *testing.T) {
	for side, want := range map[float64]float64{2e-16: 0, 1e-4: 1} {
		for _, lower := range []float64{-inf, 0} {
			p := kept([]float64{1, 1, inf}, []bool{true, false, false}, dense(0, inf, 1, -1), dense(0, inf, 1, 1), dense(side, side, 0, 0.7, -1))
			p.Lower = []float64{0, -1, lower}
			if got := Run(t.Context(), p); got.Infeasible || lower == 0 && got.Lower[0] != want || lower < 0 && got.Lower[0] != 0 {
				t.Errorf("side %g, y ≥ %g: %+v", side, lower, got)
			}
		}
	}
}

func TestProbingFixesWhatNoRowCan(t *testing.T) {
	p := kept([]float64{1, 1, 1}, []bool{true, true, true}, dense(-inf, 0, 1, -1), dense(-inf, 0, 1, 0, -1), dense(-inf, 1, 0, 1, 1))
	if got := Run(t.Context(), p); !slices.Equal(got.Upper, []float64{0, 1, 1}) {
		t.Errorf("upper bounds %v", got.Upper)
	}
}
