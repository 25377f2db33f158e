// Package kernel holds the dense loops in which the solver spends its time. Each
// has a portable form, and forms in assembly of which the best is chosen at run
// time; the build tag purego leaves those out.
//
// Matrices are column-major with a stride. Wherever a size must be a multiple of
// [Lanes], callers pad their storage, so no kernel has an edge case.
package kernel

// Lanes is the number of float64 values that every kernel can take at a time.
const Lanes = 4

// variant is the kernels for one instruction set.
type variant struct {
	name               string
	width              int // of a vector register, in float64 values
	tileRows, tileCols int // of the largest tile of a product that the registers hold
}

var portable = variant{name: "portable", width: 1, tileRows: 12, tileCols: 4}

// active is the best variant that the processor has. Only tests change it.
var active = variants()[len(variants())-1]

// Name says which kernels are in use.
func Name() string { return active.name }

// Pad rounds n up to a multiple of [Lanes].
func Pad(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// View is a column-major matrix whose entry (i, j) is Data[i+j*Stride].
type View struct {
	Data   []float64
	Stride int
}

// From returns the part of v whose first entry is (i, j).
func (v View) From(i, j int) View { return View{v.Data[i+j*v.Stride:], v.Stride} }

// mustHold panics unless v has room for rows × cols, since assembly checks nothing.
func (v View) mustHold(rows, cols int) { _ = v.Data[rows-1+(cols-1)*v.Stride] }

// Product sets the m×n matrix C to A·Bᵀ, or adds A·Bᵀ to it, where A is m×k and B
// is n×k. Both m and n are multiples of [Lanes]. Only the lower trapezoid is
// defined afterwards: tiles wholly above the diagonal are skipped.
func Product(c, a, b View, m, n, k int, add bool) {
	if m == 0 || n == 0 || k == 0 {
		return
	}
	c.mustHold(m, n)
	a.mustHold(m, k)
	b.mustHold(n, k)
	for i := 0; i < m; i += active.tileRows {
		end := min(m, i+active.tileRows)
		for j, last := 0, min(n, end); j < last; j += active.tileCols {
			top := max(i, j)
			tile(c.From(top, j), a.From(top, 0), b.From(j, 0), end-top, min(active.tileCols, last-j), k, add)
		}
	}
}

// MulAdd adds A·x to y, whose length is a multiple of [Lanes].
func MulAdd(y []float64, a View, x []float64) {
	if len(y) > 0 && len(x) > 0 {
		a.mustHold(len(y), len(x))
		mulAdd(y, a, x)
	}
}

// MulTrans sets y to Aᵀ·x. The length of x is a multiple of [Lanes].
func MulTrans(y []float64, a View, x []float64) {
	if len(y) == 0 || len(x) == 0 {
		clear(y)
		return
	}
	a.mustHold(len(x), len(y))
	mulTrans(y, a, x)
}

// ScaleColumns sets dst to src·diag(factors) in the first m rows, a multiple of [Lanes].
func ScaleColumns(dst, src View, m int, factors []float64) {
	if m > 0 && len(factors) > 0 {
		dst.mustHold(m, len(factors))
		src.mustHold(m, len(factors))
		scaleColumns(dst, src, m, factors)
	}
}

// Dot returns xᵀy over the length of x.
func Dot(x, y []float64) float64 { return dot(x, y[:len(x)]) }

// AbsDot returns Σ|xᵢ·yᵢ| over the length of x.
func AbsDot(x, y []float64) float64 { return absDot(x, y[:len(x)]) }

// LeastRatio returns the least xᵢ/yᵢ for a positive y, or 0 if that is less. It ignores NaN.
func LeastRatio(x, y []float64) float64 { return leastRatio(x, y[:len(x)]) }

// Combine sets dst to a·x + b·y. It may be x or y itself.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	combine(dst, a, x[:len(dst)], b, y[:len(dst)])
}

// AddScaled adds a·x to y.
func AddScaled(y []float64, a float64, x []float64) { combine(y, a, x[:len(y)], 1, y) }

// Times sets dst, which may be x or y, to their product entry by entry.
func Times(dst, x, y []float64) { times(dst, x[:len(dst)], y[:len(dst)]) }

// SubtractTimes subtracts that product from dst.
func SubtractTimes(dst, x, y []float64) { subtractTimes(dst, x[:len(dst)], y[:len(dst)]) }

// Invert replaces each entry by its reciprocal.
func Invert(x []float64) { invert(x) }

// MaxAbs returns ‖x‖∞, ignoring NaN.
func MaxAbs(x []float64) float64 { return maxAbs(x) }

// Prefetch asks for x to be brought into the cache.
func Prefetch(x []float64) { prefetch(x) }
