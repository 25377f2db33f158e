package array

import (
	"fmt"
	"math"
	"slices"
)

// Apply returns f of the entries of the arguments, broadcast to a shape from [Limit.SparseShape].
// The result is sparse if f is zero wherever all the sparse arguments are.
func (l Limit) Apply(shape Shape, f func(x []float64) float64, args ...Array) (out Array, err error) {
	args = slices.Clone(args)
	for i, a := range args {
		if a.Shape.Size() != shape.Size() {
			if args[i], err = l.Dense(a); err != nil {
				return Array{}, err
			}
		}
	}
	why := "the result is dense"
	if slices.ContainsFunc(args, Array.IsSparse) {
		background, err := l.background(shape, f, args)
		if err != nil {
			return Array{}, err
		} else if background == 0 {
			return l.applyToNonzeros(shape, f, args)
		}
		why = fmt.Sprintf("this turns zeros of a sparse matrix into %g", background)
	}
	if _, err := l.denseShape(shape, why); err != nil {
		return Array{}, err
	}
	for i, a := range args {
		if a.Shape.Size() != 1 {
			args[i] = a.Expand(shape)
		}
	}
	out, x := Array{Shape: shape, Data: make([]float64, shape.Size())}, make([]float64, len(args))
	for position := range out.Data {
		for i := range args {
			x[i] = args[i].Data[min(position, len(args[i].Data)-1)]
		}
		out.Data[position] = f(x)
	}
	return out, nil
}

// background returns a value other than zero that f takes where the sparse arguments are zero, or else zero.
func (l Limit) background(shape Shape, f func(x []float64) float64, args []Array) (float64, error) {
	varying := Of(slices.Repeat([]int{1}, shape.Rank())...) // the axes along which a dense argument varies
	for _, a := range args {
		for axis, stride := range Stretched(a.Shape, shape).Strides {
			if a.sparse == nil && stride != 0 {
				varying.dims[axis] = shape.dims[axis]
			}
		}
	}
	if _, err := l.denseShape(varying, "this pairs all the entries of its dense operands"); err != nil {
		return 0, err
	}
	views, x := stretchedViews(args, varying), make([]float64, len(args))
	for position := range varying.Size() {
		for i := range args {
			if args[i].sparse == nil {
				x[i] = args[i].Data[views[i].position(position)]
			}
		}
		if y := f(x); y != 0 {
			return y, nil
		}
	}
	return 0, nil
}

func stretchedViews(args []Array, to Shape) []View {
	views := make([]View, len(args))
	for i, a := range args {
		if a.sparse == nil && len(a.Data) > 1 {
			views[i] = Stretched(a.Shape, to)
		}
	}
	return views
}

// applyToNonzeros merges the positions of the sparse arguments.
func (l Limit) applyToNonzeros(shape Shape, f func(x []float64) float64, args []Array) (Array, error) {
	count := 0
	for _, a := range args {
		if a.sparse != nil {
			count += len(a.sparse.values)
		}
	}
	z, err := l.reserve(shape, min(count, l.entries()))
	if err != nil {
		return Array{}, err
	}
	views, next, x := stretchedViews(args, shape), make([]int, len(args)), make([]float64, len(args))
	for len(z.values) <= l.entries() {
		position := math.MaxInt
		for i := range args {
			if s := args[i].sparse; s != nil && next[i] < len(s.positions) {
				position = min(position, s.positions[next[i]])
			}
		}
		if position == math.MaxInt {
			return l.array(shape, z), nil
		}
		for i := range args {
			switch s := args[i].sparse; {
			case s == nil:
				x[i] = args[i].Data[views[i].position(position)]
			case next[i] < len(s.positions) && s.positions[next[i]] == position:
				x[i] = s.values[next[i]]
				next[i]++
			default:
				x[i] = 0
			}
		}
		z.add(position, f(x))
	}
	return Array{}, l.checkNonzeros(shape, len(z.values))
}

// Reduce returns f of each lane along an axis, or of all entries. It gives f the
// nonzeros of the lane, which it may change or append to, and the number of its zeros.
func (l Limit) Reduce(a Array, axis int, keep bool, f func(nonzeros []float64, zeros int) float64) (Array, error) {
	shape, err := l.denseShape(a.Shape.Reduced(axis, keep), "the result is dense")
	if err != nil {
		return Array{}, err
	}
	z, err := l.reserve(a.Shape, len(a.Stored()))
	if err != nil {
		return Array{}, err
	}
	lanes := a.Shape.Lanes(axis)
	for position, x := range a.Nonzeros {
		z.add(position/(lanes.Stride*lanes.Length)*lanes.Stride+position%lanes.Stride, x)
	}
	laneOf, values := sortEntries(z.positions, z.values, lanes.Count)
	out, k := Full(shape, 0), 0
	var x []float64
	for lane := range out.Data {
		first := k
		for k < len(laneOf) && laneOf[k] == lane {
			k++
		}
		x = append(slices.Grow(x[:0], k-first+1), values[first:k]...)
		out.Data[lane] = f(x, lanes.Length-len(x))
	}
	return out, nil
}

// Fold is [Array.Fold] for an array that may be sparse. The order must not matter to f,
// and many zeros must do to it what one does, as in a sum or a product.
func (l Limit) Fold(a Array, axis int, keep bool, start float64, f func(x, y float64) float64) (Array, error) {
	if a.sparse == nil {
		return a.Fold(axis, keep, start, f), nil
	}
	return l.Reduce(a, axis, keep, func(nonzeros []float64, zeros int) float64 {
		total := start
		if zeros > 0 {
			total = f(total, 0)
		}
		for _, x := range nonzeros {
			total = f(total, x)
		}
		return total
	})
}
