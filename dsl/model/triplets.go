package model

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/dsl/model/internal/eval"
	"github.com/cvxgo/cvxgo/internal/array"
)

// Triplets is a sparse matrix for [Bind]. It is M×N, and has each value at its
// row and column, counted from 0. Values at one place add up.
type Triplets struct {
	Rows, Columns []int
	Values        []float64
	M, N          int
}

// NonZeros returns a copy of the nonzeros of a gonum matrix. Of a [mat.NonZeroDoer] it reads only those.
func NonZeros(m mat.Matrix) Triplets {
	var t Triplets
	var listed bool
	t.M, t.N = m.Dims()
	if t.Rows, t.Columns, t.Values, listed = array.Triplets(m); !listed {
		for position, x := range array.FromMatrix(m).Nonzeros {
			t.Rows, t.Columns, t.Values = append(t.Rows, position/t.N), append(t.Columns, position%t.N), append(t.Values, x)
		}
	}
	return t
}

func (t Triplets) bind(name string) Input {
	a, err := array.NoLimit.FromTriplets(t.Rows, t.Columns, t.Values, t.M, t.N)
	return Input{eval.Input{Name: name, Matrix: &a, Err: err}}
}
