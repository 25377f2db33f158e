package simplex

import (
	"cmp"
	"math"
	"slices"
)

// Basis is a saved basis. It stays usable after rows are added or deleted.
type Basis struct {
	columns []uint8 // two bits each: 0 basic, 1 not at the upper bound, 2 at it
	rows    []int64 // the nonbasic ones, ascending: twice the ID, plus 1 at the upper bound
}

// Bytes returns the memory that the basis takes.
func (b *Basis) Bytes() int { return 48 + len(b.columns) + 8*len(b.rows) }

// Basis returns the present basis.
func (s *Solver) Basis() *Basis {
	b := &Basis{columns: make([]uint8, (s.n+3)/4)}
	basics := 0
	for j, at := range s.place[:s.n] {
		switch at {
		case basic:
			basics++
		case atUpper:
			b.columns[j/4] |= 2 << (j % 4 * 2)
		default:
			b.columns[j/4] |= 1 << (j % 4 * 2)
		}
	}
	b.rows = make([]int64, 0, basics)
	for _, i := range s.rowsByID() {
		if at := s.place[s.n+int(i)]; at == atUpper {
			b.rows = append(b.rows, 2*s.rowID[i]+1)
		} else if at != basic {
			b.rows = append(b.rows, 2*s.rowID[i])
		}
	}
	return b
}

func (s *Solver) rowsByID() []int32 {
	if len(s.byID) == 0 {
		for i := range int32(s.m) {
			s.byID = append(s.byID, i)
		}
		slices.SortFunc(s.byID, func(a, b int32) int { return cmp.Compare(s.rowID[a], s.rowID[b]) })
	}
	return s.byID
}

// SetBasis makes the next solve start from b. Rows that b does not know are basic.
func (s *Solver) SetBasis(b *Basis) {
	s.checkpoint.isCurrent = false
	set := func(j int, at place) {
		if (at == basic) != (s.place[j] == basic) {
			s.isFactored, s.hasDuals, s.weight[j] = false, false, 1
		}
		s.place[j] = at
	}
	places := [4]place{basic, atLower, atUpper}
	for j := range s.n {
		set(j, places[b.columns[j/4]>>(j%4*2)&3])
	}
	rest := b.rows
	for _, i := range s.rowsByID() {
		id := s.rowID[i]
		for len(rest) > 0 && rest[0]>>1 < id {
			rest = rest[1:]
		}
		if len(rest) > 0 && rest[0]>>1 == id {
			set(s.n+int(i), places[1+rest[0]&1])
		} else {
			set(s.n+int(i), basic)
		}
	}
}

// factor factors the basis. It puts logical variables in the place of dependent
// columns, and reports whether there was no need to.
func (s *Solver) factor() (wasRegular bool) {
	for attempt := 0; ; attempt++ {
		matrix := &s.elimination.cols
		matrix.reset()
		s.head = s.head[:0]
		for j, at := range s.place {
			if at == basic {
				s.head = append(s.head, int32(j))
				matrix.open()
				matrix.entries = append(matrix.entries, s.cols.line(j)...)
				matrix.end[len(s.head)-1] = int32(len(matrix.entries))
			}
		}
		if s.elimination.factor(&s.lu, s.m) {
			s.isFactored = true
			s.lu.factorWork += int64(2 * len(s.cols.entries)) // x and the duals are computed again too
			return attempt == 0
		}
		s.hasDuals = false
		for pos, j := range s.head {
			if s.lu.slotOfPos[pos] < 0 {
				s.place[j] = atLower
				if math.Abs(s.upper[j]-s.x[j]) < math.Abs(s.x[j]-s.lower[j]) {
					s.place[j] = atUpper
				}
			}
		}
		for i, slot := range s.lu.slotOfRow {
			if slot < 0 {
				s.place[s.n+i], s.weight[s.n+i] = basic, 1
			}
		}
		if attempt == maxRepairs {
			s.useLogicalBasis()
		}
	}
}

// maxRepairs is how often a singular basis is repaired before it is given up.
const maxRepairs = 4

func (s *Solver) useLogicalBasis() {
	for j := range s.place {
		if s.place[j], s.weight[j] = atLower, 1; j >= s.n {
			s.place[j] = basic
		}
	}
	s.isFactored, s.hasDuals = false, false
}

// exchange replaces the basic variable at pos by q, whose column has alpha there.
func (s *Solver) exchange(pos, q int32, alpha float64, toUpper bool) {
	p := s.head[pos]
	switch {
	case s.lower[p] == s.upper[p]:
		s.place[p], s.x[p] = fixed, s.lower[p]
	case toUpper:
		s.place[p], s.x[p] = atUpper, s.upper[p]
	default:
		s.place[p], s.x[p] = atLower, s.lower[p]
	}
	s.head[pos], s.place[q] = q, basic
	s.isFactored = s.lu.update(pos, alpha) && !s.lu.isWorn()
	s.hasDuals, s.hasPrimals = false, false
	s.iterations++
}

// BasisRow returns the multipliers of the rows whose sum is the tableau row of
// the basic column j, in which it has the coefficient 1. They are appended to
// rows and weights. It is for use after an optimal solve.
func (s *Solver) BasisRow(j int, rows []int, weights []float64) ([]int, []float64) {
	s.prepare()
	for pos, v := range s.head {
		if int(v) == j {
			s.computeRho(int32(pos))
			for _, e := range s.rho {
				rows = append(rows, int(e.index))
				weights = append(weights, e.value*s.unit[j]/s.unit[s.n+int(e.index)])
			}
			break
		}
	}
	return rows, weights
}
