package array

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/seq"
)

// Reshaped returns the entries, in row-major order, in a shape of the same size.
func (a Array) Reshaped(shape Shape) Array {
	a.Shape = shape
	return a
}

// Take is [Array.Take] for a view of any shape.
func (l Limit) Take(a Array, v View) (Array, error) {
	if a.sparse != nil {
		if _, err := l.denseShape(v.Shape, "this selection from a sparse matrix is dense"); err != nil {
			return Array{}, err
		}
	}
	return a.Take(v), nil
}

// Transpose reverses the axes.
func (l Limit) Transpose(a Array) (Array, error) {
	view := Whole(a.Shape).Transposed()
	switch {
	case a.sparse == nil:
		return a.Take(view), nil
	case slices.Max(a.Shape.Dims()) == a.Shape.Size(): // a single row or column
		return a.Reshaped(view.Shape), nil
	}
	if known := a.sparse.turned.Load(); known != nil && known.Shape == view.Shape {
		return *known, nil
	}
	z, err := l.reserve(view.Shape, len(a.sparse.values))
	if err != nil {
		return Array{}, err
	}
	back := Whole(view.Shape).Transposed()
	for position, x := range a.Nonzeros {
		z.add(back.position(position), x)
	}
	z.positions, z.values = sortEntries(z.positions, z.values, a.Shape.Size())
	turned := Array{Shape: view.Shape, sparse: z}
	a.sparse.turned.Store(&turned)
	return turned, nil
}

// Select returns a[selectors…], with at most one selector for each axis. Slices of a
// sparse matrix, and lists of its rows or columns, cost no more than their nonzeros.
func (l Limit) Select(a Array, selectors ...Selector) (Array, error) {
	if a.sparse != nil {
		var all [MaxRank]Selector
		copy(all[:], selectors)
		switch rank := a.Shape.Rank(); {
		case rank == 1 && all[0].isSlice():
			return l.block(a.Reshaped(Of(1, a.Shape.Dim(0))), One(0), all[0])
		case rank == 2 && (all[0].isSlice() || all[1].isSlice()):
			return l.block(a, all[0], all[1])
		case rank == 3 && all[0].kind == selectOne && all[2].kind != selectList:
			i, err := Wrap(all[0].from, 0, a.Shape.Dim(0))
			if err != nil {
				return Array{}, err
			}
			return l.Select(l.layer(a, i), all[1:]...)
		}
	}
	view, err := Whole(a.Shape).Select(l, selectors...)
	if err != nil {
		return Array{}, err
	}
	return l.Take(a, view)
}

// layer returns matrix i of a sparse array with three axes.
func (l Limit) layer(a Array, i int) Array {
	shape := a.Shape.Reduced(0, false)
	from, to := a.sparse.between(i*shape.Size(), (i+1)*shape.Size())
	z := withRoom(to - from)
	for k := from; k < to; k++ {
		z.add(a.sparse.positions[k]-i*shape.Size(), a.sparse.values[k])
	}
	return l.array(shape, z)
}

// A span is what a selector picks on an axis: a list, or else a progression.
type span struct {
	list               []int
	first, count, step int
}

func (s span) at(k int) int {
	if s.list != nil {
		return s.list[k]
	}
	return s.first + k*s.step
}

func (s Selector) resolve(axis, size int) (p span, err error) {
	switch s.kind {
	case selectOne:
		p.count, p.step = 1, 1
		p.first, err = Wrap(s.from, axis, size)
	case selectList:
		p.count = len(s.list)
		p.list, err = pair(nil, s.list, axis, size, 1)
	default:
		p.first, p.count, p.step, err = s.Span(size)
	}
	return p, err
}

// narrow is how many times fewer than the rows the columns of a block must be, to be taken from the transpose.
const narrow = 8

// block selects from a sparse matrix, where at least one selector is a slice.
func (l Limit) block(a Array, rowSelector, columnSelector Selector) (out Array, err error) {
	rows, err := rowSelector.resolve(0, a.Shape.Dim(0))
	if err != nil {
		return Array{}, err
	}
	columns, err := columnSelector.resolve(1, a.Shape.Dim(1))
	if err != nil {
		return Array{}, err
	}
	if columns.list == nil && (rows.list != nil || columns.count >= rows.count/narrow) {
		out, err = l.takeRows(a, rows, columns)
	} else if a, err = l.Transpose(a); err == nil {
		if out, err = l.takeRows(a, columns, rows); err == nil {
			out, err = l.Transpose(out)
		}
	}
	if rowSelector.kind == selectOne || columnSelector.kind == selectOne {
		out.Shape = Of(rows.count * columns.count)
	}
	return out, err
}

// takeRows returns a progression of the columns of some rows.
func (l Limit) takeRows(a Array, rows, columns span) (Array, error) {
	shape, err := l.SparseShape(rows.count, columns.count)
	if err != nil || shape.Size() == 0 {
		return Array{Shape: shape}, err
	}
	width, last, count := a.Shape.Dim(1), columns.at(columns.count-1), 0
	inRow := func(k int) (from, to int) {
		return a.sparse.between(rows.at(k)*width+min(columns.first, last), rows.at(k)*width+max(columns.first, last)+1)
	}
	for k := range rows.count {
		from, to := inRow(k)
		count += min(to-from, columns.count)
	}
	z, err := l.reserve(shape, count)
	if err != nil {
		return Array{}, err
	}
	for k := range rows.count {
		from, to := inRow(k)
		for i := from; i < to; i++ {
			at := i
			if columns.step < 0 {
				at = from + to - 1 - i
			}
			if offset := a.sparse.positions[at] - rows.at(k)*width - columns.first; offset%columns.step == 0 {
				z.add(k*columns.count+offset/columns.step, a.sparse.values[at])
			}
		}
	}
	return l.array(shape, z), nil
}

// Join concatenates arrays as [Interleave] does. The shape comes from [Limit.SparseShape]
// if a part is sparse, and else from [Limit.NewShape].
func (l Limit) Join(shape Shape, pieces int, parts []Array) (Array, error) {
	if !slices.ContainsFunc(parts, Array.IsSparse) {
		data := seq.Map(parts, Array.Stored)
		return Array{Shape: shape, Data: Interleave(data, pieces, shape.Size())}, nil
	}
	count := 0
	for _, part := range parts {
		count += part.CountNonzeros()
	}
	z, err := l.reserve(shape, count)
	if err != nil {
		return Array{}, err
	}
	offset, width := 0, shape.Size()/pieces
	for _, part := range parts {
		length := part.Shape.Size() / pieces
		for position, x := range part.Nonzeros {
			z.add(position/length*width+offset+position%length, x)
		}
		offset += length
	}
	z.positions, z.values = sortEntries(z.positions, z.values, shape.Size())
	return l.array(shape, z), nil
}
