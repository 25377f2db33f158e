// Package sparse holds the solver's compact matrices and graphs.
package sparse

import "github.com/cvxgo/cvxgo/internal/phase"

// Matrix is in compressed-column form, with the rows of a column in any order.
type Matrix struct {
	Rows   int
	Start  []int32
	Index  []int32
	Values []float64
}

// Cols returns the number of columns.
func (m *Matrix) Cols() int { return len(m.Start) - 1 }

// Pattern returns the rows of column j.
func (m *Matrix) Pattern(j int) []int32 { return m.Index[m.Start[j]:m.Start[j+1]] }

// Column returns the rows and values of column j.
func (m *Matrix) Column(j int) ([]int32, []float64) {
	from, to := m.Start[j], m.Start[j+1]
	return m.Index[from:to], m.Values[from:to]
}

// Entry is the place of one element.
type Entry struct{ Row, Col int32 }

// NewPattern returns the pattern that has the entries, and where each one went.
func NewPattern(rows, cols int, entries []Entry, within *phase.Phase) (m Matrix, place []int32) {
	next := phase.Make[int32](within, cols+2)
	for _, e := range entries {
		next[e.Col+2]++
	}
	Accumulate(next)
	m = Matrix{Rows: rows, Start: next[:cols+1], Index: phase.Make[int32](within, len(entries))}
	place = phase.Make[int32](within, len(entries))
	for k, e := range entries {
		place[k] = next[e.Col+1]
		m.Index[place[k]] = e.Row
		next[e.Col+1]++
	}
	return m, place
}

// AddSymmetricProduct adds P·x to y, where m holds one triangle of P.
func (m *Matrix) AddSymmetricProduct(y, x []float64) {
	if len(m.Index) == 0 {
		return
	}
	for j, xj := range x[:m.Cols()] {
		rows, values := m.Column(j)
		sum := 0.0
		for k, i := range rows {
			sum += values[k] * x[i]
			if int(i) != j {
				y[i] += values[k] * xj
			}
		}
		y[j] += sum
	}
}
