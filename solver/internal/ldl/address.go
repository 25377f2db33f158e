package ldl

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// structure returns the rows of column j: top of them from first on, then those listed.
func (f *Factor) structure(j int32) (first, top int32, rows []int32) {
	if f.owner[j] == none {
		return j, 0, f.scalarRows[f.scalarStart[j]:f.scalarStart[j+1]]
	}
	p := &f.panels[f.owner[j]]
	return int32(p.first), int32(p.top), p.rows
}

// appendPlaces appends offset plus the place within column j of each ascending row,
// or none for a row that the column lacks. It marks those rows as changing.
func (f *Factor) appendPlaces(places []int32, j int32, wanted []int32, offset int32) []int32 {
	const shortWalk = 8
	f.phase.Step(len(wanted))
	first, top, rows := f.structure(j)
	k, changing := 0, uint64(0)
	for _, i := range wanted {
		if i < first+top {
			places = append(places, offset+i-first)
			continue
		}
		if k+shortWalk < len(rows) && rows[k+shortWalk] < i {
			ahead, _ := slices.BinarySearch(rows[k:], i)
			k += ahead
		}
		for k < len(rows) && rows[k] < i {
			k++
		}
		if k < len(rows) && rows[k] == i {
			places, changing = append(places, offset+top+int32(k)), changing|rowBit(k)
		} else {
			places = append(places, none)
		}
	}
	if f.owner[j] != none {
		f.panels[f.owner[j]].changing |= changing
	}
	return places
}

// findAddresses works out where every update of the factorization goes.
func (f *Factor) findAddresses() {
	products := 0
	for j := range f.n {
		r := int(f.scalarStart[j+1] - f.scalarStart[j])
		products += r * (r - 1) / 2
	}
	_, height := f.largestPanel()
	for k := range f.tasks {
		height = max(height, len(f.tasks[k].contribution.rows))
	}
	f.addresses, f.consecutive = phase.Room[int32](f.phase, products), phase.Make[int32](f.phase, 2*height)[:height]
	for i := range f.consecutive {
		f.consecutive[i] = int32(i)
	}
	for k := range f.tasks {
		f.addressTask(&f.tasks[k])
		f.addressContribution(&f.tasks[k])
	}
	f.addressTask(&f.top)
}

func (f *Factor) addressTask(t *task) {
	addresses := f.addresses
	for k := range t.steps {
		s := &t.steps[k]
		if s.panel != nil {
			f.findTargets(s.panel)
			continue
		}
		s.address = len(addresses)
		s.scalar.Rows, s.scalar.Values = f.scalarRows, f.values
		var last []int32
		for j := range s.scalar.Inverse {
			rows := f.scalarRows[s.scalar.Start[j]:s.scalar.Start[j+1]]
			// After a sibling, or the column before in a chain, the addresses are the last ones again.
			if skipped := len(last) - len(rows); len(rows) > 2 && skipped >= 0 && last[skipped] == rows[0] && slices.Equal(last[skipped:], rows) {
				addresses = append(addresses, addresses[len(addresses)-len(rows)*(len(rows)-1)/2:]...)
			} else {
				addresses = f.appendAddresses(addresses, rows)
			}
			last = rows
		}
	}
	f.addresses = addresses
}

// appendAddresses appends the place of each entry below the diagonal that two of the rows make.
func (f *Factor) appendAddresses(addresses, rows []int32) []int32 {
	f.phase.Step(len(rows) * len(rows))
	for ; len(rows) > 1; rows = rows[1:] {
		j := rows[0]
		if f.owner[j] != none {
			addresses = f.appendPlaces(addresses, j, rows[1:], f.base[j])
			continue
		}
		at, all := f.base[j], f.scalarRows
		for _, i := range rows[1:] {
			for all[at] < i {
				at++
			}
			addresses = append(addresses, at)
		}
	}
	return addresses
}

// addressContribution finds where a contribution block's entries go. One that joins the rows of two
// unrelated subtrees stays zero, and has nowhere to go.
func (f *Factor) addressContribution(t *task) {
	rows := t.contribution.rows
	t.contributionAddresses = phase.Room[int32](f.phase, len(rows)*len(rows)/2)
	for k, j := range rows {
		t.contributionAddresses = f.appendPlaces(t.contributionAddresses, j, rows[k+1:], f.base[j])
	}
}

func (f *Factor) findTargets(p *panel) {
	places := f.consecutive[len(f.consecutive):] // has room for any panel's rows
	for from := 0; from < len(p.rows); {
		j, end := p.rows[from], from+1
		for end < len(p.rows) && f.owner[j] != none && f.owner[p.rows[end]] == f.owner[j] {
			end++
		}
		if !f.isInChain(j) {
			from++
		}
		places = f.appendPlaces(places[:0], j, p.rows[from:], 0)
		p.targets = append(p.targets, target{end, f.stored(places)})
		from = end
	}
}

// isInChain reports whether column j has room for its diagonal entry, and for those just above it.
func (f *Factor) isInChain(j int32) bool { return f.owner[j] != none && f.panels[f.owner[j]].top > 0 }

// stored returns a lasting copy of ascending places. Runs share their memory, or a
// dense factor's places would grow with the cube of its order.
func (f *Factor) stored(places []int32) []int32 {
	if n := len(places); n > 0 && int(places[n-1]-places[0]) == n-1 && int(places[n-1]) < len(f.consecutive) {
		return f.consecutive[places[0]:][:n]
	}
	return append(phase.Room[int32](f.phase, len(places)), places...)
}

// Locate returns the place of every entry of a patch of the analysed graph. It comes before Reserve.
func (f *Factor) Locate(patch sparse.Patch) []int32 {
	m := patch.Matrix
	places, l, position := phase.Make[int32](f.phase, len(m.Index)), locator{Factor: f, loaded: none}, f.position[patch.Row:]
	for j := 0; j < m.Cols() && len(places) > 0; j++ {
		pattern, out := m.Pattern(j), places[m.Start[j]:]
		if len(pattern) == 0 {
			continue
		}
		col := f.position[j]
		f.phase.Step(4 * len(pattern))
		isLoaded := f.owner[col] != none && l.load(col, len(pattern))
		for k, i := range pattern {
			row := position[i]
			switch low, high := min(row, col), max(row, col); {
			case row == col:
				out[k] = int32(f.diagonalAt) + col
			case f.owner[low] == none:
				out[k] = l.searchScalar(high, low)
			case low == col && isLoaded:
				out[k] = f.base[col] + f.within[row]
				f.located.add(out[k])
			default:
				out[k] = l.search(high, low)
				f.located.add(out[k])
			}
		}
	}
	return places
}

// locator keeps the places of one panel's rows at hand, since the columns of a
// panel tend to be asked for together.
type locator struct {
	*Factor
	loaded int32
}

// real returns the column that row i stands for.
func (l *locator) real(i int32) int32 {
	if int(i) < l.n {
		return i
	}
	contribution := &l.panels[l.owner[i]]
	return contribution.rows[int(i)-contribution.first]
}

// load reports whether within now serves column j, which has the given number of entries.
func (l *locator) load(j int32, entries int) bool {
	if l.owner[j] == l.loaded {
		return true
	}
	first, top, rows := l.structure(j)
	if int(top)+len(rows) > 8*entries {
		return false
	}
	if l.within == nil {
		l.within = phase.Make[int32](l.phase, l.n)
	}
	for k := range top {
		l.within[first+k] = k
	}
	for k, i := range rows {
		l.within[l.real(i)] = top + int32(k)
	}
	l.loaded = l.owner[j]
	return true
}

// searchScalar is search in a scalar column.
func (l *locator) searchScalar(i, j int32) int32 {
	at := l.base[j]
	for l.real(l.scalarRows[at]) != i {
		at++
	}
	return at
}

// search returns the place of entry (i, j) below the diagonal.
func (l *locator) search(i, j int32) int32 {
	first, top, rows := l.structure(j)
	if i < first+top {
		return l.base[j] + i - first
	}
	low, high := 0, len(rows)-1
	for low < high {
		if middle := (low + high) / 2; l.real(rows[middle]) < i {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return l.base[j] + top + int32(low)
}
