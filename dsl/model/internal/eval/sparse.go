package eval

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Numbers may be sparse, and then have no Data. Whatever has no way of its own
// with them gets them through known or constant, which make them dense.

func isSparse(x operand) bool { return x.IsSparse() }

// countStored returns how many of a value's entries count against the limit.
func (v *value) countStored() int {
	if v.IsSparse() {
		return len(v.Stored())
	}
	return v.Shape.Size()
}

// dense returns x with all its entries in Data.
func (e *Evaluator) dense(x operand) *value {
	if x.value == nil || !x.IsSparse() {
		return x.value
	}
	a, err := e.limits.Entries.Dense(x.Array)
	if err != nil {
		return e.refuseDense(x, err)
	}
	return &value{kind: x.kind, fromFile: x.fromFile, Array: a, axes: x.axes}
}

func (e *Evaluator) refuseDense(x operand, err error) *value {
	return e.outcome(x.site)(array.Array{}, fmt.Errorf("this needs every entry of the sparse %s, but %w", x.quoted(), err))
}

// outcome returns a function that makes a value of the outcome of an operation on arrays.
func (e *Evaluator) outcome(at site) func(array.Array, error) *value {
	return func(a array.Array, err error) *value {
		if err == nil {
			return &value{Array: a}
		}
		fault := at.fault("%w", err)
		fault.Hint = limitHint(err)
		return e.report(fault)
	}
}

func limitHint(err error) string {
	if errors.Is(err, array.ErrLimit) {
		return "check the sizes, or raise the limit with --max-entries"
	}
	return ""
}

// sparseShape is newShape for an array that may be sparse.
func (e *Evaluator) sparseShape(at site, dims ...int) (array.Shape, bool) {
	if shape, err := e.limits.Entries.SparseShape(dims...); err == nil {
		return shape, true
	}
	return e.newShape(at, dims...)
}

// shapeFrom checks the sizes of an array that is made from the parts, and is sparse if they are constants and one of them is.
func (e *Evaluator) shapeFrom(at site, parts []operand, dims ...int) (array.Shape, bool) {
	if slices.ContainsFunc(parts, isSparse) && !slices.ContainsFunc(parts, isSymbolic) {
		return e.sparseShape(at, dims...)
	}
	return e.newShape(at, dims...)
}

// onNonzeros applies f to the broadcast entries of constants, of which one is sparse.
func (e *Evaluator) onNonzeros(at site, f func(x []float64) float64, parts ...operand) *value {
	widest, shape := parts[0], parts[0].Shape
	for _, part := range parts[1:] {
		joined, err := e.limits.Entries.BroadcastSparse(shape, part.Shape)
		if err != nil {
			e.mismatch(at, widest, part, err)
			return nil
		}
		if shape = joined; part.Shape == shape {
			widest = part
		}
	}
	arrays := seq.Map(parts, func(x operand) array.Array { return x.Array })
	return e.traced(at, e.outcome(at)(e.limits.Entries.Apply(shape, f, arrays...)), parts...)
}
