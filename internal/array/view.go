package array

// View picks entries out of a flat array: by strides from an offset, or by a list.
type View struct {
	Shape   Shape
	Offset  int
	Strides [MaxRank]int
	// List, unless nil, holds every position, and the offset and strides mean nothing.
	List []int
}

// Whole returns the view of all entries of an array in their own order.
func Whole(s Shape) View {
	v, stride := View{Shape: s}, 1
	for axis := s.Rank() - 1; axis >= 0; axis-- {
		v.Strides[axis] = stride
		stride *= s.Dim(axis)
	}
	return v
}

// Transposed reverses the axes of a strided view.
func (v View) Transposed() View {
	t := View{Offset: v.Offset}
	for axis := v.Shape.Rank() - 1; axis >= 0; axis-- {
		t.Strides[t.Shape.Rank()] = v.Strides[axis]
		t.Shape = t.Shape.appended(v.Shape.Dim(axis))
	}
	return t
}

// Stretched returns the view that broadcasts an array of one shape to another.
func Stretched(from, to Shape) View {
	whole, v := Whole(from), View{Shape: to}
	for axis := range from.Rank() {
		if from.Dim(axis) != 1 {
			v.Strides[axis+to.Rank()-from.Rank()] = whole.Strides[axis]
		}
	}
	return v
}

// DiagonalView returns the view of the diagonal of a matrix that is k places above the main one.
func DiagonalView(s Shape, k int) View {
	rows, cols := s.Dim(0), s.Dim(1)
	row, col := min(max(-k, 0), rows), min(max(k, 0), cols)
	return View{Shape: Of(min(rows-row, cols-col)), Offset: row*cols + col, Strides: [MaxRank]int{cols + 1}}
}

// position returns where one entry of a strided view lies in the flat array.
func (v *View) position(entry int) int {
	position := v.Offset
	for axis := v.Shape.Rank() - 1; axis > 0; axis-- {
		position, entry = position+entry%v.Shape.Dim(axis)*v.Strides[axis], entry/v.Shape.Dim(axis)
	}
	return position + entry*v.Strides[0]
}

// Positions yields the position in the flat array of each entry of the view.
func (v View) Positions(yield func(position int) bool) {
	if v.List != nil {
		for _, at := range v.List {
			if !yield(at) {
				return
			}
		}
		return
	}
	dims := [MaxRank]int{1, 1, 1}
	var strides [MaxRank]int
	for axis := range v.Shape.Rank() {
		last := axis + MaxRank - v.Shape.Rank()
		dims[last], strides[last] = v.Shape.Dim(axis), v.Strides[axis]
	}
	for i := range dims[0] {
		for j := range dims[1] {
			at := v.Offset + i*strides[0] + j*strides[1]
			for range dims[2] {
				if !yield(at) {
					return
				}
				at += strides[2]
			}
		}
	}
}

// Take copies the entries of data that the view picks.
func Take[T any](data []T, v View) []T {
	out := make([]T, 0, v.Shape.Size())
	for at := range v.Positions {
		out = append(out, data[at])
	}
	return out
}

// Expand broadcasts data from one shape to another. It returns data itself if no entry repeats.
func Expand[T any](data []T, from, to Shape) []T {
	if from.Size() == to.Size() {
		return data
	}
	return Take(data, Stretched(from, to))
}

// Interleave cuts each part into that many equal pieces, and joins the first
// pieces, then the second ones, and so on. That is concatenation along any axis.
func Interleave[T any](parts [][]T, pieces, size int) []T {
	out := make([]T, 0, size)
	for k := range pieces {
		for _, part := range parts {
			n := len(part) / pieces
			out = append(out, part[k*n:(k+1)*n]...)
		}
	}
	return out
}
