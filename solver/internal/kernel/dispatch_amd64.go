//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var (
	avx2   = variant{name: "AVX2", width: 4, tileRows: 12, tileCols: 4}
	avx512 = variant{name: "AVX-512", width: 8, tileRows: 24, tileCols: 8}
)

func variants() []variant {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return []variant{portable}
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VL || !cpu.X86.HasBMI2:
		return []variant{portable, avx2}
	}
	return []variant{portable, avx2, avx512}
}

func hasAVX2() bool   { return active.width >= 4 }
func hasAVX512() bool { return active.width >= 8 }

func tile(c, a, b View, rows, cols, k int, add bool) {
	switch {
	case hasAVX512():
		tileAVX512(&c.Data[0], c.Stride, &a.Data[0], a.Stride, &b.Data[0], b.Stride, rows, cols, k, add)
	case hasAVX2():
		tileAVX2(&c.Data[0], c.Stride, &a.Data[0], a.Stride, &b.Data[0], b.Stride, rows, k, add)
	default:
		tilePortable(c, a, b, rows, k, add)
	}
}

// isWideWorthwhile leaves a small matrix to AVX2. Its vector has often just been stored in narrower pieces, which a wide load must wait for.
func isWideWorthwhile(rows, cols int) bool { return hasAVX512() && rows*cols >= 512 }

func mulAdd(y []float64, a View, x []float64) {
	if !hasAVX2() {
		mulAddPortable(y, a, x)
		return
	}
	mulAddAVX(&y[0], len(y), &a.Data[0], a.Stride, &x[0], len(x), isWideWorthwhile(len(y), len(x)))
}

func mulTrans(y []float64, a View, x []float64) {
	if !hasAVX2() {
		mulTransPortable(y, a, x)
		return
	}
	mulTransAVX(&y[0], len(y), &a.Data[0], a.Stride, &x[0], len(x), isWideWorthwhile(len(x), len(y)))
}

func scaleColumns(dst, src View, m int, factors []float64) {
	if !hasAVX2() {
		scaleColumnsPortable(dst, src, m, factors)
		return
	}
	scaleColumnsAVX(&dst.Data[0], dst.Stride, &src.Data[0], src.Stride, m, &factors[0], len(factors), hasAVX512())
}

func dot(x, y []float64) float64 {
	if !hasAVX2() || len(x) == 0 {
		return dotPortable(x, y)
	}
	return dotAVX(&x[0], &y[0], len(x), hasAVX512())
}

func absDot(x, y []float64) float64 {
	if !hasAVX2() || len(x) == 0 {
		return absDotPortable(x, y)
	}
	return absDotAVX(&x[0], &y[0], len(x), hasAVX512())
}

func leastRatio(x, y []float64) float64 {
	if !hasAVX2() || len(x) == 0 {
		return leastRatioPortable(x, y)
	}
	return leastRatioAVX(&x[0], &y[0], len(x), hasAVX512())
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	if !hasAVX2() || len(dst) == 0 {
		combinePortable(dst, a, x, b, y)
		return
	}
	combineAVX(&dst[0], a, &x[0], b, &y[0], len(dst), hasAVX512())
}

func maxAbs(x []float64) float64 {
	if !hasAVX2() || len(x) == 0 {
		return maxAbsPortable(x)
	}
	return maxAbsAVX(&x[0], len(x), hasAVX512())
}

func times(dst, x, y []float64) {
	if !hasAVX2() || len(dst) == 0 {
		timesPortable(dst, x, y)
		return
	}
	timesAVX(&dst[0], &x[0], &y[0], len(dst), hasAVX512())
}

func subtractTimes(dst, x, y []float64) {
	if !hasAVX2() || len(dst) == 0 {
		subtractTimesPortable(dst, x, y)
		return
	}
	subtractTimesAVX(&dst[0], &x[0], &y[0], len(dst), hasAVX512())
}

func invert(x []float64) {
	if !hasAVX2() || len(x) == 0 {
		invertPortable(x)
		return
	}
	invertAVX(&x[0], len(x), hasAVX512())
}

// The kernels that take wide use AVX-512 for most of their entries if it is true, and AVX2 for the rest.

//go:noescape
func timesAVX(dst, x, y *float64, n int, wide bool)

//go:noescape
func subtractTimesAVX(dst, x, y *float64, n int, wide bool)

//go:noescape
func invertAVX(x *float64, n int, wide bool)

//go:noescape
func tileAVX512(c *float64, cStride int, a *float64, aStride int, b *float64, bStride, rows, cols, k int, add bool)

//go:noescape
func tileAVX2(c *float64, cStride int, a *float64, aStride int, b *float64, bStride, rows, k int, add bool)

//go:noescape
func mulAddAVX(y *float64, m int, a *float64, stride int, x *float64, n int, wide bool)

//go:noescape
func mulTransAVX(y *float64, n int, a *float64, stride int, x *float64, m int, wide bool)

//go:noescape
func scaleColumnsAVX(dst *float64, dstStride int, src *float64, srcStride, m int, factors *float64, n int, wide bool)

//go:noescape
func dotAVX(x, y *float64, n int, wide bool) float64

//go:noescape
func combineAVX(dst *float64, a float64, x *float64, b float64, y *float64, n int, wide bool)

//go:noescape
func maxAbsAVX(x *float64, n int, wide bool) float64

//go:noescape
func absDotAVX(x, y *float64, n int, wide bool) float64

//go:noescape
func leastRatioAVX(x, y *float64, n int, wide bool) float64
