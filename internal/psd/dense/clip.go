package dense

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/psd"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/internal/symmetric"
)

const (
	// Rounding each entry of an n×n matrix to a unit u moves its eigenvalues by about spread·u·√n.
	spread = 0.6
	// No rounding explains a negative eigenvalue beyond this share of the largest, or
	// beyond the second share if the unit is too fine for numbers typed by hand.
	worstTyped, worstComputed = 1e-3, 1e-2
	finestTyped               = 1e-4
)

// clip sets the root to that of the matrix with its negative eigenvalues made
// zero, if they can be rounding: of the correlations, or to the decimals that
// the entries have.
func (r *Root) clip() error {
	n := r.N
	perturbation := spread * math.Sqrt(float64(n))
	diagonal := seq.Make(n, func(i int) float64 { return r.Square[i*n+i] })
	scales, least := make([]float64, n), noise*slices.Max(diagonal)
	for i, d := range diagonal {
		scales[i] = math.Sqrt(max(d, least))
	}
	if least > 0 {
		if values, vectors := symmetric.Eigen(r.Square, scales); values != nil && -values[0] <= perturbation*psd.Tolerance {
			r.assemble(values, vectors, scales)
			return nil
		}
	}
	scales = slices.Repeat([]float64{1}, n)
	values, vectors := symmetric.Eigen(r.Square, scales)
	if values == nil {
		return fmt.Errorf("%w, as far as its eigenvalues can be computed", ErrIndefinite)
	}
	allowed := noise * values[n-1]
	if slices.Min(diagonal) >= 0 {
		unit, worst := decimalUnit(r.Square), worstTyped
		if unit < finestTyped {
			worst = worstComputed
		}
		allowed = max(allowed, min(perturbation*unit, worst*values[n-1]))
	}
	if -values[0] > allowed {
		lowest, highest := values[0], values[n-1]
		if r.Negative {
			lowest, highest = -highest, -lowest
		}
		return fmt.Errorf("%w: it has the eigenvalue %.4g, while its largest is %.4g", ErrIndefinite, lowest, highest)
	}
	r.assemble(values, vectors, scales)
	return nil
}

func (r *Root) assemble(values []float64, vectors *mat.Dense, scales []float64) {
	n := r.N
	r.R = nil
	for k := n - 1; k >= 0 && values[k] > smallestPivot*values[n-1]; k-- {
		for j := range n {
			r.R = append(r.R, math.Sqrt(values[k])*vectors.At(j, k)*scales[j])
		}
	}
	root := mat.NewDense(len(r.R)/n, n, r.R)
	r.restoreDependence(root, values, vectors, scales)
	mat.NewDense(n, n, r.Square).Mul(root.T(), root)
}

// decimalUnit returns the largest of 0.1, 0.01, … of which every entry is a multiple, or 0.
func decimalUnit(s []float64) float64 {
	for decimals := 1; decimals <= 12; decimals++ {
		scale := math.Pow10(decimals)
		if !slices.ContainsFunc(s, func(v float64) bool {
			return math.Abs(v*scale-math.Round(v*scale)) > noise*math.Abs(v*scale)
		}) {
			return 1 / scale
		}
	}
	return 0
}

// LargestEigenvalue returns that of RᵀR.
func (r *Root) LargestEigenvalue() float64 {
	values, _ := symmetric.Eigen(r.Square, slices.Repeat([]float64{1}, r.N))
	return slices.Max(append(values, 0))
}
