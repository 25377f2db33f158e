package simplex

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// planted returns a degenerate problem with a known optimal value, in units up to 10^spread.
func planted(r *rand.Rand, m, n int, spread float64) (*Problem, float64) {
	// bounds draws bounds around v, and a multiplier that is complementary to them.
	bounds := func(v float64) (lower, upper, multiplier float64) {
		lower, upper = v-float64(1+r.IntN(3)), v+float64(1+r.IntN(3))
		if r.IntN(2) == 0 {
			lower = -inf
		}
		if r.IntN(2) == 0 {
			upper = inf
		}
		switch r.IntN(7) {
		case 0, 1:
			return v, upper, float64(r.IntN(4))
		case 2, 3:
			return lower, v, -float64(r.IntN(4))
		case 4:
			return v, v, float64(r.IntN(5) - 2)
		}
		return lower, upper, 0
	}
	unit := func() float64 { return math.Pow(10, spread*(2*r.Float64()-1)) }
	p := &Problem{Cost: make([]float64, n), Lower: make([]float64, n), Upper: make([]float64, n)}
	x, units := make([]float64, n), make([]float64, n)
	for j := range x {
		x[j], units[j] = float64(r.IntN(7)-3), unit()
		p.Lower[j], p.Upper[j], p.Cost[j] = bounds(x[j])
	}
	for range m {
		row, activity := Row{Index: r.Perm(n)[:1+r.IntN(min(n, 6))]}, 0.0
		for _, j := range row.Index {
			a := float64(r.IntN(9) - 4)
			row.Value, activity = append(row.Value, a), activity+a*x[j]
		}
		lower, upper, y := bounds(activity)
		scale := unit()
		row.Lower, row.Upper = lower*scale, upper*scale
		for k, j := range row.Index {
			p.Cost[j] += y * row.Value[k]
			row.Value[k] *= scale / units[j]
		}
		p.Rows = append(p.Rows, row)
	}
	value := 0.0
	for j, u := range units {
		value += p.Cost[j] * x[j]
		p.Cost[j], p.Lower[j], p.Upper[j] = p.Cost[j]/u, p.Lower[j]*u, p.Upper[j]*u
	}
	return p, value
}

func dot(r Row, x []float64) (sum float64) {
	for k, j := range r.Index {
		sum += r.Value[k] * x[j]
	}
	return sum
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*(1+math.Abs(b)) }

// certify checks the evidence for a status against the problem that s holds.
func certify(t *testing.T, s *Solver, status Status) {
	t.Helper()
	const tolerance = 1e-6
	combine := func(y []float64) []float64 {
		sum := make([]float64, s.n)
		for i, weight := range y {
			for k, j := range s.Row(i).Index {
				sum[j] += weight * s.Row(i).Value[k]
			}
		}
		return sum
	}
	// each visits the columns and rows with their values at x.
	each := func(x []float64, visit func(k int, value, lower, upper float64)) {
		for j := range s.n {
			lower, upper := s.Bounds(j)
			visit(j, x[j], lower, upper)
		}
		for i := range s.m {
			visit(s.n+i, dot(s.Row(i), x), s.Row(i).Lower, s.Row(i).Upper)
		}
	}
	if status == Optimal || status == Unbounded {
		each(s.X(), func(k int, v, lower, upper float64) {
			if v < lower-tolerance || v > upper+tolerance {
				t.Fatalf("variable %d is %g, outside [%g, %g]", k, v, lower, upper)
			}
		})
	}
	switch status {
	case Optimal:
		for j, v := range combine(s.Duals()) {
			if !near(s.ReducedCosts()[j], s.Cost(j)-v) {
				t.Fatalf("reduced cost %d is %g, want %g", j, s.ReducedCosts()[j], s.Cost(j)-v)
			}
		}
		multipliers := slices.Concat(s.ReducedCosts(), s.Duals())
		each(s.X(), func(k int, v, lower, upper float64) {
			if y := multipliers[k]; y > tolerance && !near(v, lower) || y < -tolerance && !near(v, upper) {
				t.Fatalf("variable %d is %g in [%g, %g] with multiplier %g", k, v, lower, upper, y)
			}
		})
	case Infeasible:
		multipliers, least := combine(s.Farkas()), 0.0
		for j := range multipliers {
			multipliers[j] *= -1
		}
		multipliers = append(multipliers, s.Farkas()...)
		each(s.X(), func(k int, _, lower, upper float64) {
			if y := multipliers[k]; math.Abs(y) > 1e-10 {
				least += min(y*lower, y*upper)
			}
		})
		if !(least > 0) {
			t.Fatalf("the Farkas ray proves 0 ≥ %g", least)
		}
	case Unbounded:
		slope := 0.0
		each(s.Ray(), func(k int, v, lower, upper float64) {
			if v < -1e-9 && lower > -inf || v > 1e-9 && upper < inf {
				t.Fatalf("the ray moves variable %d by %g in [%g, %g]", k, v, lower, upper)
			}
			if k < s.n {
				slope += s.Cost(k) * v
			}
		})
		if slope >= 0 {
			t.Fatalf("the ray has slope %g", slope)
		}
	default:
		t.Fatalf("status %v", status)
	}
}

func TestPlantedOptima(t *testing.T) {
	for seed := range uint64(900) {
		r := rand.New(rand.NewPCG(seed, 1))
		size, spread := 12, float64(seed%3*3)
		if seed%50 < 3 {
			size = 400
		}
		p, want := planted(r, r.IntN(size), 1+r.IntN(size), spread)
		s := New(p)
		if status := s.Solve(t.Context(), Limits{}); status != Optimal || !near(s.Objective(), want) {
			t.Fatalf("seed %d: %v with %g, want %g", seed, status, s.Objective(), want)
		}
		if spread == 0 {
			certify(t, s, Optimal)
		}
	}
}

func TestEveryChangeIsCertified(t *testing.T) {
	seen := map[Status]int{}
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 2))
		n := 2 + r.IntN(25)
		p, _ := planted(r, r.IntN(25), n, 0)
		s := New(p)
		saved := s.Basis()
		for range 30 {
			j, v := r.IntN(n), float64(r.IntN(7)-3)
			switch r.IntN(9) {
			case 0:
				s.SetBounds(j, v, v+float64(r.IntN(3)))
			case 1:
				s.SetBounds(j, -inf, inf)
			case 2:
				s.SetCost(j, v)
			case 3:
				more, _ := planted(r, 2, n, 0)
				s.AddRows(more.Rows...)
			case 4:
				remove := make([]bool, s.NumRows())
				for i := range remove {
					remove[i] = r.IntN(5) == 0
				}
				s.DeleteRows(remove)
			case 5:
				saved = s.Basis()
			case 6:
				s.SetBasis(saved)
			case 7:
				s = s.Clone()
			case 8:
				if s.NumRows() > 0 {
					s.SetRowBounds(r.IntN(s.NumRows()), v, inf)
				}
			}
			status := s.Solve(t.Context(), Limits{})
			certify(t, s, status)
			seen[status]++
		}
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 500 {
		t.Errorf("too few of some status: %v", seen)
	}
}

func TestProbeBoundsTheChildAndRestores(t *testing.T) {
	seen := map[Status]int{}
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 3))
		p, value := planted(r, 30, 40, 0)
		s := New(p)
		s.Solve(t.Context(), Limits{})
		x := slices.Clone(s.X())
		for j := range 20 {
			child := s.Clone()
			child.SetBounds(j, x[j]+1, inf)
			certify(t, child, child.Solve(t.Context(), Limits{}))
			limits := Limits{Iterations: j % 3, Cutoff: value + 2, HasCutoff: j%2 == 0}
			status, bound := s.Probe(t.Context(), j, x[j]+1, inf, limits)
			if p.Upper[j] < inf {
				continue // the child is no restriction, and may be unbounded
			}
			seen[status]++
			want := child.Objective()
			if bound > want+1e-6 || status == Optimal && !near(bound, want) || status == Cutoff && bound < limits.Cutoff {
				t.Fatalf("seed %d, column %d: %v with bound %g; the child has %g", seed, j, status, bound, want)
			}
		}
		before := s.Iterations()
		if s.Solve(t.Context(), Limits{}); s.Iterations() != before || !slices.EqualFunc(s.X(), x, near) {
			t.Fatalf("seed %d: probing moved the solution", seed)
		}
	}
	if min(seen[Optimal], seen[Infeasible], seen[Cutoff], seen[IterationLimit]) < 10 {
		t.Errorf("too few of some status: %v", seen)
	}
}

func TestSavedBasisNeedsNoPivots(t *testing.T) {
	p, _ := planted(rand.New(rand.NewPCG(4, 4)), 80, 100, 0)
	for i := range 20 {
		p.Rows[i].ID = int64(100 - i)
	}
	s := New(p)
	s.Solve(t.Context(), Limits{})
	saved := s.Basis()
	remove := make([]bool, 80)
	copy(remove, slices.Repeat([]bool{true}, 20))
	s.DeleteRows(remove)
	s.AddRows(p.Rows[:20]...)
	s.AddRows(Row{Index: []int{0}, Value: []float64{1}, Lower: -inf, Upper: 1e3})
	s.useLogicalBasis()
	s.SetBasis(saved)
	before := s.Iterations()
	if certify(t, s, s.Solve(t.Context(), Limits{})); s.Iterations() != before || before == 0 {
		t.Errorf("%d iterations cold, and %d from the optimal basis", before, s.Iterations()-before)
	}
}

func TestSingularBasisIsRepaired(t *testing.T) {
	s := New(&Problem{Cost: []float64{1, 3}, Lower: []float64{0, 0}, Upper: []float64{inf, inf}, Rows: []Row{
		{[]int{0, 1}, []float64{1, 2}, 2, inf, 0}, {[]int{0, 1}, []float64{2, 4}, 6, inf, 0},
	}})
	s.place = []place{basic, basic, atUpper, atUpper}
	if certify(t, s, s.Solve(t.Context(), Limits{})); !near(s.Objective(), 3) {
		t.Errorf("objective %g, want 3", s.Objective())
	}
}

func TestBasisRowIsolatesItsColumn(t *testing.T) {
	p, _ := planted(rand.New(rand.NewPCG(5, 5)), 30, 30, 1)
	s := New(p)
	s.Solve(t.Context(), Limits{})
	for j := range s.n {
		if !s.IsBasic(j) {
			continue
		}
		sum := make([]float64, s.n)
		rows, weights := s.BasisRow(j, nil, nil)
		for at, i := range rows {
			for k, col := range p.Rows[i].Index {
				sum[col] += weights[at] * p.Rows[i].Value[k]
			}
		}
		sum[j]--
		for col, v := range sum {
			if s.IsBasic(col) && !near(v, 0) {
				t.Fatalf("the row of %d is off by %g in column %d", j, v, col)
			}
		}
	}
}

func TestCanceledAndCrossedBounds(t *testing.T) {
	p, _ := planted(rand.New(rand.NewPCG(6, 6)), 20, 20, 0)
	s := New(p)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if status := s.Solve(ctx, Limits{}); status != Canceled {
		t.Errorf("after cancellation: %v", status)
	}
	s.SetBounds(0, 1, 0)
	if status := s.Solve(t.Context(), Limits{}); status != Infeasible || s.Farkas() != nil {
		t.Errorf("with crossed bounds: %v", status)
	}
}

func TestWarmSolvesDoNotAllocate(t *testing.T) {
	p, _ := planted(rand.New(rand.NewPCG(7, 7)), 60, 80, 0)
	for j := range p.Cost {
		p.Lower[j], p.Upper[j] = max(p.Lower[j], -9), min(p.Upper[j], 9)
	}
	s, ctx := New(p), t.Context()
	cold := s.Basis()
	solve := func() {
		s.SetBasis(cold)
		s.Solve(ctx, Limits{})
	}
	for range 20 {
		solve()
	}
	if n := testing.AllocsPerRun(20, solve); n > 1 {
		t.Errorf("%g allocations a solve", n)
	}
}

// The relaxation of a fixed charge is x ≤ M·z. Scaling alone would leave z a cost of the size 1/M.
func TestBigMDoesNotHideACost(t *testing.T) {
	for _, m := range []float64{1e3, 1e6, 1e9, 1e12} {
		p := &Problem{Cost: []float64{1, 0}, Lower: []float64{0, 0}, Upper: []float64{inf, 1}, Rows: []Row{{[]int{0, 1}, []float64{1, -m}, -inf, 0, 0}}}
		for j := 2; j < 30; j++ {
			p.Cost, p.Lower, p.Upper = append(p.Cost, 2), append(p.Lower, 0), append(p.Upper, inf)
			p.Rows = append(p.Rows, Row{[]int{0, j}, []float64{1, 1}, 3, inf, 0})
		}
		s := New(p)
		for _, c := range []struct{ cost, want float64 }{{-5, -2}, {5, 3 + 15/m}} {
			s.SetCost(1, c.cost)
			if status := s.Solve(t.Context(), Limits{}); status != Optimal || !near(s.Objective(), c.want) {
				t.Errorf("M = %g, cost %g: %v with %g", m, c.cost, status, s.Objective())
			}
		}
	}
}
