// Package dense factors, diagonalizes and multiplies dense symmetric matrices. Nearly all of
// its work is in matrix products, whose bits do not depend on the number of threads.
package dense

import (
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
)

const epsilon = 0x1p-52

// Matrix is square and column-major, with its order as its stride.
type Matrix struct{ kernel.View }

// New returns a zero matrix of order n.
func New(n int) Matrix { return Matrix{kernel.View{Data: make([]float64, n*n), Stride: n}} }

// Order returns the number of rows.
func (a Matrix) Order() int { return a.Stride }

// Column returns column j.
func (a Matrix) Column(j int) []float64 { return a.Data[j*a.Stride:][:a.Stride] }

// Resize makes a a matrix of order n, with any entries, in its own memory if that is large enough.
func (a *Matrix) Resize(n int) Matrix {
	a.Data, a.Stride = resized(a.Data, n*n), n
	return *a
}

func resized[T int | float64](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// Mirror copies the lower triangle to the upper one.
func (a Matrix) Mirror() { mirror(a.View, a.Stride) }

func mirror(a kernel.View, n int) {
	const band = 64 // columns whose cache lines stay loaded while their rows are read
	for first := 0; first < n; first += band {
		for i := first + 1; i < n; i++ {
			out, at := a.Data[i*a.Stride:][first:min(i, first+band)], i+first*a.Stride
			for j := range out {
				out[j] = a.Data[at]
				at += a.Stride
			}
		}
	}
}

// Team does the work, with the workers of its pool if a task is large. Once Stop says so, a
// large task ends early with its result unfinished. The zero Team is the calling goroutine alone.
type Team struct {
	Pool *parallel.Pool
	Stop func() bool

	multipliers []kernel.Multiplier
	loop        parallel.Loop[func(item, worker int)]
}

// leastShared is the number of multiplications from which a task is large.
const leastShared = 1 << 21

// Workers returns the number of workers that a large task has.
func (t *Team) Workers() int {
	if t.Pool == nil {
		return 1
	}
	return t.Pool.Workers()
}

// IsStopped reports whether results may be unfinished.
func (t *Team) IsStopped() bool { return t.Stop != nil && t.Stop() }

// Multiplier returns the one that a worker may use.
func (t *Team) Multiplier(worker int) *kernel.Multiplier {
	if len(t.multipliers) < t.Workers() {
		t.multipliers = make([]kernel.Multiplier, t.Workers())
	}
	return &t.multipliers[worker]
}

// Each calls body for every item of a task that takes so many multiplications. The body must not call Each.
func (t *Team) Each(items int, work float64, body func(item, worker int)) {
	switch t.Multiplier(0); {
	case work < leastShared:
		for item := range items {
			body(item, 0)
		}
	case t.Pool == nil:
		for item := 0; item < items && !t.IsStopped(); item++ {
			body(item, 0)
		}
	default:
		t.loop.Run(t.Pool, body, items, func(body func(item, worker int), item, worker int) {
			if !t.IsStopped() {
				body(item, worker)
			}
		})
	}
}
