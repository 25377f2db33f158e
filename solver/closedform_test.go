package solver_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver"
)

// form is the affine function constant + Σ terms[j]·x[j].
type form struct {
	constant float64
	terms    map[int]float64
}

func fixed(c float64) form                    { return form{constant: c} }
func variable(j int) form                     { return affine(0, j, 1) }
func affine(c float64, j int, a float64) form { return form{c, map[int]float64{j: a}} }

func (f form) plus(j int, a float64) form {
	f.terms[j] += a
	return f
}

// sketch writes a program as forms that must lie in cones.
type sketch struct {
	cone.Program
	entries []cone.Entry
}

func minimize(q ...float64) *sketch { return &sketch{Program: cone.Program{Q: q}} }

func (s *sketch) within(kind cone.Kind, forms ...form) *sketch {
	for _, f := range forms {
		for j, a := range f.terms {
			s.entries = append(s.entries, cone.Entry{Row: len(s.B), Col: j, Value: -a})
		}
		s.B = append(s.B, f.constant)
	}
	s.Cones = append(s.Cones, cone.Cone{Kind: kind, Dim: len(forms)})
	return s
}

func (s *sketch) power(alpha float64, forms ...form) *sketch {
	s.within(cone.Power, forms...).Cones[len(s.Cones)-1].Alpha = alpha
	return s
}

func (s *sketch) program(tb testing.TB) *cone.Program {
	tb.Helper()
	var err error
	if s.A, err = cone.NewMatrix(len(s.B), len(s.Q), s.entries); err != nil {
		tb.Fatal(err)
	}
	return &s.Program
}

// withSquare adds x₀²/2 to the objective.
func withSquare(s *sketch) *sketch {
	s.P, _ = cone.NewMatrix(len(s.Q), len(s.Q), []cone.Entry{{Value: 1}})
	return s
}

func wantClose(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.10g, want %.10g", what, got, want)
	}
}

func wantOptimum(t *testing.T, s *sketch, objective float64) *solver.Result {
	t.Helper()
	result := solve(t, s.program(t))
	if result.Status != solver.Optimal {
		t.Fatalf("%v after %d iterations, objective %g", result.Status, result.Iterations, result.Objective)
	}
	wantClose(t, "objective", result.Objective, objective, 1e-6)
	return result
}

// Splitting a budget over Σ wᵢ·cᵢ^γ gives cᵢ ∝ wᵢ^(1/(1−γ)). The objective spans
// hundreds of orders of magnitude, and nothing in the data says where it lies.
func TestPowerUtilityInAnyUnits(t *testing.T) {
	const n = 30
	for _, gamma := range []float64{-0.1, -1, -2, -4, -9, -20} {
		for _, budget := range []float64{1e-3, 1, 1e6, 1e10} {
			t.Run(fmt.Sprintf("gamma=%g,budget=%g", gamma, budget), func(t *testing.T) {
				s, left, shares, total := minimize(make([]float64, 2*n)...), affine(budget, 0, 0), make([]float64, n), 0.0
				for i := range n {
					s.Q[n+i] = math.Pow(0.9, float64(i))
					s.power(1/(1-gamma), variable(n+i), variable(i), fixed(1))
					left, shares[i] = left.plus(i, -1), math.Pow(s.Q[n+i], 1/(1-gamma))
					total += shares[i]
				}
				result := wantOptimum(t, s.within(cone.Nonnegative, left), math.Pow(total, 1-gamma)*math.Pow(budget, gamma))
				for i, share := range shares {
					wantClose(t, "c", result.X[i], budget*share/total, 1e-6)
				}
			})
		}
	}
}

func TestOptimumFarFromTheData(t *testing.T) {
	for _, x := range []float64{-100, -50, -20, 20, 50, 100} {
		t.Run(fmt.Sprintf("exp(%g)", x), func(t *testing.T) {
			s := minimize(0, 1).within(cone.Exponential, variable(0), fixed(1), variable(1))
			wantOptimum(t, s.within(cone.Nonnegative, affine(-x, 0, 1)), math.Exp(x))
		})
	}
	for _, steps := range []int{10, 30} {
		for _, growth := range []float64{0.1, 10} {
			t.Run(fmt.Sprintf("%g^%d", growth, steps), func(t *testing.T) {
				for _, sign := range []float64{1, -1} {
					s := minimize(make([]float64, steps+1)...).within(cone.Nonnegative, affine(-sign, 0, sign))
					for k := range steps {
						s.within(cone.Nonnegative, affine(0, k+1, sign).plus(k, -sign*growth))
					}
					s.Q[steps] = sign
					wantOptimum(t, s, sign*math.Pow(growth, float64(steps)))
				}
			})
		}
	}
}

func TestHugeBoundsLoosenNothing(t *testing.T) {
	for _, bound := range []float64{1e6, 1e12, 1e20, 1e30, math.Inf(1)} {
		t.Run(fmt.Sprint(bound), func(t *testing.T) {
			// The least of ‖x − (1, 2)‖ + x₀/2 with x₁ ≤ 1.5.
			s := minimize(0.5, 0, 1).within(cone.SecondOrder, variable(2), affine(-1, 0, 1), affine(-2, 1, 1))
			s.within(cone.Nonnegative, affine(1.5, 1, -1), affine(bound, 0, 1), affine(bound, 0, -1), affine(bound, 1, 1), affine(bound, 0, 1).plus(1, 1))
			wantClose(t, "x₀", wantOptimum(t, s, 0.5+math.Sqrt(3)/4).X[0], 1-0.5/math.Sqrt(3), 1e-6)
		})
		t.Run(fmt.Sprint("linear ", bound), func(t *testing.T) {
			s := minimize(-1, -1).within(cone.Nonnegative, affine(4, 0, -1).plus(1, -2), affine(5, 0, -2).plus(1, -1))
			for j := range 2 {
				s.within(cone.Nonnegative, affine(bound, j, 1), affine(bound, j, -1), affine(bound, j, -1).plus(1-j, 3), affine(bound, j, 1).plus(1-j, 7))
			}
			wantClose(t, "x₀", wantOptimum(t, s, -3).X[0], 2, 1e-6)
		})
	}
}

func TestOutcomes(t *testing.T) {
	for name, c := range map[string]struct {
		sketch *sketch
		want   solver.Status
	}{
		"nothing at all":      {minimize(), solver.Optimal},
		"a free variable":     {minimize(0), solver.Optimal},
		"no rows":             {minimize(1), solver.Unbounded},
		"no variables":        {minimize().within(cone.Nonnegative, fixed(-1)), solver.Infeasible},
		"all fixed":           {minimize(1).within(cone.Zero, affine(-2, 0, 1)), solver.Optimal},
		"fixed twice":         {minimize(1).within(cone.Zero, affine(-2, 0, 1), affine(-3, 0, 1)), solver.Infeasible},
		"a constant cone":     {minimize(0).within(cone.SecondOrder, fixed(1), fixed(2)), solver.Infeasible},
		"a ray and no point":  {minimize(-1, -1).within(cone.Nonnegative, affine(-1, 0, 1), affine(-2, 0, -1)), solver.Infeasible},
		"a tiny clash":        {minimize(1).within(cone.Nonnegative, affine(-2e-12, 0, 1), affine(1e-12, 0, -1)), solver.Infeasible},
		"a narrow clash":      {minimize(1).within(cone.Nonnegative, affine(-1.000001, 0, 1), affine(1, 0, -1)), solver.Infeasible},
		"zero at the apex":    {minimize(0, 1).within(cone.SecondOrder, variable(1), variable(0)), solver.Optimal},
		"a zero square":       {minimize(0, 1).within(cone.RotatedSecondOrder, variable(1), fixed(0.5), variable(0)), solver.Optimal},
		"a zero cube":         {minimize(0, 1).power(1.0/3, variable(1), fixed(1), affine(-1, 0, 1)), solver.Optimal},
		"zero with no duals":  {withSquare(minimize(0).within(cone.Nonnegative, affine(1, 0, 1), affine(2, 0, -1))), solver.Optimal},
		"a zero hinge":        {minimize(0, 1).within(cone.Nonnegative, variable(1), affine(-1, 0, 1).plus(1, 1)), solver.Optimal},
		"log of a negative":   {minimize(0, -1).within(cone.Exponential, variable(1), fixed(1), variable(0)).within(cone.Nonnegative, affine(-1, 0, -1)), solver.Infeasible},
		"power of a negative": {minimize(0, 1).power(0.2, variable(1), variable(0), fixed(1)).within(cone.Nonnegative, affine(-1, 0, -1)), solver.Infeasible},
		"a negative square":   {minimize(1, 0).within(cone.RotatedSecondOrder, variable(1), fixed(0.5), variable(0)).within(cone.Nonnegative, affine(-1, 1, -1)), solver.Infeasible},
	} {
		t.Run(name, func(t *testing.T) {
			if result := solve(t, c.sketch.program(t)); result.Status != c.want {
				t.Errorf("%v after %d iterations, want %v", result.Status, result.Iterations, c.want)
			}
		})
	}
}

// These have no optimum, and no proof or ray that says so.
func TestIllPosedProgramsGetNoFalseClaim(t *testing.T) {
	for name, c := range map[string]struct {
		sketch *sketch
		never  []solver.Status
	}{
		"a growing root": {
			minimize(0, -1).within(cone.RotatedSecondOrder, variable(0), fixed(0.5), variable(1)),
			[]solver.Status{solver.Optimal, solver.Infeasible},
		},
		"a growing log": {
			minimize(0, -1).within(cone.Exponential, variable(1), fixed(1), variable(0)),
			[]solver.Status{solver.Optimal, solver.Infeasible},
		},
		"an unattained zero": {
			minimize(0, 1).within(cone.Exponential, variable(0), fixed(1), variable(1)),
			[]solver.Status{solver.Unbounded, solver.Infeasible},
		},
		"one over zero": {
			minimize(0, 1).power(0.3, variable(1), variable(0), fixed(1)).within(cone.Nonnegative, affine(0, 0, -1)),
			[]solver.Status{solver.Optimal, solver.Unbounded},
		},
	} {
		if result := solve(t, c.sketch.program(t)); slices.Contains(c.never, result.Status) {
			t.Errorf("%s: %v", name, result.Status)
		}
	}
}

func TestZeroOptimumBesideLargeData(t *testing.T) {
	for _, size := range []float64{1e-9, 1, 1e9} {
		s := minimize(0, 0, 1).within(cone.SecondOrder, variable(2), affine(-size, 0, 1), affine(-3*size, 1, 1))
		result := solve(t, s.program(t))
		if result.Status != solver.Optimal || math.Abs(result.Objective) > 1e-12*size {
			t.Errorf("size %g: %v with objective %g", size, result.Status, result.Objective)
		}
		wantClose(t, "x₁", result.X[1], 3*size, 1e-9)
	}
}

// x₀ ≤ x₁ ≤ 1 + (1 − 1e-9)·x₀ has a ray to within the tolerance, but not an exact one.
func TestNearRayIsNotUnbounded(t *testing.T) {
	s := minimize(-1, 0).within(cone.Nonnegative, affine(0, 1, 1).plus(0, -1), affine(1, 1, -1).plus(0, 1-1e-9))
	wantClose(t, "the objective", solve(t, s.program(t)).Objective, -1e9, 1e-5)
}
