package psd_test

import (
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/psd"
	"github.com/cvxgo/cvxgo/internal/psd/dense"
)

// Three variables with all correlations -(1+excess)/2 have the eigenvalue -excess.
func TestSparseAndDenseShareTheTolerance(t *testing.T) {
	scales := []float64{1.0 / 3, 1, 7.0 / 3}
	for excess, semidefinite := range map[float64]bool{0: true, 0.9 * psd.Tolerance: true, 1.2 * psd.Tolerance: false} {
		var upper []cone.Entry
		var all []float64
		for k := range 9 {
			i, j := k/3, k%3
			v := scales[i] * scales[j]
			if i != j {
				v *= -(1 + excess) / 2
			}
			if all = append(all, v); i <= j {
				upper = append(upper, cone.Entry{Row: i, Col: j, Value: v})
			}
		}
		p, _ := cone.NewMatrix(3, 3, upper)
		if _, found := psd.NegativeCurvature(&p); found == semidefinite {
			t.Errorf("with the eigenvalue %g, negative curvature found: %v", -excess, found)
		}
		if _, err := dense.Factor(all, 3); (err == nil) != semidefinite {
			t.Errorf("with the eigenvalue %g, the dense factorization gives %v", -excess, err)
		}
	}
}
