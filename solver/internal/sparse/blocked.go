package sparse

import (
	"slices"
	"sort"
)

// Blocked is a matrix of dense blocks and loose entries. The blocks ascend by column, and no column is in two.
type Blocked struct {
	Loose  Matrix
	Blocks []Block

	// The last column that was written out.
	rows   []int32
	values []float64
}

// Cols returns the number of columns.
func (m *Blocked) Cols() int { return m.Loose.Cols() }

// Entries returns their number.
func (m *Blocked) Entries() int {
	count := len(m.Loose.Index)
	for k := range m.Blocks {
		count += len(m.Blocks[k].Rows) * m.Blocks[k].Cols()
	}
	return count
}

// BlockOf returns the block that column j lies in, or nil.
func (m *Blocked) BlockOf(j int) *Block {
	k := sort.Search(len(m.Blocks), func(k int) bool { return m.Blocks[k].To > j })
	if k == len(m.Blocks) || j < m.Blocks[k].From {
		return nil
	}
	return &m.Blocks[k]
}

// Length returns the number of entries in column j.
func (m *Blocked) Length(j int) int {
	if b := m.BlockOf(j); b != nil {
		return len(b.Rows) + len(m.Loose.Pattern(j))
	}
	return len(m.Loose.Pattern(j))
}

// Pattern returns the rows of column j, those of its block first. They are good until the next call of it or of Column.
func (m *Blocked) Pattern(j int) []int32 {
	b := m.BlockOf(j)
	if b == nil {
		return m.Loose.Pattern(j)
	}
	m.rows = append(append(m.rows[:0], b.Rows...), m.Loose.Pattern(j)...)
	return m.rows
}

// Column is like Pattern, with the values too. It serves work that is done seldom.
func (m *Blocked) Column(j int) ([]int32, []float64) {
	rows, loose := m.Loose.Column(j)
	b := m.BlockOf(j)
	if b == nil {
		return rows, loose
	}
	m.values = slices.Grow(m.values[:0], len(b.Rows)+len(loose))
	for i := range b.Rows {
		m.values = append(m.values, b.Entry(i, j-b.From))
	}
	return m.Pattern(j), append(m.values, loose...)
}

// Scale multiplies the matrix by diag(row) from the left, and by diag(column) from the right.
func (m *Blocked) Scale(row, column []float64) {
	for j, c := range column {
		rows, values := m.Loose.Column(j)
		for k, i := range rows {
			values[k] *= row[i] * c
		}
	}
	for k := range m.Blocks {
		m.Blocks[k].scale(row, column)
	}
}
