package mip_test

import (
	"math"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/mip"
	"github.com/cvxgo/cvxgo/solver"
)

var (
	zero        = cone.Cone{Kind: cone.Zero}
	secondOrder = cone.Cone{Kind: cone.SecondOrder}
	rotated     = cone.Cone{Kind: cone.RotatedSecondOrder}
	exponential = cone.Cone{Kind: cone.Exponential}
)

// newSketch has integer columns with the given ranges, and then some continuous ones.
func newSketch(reals int, ranges ...[2]float64) *sketch {
	s := &sketch{columns: len(ranges) + reals}
	for _, r := range ranges {
		s.lower, s.upper = append(s.lower, r[0]), append(s.upper, r[1])
	}
	s.cost = s.form(0)
	return s
}

var binary, natural, whole = [2]float64{0, 1}, [2]float64{0, inf}, [2]float64{-inf, inf}

func wantOptimum(t *testing.T, s *sketch, objective float64, x ...float64) *mip.Result {
	t.Helper()
	result := solve(t, s.program(), mip.Settings{MaxNodes: 20000})
	if result.Status != solver.Optimal || !(math.Abs(result.Objective-objective) <= 1e-6*math.Abs(objective)) || !slices.Equal(result.X[:len(x)], x) {
		t.Errorf("%v at %v with %v, want %v with %v", result.Status, result.Objective, result.X, objective, x)
	}
	if !(result.Gap <= 1e-6 && result.Bound <= result.Objective) {
		t.Errorf("the bound is %v and the gap %v at %v", result.Bound, result.Gap, result.Objective)
	}
	return result
}

func TestBigM(t *testing.T) {
	for _, m := range []float64{10, 1e6, 1e9, 1e12, 1e15} {
		for _, isCurved := range []bool{false, true} {
			// Two plants with fixed costs make 0.4, or it is bought.
			s := newSketch(3, binary, binary)
			s.cost = s.form(0, 0, 50, 1, 35, 2, 2, 3, 10, 4, 200)
			s.nonnegative(s.form(0, 2, 1), s.form(0, 3, 1), s.form(0, 4, 1), s.form(-0.4, 2, 1, 3, 1, 4, 1),
				s.form(0, 0, m, 2, -1), s.form(0, 1, m, 3, -1))
			want := 39.0
			if isCurved {
				s.squares, want = []affine{s.form(0, 2, 1, 3, 1)}, 39.08
			}
			if result := wantOptimum(t, s, want, 0, 1); result.X[2] != 0 {
				t.Errorf("with M = %g, the closed plant makes %g", m, result.X[2])
			}
		}
	}
}

func TestEitherOrWithBigM(t *testing.T) {
	for _, m := range []float64{100, 1e9, 1e12} {
		// x ≤ 2 or x ≥ 5, nearest to 3.75.
		s := newSketch(2, binary)
		s.cost = s.form(0, 2, 1)
		s.nonnegative(s.form(2, 0, m, 1, -1), s.form(m-5, 0, -m, 1, 1), s.form(3.75, 1, -1, 2, 1), s.form(-3.75, 1, 1, 2, 1))
		wantOptimum(t, s, 1.25, 1)
	}
}

func TestTinyAndZeroOptima(t *testing.T) {
	t.Run("e^-k", func(t *testing.T) {
		s := newSketch(1, [2]float64{0, 100})
		s.cost = s.form(0, 1, 1)
		s.nonnegative(s.form(61, 0, -2))
		s.add(exponential, s.form(0, 0, -1), s.form(1), s.form(0, 1, 1))
		wantOptimum(t, s, math.Exp(-30), 30)
	})
	t.Run("beside a penalty", func(t *testing.T) {
		s := newSketch(1, binary, binary, binary)
		s.cost = s.form(0, 0, 3e-12, 1, 2e-12, 2, 4e-12, 3, 1e6)
		s.nonnegative(s.form(0, 3, 1), s.form(-4, 0, 3, 1, 2, 2, 5, 3, 1))
		wantOptimum(t, s, 4e-12, 0, 0, 1)
	})
	t.Run("zero, with ties", func(t *testing.T) {
		s := newSketch(1, slices.Repeat([][2]float64{binary}, 30)...)
		sum := s.form(-60)
		for j := range 30 {
			sum[1+j] = float64(3 + j%7)
		}
		s.cost = s.form(0, 30, 1)
		s.add(secondOrder, s.cost, sum, s.form(0, 0, 1, 1, -1))
		wantOptimum(t, s, 0)
	})
	t.Run("far from the origin", func(t *testing.T) {
		s := newSketch(0, whole, whole)
		s.squares = []affine{s.form(-1e6-0.25, 0, 1), s.form(-3e6-0.875, 0, 1, 1, 1)}
		wantOptimum(t, s, (0.25*0.25+0.125*0.125)/2, 1e6, 2e6+1)
	})
	t.Run("beside a constant", func(t *testing.T) {
		s := newSketch(0, binary, binary, binary)
		s.cost = s.form(1e12, 0, 3, 1, 2, 2, 4)
		s.nonnegative(s.form(-4, 0, 3, 1, 2, 2, 5))
		wantOptimum(t, s, 1e12+4, 0, 0, 1)
	})
}

func TestLargeValues(t *testing.T) {
	for _, total := range []float64{123_456_791, 1e12 + 1, 1e14 + 1} { // each is 2 more than a multiple of 3
		s := newSketch(0, natural, natural)
		s.cost = s.form(0, 1, 1)
		s.add(zero, s.form(-total, 0, 3, 1, 7))
		wantOptimum(t, s, 2, (total-14)/3, 2)
	}
}

func TestPointsOnTheBoundary(t *testing.T) {
	// Only (3, 4) and (4, 3) reach a sum of 7, and they leave the real column no room.
	s := newSketch(1, whole, whole)
	s.cost = s.form(0, 0, -10, 1, -11, 2, -1)
	s.nonnegative(s.form(-7, 0, 1, 1, 1))
	s.add(secondOrder, s.form(5), s.form(0, 0, 1), s.form(0, 1, 1), s.form(0, 2, 1))
	wantOptimum(t, s, -74, 3, 4, 0)

	// x² ≤ 2zt holds x at 0 when z is, also by way of a column that only repeats z.
	for _, z := range []float64{0, 3} {
		s = newSketch(3, binary)
		s.cost = s.form(1, 0, 5, 1, -3, 2, 1)
		s.add(zero, s.form(0, 0, 1, 3, -1))
		s.add(rotated, s.form(0, z, 1), s.form(0, 2, 1), s.form(0, 1, 1))
		wantOptimum(t, s, 1, 0)
	}
}

func TestDualsAreThoseOfTheFixedProgram(t *testing.T) {
	// Each further unit of the demand of 3.5 costs 4, once three whole units have been bought at 3.
	s := newSketch(1, natural)
	s.cost = s.form(0, 0, 3, 1, 4)
	s.nonnegative(s.form(-3.5, 0, 1, 1, 1), s.form(0, 1, 1))
	result := wantOptimum(t, s, 11, 3)
	if z, slack := result.Z, result.S; math.Abs(z[0]-4) > 1e-6 || math.Abs(z[1]) > 1e-6 || z[2] != 0 || slack[2] != 3 {
		t.Errorf("z = %v and s = %v", z, slack)
	}
}

func TestInfeasibleAndUnbounded(t *testing.T) {
	for _, c := range []struct {
		name          string
		build         func(s *sketch)
		want          solver.Status
		onIntegrality bool
	}{
		{"the relaxation too", func(s *sketch) { s.nonnegative(s.form(-2, 0, 1, 2, 1), s.form(1, 0, -1, 2, -1)) }, solver.Infeasible, false},
		{"a ball too", func(s *sketch) { s.add(secondOrder, s.form(-1, 0, 1), s.form(0, 0, 1), s.form(0, 1, 1)) }, solver.Infeasible, false},
		{"parity", func(s *sketch) { s.add(zero, s.form(-1, 0, 2, 1, -2)) }, solver.Infeasible, true},
		{"a strip", func(s *sketch) { s.nonnegative(s.form(-0.25, 0, 1, 1, -1), s.form(0.75, 0, -1, 1, 1)) }, solver.Infeasible, true},
		{"a ball between the points", func(s *sketch) {
			s.add(secondOrder, s.form(0.7), s.form(-0.5, 0, 1), s.form(-0.5, 1, 1))
		}, solver.Infeasible, true},
		{"a ray without a point", func(s *sketch) {
			s.cost = s.form(0, 2, -1)
			s.add(zero, s.form(-1, 0, 2, 1, -4))
		}, solver.Infeasible, true},
		{"a ray of integers", func(s *sketch) {
			s.cost = s.form(0, 0, -1)
			s.add(zero, s.form(-1, 0, 31, 1, -17))
		}, solver.Unbounded, false},
		{"a ray in a cone", func(s *sketch) {
			s.cost = s.form(0, 0, 1, 1, -2)
			s.add(secondOrder, s.form(-0.5, 0, 1), s.form(0, 1, 1), s.form(0.3, 2, 1))
		}, solver.Unbounded, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSketch(1, whole, whole)
			c.build(s)
			p := s.program()
			result := solve(t, p, mip.Settings{})
			if result.Status != c.want || result.RestsOnIntegrality != c.onIntegrality {
				t.Fatalf("%v, on integrality: %v", result.Status, result.RestsOnIntegrality)
			}
			certificate, costs := result.Z, p.B
			if c.want == solver.Unbounded {
				certificate, costs = result.X, p.Q
			}
			sum := 0.0
			for i, v := range certificate {
				if v != 0 {
					sum += v * costs[i]
				}
			}
			if c.onIntegrality != math.IsNaN(sum) || math.Abs(sum+1) > 1e-9 {
				t.Errorf("the certificate %v has the cost %v", certificate, sum)
			}
		})
	}
}

// No whole point lies in this endless tube, and no finite tree shows it.
func TestEndlessBranchingEnds(t *testing.T) {
	s := newSketch(0, whole, whole, whole)
	s.add(secondOrder, s.form(0.6), s.form(-0.5, 0, 1, 2, -2), s.form(-0.5, 1, 1, 2, -3))
	result := solve(t, s.program(), mip.Settings{})
	if result.Status != solver.IterationLimit && result.Status != solver.Infeasible || !math.IsNaN(result.X[0]) {
		t.Errorf("%v with %v", result.Status, result.X)
	}
}

// log k and √k grow without end, but along no ray.
func TestGrowthWithoutARayHasNoBound(t *testing.T) {
	for _, c := range []cone.Cone{exponential, rotated} {
		s := newSketch(1, natural, binary)
		s.cost = s.form(0, 1, -1, 2, -1)
		rows := []affine{s.form(0, 2, 1), s.form(0.5), s.form(0, 0, 1)}
		if c == rotated {
			slices.Reverse(rows)
		}
		s.add(c, rows...)
		result := solve(t, s.program(), mip.Settings{MaxNodes: 60})
		if result.Status == solver.Optimal || result.Status == solver.Infeasible || result.Bound > -inf {
			t.Errorf("%v at %v, with the bound %v", result.Status, result.X, result.Bound)
		}
	}
}

func TestSemidefiniteWithOnlyIntegers(t *testing.T) {
	// [[a, 3], [3, b]] ⪰ 0 asks for ab ≥ 9, and (3, 3) is on its boundary.
	s := newSketch(0, natural, natural)
	s.cost = s.form(0, 0, 4, 1, 5)
	s.add(cone.Cone{Kind: cone.Semidefinite}, s.form(0, 0, 1), s.form(3*math.Sqrt2), s.form(0, 1, 1))
	wantOptimum(t, s, 27, 3, 3)

	// A zero on the diagonal holds its row at zero.
	s = newSketch(1, binary)
	s.cost = s.form(1, 0, 5, 1, -1)
	s.add(cone.Cone{Kind: cone.Semidefinite}, s.form(0, 0, 1), s.form(0, 1, 1), s.form(2))
	wantOptimum(t, s, 1, 0, 0)
}

// A few steps are too few for the conic solver, so points fail to be verified.
func TestFailedNodesAreNotInfeasible(t *testing.T) {
	s := newSketch(1, [2]float64{-3, 3}, [2]float64{-3, 3})
	s.cost = s.form(0, 0, -2, 1, -1, 2, -1)
	s.add(secondOrder, s.form(3.5), s.form(0, 0, 1), s.form(0, 1, 1), s.form(0, 2, 1))
	const optimum = -8.5 // at (3, 1, 1.5)
	wantOptimum(t, s, optimum, 3, 1)
	seen := map[solver.Status]bool{}
	for steps := 1; steps <= 8; steps++ {
		result := solve(t, s.program(), mip.Settings{Solver: solver.Settings{MaxIterations: steps}})
		seen[result.Status] = true
		if result.Status == solver.Infeasible || result.Bound > optimum+1e-7 || result.Objective < optimum-1e-7 ||
			result.Status == solver.Optimal && result.Objective > optimum+1e-5 {
			t.Errorf("with %d steps: %v at %v with the bound %v", steps, result.Status, result.Objective, result.Bound)
		}
	}
	if !seen[solver.NumericalError] && !seen[solver.Inaccurate] {
		t.Errorf("no node failed: %v", seen)
	}
}
