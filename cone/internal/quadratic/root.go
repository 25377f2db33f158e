// Package quadratic factors the matrix of a quadratic objective, which is given by its upper triangle.
package quadratic

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// A pivot is measured by the share of its diagonal entry that is left. Large ones
// go first, which keeps the elimination of a singular matrix stable.
var pivotShares = [...]float64{1e-1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-13}

type term struct {
	index int
	value float64
}

// elimination is the part of a symmetric matrix that is not yet factored.
type elimination struct {
	diagonal []float64
	// neighbours holds each row's entries off the diagonal, in ascending order.
	neighbours [][]term
	scratch    []term
	phase      *phase.Phase
}

// Root returns the entries of a matrix R with RᵀR = P, and its number of rows,
// which is the rank of P. It is a sparse Cholesky factor in a least-degree order.
func Root(p *cone.Matrix, within *phase.Phase) (entries []cone.Entry, rank int) {
	within.Allocate(len(p.Values), 64)
	e := elimination{phase: within, diagonal: make([]float64, p.Cols), neighbours: make([][]term, p.Cols)}
	var left []int
	for j := range p.Cols {
		rows, values := p.Column(j)
		for k, i := range rows {
			if i != j {
				e.neighbours[j] = append(e.neighbours[j], term{i, values[k]})
				e.neighbours[i] = append(e.neighbours[i], term{j, values[k]})
			} else {
				e.diagonal[j] = values[k]
			}
		}
		if e.diagonal[j] > 0 {
			left = append(left, j)
		}
	}
	original := slices.Clone(e.diagonal)
	for _, share := range pivotShares {
		usable := func(j int) bool { return e.diagonal[j] > share*original[j] }
		for {
			pivots := slices.DeleteFunc(slices.Clone(left), func(j int) bool { return !usable(j) })
			if len(pivots) == 0 {
				break
			}
			// Each round takes the pivots whose degree is near the least.
			slices.SortStableFunc(pivots, func(i, j int) int { return cmp.Compare(len(e.neighbours[i]), len(e.neighbours[j])) })
			most := len(e.neighbours[pivots[0]])*5/4 + 1
			for _, j := range pivots {
				if usable(j) && len(e.neighbours[j]) <= most {
					entries = e.eliminate(j, entries, rank)
					rank++
				}
			}
			left = slices.DeleteFunc(left, func(j int) bool { return e.diagonal[j] <= 0 })
		}
	}
	return entries, rank
}

// eliminate appends the row of R for pivot j and subtracts its outer product.
func (e *elimination) eliminate(j int, entries []cone.Entry, row int) []cone.Entry {
	root := math.Sqrt(e.diagonal[j])
	column := e.neighbours[j]
	e.diagonal[j], e.neighbours[j] = 0, nil
	entries = append(phase.Grow(e.phase, entries, 1+len(column)), cone.Entry{Row: row, Col: j, Value: root})
	for k := range column {
		column[k].value /= root
		entries = append(entries, cone.Entry{Row: row, Col: column[k].index, Value: column[k].value})
	}
	for _, t := range column {
		e.diagonal[t.index] -= t.value * t.value
		e.subtract(t, column, j)
	}
	return entries
}

// subtract takes t.value times the column from row t.index, and drops the pivot.
func (e *elimination) subtract(t term, column []term, pivot int) {
	row, merged := e.neighbours[t.index], e.scratch[:0]
	for len(row) > 0 || len(column) > 0 {
		var next term
		switch {
		case len(column) == 0 || len(row) > 0 && row[0].index < column[0].index:
			next, row = row[0], row[1:]
		case len(row) == 0 || column[0].index < row[0].index:
			next, column = term{column[0].index, -t.value * column[0].value}, column[1:]
		default:
			next, row, column = term{row[0].index, row[0].value - t.value*column[0].value}, row[1:], column[1:]
		}
		if next.index != pivot && next.index != t.index {
			merged = append(merged, next)
		}
	}
	e.neighbours[t.index], e.scratch = append(phase.Grow(e.phase, e.neighbours[t.index][:0], len(merged)), merged...), merged
}
