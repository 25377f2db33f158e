package condense

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// The indexes of a subsystem are its own nodes, then one for each of its dense vectors, which
// stands for that vector's product with the border, and then the other border nodes that it meets.
const (
	firstVector = maxNodes
	firstExtra  = firstVector + maxDense
	indexes     = firstExtra + maxExtras
)

// family is many copies of one subsystem that meet the same border nodes.
type family struct {
	copies int
	size   int // the entries that its columns of L would have
	roles  []role
	// Entry e of copy k is input[e·copies + k]. After the entries come the factors of the dense vectors.
	entries []entry
	inputAt int
	input   []float64

	// border has the width nodes on the other side of the blocks, and then the extras.
	border, extras []int32
	width          int
	blocks         []*sparse.Block
	isWide         bool
	dense          []int // the roles that lie across the blocks
	// rowIn has, for tall blocks, the row in block b of copy k's dense role a, at (k·len(dense) + a)·len(blocks) + b.
	rowIn []int32
	// Column k of vectors[v], times scale and a factor, is copy k's dense vector v.
	vectors []kernel.View
	scale   []float64
	copied  []float64

	elimination
	factor []float64
	pieces []piece
	schur  []float64 // the update of the width nodes, if strips share it
	places []int32   // in Input, of the lower triangle of the border, column by column
}

// role is one node of the subsystem, in all copies.
type role struct {
	nodes []int32
	pivot ldl.Pivot
	// isRun says that the nodes are consecutive, so that solves work in place. Otherwise they use work.
	isRun bool
	work  [2][]float64
}

// entry joins two indexes, the lesser first.
type entry struct{ i, j int }

// elimination is the symbolic factorization of a subsystem. Each of its entries has a slot, with one value for every copy.
type elimination struct {
	columns []column
	slot    [firstExtra][indexes]int16 // for either order of the indexes
	// source has the input that each slot starts from, or none.
	source []int16
	// The slots from stored on join a dense vector and an extra, and last only while their chunk is factored.
	stored int
}

// column is a pivot and the indexes below it, extras last.
type column struct {
	index int
	rows  []int
}

// analyze orders the subsystem. With one vector, all dense roles are multiples of it.
func (y *family) analyze(vectors int) {
	var e elimination
	var adjacent [indexes]uint64
	add := func(i, j, source int) {
		if i, j = min(i, j), max(i, j); i >= firstExtra || adjacent[i]&(1<<j) != 0 || i >= firstVector && j >= firstExtra && e.stored == 0 {
			return
		}
		if e.slot[i][j] = int16(len(e.source)); j < firstExtra {
			e.slot[j][i] = e.slot[i][j]
		}
		e.source, adjacent[i], adjacent[j] = append(e.source, int16(source)), adjacent[i]|1<<j, adjacent[j]|1<<i
	}
	for k, at := range y.entries {
		add(at.i, at.j, k)
	}
	for a, r := range y.dense {
		add(r, firstVector+a%vectors, len(y.entries)+a)
	}
	for left, updated := uint64(1)<<indexes-1, uint64(0); len(e.columns) < len(y.roles); {
		c := column{index: y.nextPivot(&adjacent, left, updated)}
		left &^= 1 << c.index
		for rows := adjacent[c.index] & left; rows != 0; rows &= rows - 1 {
			i := bits.TrailingZeros64(rows)
			c.rows = append(c.rows, i)
			for _, j := range c.rows {
				add(i, j, none)
			}
		}
		e.columns, updated = append(e.columns, c), updated|adjacent[c.index]
	}
	e.stored = len(e.source)
	for v := range vectors {
		for extra := range y.extras {
			add(firstVector+v, firstExtra+extra, none)
		}
	}
	y.elimination = e
}

// nextPivot goes by degree, as the sparse factorization does. Of equal ones it takes a node with a diagonal,
// its own or one that an earlier pivot has added.
func (y *family) nextPivot(adjacent *[indexes]uint64, left, updated uint64) int {
	var candidates []int
	for r := range y.roles {
		if left&(1<<r) != 0 {
			candidates = append(candidates, r)
		}
	}
	weakness := func(r int) int {
		pivot := y.roles[r].pivot
		if pivot == ldl.Negative || pivot != ldl.LatePositive && updated&(1<<r) != 0 {
			return 0
		}
		return int(ldl.LatePositive + pivot)
	}
	degree := func(r int) int {
		if y.roles[r].pivot == ldl.LatePositive {
			return indexes
		}
		return bits.OnesCount64(adjacent[r] & left)
	}
	return slices.MinFunc(candidates, func(r, s int) int {
		return cmp.Or(degree(r)-degree(s), weakness(r)-weakness(s))
	})
}

// load finds the dense vectors for the present values of the blocks.
func (y *family) load() {
	before, factors := len(y.vectors), y.input[len(y.entries)*y.copies:]
	switch y.vectors = y.vectors[:0]; {
	case y.isInPlace():
		b := y.blocks[0]
		first := int(y.roles[y.dense[0]].nodes[0]) - b.From
		y.vectors = append(y.vectors, b.Values.From(0, first))
		copy(factors, b.ColumnScale[first:])
	case len(y.dense) > 0 && !y.copyVectors(1, factors):
		y.copyVectors(len(y.dense), factors)
	}
	scale := y.scale
	for _, b := range y.blocks {
		if y.isWide {
			copy(scale, b.RowScale)
		} else {
			scale = scale[copy(scale, b.ColumnScale):]
		}
	}
	if len(y.vectors) != before {
		y.analyze(len(y.vectors))
	}
	if size := y.stored * paddedLength(y.copies); size > len(y.factor) {
		y.factor = kernel.Aligned(size)
	}
}

// isInPlace reports whether the dense vectors are consecutive columns of a block, and need no copy.
func (y *family) isInPlace() bool { return y.isWide && len(y.dense) == 1 && y.roles[y.dense[0]].isRun }

// copyVectors copies the vectors of the first count dense roles, and reports whether all others are multiples of the first.
func (y *family) copyVectors(count int, factors []float64) bool {
	stride := kernel.Pad(y.width)
	if len(y.copied) < count*stride*y.copies {
		y.copied = kernel.Aligned(count * stride * y.copies)
	}
	y.vectors = y.vectors[:0]
	for a := range count {
		y.vectors = append(y.vectors, kernel.View{Data: y.copied[a*stride*y.copies:], Stride: stride})
	}
	other := make([]float64, y.width)
	for k := range y.copies {
		first := y.vectors[0].From(0, k).Data[:y.width]
		for a := range y.dense {
			if a < count {
				factors[a*y.copies+k] = y.gatherVector(y.vectors[a].From(0, k).Data, k, a)
				continue
			}
			own := y.gatherVector(other, k, a)
			factor := other[0] / first[0]
			for i, v := range first {
				if !sparse.IsSameScaled(other[i], factor*v) {
					return false
				}
			}
			factors[a*y.copies+k] = own * factor
		}
	}
	return true
}

// gatherVector sets dst to that of dense role a in copy k, but for the border's scale and for the factor that it returns.
func (y *family) gatherVector(dst []float64, k, a int) (factor float64) {
	if b := y.blocks[0]; y.isWide {
		col := int(y.roles[y.dense[a]].nodes[k]) - b.From
		copy(dst, b.Column(col))
		return b.ColumnScale[col]
	}
	for n, b := range y.blocks {
		values, at := b.Values.Data, int(y.rowIn[(k*len(y.dense)+a)*len(y.blocks)+n])
		if n == 0 {
			factor = b.RowScale[at]
		}
		ratio := b.RowScale[at] / factor
		for j := range dst[:b.Cols()] {
			dst[j], at = ratio*values[at], at+b.Values.Stride
		}
		dst = dst[b.Cols():]
	}
	return factor
}
