package model

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/dsl/model/internal/eval"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A Value is an array of numbers or of strings, with up to three axes.
type Value struct {
	// Shape is empty for a scalar.
	Shape []int
	// Numbers or Strings holds the entries in row-major order.
	Numbers []float64
	Strings []string
	// Labels is nil, or has a list for each axis, which is nil for an axis without labels.
	Labels [][]string
	// Ragged holds the entries of a list whose entries differ in shape, such as the
	// duals of some families. Numbers then has all their numbers end to end, and
	// Shape is that of Numbers.
	Ragged []Value
}

// A Named is a value with the name and description that the model gives it.
type Named struct {
	Name, Doc string
	Value
}

func valueOf(a *eval.Value) Value {
	if a == nil {
		return Value{}
	}
	if a.Ragged() == nil {
		return Value{Shape: a.Shape.Dims(), Numbers: slices.Clone(a.Data), Strings: slices.Clone(a.Strings()), Labels: a.Labels()}
	}
	var v Value
	for _, item := range a.Ragged() {
		entry := valueOf(item)
		v.Ragged, v.Numbers = append(v.Ragged, entry), append(v.Numbers, entry.Numbers...)
	}
	v.Shape = []int{len(v.Numbers)}
	return v
}

func namedOf(entries []eval.Entry) []Named {
	return seq.Map(entries, func(e eval.Entry) Named {
		return Named{e.Definition.Label, e.Definition.Description(), valueOf(e.Value)}
	})
}

// Matrix returns a copy of a gonum matrix. A [mat.Vector] gives one axis.
func Matrix(m mat.Matrix) Value {
	a := array.FromMatrix(m)
	return Value{Shape: a.Shape.Dims(), Numbers: a.Data}
}

// Dense returns a copy of the numbers with one row for each index of the first
// axis, so a vector is a column. It is empty if there are no numbers.
func (v Value) Dense() *mat.Dense {
	if len(v.Numbers) == 0 || v.check() != nil {
		return &mat.Dense{}
	}
	rows := 1
	if len(v.Shape) > 0 {
		rows = v.Shape[0]
	}
	return mat.NewDense(rows, len(v.Numbers)/rows, slices.Clone(v.Numbers))
}

// Rows returns the entries along the first axis, which share v's memory. A scalar has none.
func (v Value) Rows() []Value {
	if v.Ragged != nil || len(v.Shape) == 0 || v.check() != nil {
		return v.Ragged
	}
	rows := make([]Value, v.Shape[0])
	for i := range rows {
		rows[i] = Value{Shape: v.Shape[1:], Numbers: piece(v.Numbers, i, len(rows)), Strings: piece(v.Strings, i, len(rows))}
		if len(v.Labels) > 1 {
			rows[i].Labels = v.Labels[1:]
		}
	}
	return rows
}

func piece[T any](entries []T, i, pieces int) []T {
	size := len(entries) / pieces
	return entries[i*size : (i+1)*size : (i+1)*size]
}

// check reports whether the fields of a value agree.
func (v Value) check() error {
	size := 1.0
	for _, n := range v.Shape {
		if size *= float64(n); n < 0 {
			return fmt.Errorf("the shape %v has a negative size", v.Shape)
		}
	}
	switch count := len(v.Numbers) + len(v.Strings); {
	case v.Ragged != nil:
		return errors.New("its rows differ in length")
	case len(v.Numbers) > 0 && len(v.Strings) > 0:
		return errors.New("it has both numbers and strings")
	case float64(count) != size:
		return fmt.Errorf("the shape %v needs %.0f entries, but it has %d", v.Shape, size, count)
	case v.Labels != nil && len(v.Labels) != len(v.Shape):
		return fmt.Errorf("it has %d axes, but labels for %d", len(v.Shape), len(v.Labels))
	}
	for i, labels := range v.Labels {
		if labels != nil && len(labels) != v.Shape[i] {
			return fmt.Errorf("axis %d has %d entries, but %d labels", i, v.Shape[i], len(labels))
		}
	}
	return nil
}
