package outer

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/phase"
)

// factor returns rows R with RᵀR = S, for a semidefinite matrix of order n, which it overwrites.
func factor(s []float64, n int, leastPivot float64, within *phase.Phase) [][]float64 {
	diagonal := make([]float64, n)
	for i := range diagonal {
		diagonal[i] = s[i*n+i]
	}
	return factorScaled(s, diagonal, leastPivot, within)
}

// factorScaled is Cholesky's method with diagonal pivoting. It stops when no pivot is above leastPivot of its scale.
func factorScaled(s, scale []float64, leastPivot float64, within *phase.Phase) (rows [][]float64) {
	n := len(scale)
	isDone := make([]bool, n)
	for {
		pivot, largest := -1, leastPivot
		for i, unit := range scale {
			if !isDone[i] && unit > 0 && s[i*n+i]/unit > largest {
				pivot, largest = i, s[i*n+i]/unit
			}
		}
		if pivot < 0 {
			return rows
		}
		row := s[pivot*n:][:n]
		floats.Scale(1/math.Sqrt(row[pivot]), row)
		for i, v := range row {
			if isDone[i] || v*v < rounding*rounding*scale[i] {
				row[i] = 0
			}
		}
		isDone[pivot], rows = true, append(rows, row)
		for i, v := range row {
			if v != 0 && !isDone[i] {
				within.Step(n)
				floats.AddScaled(s[i*n:][:n], -v, row)
			}
		}
	}
}

// triangularize returns the rows of R in a = QR, for a tall matrix, which it overwrites.
func triangularize(a *mat.Dense) [][]float64 {
	raw := a.RawMatrix()
	lapack64.Geqrf(raw, make([]float64, raw.Cols), make([]float64, raw.Cols), raw.Cols)
	rows := make([][]float64, raw.Cols)
	for i := range rows {
		rows[i] = a.RawRowView(i)
		clear(rows[i][:i])
	}
	return rows
}
