package simplex

import "math"

const (
	// pivotThreshold is the least ratio of a pivot to the largest entry of its column.
	pivotThreshold = 0.1
	// singularTolerance is the size below which an entry is no pivot.
	singularTolerance = 1e-11
	// searchedLines is how many rows and columns with a candidate the search for a pivot examines.
	searchedLines = 4
)

// elimination factors a sparse matrix: singletons first, and then the nucleus by
// the rule of Markowitz with threshold pivoting (Suhl and Suhl, 1990).
type elimination struct {
	cols, rows         lines // the matrix
	colCount, rowCount []int32
	stack              []int32

	// The active submatrix has its values by column and its pattern by row.
	activeCols             [][]entry
	activeRows             [][]int32
	colMax                 []float64 // negative if not known
	colBuckets, rowBuckets buckets
	place                  []int32 // by row, one more than its place in the pivot column
	seen                   []bool
}

// factor factors e.cols, which has m rows and any number of columns. It reports
// whether the matrix is square and regular. If not, slotOfPos is negative for
// the dependent columns, and slotOfRow for the rows that were left without a pivot.
func (e *elimination) factor(f *lu, m int) bool {
	n, before := len(e.cols.start), f.work
	e.rows.transpose(&e.cols, m)
	f.size = m
	f.slotOfRow, e.rowCount = resized(f.slotOfRow, m), resized(e.rowCount, m)
	f.slotOfPos, e.colCount = resized(f.slotOfPos, n), resized(e.colCount, n)
	for i := range m {
		f.slotOfRow[i], e.rowCount[i] = -1, e.rows.end[i]-e.rows.start[i]
	}
	for j := range n {
		f.slotOfPos[j], e.colCount[j] = -1, e.cols.end[j]-e.cols.start[j]
	}
	f.rowOfSlot, f.posOfSlot, f.pivot, f.emptied = f.rowOfSlot[:0], f.posOfSlot[:0], f.pivot[:0], f.emptied[:0]
	f.lowerCols.reset()
	f.upperRows.reset()
	f.etas.reset()

	e.takeColumnSingletons(f)
	f.firstLower = len(f.pivot)
	e.takeRowSingletons(f)
	if len(f.pivot) < min(m, n) {
		e.loadNucleus(f)
		for row, col := e.findPivot(); row >= 0; row, col = e.findPivot() {
			e.eliminate(f, row, col)
		}
	}
	if len(f.pivot) < max(m, n) {
		return false
	}

	for k := range f.lowerCols.entries {
		f.lowerCols.entries[k].index = f.slotOfRow[f.lowerCols.entries[k].index]
	}
	for k := range f.upperRows.entries {
		f.upperRows.entries[k].index = f.slotOfPos[f.upperRows.entries[k].index]
	}
	f.lowerRows.transpose(&f.lowerCols, m)
	f.upperCols.transpose(&f.upperRows, m)
	for f.firstUpper = 0; f.firstUpper < m && f.upperCols.end[f.firstUpper] == 0; {
		f.firstUpper++
	}
	assign(&f.rowRoom, f.upperRows.end)
	f.work += int64(10*(len(f.lowerCols.entries)+len(f.upperRows.entries)) + 20*m)
	f.added, f.overhead, f.factorWork = 0, 0, f.work-before
	f.allocate()
	return true
}

// openSlot records a pivot, and begins its column of L and its row of U.
func (f *factors) openSlot(row, col int32, pivot float64) {
	f.slotOfRow[row], f.slotOfPos[col] = int32(len(f.pivot)), int32(len(f.pivot))
	f.rowOfSlot, f.posOfSlot, f.pivot = append(f.rowOfSlot, row), append(f.posOfSlot, col), append(f.pivot, pivot)
	f.lowerCols.open()
	f.upperRows.open()
}

// firstOpen returns the first entry of a line that has no slot yet, or a zero.
func firstOpen(line []entry, slots []int32) entry {
	for _, a := range line {
		if slots[a.index] < 0 {
			return a
		}
	}
	return entry{}
}

func (e *elimination) takeColumnSingletons(f *lu) {
	e.stack = e.stack[:0]
	for j, count := range e.colCount {
		if count == 1 {
			e.stack = append(e.stack, int32(j))
		}
	}
	for k := 0; k < len(e.stack); k++ {
		j := e.stack[k]
		p := firstOpen(e.cols.line(int(j)), f.slotOfRow)
		if math.Abs(p.value) < singularTolerance {
			continue
		}
		f.openSlot(p.index, j, p.value)
		for _, a := range e.rows.line(int(p.index)) {
			if f.slotOfPos[a.index] < 0 {
				f.upperRows.push(a.index, a.value)
				if e.colCount[a.index]--; e.colCount[a.index] == 1 {
					e.stack = append(e.stack, a.index)
				}
			}
		}
	}
}

func (e *elimination) takeRowSingletons(f *lu) {
	e.stack = e.stack[:0]
	for i, count := range e.rowCount {
		if count == 1 && f.slotOfRow[i] < 0 {
			e.stack = append(e.stack, int32(i))
		}
	}
	for k := 0; k < len(e.stack); k++ {
		i := e.stack[k]
		p := firstOpen(e.rows.line(int(i)), f.slotOfPos)
		if math.Abs(p.value) < singularTolerance {
			continue
		}
		f.openSlot(i, p.index, p.value)
		for _, a := range e.cols.line(int(p.index)) {
			if f.slotOfRow[a.index] < 0 {
				f.lowerCols.push(a.index, a.value/p.value)
				if e.rowCount[a.index]--; e.rowCount[a.index] == 1 {
					e.stack = append(e.stack, a.index)
				}
			}
		}
	}
}

func (e *elimination) loadNucleus(f *lu) {
	m, n := len(e.rowCount), len(e.colCount)
	e.activeRows, e.activeCols, e.colMax = resized(e.activeRows, m), resized(e.activeCols, n), resized(e.colMax, n)
	e.place, e.seen = zeroed(e.place, m), zeroed(e.seen, m+1)
	e.colBuckets.reset(n, max(m, n))
	e.rowBuckets.reset(m, max(m, n))
	for i := range e.activeRows {
		e.activeRows[i] = e.activeRows[i][:0]
	}
	for j := range int32(n) {
		if f.slotOfPos[j] >= 0 {
			continue
		}
		col := e.activeCols[j][:0]
		for _, a := range e.cols.line(int(j)) {
			if f.slotOfRow[a.index] < 0 {
				col = append(col, a)
				e.activeRows[a.index] = append(e.activeRows[a.index], j)
			}
		}
		e.activeCols[j], e.colMax[j] = col, -1
		e.colBuckets.put(j, len(col))
	}
	for i := range int32(m) {
		if f.slotOfRow[i] < 0 {
			e.rowBuckets.put(i, len(e.activeRows[i]))
		}
	}
}

// leastPivot returns the size that a pivot in column j must have.
func (e *elimination) leastPivot(j int32) float64 {
	if e.colMax[j] < 0 {
		largest := 0.0
		for _, a := range e.activeCols[j] {
			if size := math.Abs(a.value); size > largest {
				largest = size
			}
		}
		e.colMax[j] = largest
	}
	return max(pivotThreshold*e.colMax[j], singularTolerance)
}

// findPivot returns an acceptable entry of low Markowitz count, or -1.
func (e *elimination) findPivot() (row, col int32) {
	row, col = -1, -1
	best, searched := math.MaxInt, 0
	for count := 1; count < len(e.colBuckets.first); count++ {
		for j := e.colBuckets.first[count]; j >= 0; j = e.colBuckets.next[j] {
			least := e.leastPivot(j)
			for _, a := range e.activeCols[j] {
				if fill := (count - 1) * (len(e.activeRows[a.index]) - 1); fill < best && math.Abs(a.value) >= least {
					row, col, best = a.index, j, fill
				}
			}
			if searched++; row >= 0 && (searched >= searchedLines || best <= (count-1)*(count-1)) {
				return row, col
			}
		}
		for i := e.rowBuckets.first[count]; i >= 0; i = e.rowBuckets.next[i] {
			for _, j := range e.activeRows[i] {
				fill := (count - 1) * (len(e.activeCols[j]) - 1)
				if fill < best && math.Abs(e.activeCols[j][find(e.activeCols[j], i)].value) >= e.leastPivot(j) {
					row, col, best = i, j, fill
				}
			}
			if searched++; row >= 0 && (searched >= searchedLines || best <= count*(count-1)) {
				return row, col
			}
		}
	}
	return row, col
}

// find returns the place of an index that the line is known to have.
func find(line []entry, index int32) int {
	k := 0
	for line[k].index != index {
		k++
	}
	return k
}

// extract removes the entry of column j in the given row, and returns its value.
func (e *elimination) extract(row, j int32) float64 {
	col := e.activeCols[j]
	k := find(col, row)
	value := col[k].value
	col[k] = col[len(col)-1]
	e.activeCols[j] = col[:len(col)-1]
	return value
}

func (e *elimination) eliminate(f *lu, row, col int32) {
	pivot := e.extract(row, col)
	f.openSlot(row, col, pivot)
	e.colBuckets.take(col)
	e.rowBuckets.take(row)
	multipliers := e.activeCols[col]
	for k := range multipliers {
		a := &multipliers[k]
		a.value /= pivot
		f.lowerCols.push(a.index, a.value)
		e.place[a.index] = int32(k + 1)
		pattern, at := e.activeRows[a.index], 0
		for pattern[at] != col {
			at++
		}
		pattern[at] = pattern[len(pattern)-1]
		e.activeRows[a.index] = pattern[:len(pattern)-1]
	}
	for _, j := range e.activeRows[row] {
		if j == col {
			continue
		}
		u := e.extract(row, j)
		if math.Abs(u) > dropTolerance {
			f.upperRows.push(j, u)
			e.subtractFromColumn(j, u, multipliers)
		}
		f.work += int64(len(e.activeCols[j]) + len(multipliers))
		e.colMax[j] = -1
		e.colBuckets.take(j)
		e.colBuckets.put(j, len(e.activeCols[j]))
	}
	for _, a := range multipliers {
		e.place[a.index] = 0
		e.rowBuckets.take(a.index)
		e.rowBuckets.put(a.index, len(e.activeRows[a.index]))
	}
}

func (e *elimination) subtractFromColumn(j int32, u float64, multipliers []entry) {
	col, place, seen := e.activeCols[j], e.place, e.seen
	for k := range col {
		if at := place[col[k].index]; at > 0 {
			col[k].value -= u * multipliers[at-1].value
			seen[at-1] = true
		}
	}
	for k, a := range multipliers {
		if !seen[k] {
			col = append(col, entry{a.index, -u * a.value})
			e.activeRows[a.index] = append(e.activeRows[a.index], j)
		}
		seen[k] = false
	}
	e.activeCols[j] = col
}

// buckets keeps lines in doubly linked lists by their number of entries.
type buckets struct {
	first, next []int32
	previous    []int32 // for the first of a list, -1 less its count
}

func (b *buckets) reset(items, largest int) {
	b.first, b.next, b.previous = resized(b.first, largest+1), resized(b.next, items), resized(b.previous, items)
	for k := range b.first {
		b.first[k] = -1
	}
}

func (b *buckets) put(item int32, count int) {
	next := b.first[count]
	b.first[count], b.next[item], b.previous[item] = item, next, int32(-1-count)
	if next >= 0 {
		b.previous[next] = item
	}
}

func (b *buckets) take(item int32) {
	previous, next := b.previous[item], b.next[item]
	if previous >= 0 {
		b.next[previous] = next
	} else {
		b.first[-1-previous] = next
	}
	if next >= 0 {
		b.previous[next] = previous
	}
}
