package solver_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver"
)

var offsets = []float64{0, 2e3, 2.46e6, 1.7e9, 1.7e12}

// The errors 1, −1, −1, 1 are orthogonal to 1 and to t, so the line y = 5 + 3(t − offset) is the best in every norm.
func TestLineAgainstOffsetTimes(t *testing.T) {
	const points = 12
	for _, offset := range offsets {
		t.Run(fmt.Sprint(offset), func(t *testing.T) {
			euclidean, above, below := []form{variable(2)}, []form{}, []form{}
			for k := range points {
				time := float64(60 * k)
				y := 5 + 3*time + [...]float64{1, -1, -1, 1}[k%4]
				euclidean = append(euclidean, affine(-y, 0, 1).plus(1, offset+time))
				above = append(above, affine(-y, 0, 1).plus(1, offset+time).plus(2, 1))
				below = append(below, affine(y, 0, -1).plus(1, -offset-time).plus(2, 1))
			}
			for name, c := range map[string]struct {
				*sketch
				want float64
			}{
				"2-norm":  {minimize(0, 0, 1).within(cone.SecondOrder, euclidean...), math.Sqrt(points)},
				"minimax": {minimize(0, 0, 1).within(cone.Nonnegative, append(above, below...)...), 1},
			} {
				r := solve(t, c.program(t))
				// The intercept is near −3·offset, and its last bit moves every error.
				if r.Status != solver.Optimal && offset < 1e12 {
					t.Fatalf("%s: %v", name, r.Status)
				}
				wantClose(t, name, r.Objective, c.want, 1e-6+1e-15*offset)
				wantClose(t, name+" slope", r.X[1], 3, 1e-6)
			}
		})
	}
}

func TestLineThroughTwoPoints(t *testing.T) {
	for _, offset := range offsets {
		s := minimize(0, 1).within(cone.Zero, affine(-5, 0, 1).plus(1, offset), affine(-13, 0, 1).plus(1, offset+64))
		wantClose(t, "slope", wantOptimum(t, s, 0.125).X[1], 0.125, 1e-7)
	}
}

// The two equalities differ by δ·(x₁ − 3), which decides the answer.
func TestNearlyDependentEqualities(t *testing.T) {
	for _, delta := range []float64{0x1p-10, 0x1p-25, 0x1p-35} {
		build := func(most float64) *sketch {
			return minimize(0, 1, 0).
				within(cone.Zero, affine(-8, 0, 1).plus(1, 1).plus(2, 1), affine(-8-3*delta, 0, 1).plus(1, 1+delta).plus(2, 1)).
				within(cone.Nonnegative, variable(0), variable(1), variable(2), affine(most, 1, -1))
		}
		wantOptimum(t, build(4), 3)
		if r := solve(t, build(2).program(t)); r.Status != solver.Infeasible {
			t.Errorf("δ = %g: %v, want infeasible", delta, r.Status)
		}
	}
}

// x·log(x/y) − x + y is zero at x = y and flat there, and x² is only tiny at x = 1e-20.
func TestZeroAndTinyOptima(t *testing.T) {
	divergence := minimize(-1, 1, 1).within(cone.Exponential, affine(0, 2, -1), variable(0), variable(1)).within(cone.Zero, affine(-2, 1, 1))
	if r := solve(t, divergence.program(t)); r.Status != solver.Optimal || math.Abs(r.Objective) > 1e-9 {
		t.Errorf("%v at %g, want 0", r.Status, r.Objective)
	}
	wantOptimum(t, withSquare(minimize(0, 0)).within(cone.Nonnegative, affine(-1e-20, 0, 1), affine(1, 1, -1), affine(0, 1, 1).plus(0, -1)), 5e-41)
}

// The row sums and the column sums of a table differ by 1 in 20,000.
func TestEntropyHidesNoConflict(t *testing.T) {
	const n = 5
	s := minimize(make([]float64, 2*n*n)...)
	for i := range n {
		row, column := affine(-4000, i*n, 0), affine(-4000-0.1*float64(i), i, 0)
		for j := range n {
			row, column = row.plus(i*n+j, 1), column.plus(j*n+i, 1)
			s.Q[n*n+i*n+j] = 1
			s.within(cone.Exponential, affine(0, n*n+i*n+j, -1), variable(i*n+j), fixed(float64(1+i+j)))
		}
		s.within(cone.Zero, row, column)
	}
	p := s.program(t)
	r := solve(t, p)
	if r.Status != solver.Infeasible {
		t.Fatalf("%v, want infeasible", r.Status)
	}
	wantDualFeasible(t, p, r.Z)
}

// Every x₀ − x₁ = 0.001 is optimal, but none can be written down in the middle of such bounds.
func TestFarBoundsCostNoDigits(t *testing.T) {
	for _, bound := range []float64{1e3, 1e9, 1e15} {
		s := minimize(1, -1).within(cone.Nonnegative, affine(-1e-3, 0, 1).plus(1, -1), variable(1), affine(bound, 0, -1))
		r := wantOptimum(t, s, 1e-3)
		wantClose(t, "x₀ − x₁", r.X[0]-r.X[1], 1e-3, 1e-6)
	}
}

// ½‖Dp‖² + ½ε‖p‖² − Σp is all but flat along p = 1, and has its optimum at p = 1/ε.
func TestSlightCurvatureIsNoRay(t *testing.T) {
	const n, epsilon = 20, 0x1p-30
	s, entries := minimize(make([]float64, n)...), []cone.Entry{}
	for j := range n {
		s.Q[j] = -1
		entries = append(entries, cone.Entry{Row: j, Col: j, Value: epsilon})
		if j > 0 {
			entries = append(entries, cone.Entry{Row: j, Col: j, Value: 1}, cone.Entry{Row: j - 1, Col: j - 1, Value: 1}, cone.Entry{Row: j - 1, Col: j, Value: -1})
		}
	}
	s.P, _ = cone.NewMatrix(n, n, entries)
	wantOptimum(t, s, -n/epsilon/2)
}

// Buying at 1 + cost and selling at 1 are all but opposite columns. The best is to buy 10/(1 + cost), and sell nothing.
func TestSmallCostOfTrading(t *testing.T) {
	for cost, isDependent := range map[float64]bool{1e-5: false, 1e-9: true} {
		s := minimize(0, 0, -1, 0).
			within(cone.Zero, affine(0, 2, -1).plus(0, 1).plus(1, -1), affine(10, 3, -1).plus(0, -1-cost).plus(1, 1)).
			within(cone.Nonnegative, variable(0), variable(1), variable(3))
		if r := wantOptimum(t, s, -10/(1+cost)); (r.NearlyDependent != nil) != isDependent {
			t.Errorf("at a cost of %g, the nearly dependent columns are %v", cost, r.NearlyDependent)
		}
	}
}

// With Σp = 1, a mean time of at most offset + 1 leaves a tenth to the later of two times, which are 10 apart.
func TestBoundOnAMeanOfOffsetTimes(t *testing.T) {
	for k := range 2 * len(offsets) {
		offset, unit := offsets[k/2], [...]float64{1, 0x1p-40}[k%2]
		s := minimize(0, 0, -1, -1).
			within(cone.Zero, affine(-1, 0, 1).plus(1, 1)).
			within(cone.Nonnegative, affine(unit*(offset+1), 0, -unit*offset).plus(1, -unit*(offset+10))).
			within(cone.Exponential, variable(2), variable(0), fixed(1)).
			within(cone.Exponential, variable(3), variable(1), fixed(1))
		wantOptimum(t, s, 0.9*math.Log(0.9)+0.1*math.Log(0.1))
	}
}

// Columns 0 and 1 differ by 1e-9. With both at least 0 the direction between them is short, and with one free it ends 1e9 away.
func TestDependenceBetweenBounds(t *testing.T) {
	const delta, padding = 0x1p-30, 300 // too many variables for a tableau
	for _, isFree := range []bool{false, true} {
		s, want := minimize(append([]float64{0, 0, 1}, make([]float64, padding)...)...), 0.0
		s.within(cone.SecondOrder, variable(2), affine(-2, 0, 1).plus(1, 1), affine(0, 0, 1).plus(1, 1-delta), affine(-1, 0, 1).plus(1, 1-delta/2))
		s.within(cone.Nonnegative, variable(1))
		for j := range padding {
			s.within(cone.Nonnegative, variable(3+j), affine(1, 3+j, -1))
		}
		if !isFree {
			s.within(cone.Nonnegative, variable(0))
			want = math.Sqrt2
		}
		r := solve(t, s.program(t))
		wantClose(t, "objective", r.Objective, want, 1e-5)
		if isRestated := r.NearlyDependent != nil; isRestated != isFree || !isFree && r.Status != solver.Optimal {
			t.Errorf("free %v: %v, with dependent columns %v", isFree, r.Status, r.NearlyDependent)
		}
	}
}
