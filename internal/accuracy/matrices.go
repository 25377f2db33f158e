package accuracy

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/svec"
)

// keepCorrelations restores each entry of x that counts in a semidefinite matrix beside the diagonal
// entries of its own row and column. The rest of the matrix may be in much larger units.
func keepCorrelations(p *blocked.Program, x, kept []float64, tolerance float64) {
	if !slices.ContainsFunc(p.Cones, func(c cone.Cone) bool { return c.Kind == cone.Semidefinite }) {
		return
	}
	slack, sizes := slices.Clone(p.B), make([]float64, len(p.B))
	for j, value := range kept {
		for i, a := range p.A.Column(j) {
			slack[i] -= a * value
		}
	}
	first := 0
	for _, c := range p.Cones {
		n, _ := svec.Order(c.Dim)
		for k := 0; k < c.Dim && c.Kind == cone.Semidefinite; k++ {
			i, j := svec.Entry(n, k)
			sizes[first+k] = math.Sqrt(slack[first+svec.Index(n, i, i)] * slack[first+svec.Index(n, j, j)])
		}
		first += c.Dim
	}
	for j, value := range x {
		for i, a := range p.A.Column(j) {
			if sizes[i] > 0 && math.Abs(a*value) > math.Sqrt(tolerance)*sizes[i] {
				kept[j] = value
			}
		}
	}
}
