package outer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
)

const (
	// leastEigenvalue is that of a matrix with a unit diagonal below which it is not split:
	// little would be gained, and the rounding of its entries would count.
	leastEigenvalue = 1e-6
	// largestOptimized is the largest order at which the diagonal is optimized, and not just a multiple of the matrix's own.
	largestOptimized = 400
	// The barrier's weight falls by barrierStep at a time, down to lastBarrier.
	barrierStep, lastBarrier = 0.1, 1e-10
	// newtonSteps bounds the steps for one weight, and centered is the Newton decrement at which they end.
	newtonSteps, centered = 12, 1.0
)

// largestDiagonal returns d ≥ 0, on some places of the diagonal, with the largest Σdᵢ/Sᵢᵢ for which
// S − diag(d) is semidefinite. If S is a diagonal plus a matrix of low rank, as a factor model's covariance
// is, this finds them (minimum trace factor analysis). It returns nil if S is nearly singular.
func largestDiagonal(s mat.Symmetric, places []int, within *phase.Phase) []float64 {
	n := s.SymmetricDim()
	scaled, least := unitDiagonal(s)
	if !(least > leastEigenvalue) {
		return nil
	}
	b := diagonalBarrier{s: scaled, rest: mat.NewSymDense(n, nil), places: places, within: within}
	d := slices.Repeat([]float64{0.999 * least}, len(places))
	if n <= largestOptimized {
		floats.Scale(0.5, d)
		b.followPath(d, least)
	}
	for k, i := range places {
		d[k] *= s.At(i, i)
	}
	return d
}

// unitDiagonal returns a matrix scaled to a unit diagonal, and its least eigenvalue or else 0.
func unitDiagonal(s mat.Symmetric) (scaled *mat.SymDense, least float64) {
	n := s.SymmetricDim()
	scaled = mat.NewSymDense(n, nil)
	for i := range n {
		for k := i; k < n; k++ {
			scaled.SetSym(i, k, s.At(i, k)/math.Sqrt(s.At(i, i))/math.Sqrt(s.At(k, k)))
		}
	}
	var eigen mat.EigenSym
	if num.FirstNonFinite(scaled.RawSymmetric().Data) >= 0 || !eigen.Factorize(scaled, false) {
		return scaled, 0
	}
	return scaled, eigen.Values(nil)[0]
}

// diagonalBarrier maximizes Σd/μ + log det(S − diag(d)) + Σ log d for a falling μ.
type diagonalBarrier struct {
	s, rest *mat.SymDense
	places  []int
	// cholesky is the factor at the last point that was valued.
	cholesky mat.Cholesky
	within   *phase.Phase
}

// logarithms returns the barrier at d, or −Inf outside its domain.
func (b *diagonalBarrier) logarithms(d []float64) (sum float64) {
	n := b.s.SymmetricDim()
	b.within.Step(n * n * n / 8)
	b.rest.CopySym(b.s)
	for k, i := range b.places {
		if d[k] <= 0 {
			return math.Inf(-1)
		}
		b.rest.SetSym(i, i, 1-d[k])
		sum += math.Log(d[k])
	}
	if !b.cholesky.Factorize(b.rest) {
		return math.Inf(-1)
	}
	return sum + b.cholesky.LogDet()
}

// followPath leaves d at the last point that it reached, which is always feasible.
func (b *diagonalBarrier) followPath(d []float64, mu float64) {
	barrier, trial := b.logarithms(d), make([]float64, len(d))
	for first := 1.0; mu > lastBarrier; mu, first = mu*barrierStep, barrierStep {
		// After μ falls, a first step of that share follows the tangent of the central path.
		for step, length := 0, first; step < newtonSteps; step, length = step+1, 1 {
			direction, decrement := b.newton(d, mu)
			if direction == nil {
				return
			}
			for ; ; length /= 2 {
				if length < 1e-6 {
					return
				}
				floats.AddScaledTo(trial, d, length, direction)
				if next := b.logarithms(trial); next-barrier+length*floats.Sum(direction)/mu >= 0 {
					barrier = next
					break
				}
			}
			if copy(d, trial); decrement < centered {
				break
			}
		}
	}
}

func (b *diagonalBarrier) newton(d []float64, mu float64) (direction []float64, decrement float64) {
	var inverse mat.SymDense
	if b.cholesky.InverseTo(&inverse) != nil {
		return nil, 0
	}
	hessian, gradient := mat.NewSymDense(len(d), nil), mat.NewVecDense(len(d), nil)
	// In the variables Δd/scale the Hessian has a unit diagonal.
	scale := make([]float64, len(d))
	for k, i := range b.places {
		scale[k] = 1 / math.Hypot(inverse.At(i, i), 1/d[k])
		gradient.SetVec(k, scale[k]*(1/mu-inverse.At(i, i)+1/d[k]))
		for l, j := range b.places[:k] {
			v := inverse.At(i, j)
			hessian.SetSym(k, l, v*v*scale[k]*scale[l])
		}
		hessian.SetSym(k, k, 1)
	}
	var factor mat.Cholesky
	var step mat.VecDense
	if !factor.Factorize(hessian) || factor.SolveVecTo(&step, gradient) != nil {
		return nil, 0
	}
	decrement = math.Sqrt(mat.Dot(&step, gradient))
	floats.Mul(scale, step.RawVector().Data)
	return scale, decrement
}
