package parallel

import "github.com/cvxgo/cvxgo/solver/internal/kernel"

// stripLength is fixed, so that sums are formed alike for any number of threads.
const stripLength = 16384

// Vectors shares long vector operations among a pool's workers.
type Vectors struct {
	Pool *Pool

	loop      Loop[*Vectors]
	dst, x, y []float64
	a, b      float64
	partial   []float64
}

func strip(v []float64, k int) []float64 { return v[k*stripLength : min(len(v), (k+1)*stripLength)] }

// each runs body on every strip of x.
func (v *Vectors) each(x []float64, body func(v *Vectors, k, worker int)) {
	strips := (len(x) + stripLength - 1) / stripLength
	if strips > cap(v.partial) {
		v.partial = make([]float64, strips)
	}
	v.x, v.partial = x, v.partial[:strips]
	v.loop.Run(v.Pool, v, strips, body)
}

// Combine sets dst to a·x + b·y. It may be x or y itself.
func (v *Vectors) Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	v.dst, v.a, v.b, v.y = dst, a, b, y
	v.each(x[:len(dst)], func(v *Vectors, k, _ int) {
		kernel.Combine(strip(v.dst, k), v.a, strip(v.x, k), v.b, strip(v.y, k))
	})
}

// AddScaled adds a·x to y.
func (v *Vectors) AddScaled(y []float64, a float64, x []float64) { v.Combine(y, a, x, 1, y) }

// Scale sets dst to a·x.
func (v *Vectors) Scale(dst []float64, a float64, x []float64) { v.Combine(dst, a, x, 0, x) }

// Dot returns xᵀy over the length of x.
func (v *Vectors) Dot(x, y []float64) float64 {
	v.y = y
	v.each(x, func(v *Vectors, k, _ int) { v.partial[k] = kernel.Dot(strip(v.x, k), strip(v.y, k)) })
	sum := 0.0
	for _, p := range v.partial {
		sum += p
	}
	return sum
}

// MaxAbs returns ‖x‖∞, ignoring NaN.
func (v *Vectors) MaxAbs(x []float64) float64 {
	v.each(x, func(v *Vectors, k, _ int) { v.partial[k] = kernel.MaxAbs(strip(v.x, k)) })
	return kernel.MaxAbs(v.partial)
}
