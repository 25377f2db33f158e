package array

import (
	"slices"
)

// Array is a constant: a shape with its entries in row-major order. Operations
// never change their operands, and a result may share its entries with them.
//
// An array is dense or sparse. A sparse one has no Data, and its shape may be far past the
// limit, which then counts its nonzeros. The methods of [Limit] keep it sparse where they can.
// The functions and methods here that compute without a Limit make it dense first.
type Array struct {
	Shape  Shape
	Data   []float64
	sparse *nonzeros
}

// Full returns the array with x in every entry.
func Full(shape Shape, x float64) Array {
	return Array{Shape: shape, Data: slices.Repeat([]float64{x}, shape.Size())}
}

// Take returns the entries that a view picks. That covers indexing and transposing.
func (a Array) Take(v View) Array {
	if a.sparse == nil {
		return Array{Shape: v.Shape, Data: Take(a.Data, v)}
	}
	out := make([]float64, 0, v.Shape.Size())
	for position := range v.Positions {
		out = append(out, a.At(position))
	}
	return Array{Shape: v.Shape, Data: out}
}

// Expand broadcasts a to a shape.
func (a Array) Expand(to Shape) Array {
	return Array{Shape: to, Data: Expand(a.Dense().Data, a.Shape, to)}
}

// Map applies f to each entry. A sparse array stays so if f(0) is 0.
func (a Array) Map(f func(x float64) float64) Array {
	if a.sparse != nil && f(0) == 0 {
		z := withRoom(len(a.sparse.values))
		for position, x := range a.Nonzeros {
			z.add(position, f(x))
		}
		return Array{Shape: a.Shape, sparse: z}
	}
	a = a.Dense()
	out := make([]float64, len(a.Data))
	for i, x := range a.Data {
		out[i] = f(x)
	}
	return Array{Shape: a.Shape, Data: out}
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
	return Array{Shape: shape, Data: out}
}

// Fold combines the entries along an axis, or all of them, beginning with start.
func (a Array) Fold(axis int, keep bool, start float64, f func(x, y float64) float64) Array {
	a = a.Dense()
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
	out, lanes := slices.Clone(a.Dense().Data), a.Shape.Lanes(axis)
	for lane := range lanes.Count {
		for k := 1; k < lanes.Length; k++ {
			at := lanes.Position(lane, k)
			out[at] = f(out[at], out[at-lanes.Stride])
		}
	}
	return Array{Shape: a.Shape, Data: out}
}

// Plus returns x + y.
func Plus(x, y float64) float64 { return x + y }

// Minus returns x − y.
func Minus(x, y float64) float64 { return x - y }

// Times returns x·y.
func Times(x, y float64) float64 { return x * y }

// Over returns x/y.
func Over(x, y float64) float64 { return x / y }
