package presolve

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// longRows tells, for each given column, which rows it has that are long enough for a dense block.
// It is nil if no column has enough of them.
type longRows struct {
	isLong []bool // by row
	// hash is the same for the same rows. It and count are 0 for a column with too few.
	hash  []uint64
	count []int32
}

func (r *Reduction) findLongRows() *longRows {
	a, found := &r.original.A, 0
	l := &longRows{isLong: phase.Make[bool](r.phase, len(r.rows))}
	for i := range r.rows {
		if w := &r.rows[i]; w.count >= sparse.LeastBlockCols && !w.dropped {
			l.isLong[i], found = true, found+1
		}
	}
	if found < sparse.LeastBlockRows {
		return nil
	}
	// A sum does not depend on the order of the rows, nor on which of them are in a given block.
	type sum struct {
		hash  uint64
		count int32
	}
	add := func(s sum, i int) sum {
		if l.isLong[i] {
			s.hash, s.count = s.hash+mix(mix(1, uint64(i)), 1), s.count+1
		}
		return s
	}
	inBlocks := make([]sum, len(a.Blocks))
	for k := range a.Blocks {
		for _, i := range a.Blocks[k].Rows {
			inBlocks[k] = add(inBlocks[k], int(i))
		}
	}
	for j := range r.columns {
		rows, values := a.Loose.Column(j)
		if r.columns[j].fixed || len(rows) < sparse.LeastBlockRows && len(a.Parts(j)) == 0 {
			continue
		}
		var s sum
		for _, part := range a.Parts(j) {
			s.hash, s.count = s.hash+inBlocks[part.Block].hash, s.count+inBlocks[part.Block].count
		}
		r.phase.Step(len(rows))
		for k, value := range values[:len(rows)] {
			if value != 0 {
				s = add(s, rows[k])
			}
		}
		if s.count < sparse.LeastBlockRows {
			continue
		}
		if l.hash == nil {
			l.hash, l.count = phase.Make[uint64](r.phase, len(r.columns)), phase.Make[int32](r.phase, len(r.columns))
		}
		l.hash[j], l.count[j] = s.hash, s.count
	}
	if l.hash == nil {
		return nil
	}
	return l
}

// orderColumns brings together the columns that have the same long rows and as many short
// ones, and next to those the others of their first given block.
func (r *Reduction) orderColumns(long *longRows) {
	n, a := len(r.columns), &r.original.A
	r.ColumnOrigin, r.colIndex = phase.Resized(r.phase, r.ColumnOrigin, n)[:0], phase.Resized(r.phase, r.colIndex, n)
	sparse.Fill(r.colIndex, none)
	var next []int32
	if long != nil {
		keys := phase.Make[uint64](r.phase, n)
		for j, hash := range long.hash {
			if rows, _ := a.Loose.Column(j); hash != 0 {
				keys[j] = hash + uint64(len(rows)) - uint64(long.count[j]) + uint64(r.inBlocks(j))
			}
		}
		next = linkEqual(keys, r.phase)
	}
	keep := func(j int32) {
		for j != none && r.colIndex[j] == none && !r.columns[j].fixed {
			if r.colIndex[j], r.ColumnOrigin = int32(len(r.ColumnOrigin)), append(r.ColumnOrigin, j); next != nil {
				j = next[j]
			}
		}
	}
	isKept := make([]bool, len(a.Blocks))
	for first := range int32(n) {
		keep(first)
		if parts := a.Parts(int(first)); len(parts) > 0 && !isKept[parts[0].Block] {
			isKept[parts[0].Block] = true
			for _, j := range a.Blocks[parts[0].Block].Cols {
				keep(j)
			}
		}
	}
}

// inBlocks returns how many entries the given blocks have in a column.
func (r *Reduction) inBlocks(j int) (count int) {
	a := &r.original.A
	for _, part := range a.Parts(j) {
		count += len(a.Blocks[part.Block].Rows)
	}
	return count
}

// findBlocks returns the runs of columns that have equally many long rows, and enough of them in common.
// The blocks have no values yet, and their rows are numbered as given.
func (r *Reduction) findBlocks(long *longRows) (blocks []sparse.Block) {
	if long == nil {
		return nil
	}
	var rows []int32
	origins, seenIn := r.ColumnOrigin, phase.Filled[int32](r.phase, len(r.rows), none)
	for from := 0; from+sparse.LeastBlockCols <= len(origins); from++ {
		first := origins[from]
		if long.count[first] == 0 || long.count[first] != long.count[origins[from+sparse.LeastBlockCols-1]] {
			continue
		}
		rows = rows[:0]
		for i, value := range r.original.A.Column(int(first)) {
			if long.isLong[i] && value != 0 {
				rows = append(rows, int32(i))
			}
		}
		to := from + 1
		for ; to < len(origins) && long.count[origins[to]] == long.count[first]; to++ {
			j := origins[to]
			if long.hash[j] == long.hash[origins[to-1]] {
				continue
			}
			// The second column settles the rows.
			isMissing := func(i int32) bool { return seenIn[i] != j }
			if r.markRows(seenIn, j); to == from+1 {
				rows = slices.DeleteFunc(rows, isMissing)
			}
			if len(rows) < sparse.LeastBlockRows || slices.ContainsFunc(rows, isMissing) {
				break
			}
		}
		if to-from >= sparse.LeastBlockCols {
			blocks = append(blocks, sparse.Block{From: from, To: to, Rows: append(phase.Room[int32](r.phase, len(rows)), rows...)})
			from = to - 1
		}
	}
	return blocks
}

func (r *Reduction) markRows(seenIn []int32, j int32) {
	steps := 0
	for i, value := range r.original.A.Column(int(j)) {
		if steps++; value != 0 {
			seenIn[i] = j
		}
	}
	r.phase.Step(2 * steps)
}
