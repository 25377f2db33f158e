package simplex

import (
	"math"
	"slices"
)

const (
	// dropTolerance is the size below which a solve takes a number for rounding noise.
	dropTolerance = 1e-14
	// blockShift makes blocks of 8 slots. A solve visits only the blocks that
	// it has touched, so a sparse result costs its operations and m/8 tests.
	blockShift = 3
	blockSize  = 1 << blockShift
)

// factors are those of a basis matrix, B = L·R₁⁻¹⋯Rₖ⁻¹·U, with the update of
// Forrest and Tomlin (1972).
//
// Everything is indexed by slot, the rank of a pivot, so L and U are triangular
// as stored. An update empties one slot and appends another.
type factors struct {
	size                   int
	firstLower, firstUpper int // before these slots, L and the columns of U are empty
	slotOfRow, rowOfSlot   []int32
	slotOfPos, posOfSlot   []int32 // pos is a position in the basis
	lowerCols, lowerRows   lines
	upperCols, upperRows   lines
	rowRoom                []int32 // how far each line of upperRows may grow in place
	pivot                  []float64
	etas                   lines // eta t gives slot size+t as slot emptied[t] less a combination of others
	emptied                []int32
	// added counts the entries from updates, and overhead the work that they have caused.
	added, overhead, factorWork int64
}

// lu solves systems with a basis matrix. A solve takes the right-hand side that
// addToRow or addToPos have gathered.
type lu struct {
	factors
	dense   []float64 // by slot, and zero between solves
	touched []bool    // by block
	spike   []entry   // the entering column before the solve with U
	partial []entry   // the leaving unit row after the solve with Uᵀ
	work    int64
}

func (f *factors) copyFrom(from *factors) {
	f.size, f.added, f.overhead, f.factorWork = from.size, from.added, from.overhead, from.factorWork
	f.firstLower, f.firstUpper = from.firstLower, from.firstUpper
	assign(&f.slotOfRow, from.slotOfRow)
	assign(&f.rowOfSlot, from.rowOfSlot)
	assign(&f.slotOfPos, from.slotOfPos)
	assign(&f.posOfSlot, from.posOfSlot)
	assign(&f.rowRoom, from.rowRoom)
	assign(&f.pivot, from.pivot)
	assign(&f.emptied, from.emptied)
	f.lowerCols.copyFrom(&from.lowerCols)
	f.lowerRows.copyFrom(&from.lowerRows)
	f.upperCols.copyFrom(&from.upperCols)
	f.upperRows.copyFrom(&from.upperRows)
	f.etas.copyFrom(&from.etas)
}

func (f *factors) updates() int { return len(f.emptied) }

// maxUpdates limits the updates between two factorizations, whose cost grows with the size.
func (f *factors) maxUpdates() int { return min(100+f.size/50, 2000) }

// isWorn reports whether factoring again is cheaper than carrying on.
func (f *factors) isWorn() bool {
	return f.updates() >= f.maxUpdates() || f.overhead > f.factorWork
}

func (f *lu) allocate() {
	blocks := (f.size+f.maxUpdates())>>blockShift + 1
	f.dense, f.touched = zeroed(f.dense, blocks<<blockShift), zeroed(f.touched, blocks)
}

func (f *lu) add(slot int32, value float64) {
	f.dense[slot] += value
	f.touched[slot>>blockShift] = true
}

func (f *lu) addToRow(row int32, value float64) { f.add(f.slotOfRow[row], value) }
func (f *lu) addToPos(pos int32, value float64) { f.add(f.slotOfPos[pos], value) }

// subtract takes x times a line from the vector being solved for.
func (f *lu) subtract(x float64, line []entry) {
	dense, touched := f.dense, f.touched
	for _, e := range line {
		dense[e.index] -= x * e.value
		touched[e.index>>blockShift] = true
	}
	f.work += int64(len(line)) + 2
}

// solve returns B⁻¹b by position, in the memory of out. With entering set it
// keeps what update needs.
func (f *lu) solve(out []entry, entering bool) []entry {
	dense, touched := f.dense, f.touched
	for b := f.firstLower >> blockShift; b<<blockShift < f.size; b++ {
		if !touched[b] {
			continue
		}
		for k := b << blockShift; k < min((b+1)<<blockShift, f.size); k++ {
			if f.lowerCols.start[k] != f.lowerCols.end[k] && math.Abs(dense[k]) > dropTolerance {
				f.subtract(dense[k], f.lowerCols.line(k))
			}
		}
	}
	for t, old := range f.emptied {
		x := dense[old]
		dense[old] = 0
		for _, e := range f.etas.line(t) {
			x -= e.value * dense[e.index]
		}
		if x != 0 {
			f.add(int32(f.size+t), x)
		}
	}
	f.work += int64(len(f.etas.entries) + f.size/4)
	if entering {
		f.spike = f.nonzeros(f.spike[:0], len(touched))
	}
	out = out[:0]
	for b := len(touched) - 1; b >= f.firstUpper>>blockShift; b-- {
		if !touched[b] {
			continue
		}
		for k := (b+1)<<blockShift - 1; k >= b<<blockShift; k-- {
			x := dense[k]
			if x == 0 {
				continue
			}
			if dense[k] = 0; math.Abs(x) > dropTolerance {
				x /= f.pivot[k]
				out = append(out, entry{f.posOfSlot[k], x})
				f.subtract(x, f.upperCols.line(k))
			}
		}
		touched[b] = false
	}
	first := len(out)
	out = f.drain(out, f.firstUpper>>blockShift)
	for k, e := range out[first:] {
		out[first+k] = entry{f.posOfSlot[e.index], e.value / f.pivot[e.index]}
	}
	return out
}

// nonzeros appends those of the first blocks, by slot.
func (f *lu) nonzeros(out []entry, blocks int) []entry {
	count := len(out)
	out = slices.Grow(out, blocks<<blockShift)[:count+blocks<<blockShift]
	for b, touched := range f.touched[:blocks] {
		if !touched {
			continue
		}
		for k, x := range f.dense[b<<blockShift:][:blockSize] {
			out[count] = entry{int32(b<<blockShift + k), x}
			count += one(math.Abs(x) > dropTolerance)
		}
	}
	return out[:count]
}

// drain is nonzeros, and clears those blocks. It ends a solve where only the diagonal is left.
func (f *lu) drain(out []entry, blocks int) []entry {
	out = f.nonzeros(out, blocks)
	for b, touched := range f.touched[:blocks] {
		if touched {
			*(*[blockSize]float64)(f.dense[b<<blockShift:]), f.touched[b] = [blockSize]float64{}, false
		}
	}
	return out
}

// solveTransposed returns B⁻ᵀb by row, in the memory of out. If b is the unit
// vector of the leaving position, it keeps what update needs.
func (f *lu) solveTransposed(out []entry) []entry {
	dense, touched := f.dense, f.touched
	f.partial = f.partial[:0]
	for b := range touched {
		if !touched[b] {
			continue
		}
		for k := b << blockShift; k < (b+1)<<blockShift; k++ {
			x := dense[k]
			if x == 0 {
				continue
			}
			if dense[k] = 0; math.Abs(x) > dropTolerance {
				x /= f.pivot[k]
				dense[k] = x
				f.partial = append(f.partial, entry{int32(k), x})
				f.subtract(x, f.upperRows.line(k))
			}
		}
	}
	for t := len(f.emptied) - 1; t >= 0; t-- {
		if x := dense[f.size+t]; x != 0 {
			dense[f.size+t] = 0
			f.add(f.emptied[t], x)
			f.subtract(x, f.etas.line(t))
		}
	}
	f.work += int64(f.size / 4)
	out = out[:0]
	for b := len(touched) - 1; b >= f.firstLower>>blockShift; b-- {
		if !touched[b] {
			continue
		}
		for k := (b+1)<<blockShift - 1; k >= b<<blockShift; k-- {
			x := dense[k]
			if x == 0 {
				continue
			}
			if dense[k] = 0; math.Abs(x) > dropTolerance {
				out = append(out, entry{f.rowOfSlot[k], x})
				f.subtract(x, f.lowerRows.line(k))
			}
		}
		touched[b] = false
	}
	first := len(out)
	out = f.drain(out, f.firstLower>>blockShift)
	for k, e := range out[first:] {
		out[first+k].index = f.rowOfSlot[e.index]
	}
	return out
}

// update replaces the column at pos by the entering one, whose solution has
// alpha there. It reports whether the new pivot of U agrees with what the
// determinants say it must be; if not, the factors are of no more use.
func (f *lu) update(pos int32, alpha float64) bool {
	old, slot := f.slotOfPos[pos], int32(len(f.pivot))
	for _, e := range f.upperCols.line(int(old)) {
		f.upperRows.remove(e.index, old)
	}
	for _, e := range f.upperRows.line(int(old)) {
		f.upperCols.remove(e.index, old)
	}
	f.upperCols.end[old], f.upperRows.end[old] = f.upperCols.start[old], f.upperRows.start[old]

	f.upperCols.open()
	for _, e := range f.spike {
		f.dense[e.index] = e.value
		if e.index != old {
			f.upperCols.push(e.index, e.value)
			f.appendToUpperRow(e.index, entry{slot, e.value})
		}
	}
	pivot := f.dense[old]
	f.etas.open()
	for _, e := range f.partial {
		if e.index != old {
			multiplier := -e.value * f.pivot[old]
			f.etas.push(e.index, multiplier)
			pivot -= multiplier * f.dense[e.index]
		}
	}
	for _, e := range f.spike {
		f.dense[e.index] = 0
	}
	f.upperRows.open()
	f.rowRoom = append(f.rowRoom, f.upperRows.end[slot])
	f.emptied, f.pivot, f.posOfSlot = append(f.emptied, old), append(f.pivot, pivot), append(f.posOfSlot, pos)
	f.slotOfPos[pos] = slot
	f.added += int64(len(f.spike) + len(f.partial))
	f.overhead += f.added + 8*int64(f.updates())
	f.work += 4 * int64(len(f.spike)+len(f.partial))
	return math.Abs(pivot-alpha*f.pivot[old]) < 1e-8*math.Abs(pivot)
}

// appendToUpperRow moves a full row to the end of the storage, with room to double.
func (f *lu) appendToUpperRow(k int32, e entry) {
	u := &f.upperRows
	if u.end[k] == f.rowRoom[k] {
		row, at := u.line(int(k)), int32(len(u.entries))
		u.entries = append(u.entries, row...)
		for range len(row) + 3 {
			u.entries = append(u.entries, entry{})
		}
		u.start[k], u.end[k], f.rowRoom[k] = at, at+int32(len(row)), int32(len(u.entries))
	}
	u.entries[u.end[k]] = e
	u.end[k]++
}
