package kernel

// Columns is a run of sparse columns of U = L·D. Column j of the run has Values[k]
// in the rows Rows[k], for Start[j] ≤ k < Start[j+1], and the pivot 1/Inverse[j].
//
// The assembly forms of these kernels trust every index. The portable forms check
// them, and the same tests run on both.
type Columns struct {
	First   int // the row of the run's first pivot
	Start   []int32
	Rows    []int32
	Values  []float64
	Inverse []float64
}

// Forward applies the run's part of (L·D)⁻¹ to w.
func (c *Columns) Forward(w []float64) { forward(c, w) }

// Backward applies the run's part of L⁻ᵀ to w.
func (c *Columns) Backward(w []float64) { backward(c, w) }

// ForwardPair is Forward for two vectors.
func (c *Columns) ForwardPair(v, w []float64) { forwardPair(c, v, w) }

// BackwardPair is Backward for two vectors.
func (c *Columns) BackwardPair(v, w []float64) { backwardPair(c, v, w) }

// Elimination is where the products of a run's entries go.
type Elimination struct {
	Diagonal []float64
	// Sign has the sign that each pivot should have, and Least its least size.
	Sign  []float64
	Least float64
	// Addresses has the index in Values for each pair of entries of each column.
	Addresses []int32
	// Column and Address say how far the work has come.
	Column, Address int
}

// Eliminate inverts the pivots from e.Column on, and subtracts each column's outer
// product from the columns to come. It stops before a pivot that is too small.
func (c *Columns) Eliminate(e *Elimination) { eliminate(c, e) }

// Gather sets dst[k] to src[index[k]].
func Gather(dst, src []float64, index []int32) { gather(dst[:len(index)], src, index) }

// Scatter sets dst[index[k]] to src[k].
func Scatter(dst, src []float64, index []int32) { scatter(dst, src[:len(index)], index) }

// ScatterAdd adds src[k] to dst[index[k]].
func ScatterAdd(dst, src []float64, index []int32) { scatterAdd(dst, src[:len(index)], index) }

// ScatterAddColumns adds entry (k, j) of src to dst[starts[j]+index[k]]. The index ascends, and neither list is empty.
func ScatterAddColumns(dst []float64, starts []int32, src View, index []int32) {
	src.mustHold(len(index), len(starts))
	scatterAddColumns(dst, starts, src, index)
}

func scatterAddEach(dst []float64, starts []int32, src View, index []int32) {
	const longRun = 12
	n := len(index)
	isRun := n >= longRun && int(index[n-1]-index[0]) == n-1
	for j, start := range starts {
		if isRun {
			AddScaled(dst[start+index[0]:][:n], 1, src.Data[j*src.Stride:])
		} else {
			ScatterAdd(dst[start:], src.Data[j*src.Stride:], index)
		}
	}
}

func forwardPortable(c *Columns, w []float64) {
	for j, inverse := range c.Inverse {
		y := w[c.First+j] * inverse
		w[c.First+j] = y
		values := c.Values[c.Start[j]:c.Start[j+1]]
		for k, i := range c.Rows[c.Start[j]:][:len(values)] {
			w[i] -= values[k] * y
		}
	}
}

func backwardPortable(c *Columns, w []float64) {
	for j := len(c.Inverse) - 1; j >= 0; j-- {
		sum, values := 0.0, c.Values[c.Start[j]:c.Start[j+1]]
		for k, i := range c.Rows[c.Start[j]:][:len(values)] {
			sum += values[k] * w[i]
		}
		w[c.First+j] -= c.Inverse[j] * sum
	}
}

func eliminatePortable(c *Columns, e *Elimination) {
	values, diagonal, addresses, next := c.Values, e.Diagonal, e.Addresses, e.Address
	for ; e.Column < len(c.Inverse); e.Column++ {
		j := e.Column
		pivot := diagonal[c.First+j]
		if e.Sign[c.First+j]*pivot < e.Least {
			break
		}
		inverse, column := 1/pivot, values[c.Start[j]:c.Start[j+1]]
		c.Inverse[j] = inverse
		for k, i := range c.Rows[c.Start[j]:][:len(column)] {
			l := column[k] * inverse
			diagonal[i] -= l * column[k]
			for _, u := range column[k+1:] {
				values[addresses[next]] -= l * u
				next++
			}
		}
	}
	e.Address = next
}

func gatherPortable(dst, src []float64, index []int32) {
	for k, i := range index[:len(dst)] {
		dst[k] = src[i]
	}
}

func scatterPortable(dst, src []float64, index []int32) {
	for k, i := range index[:len(src)] {
		dst[i] = src[k]
	}
}

func scatterAddPortable(dst, src []float64, index []int32) {
	for k, i := range index[:len(src)] {
		dst[i] += src[k]
	}
}
