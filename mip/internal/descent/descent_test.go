package descent_test

import (
	"math"
	"testing"

	"github.com/cvxgo/cvxgo/mip/internal/descent"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// ½(Σx)² + Σ x²/z − 10·Σx with Σz ≤ k has x = z·10/(k + 2), and the value −50k/(k + 2).
func TestBoundRisesToTheOptimumAndNeverPassesIt(t *testing.T) {
	const n, k = 6, 2
	inf, want := math.Inf(1), -50.0*k/(k+2)
	p := &descent.Problem{Diagonal: make([]float64, 2*n), Switch: make([]int, 2*n)}
	p.Cost, p.Lower, p.Upper = make([]float64, 2*n), make([]float64, 2*n), make([]float64, 2*n)
	count := simplex.Row{Lower: -inf, Upper: k}
	for x := range n {
		z := n + x
		p.Cost[x], p.Lower[x], p.Upper[x], p.Diagonal[x], p.Switch[x] = -10, -inf, inf, 2, z
		p.Upper[z], p.Switch[z] = 1, -1
		p.Coupled, p.R = append(p.Coupled, x), append(p.R, 1, 1, 1, 1, 1, 1)
		count.Index, count.Value = append(count.Index, z), append(count.Value, 1)
	}
	p.Rows = []simplex.Row{count}
	for rounds := 1; ; rounds++ {
		bound, hasConverged := descent.New(p).Solve(inf, rounds)
		if bound > want || rounds > 100 || hasConverged && bound < want-1e-2 {
			t.Fatalf("the bound is %v after %d rounds, and the optimum %v", bound, rounds, want)
		}
		if hasConverged {
			break
		}
	}

	s := descent.New(p)
	for z := n; z <= n+k; z++ {
		s.Bound(z, 1, 1)
	}
	if bound, _ := s.Solve(100, 100); bound < 100 {
		t.Errorf("with too many switched on, the bound stays at %v", bound)
	}
}
