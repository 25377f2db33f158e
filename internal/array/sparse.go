package array

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/cvxgo/cvxgo/internal/memory"
)

// nonzeros are the entries of a sparse array: ascending row-major positions, with no value 0.
type nonzeros struct {
	positions []int
	values    []float64
	// turned remembers the transpose, from which columns are taken.
	turned atomic.Pointer[Array]
}

// add appends an entry past the last one, unless it is zero.
func (z *nonzeros) add(position int, x float64) {
	if x != 0 {
		z.positions, z.values = append(z.positions, position), append(z.values, x)
	}
}

// between returns the range of the entries whose positions are from low up to but not including high.
func (z *nonzeros) between(low, high int) (from, to int) {
	from, _ = slices.BinarySearch(z.positions, low)
	rest := z.positions[from:]
	count, _ := slices.BinarySearch(rest[:min(len(rest), high-low)], high)
	return from, from + count
}

// IsSparse reports whether the array keeps only its nonzeros, and so has no Data.
func (a Array) IsSparse() bool { return a.sparse != nil }

// Stored returns the entries that are kept, in row-major order. All others are zero.
func (a Array) Stored() []float64 {
	if a.sparse != nil {
		return a.sparse.values
	}
	return a.Data
}

// Position returns the row-major position of stored entry k.
func (a Array) Position(k int) int {
	if a.sparse != nil {
		return a.sparse.positions[k]
	}
	return k
}

// WithStored returns the array with other stored entries, which are zero only where its own are.
func (a Array) WithStored(values []float64) Array {
	if a.sparse != nil {
		return Array{Shape: a.Shape, sparse: &nonzeros{positions: a.sparse.positions, values: values}}
	}
	return Array{Shape: a.Shape, Data: values}
}

// Nonzeros yields the position and value of each entry that is not zero, in row-major order.
func (a Array) Nonzeros(yield func(position int, x float64) bool) {
	for k, x := range a.Stored() {
		if x != 0 && !yield(a.Position(k), x) {
			return
		}
	}
}

// CountNonzeros returns the number of entries that are not zero.
func (a Array) CountNonzeros() (count int) {
	if a.sparse != nil {
		return len(a.sparse.values)
	}
	for range a.Nonzeros {
		count++
	}
	return count
}

// At returns the entry at a row-major position.
func (a Array) At(position int) float64 {
	if a.sparse == nil {
		return a.Data[position]
	}
	if k, found := slices.BinarySearch(a.sparse.positions, position); found {
		return a.sparse.values[k]
	}
	return 0
}

// Find returns the position of the first entry that passes a test, or -1.
func (a Array) Find(test func(x float64) bool) int {
	if a.sparse == nil {
		return slices.IndexFunc(a.Data, test)
	}
	zero := test(0)
	for k, position := range a.sparse.positions {
		if zero && position > k {
			return k
		} else if test(a.sparse.values[k]) {
			return position
		}
	}
	if count := len(a.sparse.values); zero && count < a.Shape.Size() {
		return count
	}
	return -1
}

// Equal reports whether two arrays of one size have the same entries.
func Equal(a, b Array) bool {
	switch {
	case a.sparse == nil && b.sparse == nil:
		return slices.Equal(a.Data, b.Data)
	case a.sparse != nil && b.sparse != nil:
		return slices.Equal(a.sparse.positions, b.sparse.positions) && slices.Equal(a.sparse.values, b.sparse.values)
	}
	for position, x := range a.Nonzeros {
		if b.At(position) != x {
			return false
		}
	}
	return a.CountNonzeros() == b.CountNonzeros()
}

// Dense returns the array with all its entries in Data. Its shape must be known to be within the limit.
func (a Array) Dense() Array {
	if a.sparse == nil {
		return a
	}
	data := make([]float64, a.Shape.Size())
	for k, position := range a.sparse.positions {
		data[position] = a.sparse.values[k]
	}
	return Array{Shape: a.Shape, Data: data}
}

// Dense is [Array.Dense] for an array of any shape.
func (l Limit) Dense(a Array) (Array, error) {
	if err := l.CheckDense(a); err != nil {
		return Array{}, err
	}
	return a.Dense(), nil
}

// CheckDense returns an error unless there is room for all the entries of the array.
func (l Limit) CheckDense(a Array) error {
	if a.sparse == nil {
		return nil
	}
	_, err := l.NewShape(a.Shape.Dims()...)
	return err
}

// denseShape holds to the limit a shape that was made for a sparse array, and says why that must be dense.
func (l Limit) denseShape(s Shape, why string) (Shape, error) {
	if _, err := l.NewShape(s.Dims()...); err != nil {
		return Shape{}, fmt.Errorf("%s, but %w", why, err)
	}
	return s, nil
}

func (l Limit) entries() int { return int(cmp.Or(l, DefaultLimit)) }

// mostPositions keeps the positions in a sparse array, and the bytes of its dense copy, from overflowing.
const mostPositions = min(1<<53, math.MaxInt)

// SparseShape is [Limit.NewShape] for a sparse array, of which each axis is held to the limit, and later the nonzeros.
func (l Limit) SparseShape(dims ...int) (Shape, error) {
	size, fits := 1.0, len(dims) <= MaxRank
	for _, d := range dims {
		size, fits = size*float64(max(d, 1)), fits && 0 <= d && d <= l.entries()
	}
	if !fits || size > mostPositions {
		return l.NewShape(dims...)
	}
	return Of(dims...), nil
}

// bytesPerNonzero is a position and a value.
const bytesPerNonzero = 16

// reserve returns room for that many nonzeros, unless that is past the limit or the memory.
func (l Limit) reserve(shape Shape, count int) (*nonzeros, error) {
	if err := l.checkNonzeros(shape, count); err != nil {
		return nil, err
	}
	return withRoom(count), nil
}

func withRoom(count int) *nonzeros {
	return &nonzeros{positions: make([]int, 0, count), values: make([]float64, 0, count)}
}

func (l Limit) checkNonzeros(shape Shape, count int) error {
	if count > l.entries() {
		return fmt.Errorf("a sparse array of shape %v with %d nonzeros or more is %w of %d entries", shape, count, ErrLimit, l.entries())
	}
	if bytes := Copies * bytesPerNonzero * int64(count); bytes >= memory.Small {
		return memory.Check("a sparse array of shape "+shape.String(), bytes)
	}
	return nil
}

// An array is kept dense if it has at most this many entries for each nonzero, and this many more.
const (
	entriesPerNonzero = 4
	alwaysDense       = 64
)

// array returns the nonzeros as an array, which is dense if it is small or fairly full.
func (l Limit) array(shape Shape, z *nonzeros) Array {
	a := Array{Shape: shape, sparse: z}
	if size := shape.Size(); (size-alwaysDense)/entriesPerNonzero <= len(z.values) && size <= l.entries() {
		return a.Dense()
	}
	return a
}

// Admit holds to the limit an array that was made under a higher one. It may become sparse for that.
func (l Limit) Admit(a Array) (Array, error) {
	if _, err := l.SparseShape(a.Shape.Dims()...); err != nil || len(a.Stored()) <= l.entries() {
		return a, err
	}
	if err := l.checkNonzeros(a.Shape, a.CountNonzeros()); err != nil {
		return Array{}, err
	}
	z, err := l.nonzerosOf(a)
	return Array{Shape: a.Shape, sparse: z}, err
}

// Zeros returns an array of zeros, in a shape from [Limit.SparseShape].
func (l Limit) Zeros(shape Shape) Array { return l.array(shape, new(nonzeros)) }

// Eye returns the matrix with ones on the diagonal k places above the main one.
func (l Limit) Eye(shape Shape, k int) (Array, error) {
	diagonal := DiagonalView(shape, k)
	z, err := l.reserve(shape, diagonal.Shape.Size())
	if err != nil {
		return Array{}, err
	}
	for position := range diagonal.Positions {
		z.add(position, 1)
	}
	return l.array(shape, z), nil
}

// Diagonal returns the square matrix that has the entries of a on the diagonal k places above the main one.
func (l Limit) Diagonal(a Array, k int) (Array, error) {
	side := a.Shape.Size() + max(k, -k)
	shape, err := l.SparseShape(side, side)
	if err != nil {
		return Array{}, err
	}
	z, err := l.reserve(shape, len(a.Stored()))
	if err != nil {
		return Array{}, err
	}
	diagonal := DiagonalView(shape, k)
	for i, x := range a.Nonzeros {
		z.add(diagonal.Offset+i*diagonal.Strides[0], x)
	}
	return l.array(shape, z), nil
}
