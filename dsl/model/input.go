package model

import (
	"maps"
	"slices"

	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/dsl/model/internal/eval"
)

// An Input gives params or sets their values, over any default or assignment in
// the files. [Set] and [Bind] are stronger than [Data], and among equals the last wins.
type Input struct{ input eval.Input }

// Set gives a param or set the value of a constant expression, as --set does.
func Set(name, expression string) Input {
	return Input{eval.Input{Name: name, Text: expression}}
}

// Data binds a CSV, TSV, xlsx, JSON or Matrix Market file to a param or set, as --data does.
// With the name "" it binds each column or key to the param that it names.
func Data(name, path string) Input {
	return Input{eval.Input{Name: name, Text: path, IsFile: true}}
}

// Bind gives a param or set a copy of a Go value. A map is a labelled vector, in
// the order of its sorted keys, and gonum's types go through [Matrix] or [NonZeros]. As with
// [Data], labels are matched to sets, and a set's default gives way to the value.
func Bind[T float64 | int | bool | string | []float64 | []string | [][]float64 | map[string]float64 | Value | Triplets](name string, value T) Input {
	var v Value
	switch value := any(value).(type) {
	case float64:
		v.Numbers = []float64{value}
	case int:
		v.Numbers = []float64{float64(value)}
	case bool:
		v.Numbers = []float64{map[bool]float64{true: 1}[value]}
	case string:
		v.Strings = []string{value}
	case []float64:
		v = Value{Shape: []int{len(value)}, Numbers: value}
	case []string:
		v = Value{Shape: []int{len(value)}, Strings: value}
	case [][]float64:
		v = fromRows(value)
	case map[string]float64:
		v = Value{Shape: []int{len(value)}, Labels: [][]string{slices.Sorted(maps.Keys(value))}}
		for _, label := range v.Labels[0] {
			v.Numbers = append(v.Numbers, value[label])
		}
	case Triplets:
		return value.bind(name)
	case Value:
		v = value
	}
	bound := &data.Array{Shape: slices.Clone(v.Shape), Values: slices.Clone(v.Numbers)}
	if len(v.Strings) > 0 {
		bound.Values, bound.Texts = nil, slices.Clone(v.Strings)
	}
	for _, labels := range v.Labels {
		bound.Labels = append(bound.Labels, slices.Clone(labels))
	}
	return Input{eval.Input{Name: name, Bound: bound, Err: v.check()}}
}

func fromRows(rows [][]float64) Value {
	v := Value{Shape: []int{len(rows), 0}, Numbers: slices.Concat(rows...)}
	for _, row := range rows {
		if v.Shape[1] = len(rows[0]); len(row) != len(rows[0]) {
			v.Ragged = []Value{}
		}
	}
	return v
}
