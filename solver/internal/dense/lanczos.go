package dense

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// Lanczos estimates extreme eigenvalues. The zero value is ready, and keeps its memory.
type Lanczos struct{ basis, diagonal, beside, x, y []float64 }

const (
	mostLanczosSteps = 48
	// The estimate is looked at every few steps, and has settled once it changes by this share.
	lanczosStride, lanczosShare = 4, 3e-4
)

// Least estimates, from above, the least eigenvalue of L⁻¹·D·L⁻ᵀ, or returns top if that is less.
// D is symmetric and given by its vector, and top is negative.
func (w *Lanczos) Least(l Matrix, d []float64, top float64) float64 {
	n := l.Order()
	steps := min(n, mostLanczosSteps)
	w.basis, w.x, w.y = resized(w.basis, n*steps), resized(w.x, n), resized(w.y, n)
	w.diagonal, w.beside = w.diagonal[:0], w.beside[:0]
	for i := range w.y {
		w.y[i] = math.Sin(float64(i*i + 1)) // far from any eigenvector that structure could give
	}
	before, norm := math.Inf(1), math.Sqrt(kernel.Dot(w.y, w.y))
	for k := 0; ; k++ {
		q := w.basis[k*n:][:n]
		kernel.Combine(q, 1/norm, w.y, 0, w.y)
		copy(w.x, q)
		l.SolveUpper(w.x)
		multiplyPacked(w.y, d, w.x)
		l.SolveLower(w.y)
		w.diagonal = append(w.diagonal, kernel.Dot(q, w.y))
		size := math.Sqrt(kernel.Dot(w.y, w.y))
		for j := k; j >= 0; j-- {
			earlier := w.basis[j*n:][:n]
			kernel.AddScaled(w.y, -kernel.Dot(earlier, w.y), earlier)
		}
		const exhausted = 1e-10
		norm = math.Sqrt(kernel.Dot(w.y, w.y))
		if k+1 == steps || !(norm > exhausted*size) {
			return w.leastRitz(top)
		}
		if w.beside = append(w.beside, norm); (k+1)%lanczosStride == 0 && k >= lanczosStride {
			least := w.leastRitz(0)
			if before-least <= -lanczosShare*min(least, top)+max(0, least-top)/8 {
				return min(least, top)
			}
			before = least
		}
	}
}

// multiplyPacked sets y to D·x.
func multiplyPacked(y, d, x []float64) {
	clear(y)
	for j, xj := range x {
		below := d[1 : len(x)-j]
		y[j] += d[0]*xj + kernel.Dot(below, x[j+1:])/math.Sqrt2
		kernel.AddScaled(y[j+1:], xj/math.Sqrt2, below)
		d = d[len(x)-j:]
	}
}

// leastRitz returns the least eigenvalue of the tridiagonal matrix, or top if that is less, by bisection.
func (w *Lanczos) leastRitz(top float64) float64 {
	isBelowAll := func(shift float64) bool {
		pivot := w.diagonal[0] - shift
		for k := 1; k < len(w.diagonal) && pivot > 0; k++ {
			pivot = w.diagonal[k] - shift - w.beside[k-1]*w.beside[k-1]/pivot
		}
		return pivot > 0
	}
	if isBelowAll(top) {
		return top
	}
	const share, mostHalvings = 1e-10, 100
	low, high := -kernel.MaxAbs(w.diagonal)-2*kernel.MaxAbs(w.beside), top
	for k := 0; k < mostHalvings && high-low > -share*low; k++ {
		if middle := (low + high) / 2; isBelowAll(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
