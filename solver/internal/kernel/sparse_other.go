//go:build !amd64 || purego

package kernel

func forward(c *Columns, w []float64) { forwardPortable(c, w) }

func backward(c *Columns, w []float64) { backwardPortable(c, w) }

func forwardPair(c *Columns, v, w []float64) {
	forwardPortable(c, v)
	forwardPortable(c, w)
}

func backwardPair(c *Columns, v, w []float64) {
	backwardPortable(c, v)
	backwardPortable(c, w)
}

func eliminate(c *Columns, e *Elimination) { eliminatePortable(c, e) }

func gather(dst, src []float64, index []int32) { gatherPortable(dst, src, index) }

func scatter(dst, src []float64, index []int32) { scatterPortable(dst, src, index) }

func scatterAdd(dst, src []float64, index []int32) { scatterAddPortable(dst, src, index) }

func scatterAddColumns(dst []float64, starts []int32, src View, index []int32) {
	scatterAddEach(dst, starts, src, index)
}
