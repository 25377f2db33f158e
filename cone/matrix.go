package cone

import (
	"fmt"

	"github.com/cvxgo/cvxgo/internal/num"
)

// Matrix is a sparse matrix in compressed-column form. Column j has the entries
// Values[k] in the rows RowIndex[k], for ColStart[j] ≤ k < ColStart[j+1], with
// the rows of a column strictly ascending. The zero Matrix is 0×0.
type Matrix struct {
	Rows, Cols int
	ColStart   []int
	RowIndex   []int
	Values     []float64
}

// Entry is one element of a sparse matrix.
type Entry struct {
	Row, Col int
	Value    float64
}

// NewMatrix gathers entries, given in any order, into a matrix. Entries at the
// same place are added. It takes time linear in rows + cols + len(entries).
func NewMatrix(rows, cols int, entries []Entry) (Matrix, error) {
	if rows < 0 || cols < 0 {
		return Matrix{}, fmt.Errorf("cone: a matrix cannot be %d×%d", rows, cols)
	}
	rowNext := make([]int, rows+1)
	colNext := make([]int, cols+1)
	for _, e := range entries {
		if e.Row < 0 || e.Row >= rows || e.Col < 0 || e.Col >= cols {
			return Matrix{}, fmt.Errorf("cone: entry (%d, %d) lies outside a %d×%d matrix", e.Row, e.Col, rows, cols)
		}
		rowNext[e.Row+1]++
		colNext[e.Col+1]++
	}
	accumulate(rowNext)
	accumulate(colNext)

	// Two stable counting sorts: by row, then by column.
	byRow := make([]int, len(entries))
	for k, e := range entries {
		byRow[rowNext[e.Row]] = k
		rowNext[e.Row]++
	}
	index, values := make([]int, len(entries)), make([]float64, len(entries))
	for _, k := range byRow {
		e := entries[k]
		index[colNext[e.Col]], values[colNext[e.Col]] = e.Row, e.Value
		colNext[e.Col]++
	}

	m := Matrix{Rows: rows, Cols: cols, ColStart: make([]int, cols+1)}
	kept, k := 0, 0
	for j := range cols {
		for ; k < colNext[j]; k++ {
			if kept > m.ColStart[j] && index[kept-1] == index[k] {
				values[kept-1] += values[k]
				continue
			}
			index[kept], values[kept] = index[k], values[k]
			kept++
		}
		m.ColStart[j+1] = kept
	}
	m.RowIndex, m.Values = index[:kept], values[:kept]
	return m, nil
}

func accumulate(counts []int) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// Column returns the rows and values of column j. They share the matrix's memory.
func (m *Matrix) Column(j int) (rows []int, values []float64) {
	if len(m.ColStart) == 0 {
		return nil, nil
	}
	from, to := m.ColStart[j], m.ColStart[j+1]
	return m.RowIndex[from:to], m.Values[from:to]
}

func (m *Matrix) validate() error {
	if len(m.ColStart) == 0 && len(m.RowIndex) == 0 && len(m.Values) == 0 {
		return nil
	}
	if len(m.ColStart) != m.Cols+1 {
		return fmt.Errorf("ColStart has %d entries, but %d columns need %d", len(m.ColStart), m.Cols, m.Cols+1)
	}
	if m.ColStart[0] != 0 || m.ColStart[m.Cols] != len(m.Values) || len(m.RowIndex) != len(m.Values) {
		return fmt.Errorf("ColStart runs from %d to %d, but there are %d row indexes and %d values",
			m.ColStart[0], m.ColStart[m.Cols], len(m.RowIndex), len(m.Values))
	}
	for j := range m.Cols {
		if m.ColStart[j+1] < m.ColStart[j] || m.ColStart[j+1] > len(m.Values) {
			return fmt.Errorf("ColStart does not ascend at column %d", j)
		}
		rows, values := m.Column(j)
		last := -1
		for k, i := range rows {
			if i <= last || i >= m.Rows {
				return fmt.Errorf("the rows of column %d must ascend from 0 to at most %d, but one is %d", j, m.Rows-1, i)
			}
			if !num.IsFinite(values[k]) {
				return fmt.Errorf("entry (%d, %d) is %g", i, j, values[k])
			}
			last = i
		}
	}
	return nil
}
