package array

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/seq"
)

// Array is a constant: a shape with its entries in row-major order. Operations
// never change their operands, and a result may share its entries with them.
type Array struct {
	Shape Shape
	Data  []float64
}

// Full returns the array with x in every entry.
func Full(shape Shape, x float64) Array {
	return Array{shape, slices.Repeat([]float64{x}, shape.Size())}
}

// Eye returns the matrix with ones on the diagonal k places above the main one.
func Eye(shape Shape, k int) Array {
	a := Full(shape, 0)
	for i := range shape.Dim(0) {
		if j := i + k; j >= 0 && j < shape.Dim(1) {
			a.Data[i*shape.Dim(1)+j] = 1
		}
	}
	return a
}

// Take returns the entries that a view picks. That covers indexing and transposing.
func (a Array) Take(v View) Array { return Array{v.Shape, Take(a.Data, v)} }

// Expand broadcasts a to a shape.
func (a Array) Expand(to Shape) Array { return Array{to, Expand(a.Data, a.Shape, to)} }

// Map applies f to each entry.
func (a Array) Map(f func(x float64) float64) Array {
	out := make([]float64, len(a.Data))
	for i, x := range a.Data {
		out[i] = f(x)
	}
	return Array{a.Shape, out}
}

// Zip applies f to the entries of a and b, broadcast to a shape.
func Zip(shape Shape, a, b Array, f func(x, y float64) float64) Array {
	if a.Shape.Rank() > 0 {
		a = a.Expand(shape)
	}
	if b.Shape.Rank() > 0 {
		b = b.Expand(shape)
	}
	out := make([]float64, shape.Size())
	for i := range out {
		out[i] = f(a.Data[min(i, len(a.Data)-1)], b.Data[min(i, len(b.Data)-1)])
	}
	return Array{shape, out}
}

// Join concatenates arrays into a shape, as [Interleave] does.
func Join(shape Shape, pieces int, parts []Array) Array {
	data := seq.Map(parts, func(part Array) []float64 { return part.Data })
	return Array{shape, Interleave(data, pieces, shape.Size())}
}

// Fold combines the entries along an axis, or all of them, beginning with start.
func (a Array) Fold(axis int, keep bool, start float64, f func(x, y float64) float64) Array {
	out, lanes := Full(a.Shape.Reduced(axis, keep), start), a.Shape.Lanes(axis)
	for lane := range out.Data {
		total := start
		for k, at := 0, lanes.Position(lane, 0); k < lanes.Length; k, at = k+1, at+lanes.Stride {
			total = f(total, a.Data[at])
		}
		out.Data[lane] = total
	}
	return out
}

// Scan returns the running results of f along an axis.
func (a Array) Scan(axis int, f func(x, y float64) float64) Array {
	out, lanes := slices.Clone(a.Data), a.Shape.Lanes(axis)
	for lane := range lanes.Count {
		for k := 1; k < lanes.Length; k++ {
			at := lanes.Position(lane, k)
			out[at] = f(out[at], out[at-lanes.Stride])
		}
	}
	return Array{a.Shape, out}
}

// Plus returns x + y.
func Plus(x, y float64) float64 { return x + y }

// Minus returns x − y.
func Minus(x, y float64) float64 { return x - y }

// Times returns x·y.
func Times(x, y float64) float64 { return x * y }

// Over returns x/y.
func Over(x, y float64) float64 { return x / y }
