package dsl_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

// pathDifferences has a row for each edge of a path, with its weight at the end and the negative at the start.
func pathDifferences(n int, weight float64) dsl.Expr {
	var rows, columns []int
	var values []float64
	for i := range n - 1 {
		rows, columns, values = append(rows, i, i, i), append(columns, i+1, i, i+1), append(values, weight/2, -weight, weight/2)
	}
	return dsl.Sparse(rows, columns, values, n-1, n)
}

func TestASparseParameter(t *testing.T) {
	const n = 20_001
	x, d := dsl.NewVariable("x", n), dsl.NewParameter("D", pathDifferences(n, 1))
	problem := dsl.Minimize(dsl.QuadForm(x, d.T().MatMul(d))).SubjectTo(x.At(0).Eq(dsl.Scalar(0)), x.At(-1).Eq(dsl.Scalar(n-1)))
	solution, err := problem.Solve(t.Context(), dsl.WithValue(d, pathDifferences(n, 3)))
	if err != nil || solution.Status != solver.Optimal || math.Abs(solution.Objective/(9*(n-1))-1) > 1e-6 {
		t.Fatalf("got %+v, %v", solution, err)
	}
	if step := solution.Scalar(d.At(77).MatMul(x)); math.Abs(step-3) > 1e-5 || solution.Value(d) != nil {
		t.Errorf("a step is %g, and the matrix has %d entries", step, len(solution.Value(d)))
	}
}

func TestSparseErrors(t *testing.T) {
	huge := pathDifferences(100_000, 1)
	for words, e := range map[string]dsl.Expr{
		"has 1 rows, 2 columns and 1 values": dsl.Sparse([]int{0}, []int{0, 1}, []float64{1}, 2, 2),
		"entry 0 is at [0, -1]":              dsl.Sparse([]int{0}, []int{-1}, []float64{1}, 2, 2),
		"cannot be negative":                 dsl.Sparse(nil, nil, nil, -1, 2),
		"past the limit":                     dsl.Sparse(nil, nil, nil, math.MaxInt, 2),
		"turns zeros of a sparse matrix":     dsl.Exp(huge),
		"needs every entry of the sparse":    huge.Mul(dsl.NewVariable("t")),
		"shape [9999900000] is past":         dsl.Flatten(huge),
		"[99999, 100000] is past":            dsl.Outer(huge, dsl.Scalar(1)),
		"index 99999 is out of range":        huge.At(99_999),
	} {
		if err := e.Err(); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestMatrixReadsOnlyTheNonzeros(t *testing.T) {
	const n = 100_000
	band := dsl.Matrix(mat.NewBandDense(n, n, 0, 1, slices.Repeat([]float64{2, 3}, n)).T())
	solution, err := dsl.Minimize(dsl.Square(dsl.NewVariable("t"))).Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if got := solution.Value(dsl.Stack(band.At(1, 0), band.At(0, 1), dsl.Sum(band))); !slices.Equal(got, []float64{3, 0, 5*n - 3}) {
		t.Errorf("got %v", got)
	}
}
