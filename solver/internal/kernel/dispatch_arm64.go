//go:build !purego

package kernel

// Every arm64 processor has NEON.
var neon = variant{name: "NEON", width: 2, tileRows: 12, tileCols: 4}

func variants() []variant { return []variant{portable, neon} }

func hasNEON() bool { return active.width > 1 }

// inVectors returns how many of n entries the assembly takes. The portable form does the rest.
func inVectors(n int) int {
	if !hasNEON() {
		return 0
	}
	return n &^ (Lanes - 1)
}

func tile(c, a, b View, rows, _, k int, add bool) {
	if !hasNEON() {
		tilePortable(c, a, b, rows, k, add)
		return
	}
	tileNEON(&c.Data[0], c.Stride, &a.Data[0], a.Stride, &b.Data[0], b.Stride, rows, k, add)
}

func mulAdd(y []float64, a View, x []float64) {
	n := inVectors(len(x))
	if n > 0 {
		mulAddNEON(&y[0], len(y), &a.Data[0], a.Stride, &x[0], n)
	}
	if n < len(x) {
		mulAddPortable(y, a.From(0, n), x[n:])
	}
}

func mulTrans(y []float64, a View, x []float64) {
	n := inVectors(len(y))
	if n > 0 {
		mulTransNEON(&y[0], n, &a.Data[0], a.Stride, &x[0], len(x))
	}
	for j := n; j < len(y); j++ {
		y[j] = dot(x, a.From(0, j).Data[:len(x)])
	}
}

func scaleColumns(dst, src View, m int, factors []float64) {
	if !hasNEON() {
		scaleColumnsPortable(dst, src, m, factors)
		return
	}
	scaleColumnsNEON(&dst.Data[0], dst.Stride, &src.Data[0], src.Stride, m, &factors[0], len(factors))
}

func dot(x, y []float64) float64 {
	n := inVectors(len(x))
	if n == 0 {
		return dotPortable(x, y)
	}
	return dotNEON(&x[0], &y[0], n) + dotPortable(x[n:], y[n:])
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	n := inVectors(len(dst))
	if n > 0 {
		combineNEON(&dst[0], a, &x[0], b, &y[0], n)
	}
	combinePortable(dst[n:], a, x[n:], b, y[n:])
}

func times(dst, x, y []float64) {
	n := inVectors(len(dst))
	if n > 0 {
		timesNEON(&dst[0], &x[0], &y[0], n)
	}
	timesPortable(dst[n:], x[n:], y[n:])
}

func subtractTimes(dst, x, y []float64) {
	n := inVectors(len(dst))
	if n > 0 {
		subtractTimesNEON(&dst[0], &x[0], &y[0], n)
	}
	subtractTimesPortable(dst[n:], x[n:], y[n:])
}

func absDot(x, y []float64) float64     { return absDotPortable(x, y) }
func leastRatio(x, y []float64) float64 { return leastRatioPortable(x, y) }
func maxAbs(x []float64) float64        { return maxAbsPortable(x) }
func invert(x []float64)                { invertPortable(x) }

//go:noescape
func tileNEON(c *float64, cStride int, a *float64, aStride int, b *float64, bStride, rows, k int, add bool)

//go:noescape
func mulAddNEON(y *float64, m int, a *float64, stride int, x *float64, n int)

//go:noescape
func mulTransNEON(y *float64, n int, a *float64, stride int, x *float64, m int)

//go:noescape
func scaleColumnsNEON(dst *float64, dstStride int, src *float64, srcStride, m int, factors *float64, n int)

//go:noescape
func dotNEON(x, y *float64, n int) float64

//go:noescape
func combineNEON(dst *float64, a float64, x *float64, b float64, y *float64, n int)

//go:noescape
func timesNEON(dst, x, y *float64, n int)

//go:noescape
func subtractTimesNEON(dst, x, y *float64, n int)

//go:noescape
func prefetch(x []float64)
