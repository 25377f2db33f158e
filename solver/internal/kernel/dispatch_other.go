//go:build !(amd64 || arm64) || purego

package kernel

func variants() []variant { return []variant{portable} }

func tile(c, a, b View, rows, _, k int, add bool)     { tilePortable(c, a, b, rows, k, add) }
func mulAdd(y []float64, a View, x []float64)         { mulAddPortable(y, a, x) }
func mulTrans(y []float64, a View, x []float64)       { mulTransPortable(y, a, x) }
func scaleColumns(dst, src View, m int, by []float64) { scaleColumnsPortable(dst, src, m, by) }
func dot(x, y []float64) float64                      { return dotPortable(x, y) }
func absDot(x, y []float64) float64                   { return absDotPortable(x, y) }
func leastRatio(x, y []float64) float64               { return leastRatioPortable(x, y) }
func maxAbs(x []float64) float64                      { return maxAbsPortable(x) }
func times(dst, x, y []float64)                       { timesPortable(dst, x, y) }
func subtractTimes(dst, x, y []float64)               { subtractTimesPortable(dst, x, y) }
func invert(x []float64)                              { invertPortable(x) }

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	combinePortable(dst, a, x, b, y)
}

func prefetch([]float64) {}
