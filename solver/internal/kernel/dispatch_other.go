//go:build !amd64 || purego

package kernel

// Name says which kernels are in use.
func Name() string { return "portable" }

func tile(c, a, b View, rows, k int, add bool)        { tilePortable(c, a, b, rows, k, add) }
func mulAdd(y []float64, a View, x []float64)         { mulAddPortable(y, a, x) }
func mulTrans(y []float64, a View, x []float64)       { mulTransPortable(y, a, x) }
func scaleColumns(dst, src View, m int, by []float64) { scaleColumnsPortable(dst, src, m, by) }
func dot(x, y []float64) float64                      { return dotPortable(x, y) }
func maxAbs(x []float64) float64                      { return maxAbsPortable(x) }

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	combinePortable(dst, a, x, b, y)
}
