package array

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Open stands for the omitted end of a range.
const Open = math.MinInt

type selectorKind uint8

const (
	selectAll selectorKind = iota
	selectOne
	selectRange
	selectList
)

// Selector picks indexes on one axis. The zero Selector picks all.
type Selector struct {
	kind           selectorKind
	from, to, step int
	list           []int
}

// All picks the whole axis.
func All() Selector { return Selector{} }

// One picks one index, counted from the end if negative, and drops the axis.
func One(i int) Selector { return Selector{kind: selectOne, from: i} }

// Range picks from:to:step as Python does. Either end may be [Open].
func Range(from, to, step int) Selector {
	return Selector{kind: selectRange, from: from, to: to, step: step}
}

// List picks the listed indexes.
func List(indexes []int) Selector { return Selector{kind: selectList, list: indexes} }

// Single returns the index of a selector made by [One].
func (s Selector) Single() (int, bool) { return s.from, s.kind == selectOne }

// Listed returns the indexes of a selector made by [List].
func (s Selector) Listed() ([]int, bool) { return s.list, s.kind == selectList }

// IsAll reports whether s is the zero Selector.
func (s Selector) IsAll() bool { return s.kind == selectAll }

func (s Selector) isSlice() bool { return s.kind == selectAll || s.kind == selectRange }

// String returns the selector as it is written between brackets.
func (s Selector) String() string {
	end := func(i int) string {
		if i == Open {
			return ""
		}
		return strconv.Itoa(i)
	}
	switch {
	case s.kind == selectAll:
		return ":"
	case s.kind == selectOne:
		return strconv.Itoa(s.from)
	case s.kind == selectList:
		return Format(s.list)
	case s.step == 1:
		return end(s.from) + ":" + end(s.to)
	}
	return end(s.from) + ":" + end(s.to) + ":" + strconv.Itoa(s.step)
}

// RangeError reports an index that its axis does not have.
type RangeError struct{ Index, Axis, Size int }

func (e *RangeError) Error() string {
	return fmt.Sprintf("index %d is out of range for an axis of size %d", e.Index, e.Size)
}

// Wrap turns an index that may count from the end into one from the start.
func Wrap(i, axis, size int) (int, error) {
	if i < -size || i >= size {
		return 0, &RangeError{i, axis, size}
	}
	if i < 0 {
		i += size
	}
	return i, nil
}

// Positions returns the indexes that the selector picks on an axis of size n.
func (s Selector) Positions(n int) ([]int, error) {
	v, err := Whole(Of(n)).Select(DefaultLimit, s)
	if err != nil {
		return nil, err
	}
	return slices.AppendSeq(make([]int, 0, v.Shape.Size()), v.Positions), nil
}

// Span resolves a range on an axis of size n.
func (s Selector) Span(n int) (first, count, step int, err error) {
	if s.kind == selectAll {
		return 0, n, 1, nil
	}
	if s.step == 0 {
		return 0, 0, 0, errors.New("the step of a slice cannot be 0")
	}
	step = min(max(s.step, -n-1), n+1)
	low, high := 0, n
	if step < 0 {
		low, high = -1, n-1
	}
	clamp := func(i, open int) int {
		if i == Open {
			return open
		}
		if i < 0 {
			i += n
		}
		return min(max(i, low), high)
	}
	if step > 0 {
		first = clamp(s.from, low)
		return first, max(0, (clamp(s.to, high)-first+step-1)/step), step, nil
	}
	first = clamp(s.from, high)
	return first, max(0, (first-clamp(s.to, low)-step-1)/-step), step, nil
}

// Select indexes a strided view with at most one selector for each axis.
func (v View) Select(limit Limit, selectors ...Selector) (View, error) {
	out := View{Offset: v.Offset}
	var paired []int // the offsets that the lists pick together
	for axis := range v.Shape.Rank() {
		var s Selector
		if axis < len(selectors) {
			s = selectors[axis]
		}
		size, stride := v.Shape.Dim(axis), v.Strides[axis]
		var first int
		var err error
		switch s.kind {
		case selectOne:
			first, err = Wrap(s.from, axis, size)
		case selectList:
			paired, err = pair(paired, s.list, axis, size, stride)
		default:
			var count, step int
			first, count, step, err = s.Span(size)
			out.Strides[out.Shape.Rank()] = step * stride
			out.Shape = out.Shape.appended(count)
		}
		if err != nil {
			return View{}, err
		}
		out.Offset += first * stride
	}
	if paired == nil {
		return out, nil
	}
	return out.withAxis(limit, paired, ListAxis(selectors))
}

// pair adds one more list's offsets to those of the lists before it.
func pair(before, list []int, axis, size, stride int) ([]int, error) {
	if before == nil {
		before = []int{0}
	}
	n := len(list)
	if n == 1 {
		n = len(before)
	} else if len(before) != 1 && len(before) != n {
		return nil, fmt.Errorf("lists of indexes pick entries in pairs, but their lengths are %d and %d", len(before), n)
	}
	offsets := make([]int, n)
	for k := range offsets {
		i, err := Wrap(list[k%len(list)], axis, size)
		if err != nil {
			return nil, err
		}
		offsets[k] = before[k%len(before)] + i*stride
	}
	return offsets, nil
}

// ListAxis is NumPy's place for the axis of the lists: where they stand, or
// first if a slice separates lists and single indexes.
func ListAxis(selectors []Selector) int {
	first, last, count := -1, 0, 0
	for axis, s := range selectors {
		if s.kind == selectOne || s.kind == selectList {
			if first < 0 {
				first = axis
			}
			last, count = axis, count+1
		}
	}
	if last-first+1 != count {
		return 0
	}
	return first
}

// withAxis inserts an axis that runs over the offsets.
func (v View) withAxis(limit Limit, offsets []int, axis int) (View, error) {
	dims := v.Shape.Dims()
	shape, err := limit.NewShape(append(append(dims[:axis:axis], len(offsets)), dims[axis:]...)...)
	if err != nil {
		return View{}, err
	}
	list, lanes, lane := make([]int, shape.Size()), shape.Lanes(axis), 0
	for at := range v.Positions {
		for k, offset := range offsets {
			list[lanes.Position(lane, k)] = at + offset
		}
		lane++
	}
	return View{Shape: shape, List: list}, nil
}
