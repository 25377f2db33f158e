package sparse

import "slices"

// Blocked is a matrix of dense blocks and loose entries. The blocks ascend by column, and no column is in two.
type Blocked struct {
	Loose  Matrix
	Blocks []Block

	// The last column that was written out.
	rows   []int32
	values []float64
	last   int // the block that held it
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
	if len(m.Blocks) == 0 {
		return nil
	}
	return m.findBlock(j)
}

func (m *Blocked) findBlock(j int) *Block {
	compare := func(k int) int {
		if j >= m.Blocks[k].To {
			return -1
		}
		return min(max(m.Blocks[k].From-j, 0), 1)
	}
	for low, high := 0, len(m.Blocks); low < high; {
		if m.last < low || m.last >= high {
			m.last = (low + high) / 2
		}
		switch compare(m.last) {
		case -1:
			low = m.last + 1
		case 1:
			high = m.last
		default:
			return &m.Blocks[m.last]
		}
	}
	return nil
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
