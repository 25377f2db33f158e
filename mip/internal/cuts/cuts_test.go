package cuts

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/mip/internal/milptest"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// Each cut is maximized over the integer points by enumeration. Every other
// round is at a node, whose bounds must not get into the cuts.
func TestNoCutRemovesAnIntegerPoint(t *testing.T) {
	names := []string{"implied bound", "clique", "cover", "aggregation", "zero-half", "tableau"}
	counts := make([]int, len(names))
	for seed := range uint64(3000) {
		r := rand.New(rand.NewPCG(seed, 1))
		p, integer := milptest.Random(r, seed%2 == 1)
		lp := simplex.New(p)
		s := New(lp, integer, len(p.Rows))
		for round := range 4 {
			if j := r.IntN(2); round%2 == 1 {
				lp.SetBounds(j, p.Upper[j], p.Upper[j])
			}
			if lp.Solve(t.Context(), simplex.Limits{}) != simplex.Optimal {
				break
			}
			s.load(lp)
			for kind, separate := range []func(){s.separateImpliedBounds, s.separateCliques, s.separateCovers, s.separateAggregations, s.separateZeroHalf, func() { s.separateTableau(lp) }} {
				before := len(s.found)
				separate()
				for _, c := range s.found[before:] {
					counts[kind]++
					if excess := highest(p, integer, c.Row) - c.Upper; !(excess <= 1e-7*c.norm) {
						t.Fatalf("seed %d: the %s cut %v is violated by %g in %+v", seed, names[kind], c.Row, excess, p)
					}
					if milptest.Activity(c.Row, lp.X()) <= c.Upper {
						t.Fatalf("seed %d: the %s cut %v cuts nothing", seed, names[kind], c.Row)
					}
				}
			}
			lp.AddRows(s.choose(lp)...)
		}
	}
	if slices.Min(counts) < 50 {
		t.Errorf("too few cuts of some kind: %v of %v", counts, names)
	}
}

func highest(p *simplex.Problem, integer []bool, r simplex.Row) float64 {
	q := *p
	q.Cost = make([]float64, len(integer))
	for k, j := range r.Index {
		q.Cost[j] = -r.Value[k]
	}
	value, _ := milptest.Minimum(&q, integer)
	return -value
}

func TestRoundsCloseMostGaps(t *testing.T) {
	var gaps, closed int
	for seed := range uint64(2000) {
		p, integer := milptest.Random(rand.New(rand.NewPCG(seed, 2)), seed%2 == 1)
		want, _ := milptest.Minimum(p, integer)
		lp := simplex.New(p)
		if lp.Solve(t.Context(), simplex.Limits{}) != simplex.Optimal || lp.Objective() > want-1e-3 || math.IsInf(want, 0) {
			continue
		}
		s, status := New(lp, integer, len(p.Rows)), simplex.Optimal
		for round := 0; round < 10 && status == simplex.Optimal; round++ {
			lp.AddRows(s.Separate(lp)...)
			status = lp.Solve(t.Context(), simplex.Limits{})
		}
		if status != simplex.Optimal || lp.Objective() > want+1e-6 {
			t.Fatalf("seed %d: %v with bound %g, but the optimum is %g", seed, status, lp.Objective(), want)
		}
		if gaps++; lp.Objective() > want-1e-6 {
			closed++
		}
	}
	if gaps < 100 || closed < gaps*9/10 {
		t.Errorf("%d of %d gaps closed", closed, gaps)
	}
}

// x − y ≥ side with x ≤ 6z and y ≥ 0 needs z = 1, unless the side is only noise.
func TestNoiseIsNotRoundedUp(t *testing.T) {
	for side, want := range map[float64]bool{1e-15: false, 1e-3: true} {
		p := &simplex.Problem{Cost: []float64{-1, 0, 7}, Lower: make([]float64, 3), Upper: []float64{6, 6, 1}, Rows: []simplex.Row{
			{Index: []int{0, 1}, Value: []float64{1, -1}, Lower: side, Upper: inf},
			{Index: []int{0, 2}, Value: []float64{1, -6}, Lower: -inf},
		}}
		lp := simplex.New(p)
		lp.SetBounds(2, 0.01, 1)
		lp.Solve(t.Context(), simplex.Limits{})
		s := New(simplex.New(p), []bool{false, false, true}, 2)
		s.load(lp)
		s.separateImpliedBounds()
		s.separateAggregations()
		if got := slices.ContainsFunc(s.found, func(c candidate) bool { return c.Upper < -1e-6*c.norm }); got != want {
			t.Errorf("side %g: cuts %v", side, s.found)
		}
	}
}
