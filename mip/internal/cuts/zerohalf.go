package cuts

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// maxParityLines limits the rows, and the columns, of the system modulo 2, and maxParityCuts the sums that are rounded.
const maxParityLines, maxParityCuts = 1500, 50

// parityRow is a sum of rows modulo 2, with each variable measured from its nearest bound.
type parityRow struct {
	odd, rows bitset // the columns with odd coefficients, and the rows in the sum
	isSideOdd bool
	// slack is that of its rows. With the odd columns' distances, it must stay below 1 for the cut to be violated.
	slack float64
}

type bitset []uint64

func (b bitset) has(k int) bool { return b[k/64]>>(k%64)&1 != 0 }
func (b bitset) flip(k int)     { b[k/64] ^= 1 << (k % 64) }

func (b bitset) add(other bitset) {
	for k, word := range other {
		b[k] ^= word
	}
}

func (b bitset) members(yield func(int) bool) {
	for k, word := range b {
		for ; word != 0; word &= word - 1 {
			if !yield(64*k + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// nearestBound returns that bound and the distance from it.
func (v *variable) nearestBound() (bound, distance float64) {
	if v.upper-v.value < v.value-v.lower {
		return v.upper, v.upper - v.value
	}
	return v.lower, v.value - v.lower
}

// separateZeroHalf looks for sums of whole rows with even coefficients and an odd side, which can be halved
// and rounded down. It finds them by elimination modulo 2 (Koster, Zymolka and Kutschka, 2009).
func (s *Separator) separateZeroHalf() {
	distance := func(j int) float64 {
		_, d := s.vars[j].nearestBound()
		return d
	}
	var columns []int
	for j := range s.n {
		if s.vars[j].isInteger && distance(j) > 1e-6 {
			columns = append(columns, j)
		}
	}
	if len(columns) > maxParityLines {
		return
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(distance(b), distance(a)) })
	system, origin := s.paritySystem(columns)
	eliminate(system, len(columns))
	s.work += len(system) * len(columns)

	for k := range system {
		for c := range system[k].odd.members {
			system[k].slack += distance(columns[c])
		}
	}
	system = slices.DeleteFunc(system, func(r parityRow) bool { return !r.isSideOdd || r.slack > 0.95 })
	slices.SortStableFunc(system, func(a, b parityRow) int { return cmp.Compare(a.slack, b.slack) })
	limit := s.budget()
	for _, r := range system[:min(len(system), maxParityCuts)] {
		s.sum.clear()
		for k := range r.rows.members {
			s.addRow(origin[k], 1)
		}
		var best candidate
		for _, sign := range [2]float64{1, -1} {
			if s.transform(sign, false) {
				best = better(best, s.round(2, 100+s.n/4))
			}
		}
		if s.keep(best); s.work > limit {
			return
		}
	}
}

// paritySystem returns the model's whole rows that are nearly tight, shortest first, and their indexes.
func (s *Separator) paritySystem(columns []int) (system []parityRow, origin []int) {
	place := make([]int, s.n) // one more than the place in columns
	for c, j := range columns {
		place[j] = c + 1
	}
	for i, r := range s.rows[:s.modelRows] {
		v := &s.vars[s.n+i]
		if _, slack := v.nearestBound(); v.isInteger && slack < 0.95 && slices.ContainsFunc(r.Index, func(j int) bool { return place[j] > 0 }) {
			origin = append(origin, i)
		}
	}
	slices.SortStableFunc(origin, func(a, b int) int { return len(s.rows[a].Index) - len(s.rows[b].Index) })
	origin = origin[:min(len(origin), maxParityLines)]
	isOdd := func(x float64) bool { return x != 2*math.Floor(x/2) }
	for k, i := range origin {
		side, slack := s.vars[s.n+i].nearestBound()
		r := parityRow{odd: make(bitset, len(columns)/64+1), rows: make(bitset, len(origin)/64+1), slack: slack}
		r.rows.flip(k)
		for at, j := range s.rows[i].Index {
			if isOdd(s.rows[i].Value[at]) {
				bound, _ := s.vars[j].nearestBound()
				if side -= bound; place[j] > 0 {
					r.odd.flip(place[j] - 1)
				}
			}
		}
		r.isSideOdd = isOdd(side)
		system = append(system, r)
	}
	return system, origin
}

// eliminate clears each column in turn from all rows but one, which must be tight.
func eliminate(system []parityRow, columns int) {
	isUsed := make([]bool, len(system))
	for c := range columns {
		at := 0
		for at < len(system) && (isUsed[at] || system[at].slack > 1e-6 || !system[at].odd.has(c)) {
			at++
		}
		if at == len(system) {
			continue
		}
		isUsed[at] = true
		for k := range system {
			if r, pivot := &system[k], &system[at]; k != at && r.odd.has(c) {
				r.odd.add(pivot.odd)
				r.rows.add(pivot.rows)
				r.isSideOdd = r.isSideOdd != pivot.isSideOdd
			}
		}
	}
}
