package parallel

import "github.com/cvxgo/cvxgo/solver/internal/kernel"

// stripLength is fixed, so that sums are formed alike for any number of threads.
const stripLength = 16384

// Vectors shares long vector operations among a pool's workers.
type Vectors struct {
	Pool *Pool

	loop           Loop[*Vectors]
	dst, x, y      []float64
	a, b           float64
	partial        []float64
	residual, cost []float64
	summaries      []Summary
}

func strip(v []float64, k int) []float64 { return v[k*stripLength : min(len(v), (k+1)*stripLength)] }

// each runs body on every strip of x.
func (v *Vectors) each(x []float64, body func(v *Vectors, k, worker int)) {
	strips := (len(x) + stripLength - 1) / stripLength
	if strips > cap(v.partial) {
		v.partial, v.summaries = make([]float64, strips), make([]Summary, strips)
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

// Summary has what is measured of a vector x, with its partner y, its residual r and its cost c.
type Summary struct {
	Size, ResidualSize float64 // ‖x‖∞ and ‖r‖∞
	Partner, Residual  float64 // xᵀy and xᵀr
	Cost, CostTerms    float64 // xᵀc and Σ|xᵢ·cᵢ|
}

// Summarize reads each strip from memory once. The partner may be nil.
func (v *Vectors) Summarize(x, partner, residual, cost []float64) (total Summary) {
	v.y, v.residual, v.cost = partner, residual, cost
	v.each(x, func(v *Vectors, k, _ int) {
		x, r, c := strip(v.x, k), strip(v.residual, k), strip(v.cost, k)
		s := Summary{Residual: kernel.Dot(x, r), Cost: kernel.Dot(x, c), CostTerms: kernel.AbsDot(x, c), Size: kernel.MaxAbs(x), ResidualSize: kernel.MaxAbs(r)}
		if v.y != nil {
			s.Partner = kernel.Dot(x, strip(v.y, k))
		}
		v.summaries[k] = s
	})
	for _, s := range v.summaries[:len(v.partial)] {
		total = Summary{
			max(total.Size, s.Size), max(total.ResidualSize, s.ResidualSize),
			total.Partner + s.Partner, total.Residual + s.Residual, total.Cost + s.Cost, total.CostTerms + s.CostTerms,
		}
	}
	return total
}

// Add adds a·x + b·y to dst.
func (v *Vectors) Add(dst []float64, a float64, x []float64, b float64, y []float64) {
	v.dst, v.a, v.b, v.y = dst, a, b, y
	v.each(x[:len(dst)], func(v *Vectors, k, _ int) {
		kernel.AddScaled(strip(v.dst, k), v.a, strip(v.x, k))
		kernel.AddScaled(strip(v.dst, k), v.b, strip(v.y, k))
	})
}
