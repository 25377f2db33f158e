package kernel

// Operand is a factor of a product: a matrix as it is stored, or its transpose.
type Operand struct {
	View
	Transposed bool
}

// AsIs returns v as an operand.
func (v View) AsIs() Operand { return Operand{View: v} }

// T returns the transpose of v as an operand.
func (v View) T() Operand { return Operand{View: v, Transposed: true} }

func (o Operand) transpose() Operand { return Operand{o.View, !o.Transposed} }

func (o Operand) from(i, j int) Operand {
	if o.Transposed {
		i, j = j, i
	}
	return Operand{o.From(i, j), o.Transposed}
}

// A product is formed block by block (Goto and van de Geijn, 2008), from copies that are packed in
// the order of their use. A block of A stays in the L2 cache, and a strip of B in the L1 cache.
// The sizes are multiples of every variant's tile.
const (
	blockRows  = 144
	blockDepth = 256
	blockCols  = 1008

	largestTile = 24 * 8
)

// Multiplier multiplies matrices of any size, with no need for padding. It keeps its
// memory, 2.4 MB at most, from call to call. The zero value is ready, and serves one goroutine at a time.
//
// An entry's bits depend only on its row of A and its column of B, so threads may share a product in any way.
type Multiplier struct {
	a, b []float64
	edge [largestTile]float64
}

// Multiply sets the m×n matrix C to α·A·B, or adds that to it, where A is m×k and B is k×n. C overlaps neither.
func (w *Multiplier) Multiply(c View, alpha float64, a, b Operand, m, n, k int, add bool) {
	w.multiply(c, alpha, a, b.transpose(), extent{m: m, n: n, k: k, add: add})
}

// MultiplyLower is Multiply for the entries of C on and below the diagonal, and leaves the others as they are.
// With B = Aᵀ it is the symmetric rank-k update.
func (w *Multiplier) MultiplyLower(c View, alpha float64, a, b Operand, m, n, k int, add bool) {
	w.multiply(c, alpha, a, b.transpose(), extent{m: m, n: min(m, n), k: k, add: add, lower: true})
}

// extent is the size of a product, and how it is stored.
type extent struct {
	m, n, k    int
	add, lower bool
}

// multiply forms α·A·Bᵀ.
func (w *Multiplier) multiply(c View, alpha float64, a, b Operand, e extent) {
	if e.m == 0 || e.n == 0 {
		return
	}
	c.mustHold(e.m, e.n)
	for j := 0; e.k == 0 && !e.add && j < e.n; j++ {
		clear(c.Data[j*c.Stride:][e.firstRow(j):e.m])
	}
	for j := 0; j < e.n; j += blockCols {
		cols := min(blockCols, e.n-j)
		for l := 0; l < e.k; l += blockDepth {
			depth := min(blockDepth, e.k-l)
			w.b = pack(w.b, b.from(j, l), alpha, cols, depth, active.tileCols)
			for i := e.firstRow(j); i < e.m; i += blockRows {
				rows := min(blockRows, e.m-i)
				w.a = pack(w.a, a.from(i, l), 1, rows, depth, active.tileRows)
				w.multiplyPacked(c.From(i, j), extent{rows, cols, depth, e.add || l > 0, e.lower}, i-j)
			}
		}
	}
}

func (e extent) firstRow(j int) int {
	if e.lower {
		return j
	}
	return 0
}

// multiplyPacked forms a block whose first entry lies below the diagonal by the given number of rows.
func (w *Multiplier) multiplyPacked(c View, e extent, below int) {
	tileRows, tileCols := active.tileRows, active.tileCols
	for j := 0; j < e.n; j += tileCols {
		b, cols := View{w.b[j*e.k:], tileCols}, min(tileCols, e.n-j)
		for i := 0; i < e.m; i += tileRows {
			a, rows := View{w.a[i*e.k:], tileRows}, min(tileRows, e.m-i)
			above := -tileCols // how many rows of the tile's first column are not wanted
			if e.lower {
				above = j - i - below
			}
			switch {
			case above >= rows:
			case above+cols <= 1 && rows%Lanes == 0 && cols%Lanes == 0:
				tile(c.From(i, j), a, b, rows, cols, e.k, e.add)
			default:
				tile(View{w.edge[:], tileRows}, a, b, Pad(rows), Pad(cols), e.k, false)
				w.storeEdge(c.From(i, j), rows, cols, above, e.add)
			}
		}
	}
}

func (w *Multiplier) storeEdge(c View, rows, cols, above int, add bool) {
	for j := range min(cols, rows-above) {
		from := max(0, above+j)
		out, sums := c.Data[j*c.Stride:][from:rows], w.edge[j*active.tileRows:][from:rows]
		if add {
			AddScaled(out, 1, sums)
		} else {
			copy(out, sums)
		}
	}
}

// pack copies α times a matrix into strips of the given height, each with its columns next to each other.
func pack(dst []float64, src Operand, alpha float64, rows, cols, height int) []float64 {
	if size := (rows + height - 1) / height * height * cols; len(dst) < size {
		dst = Aligned(size)
	}
	for i := 0; i < rows; i += height {
		strip, part, count := dst[i*cols:][:height*cols], src.from(i, 0), min(height, rows-i)
		if count < height {
			clear(strip)
		}
		whole := count &^ (Lanes - 1)
		if part.Transposed {
			transposeScaled(View{strip, height}, part.View, alpha, whole, cols)
		} else if whole > 0 {
			part.mustHold(whole, cols)
			copyScaled(View{strip, height}, part.View, alpha, whole, cols)
		}
		for r := whole; r < count; r++ {
			row, step := part.from(r, 0).Data, part.Stride
			if part.Transposed {
				step = 1
			}
			for l := range cols {
				strip[r+l*height] = alpha * row[l*step]
			}
		}
	}
	return dst
}

func copyScaled(dst, src View, alpha float64, rows, cols int) {
	var factors [blockDepth]float64
	for l := range cols {
		factors[l] = alpha
	}
	scaleColumns(dst, src, rows, factors[:cols])
}

// transposeScaled sets dst, whose rows are a multiple of [Lanes], to α·srcᵀ.
func transposeScaled(dst, src View, alpha float64, rows, cols int) {
	for i := 0; i < rows; i += Lanes {
		s0, s1 := src.Data[i*src.Stride:][:cols], src.Data[(i+1)*src.Stride:][:cols]
		s2, s3 := src.Data[(i+2)*src.Stride:][:cols], src.Data[(i+3)*src.Stride:][:cols]
		for l, at := 0, i; l < cols; l, at = l+1, at+dst.Stride {
			out := dst.Data[at : at+4 : at+4]
			out[0], out[1], out[2], out[3] = alpha*s0[l], alpha*s1[l], alpha*s2[l], alpha*s3[l]
		}
	}
}

// Aligned returns n zeros that start a cache line. Go's allocator so places a size that is a power of two, or above 32 KB.
func Aligned(n int) []float64 {
	const large = 4096
	size := 8
	for size < min(n, large) {
		size *= 2
	}
	return make([]float64, max(n, size))[:n]
}
