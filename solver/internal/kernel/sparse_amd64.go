//go:build !purego

package kernel

func forward(c *Columns, w []float64) {
	if hasAVX2() {
		forwardAVX2(c, w)
		return
	}
	forwardPortable(c, w)
}

func backward(c *Columns, w []float64) {
	if hasAVX2() {
		backwardAVX2(c, w)
		return
	}
	backwardPortable(c, w)
}

func forwardPair(c *Columns, v, w []float64) {
	if hasAVX2() {
		forwardPairAVX2(c, v, w)
		return
	}
	forwardPortable(c, v)
	forwardPortable(c, w)
}

func backwardPair(c *Columns, v, w []float64) {
	if hasAVX2() {
		backwardPairAVX2(c, v, w)
		return
	}
	backwardPortable(c, v)
	backwardPortable(c, w)
}

func eliminate(c *Columns, e *Elimination) {
	if hasAVX2() {
		eliminateAVX2(c, e)
		return
	}
	eliminatePortable(c, e)
}

func gather(dst, src []float64, index []int32) {
	if hasAVX2() {
		gatherAVX2(dst, src, index)
		return
	}
	gatherPortable(dst, src, index)
}

func scatter(dst, src []float64, index []int32) {
	if hasAVX2() {
		scatterAVX2(dst, src, index)
		return
	}
	scatterPortable(dst, src, index)
}

func scatterAdd(dst, src []float64, index []int32) {
	if hasAVX2() {
		scatterAddAVX2(dst, src, index)
		return
	}
	scatterAddPortable(dst, src, index)
}

func scatterAddColumns(dst []float64, starts []int32, src View, index []int32) {
	if hasAVX512() && len(starts) > 1 {
		scatterAddColumnsAVX512(&dst[0], starts, &src.Data[0], src.Stride, index)
		return
	}
	scatterAddEach(dst, starts, src, index)
}

//go:noescape
func scatterAddColumnsAVX512(dst *float64, starts []int32, src *float64, stride int, index []int32)

//go:noescape
func forwardAVX2(c *Columns, w []float64)

//go:noescape
func backwardAVX2(c *Columns, w []float64)

//go:noescape
func forwardPairAVX2(c *Columns, v, w []float64)

//go:noescape
func backwardPairAVX2(c *Columns, v, w []float64)

//go:noescape
func eliminateAVX2(c *Columns, e *Elimination)

//go:noescape
func gatherAVX2(dst, src []float64, index []int32)

//go:noescape
func scatterAVX2(dst, src []float64, index []int32)

//go:noescape
func scatterAddAVX2(dst, src []float64, index []int32)

//go:noescape
func prefetch(x []float64)
