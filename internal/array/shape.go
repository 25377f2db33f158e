// Package array has constant arrays of up to three axes and the operations on them,
// with shapes, broadcasting and indexing by NumPy's conventions.
package array

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// MaxRank is the most axes an array can have.
const MaxRank = 3

// Limit is the most entries that an array can have. Zero stands for [DefaultLimit].
type Limit int32

// DefaultLimit holds unless a model is given another.
const DefaultLimit Limit = 200_000_000

// NoLimit is the highest, for data that is read before the limit of its model is known.
const NoLimit Limit = math.MaxInt32

// ErrLimit is behind the error of an array that has too many entries.
var ErrLimit = errors.New("past the limit")

// Shape holds the sizes of an array's axes. The zero Shape is a scalar's.
type Shape struct {
	dims [MaxRank]int32
	rank int32
}

// NewShape checks the sizes against the limits and returns them as a shape.
func (l Limit) NewShape(dims ...int) (Shape, error) {
	if len(dims) > MaxRank {
		return Shape{}, fmt.Errorf("this would have %d axes, but the limit is %d", len(dims), MaxRank)
	}
	size := 1.0
	for _, d := range dims {
		if d < 0 {
			return Shape{}, fmt.Errorf("a size cannot be negative, but one is %d", d)
		}
		size *= float64(max(d, 1))
	}
	if l = cmp.Or(l, DefaultLimit); size > float64(l) {
		return Shape{}, fmt.Errorf("an array of shape %s is %w of %d entries", Format(dims), ErrLimit, l)
	}
	return Of(dims...), Of(dims...).CheckMemory()
}

// Copies is how many arrays of its size an operation may need: the result, and an operand that is broadcast or copied.
const Copies = 2

// CheckMemory returns an error unless there is room to compute an array of the shape.
func (s Shape) CheckMemory() error {
	if bytes := Copies * 8 * int64(s.Size()); bytes >= memory.Small {
		return memory.Check("an array of shape "+s.String(), bytes)
	}
	return nil
}

// Of returns the shape with sizes that are known to be within the limits.
func Of(dims ...int) Shape {
	s := Shape{rank: int32(len(dims))}
	for i, d := range dims {
		s.dims[i] = int32(d)
	}
	return s
}

// Rank returns the number of axes.
func (s Shape) Rank() int { return int(s.rank) }

// Dim returns the size of an axis.
func (s Shape) Dim(axis int) int { return int(s.dims[axis]) }

// Dims returns the sizes of all axes.
func (s Shape) Dims() []int {
	dims := make([]int, s.rank)
	for i := range dims {
		dims[i] = s.Dim(i)
	}
	return dims
}

// Size returns the number of entries.
func (s Shape) Size() int {
	size := 1
	for i := range s.rank {
		size *= int(s.dims[i])
	}
	return size
}

// String returns the shape as it is declared, such as "[3, 4]", or "scalar".
func (s Shape) String() string {
	if s.rank == 0 {
		return "scalar"
	}
	return Format(s.Dims())
}

// Format writes sizes or indexes as "[3, 4]".
func Format(numbers []int) string {
	return "[" + strings.Join(seq.Map(numbers, strconv.Itoa), ", ") + "]"
}

// Unravel returns the index on each axis of the entry at a row-major position.
func (s Shape) Unravel(position int) []int {
	index := make([]int, s.rank)
	for axis := s.Rank() - 1; axis >= 0; axis-- {
		index[axis], position = position%s.Dim(axis), position/s.Dim(axis)
	}
	return index
}

// The reasons why [Limit.Broadcast] refuses two shapes, besides the size limit.
var (
	ErrMismatch = errors.New("the shapes do not match")
	ErrColumn   = errors.New("a vector against a column would make a matrix of all pairs")
)

// Broadcast returns the shape of an elementwise operation on a and b.
func (l Limit) Broadcast(a, b Shape) (Shape, error) {
	shape, err := l.BroadcastSparse(a, b)
	switch {
	case err != nil:
		return Shape{}, err
	case shape == a || shape == b:
		return shape, shape.CheckMemory()
	}
	return l.NewShape(shape.Dims()...)
}

// BroadcastSparse is [Limit.Broadcast] for a result that may be sparse.
func (l Limit) BroadcastSparse(a, b Shape) (Shape, error) {
	if a.rank < b.rank {
		a, b = b, a
	}
	if a == b || b.rank == 0 {
		return a, nil
	}
	if b.rank == 1 && b.dims[0] > 1 && a == Of(b.Dim(0), 1) {
		return Shape{}, ErrColumn
	}
	dims := a.Dims()
	for i := range b.Rank() {
		switch mine, other := &dims[i+a.Rank()-b.Rank()], b.Dim(i); {
		case *mine == 1:
			*mine = other
		case other != 1 && other != *mine:
			return Shape{}, ErrMismatch
		}
	}
	return l.SparseShape(dims...)
}

// Lanes are the runs of entries along one axis, in the row-major order of the other axes.
type Lanes struct {
	// Count is the number of lanes, Length that of entries in each, and Stride their distance.
	Count, Length, Stride int
}

// AllAxes stands for an axis and makes the whole array one lane.
const AllAxes = -1

// Lanes returns the lanes along an axis.
func (s Shape) Lanes(axis int) Lanes {
	if axis == AllAxes {
		return Lanes{Count: 1, Length: s.Size(), Stride: 1}
	}
	l := Lanes{Count: 1, Length: s.Dim(axis), Stride: 1}
	for i := range s.Rank() {
		if i != axis {
			l.Count *= s.Dim(i)
		}
		if i > axis {
			l.Stride *= s.Dim(i)
		}
	}
	return l
}

// Position returns where entry k of a lane lies in the array.
func (l Lanes) Position(lane, k int) int {
	return (lane/l.Stride*l.Length+k)*l.Stride + lane%l.Stride
}

// AppendLane appends the entries of one lane of data to out.
func AppendLane[T any](out, data []T, l Lanes, lane int) []T {
	out = slices.Grow(out, l.Length+1)
	for k, at := 0, l.Position(lane, 0); k < l.Length; k, at = k+1, at+l.Stride {
		out = append(out, data[at])
	}
	return out
}

// Reduced returns the shape left when an axis is reduced away, or to size 1 if keep.
func (s Shape) Reduced(axis int, keep bool) Shape {
	var r Shape
	for i := range s.Rank() {
		switch {
		case i != axis && axis != AllAxes:
			r = r.appended(s.Dim(i))
		case keep:
			r = r.appended(1)
		}
	}
	return r
}

func (s Shape) appended(dim int) Shape {
	s.dims[s.rank] = int32(dim)
	s.rank++
	return s
}
