package simplex

import "math"

// liveRows is the matrix by rows without the columns that were fixed when it was
// made. Deep in a search those are most of them.
type liveRows struct {
	lines
	columns []int32
	isLive  []bool
	isValid bool // it has every column that is not fixed now
	// needed counts the entries of those columns, and wasted estimates the
	// work that pricing has spent on the others since this was made.
	needed, wasted int
}

// computePivotRow multiplies ρ by the matrix, by rows or by columns, whichever is less work.
func (s *Solver) computePivotRow() {
	rows, live := &s.rows, &s.live
	if live.wasted > 3*live.needed+s.n+s.m {
		s.gatherLiveRows()
	}
	if live.isValid {
		rows = &live.lines
	}
	s.pivotRow = resized(s.pivotRow, s.n+s.m+1)
	byRows, count := 0, 0
	for _, r := range s.rho {
		byRows += int(rows.end[r.index] - rows.start[r.index])
		j := int32(s.n) + r.index
		s.pivotRow[count] = entry{j, r.value}
		count += one(s.place[j] >= atLower)
	}
	work := min(byRows, s.movableEntries)
	switch {
	case byRows < s.n/4:
		count = s.priceSparseRows(rows, count)
	case byRows == work:
		count = s.priceRows(rows, count)
	default:
		count = s.priceColumns(count)
	}
	s.pivotRow = s.pivotRow[:count]
	live.wasted += max(0, work-byRows*live.needed/max(len(rows.entries), 1))
	s.lu.work += int64(work + min(s.n, 3*byRows) + 4*count)
}

func (s *Solver) gatherLiveRows() {
	live := &s.live
	live.columns, live.isLive = live.columns[:0], resized(live.isLive, s.n)
	// The same storage as the columns', with the fixed ones empty.
	view := lines{start: s.cols.start[:s.n], end: resized(s.touched, s.n), entries: s.cols.entries}
	for j := range s.n {
		if view.end[j], live.isLive[j] = view.start[j], s.lower[j] < s.upper[j]; live.isLive[j] {
			view.end[j], live.columns = s.cols.end[j], append(live.columns, int32(j))
		}
	}
	s.touched = view.end
	live.transpose(&view, s.m)
	live.isValid, live.wasted = true, 0
	s.lu.work += int64(3*len(live.entries) + s.n)
}

// The three ways of pricing append to pivotRow from count on, and return the new count.

func (s *Solver) priceSparseRows(rows *lines, count int) int {
	sum, touched := s.byVariable, s.touched[:0]
	for _, r := range s.rho {
		for _, e := range rows.line(int(r.index)) {
			if sum[e.index] == 0 {
				touched = append(touched, e.index)
			}
			sum[e.index] += r.value * e.value
		}
	}
	s.touched = touched
	return s.pack(touched, count)
}

func (s *Solver) priceRows(rows *lines, count int) int {
	sum := s.byVariable
	for _, r := range s.rho {
		for _, e := range rows.line(int(r.index)) {
			sum[e.index] += r.value * e.value
		}
	}
	if s.live.isValid {
		return s.pack(s.live.columns, count)
	}
	return s.pack(s.allColumns, count)
}

// pack moves the sums of the given columns to the pivot row.
func (s *Solver) pack(columns []int32, count int) int {
	sum, places, out := s.byVariable, s.place, s.pivotRow
	for _, j := range columns {
		out[count] = entry{j, sum[j]}
		count += one(places[j] >= atLower) & one(math.Abs(sum[j]) > dropTolerance)
		sum[j] = 0
	}
	return count
}

func (s *Solver) priceColumns(count int) int {
	rho, out := s.byPos, s.pivotRow
	for _, r := range s.rho {
		rho[r.index] = r.value
	}
	for j, at := range s.place[:s.n] {
		if at < atLower {
			continue
		}
		sum := 0.0
		for _, e := range s.cols.line(j) {
			sum += e.value * rho[e.index]
		}
		out[count] = entry{int32(j), sum}
		count += one(math.Abs(sum) > dropTolerance)
	}
	for _, r := range s.rho {
		rho[r.index] = 0
	}
	return count
}
