package solver_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/svec"
	"github.com/cvxgo/cvxgo/solver"
)

var (
	seeds   = flag.Int("seeds", 250, "random programs for each property")
	showLog = flag.Bool("log", false, "print the iteration logs")
)

func solve(t *testing.T, p *cone.Program) *solver.Result {
	t.Helper()
	var settings solver.Settings
	if *showLog {
		settings.Log = os.Stdout
	}
	result, err := solver.Solve(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// forPlanted solves each planted program as it is and in wildly other units.
func forPlanted(t *testing.T, plant func(generator) planted, want solver.Status, check func(*testing.T, planted, *cone.Program, disguise, *solver.Result)) {
	t.Helper()
	// The negative seeds have semidefinite cones.
	for seed := -*seeds / 2; seed < *seeds; seed++ {
		for _, digits := range []float64{0, 6} {
			t.Run(fmt.Sprintf("seed=%d,digits=%g", seed, digits), func(t *testing.T) {
				g := newGenerator(seed)
				g.withMatrices = seed < 0
				p := plant(g)
				program, d, err := g.disguised(p, digits)
				if err != nil {
					t.Fatal(err)
				}
				result := solve(t, program)
				if result.Status != want {
					t.Fatalf("%v after %d iterations, want %v", result.Status, result.Iterations, want)
				}
				check(t, p, program, d, result)
			})
		}
	}
}

// Aᵀz is zero only to rounding, so in exact arithmetic there is a point, 1e16 away, and a ray from it.
func TestNoClaimRestsOnAPivotOfNoise(t *testing.T) {
	for _, seed := range []int{-2649, -3358, -4532, -6465} {
		g := newGenerator(seed)
		g.withMatrices = true
		program, _, err := g.disguised(generator.withoutPoint(g), 0)
		if err != nil {
			t.Fatal(err)
		}
		if r := solve(t, program); r.Status != solver.Infeasible {
			t.Errorf("seed %d: %v, want infeasible", seed, r.Status)
		}
	}
}

func TestPlantedOptimum(t *testing.T) {
	forPlanted(t, generator.withOptimum, solver.Optimal, func(t *testing.T, p planted, program *cone.Program, d disguise, result *solver.Result) {
		t.Helper()
		if got := result.Objective / d.objective; math.Abs(got-p.objective) > 1e-7*(1+math.Abs(p.objective)) {
			t.Errorf("objective %.12g, want %.12g", got, p.objective)
		}
		x := d.reveal(result.X)
		if p.x != nil && floats.Distance(x, p.x, math.Inf(1)) > 1e-6 {
			t.Errorf("x is off by %.1e", floats.Distance(x, p.x, math.Inf(1)))
		}
		s := floats.SubTo(make([]float64, len(p.b)), p.b, times(p.a, x))
		if off := outside(p.cones, s); off > 1e-7*(1+floats.Norm(x, 2)) {
			t.Errorf("x is infeasible by %.1e", off)
		}
		wantDualFeasible(t, program, result.Z)
	})
}

func TestPlantedInfeasibility(t *testing.T) {
	forPlanted(t, generator.withoutPoint, solver.Infeasible, func(t *testing.T, _ planted, program *cone.Program, d disguise, result *solver.Result) {
		t.Helper()
		if bz := floats.Dot(program.B, result.Z); math.Abs(bz+1) > 1e-9 {
			t.Errorf("bᵀz = %g, want −1", bz)
		}
		for j, unit := range d.unit {
			if sum := columnDot(&program.A, j, result.Z) / unit; math.Abs(sum) > 1e-6 {
				t.Errorf("entry %d of Aᵀz is %.1e", j, sum)
			}
		}
		wantDualFeasible(t, program, result.Z)
	})
}

func TestPlantedRay(t *testing.T) {
	forPlanted(t, generator.withRay, solver.Unbounded, func(t *testing.T, p planted, _ *cone.Program, d disguise, result *solver.Result) {
		t.Helper()
		x := floats.ScaleTo(make([]float64, len(p.q)), d.objective, d.reveal(result.X))
		if qx := floats.Dot(p.q, x); math.Abs(qx+1) > 1e-9 {
			t.Errorf("qᵀx = %g, want −1", qx)
		}
		s := times(p.a, x)
		if off := outside(p.cones, floats.ScaleTo(s, -1, s)); off > 1e-6 {
			t.Errorf("the ray leaves the cones by %.1e", off)
		}
	})
}

func columnDot(a *cone.Matrix, j int, z []float64) float64 {
	rows, values := a.Column(j)
	sum := 0.0
	for k, i := range rows {
		sum += values[k] * z[i]
	}
	return sum
}

// outside returns about how far s must move to be in the cones, by bisection
// along a direction that is inside all of them.
func outside(cones []cone.Cone, s []float64) float64 {
	worst := 0.0
	for _, c := range cones {
		v := s[:c.Dim]
		s = s[c.Dim:]
		shift := 0.0
		for !isInside(c, v, shift) && shift < 1e6 {
			shift = 2*shift + 1e-14
		}
		worst = max(worst, shift)
	}
	return worst
}

func isInside(c cone.Cone, s []float64, shift float64) bool {
	switch c.Kind {
	case cone.Zero:
		return floats.Norm(s, math.Inf(1)) <= shift
	case cone.Nonnegative:
		return floats.Min(s)+shift >= 0
	case cone.SecondOrder:
		return s[0]+shift >= floats.Norm(s[1:], 2)
	case cone.RotatedSecondOrder:
		return s[0]+shift >= 0 && s[1]+shift >= 0 && 2*(s[0]+shift)*(s[1]+shift) >= floats.Dot(s[2:], s[2:])
	case cone.Exponential:
		x, y, z := s[0]-shift, s[1]+shift, s[2]+2*shift
		return y > 0 && z > 0 && x <= y*math.Log(z/y) || y == 0 && x <= 0 && z >= 0
	case cone.Power:
		return math.Pow(s[0]+shift, c.Alpha)*math.Pow(s[1]+shift, 1-c.Alpha) >= math.Abs(s[2])
	case cone.Semidefinite:
		n, _ := svec.Order(c.Dim)
		matrix := make([]float64, n*n)
		svec.Unpack(matrix, s, n)
		for j := range n {
			matrix[j*n+j] += shift + 1e-300
		}
		return new(mat.Cholesky).Factorize(mat.NewSymDense(n, matrix))
	}
	return false
}

// wantDualFeasible checks z ∈ K*, up to rounding, in whatever units z has.
func wantDualFeasible(t *testing.T, p *cone.Program, z []float64) {
	t.Helper()
	const shrink = 1 - 1e-9
	for k, c := range p.Cones {
		v := append([]float64(nil), z[:c.Dim]...)
		z = z[c.Dim:]
		switch c.Kind {
		case cone.Zero:
			continue
		case cone.Exponential:
			v[0], v[1], v[2] = v[0]-v[1], -v[0], v[2]/shrink
		case cone.Power:
			v[0], v[1] = v[0]/c.Alpha/shrink, v[1]/(1-c.Alpha)/shrink
		case cone.Nonnegative, cone.SecondOrder, cone.RotatedSecondOrder:
			v[0] /= shrink
		case cone.Semidefinite:
			for n, _ := svec.Order(c.Dim); n > 0; n-- {
				v[c.Dim-svec.Len(n)] /= shrink
			}
		}
		if !isInside(c, v, 0) {
			t.Errorf("z is outside the dual of cone %d (%v)", k, c.Kind)
		}
	}
}
