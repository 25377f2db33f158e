package sparse

import "github.com/cvxgo/cvxgo/internal/phase"

// stripLines is the number of rows or columns in one piece of work.
const stripLines = 8192

func strips(lines int) int { return (lines + stripLines - 1) / stripLines }

// looseProduct multiplies by the loose entries where they lie. Alone or in strips, it sums a
// row in the order of the columns, and a column as it is stored.
type looseProduct struct {
	*Matrix
	column []int32 // of each entry
	// Threads need the entries of each strip of rows, which are byStrip[stripStart[k]:stripStart[k+1]].
	byStrip, stripStart []int32
}

func newLooseProduct(m *Matrix, within *phase.Phase) looseProduct {
	column := phase.Make[int32](within, len(m.Index))
	for j := range m.Cols() {
		Fill(column[m.Start[j]:m.Start[j+1]], int32(j))
	}
	return looseProduct{Matrix: m, column: column}
}

// hasLongColumns reports whether a loop for each column costs less than its entries.
func (l *looseProduct) hasLongColumns(from, to int) bool {
	const longColumn = 4
	return int(l.Start[to]-l.Start[from]) >= longColumn*(to-from)
}

// multiply forms both products in one pass.
func (l *looseProduct) multiply(ax, atz, x, z []float64) {
	clear(ax)
	z, x = z[:len(ax)], x[:len(atz)]
	if l.hasLongColumns(0, len(atz)) {
		for j, xj := range x {
			rows, values := l.Column(j)
			sum := 0.0
			for k, v := range values[:len(rows)] {
				sum += v * z[rows[k]]
				ax[rows[k]] += v * xj
			}
			atz[j] = sum
		}
		return
	}
	clear(atz)
	rows, columns := l.Index[:len(l.Values)], l.column[:len(l.Values)]
	for k, v := range l.Values {
		i, j := rows[k], columns[k]
		ax[i] += v * x[j]
		atz[j] += v * z[i]
	}
}

func (l *looseProduct) sortByStrip() {
	next := make([]int32, strips(l.Rows)+2)
	for _, i := range l.Index {
		next[i/stripLines+2]++
	}
	Accumulate(next)
	l.byStrip, l.stripStart = make([]int32, len(l.Index)), next
	for k, i := range l.Index {
		l.byStrip[next[i/stripLines+1]] = int32(k)
		next[i/stripLines+1]++
	}
}

func (l *looseProduct) multiplyRows(ax, x []float64, strip int) {
	clear(ax[strip*stripLines : min(len(ax), (strip+1)*stripLines)])
	for _, k := range l.byStrip[l.stripStart[strip]:l.stripStart[strip+1]] {
		ax[l.Index[k]] += l.Values[k] * x[l.column[k]]
	}
}

func (l *looseProduct) multiplyColumns(atz, z []float64, strip int) {
	for j := strip * stripLines; j < min(len(atz), (strip+1)*stripLines); j++ {
		rows, values := l.Column(j)
		sum := 0.0
		for k, v := range values[:len(rows)] {
			sum += v * z[rows[k]]
		}
		atz[j] = sum
	}
}

// addSums adds to dst[to[k]] the element from[k] of x.
func addSums(dst, x []float64, to, from []int32) {
	for k, i := range to[:len(from)] {
		dst[i] += x[from[k]]
	}
}
