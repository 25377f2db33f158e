package sparse

// stripLines is the number of rows or columns in one piece of work.
const stripLines = 8192

func strips(lines int) int { return (lines + stripLines - 1) / stripLines }

// lines holds entries sorted by row or by column, which it calls their line.
type lines struct {
	start   []int32
	entries []lineEntry
	source  []int32 // where each entry stands in the matrix
}

type lineEntry struct {
	line, other int32
	value       float64
}

// newLines sorts the loose entries.
func newLines(p Patch) (byRow, byColumn lines) {
	m := p.Matrix
	next := make([]int32, m.Rows+2)
	for j, from := range p.LooseStarts() {
		for _, i := range m.Index[from:m.Start[j+1]] {
			next[i+2]++
		}
	}
	Accumulate(next)
	size := next[m.Rows+1]
	byRow = lines{next[:m.Rows+1], make([]lineEntry, size), make([]int32, size)}
	byColumn = lines{make([]int32, m.Cols()+1), make([]lineEntry, 0, size), make([]int32, 0, size)}
	for j, from := range p.LooseStarts() {
		for k := from; k < m.Start[j+1]; k++ {
			i := m.Index[k]
			byRow.entries[next[i+1]], byRow.source[next[i+1]] = lineEntry{line: i, other: int32(j)}, k
			next[i+1]++
			byColumn.entries, byColumn.source = append(byColumn.entries, lineEntry{line: int32(j), other: i}), append(byColumn.source, k)
		}
		byColumn.start[j+1] = int32(len(byColumn.entries))
	}
	return byRow, byColumn
}

func (l *lines) refresh(values []float64) {
	for k, at := range l.source {
		l.entries[k].value = values[at]
	}
}

// multiply sets one strip of dst to the products of its lines with x.
func (l *lines) multiply(dst, x []float64, strip int) {
	// Below this mean length, a loop for each line costs more than its entries.
	const longLine = 8
	from, to := strip*stripLines, min(len(dst), (strip+1)*stripLines)
	if entries := l.entries[l.start[from]:l.start[to]]; len(entries) < longLine*(to-from) {
		clear(dst[from:to])
		for _, e := range entries {
			dst[e.line] += e.value * x[e.other]
		}
		return
	}
	for line := from; line < to; line++ {
		sum := 0.0
		for _, e := range l.entries[l.start[line]:l.start[line+1]] {
			sum += e.value * x[e.other]
		}
		dst[line] = sum
	}
}

// addSums is like multiply with every entry taken as 1, but adds to all of dst.
func (l *lines) addSums(dst, x []float64) {
	for _, e := range l.entries {
		dst[e.line] += x[e.other]
	}
}
