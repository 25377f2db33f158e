package simplex

import "math"

// computePrimals solves for the basic variables.
func (s *Solver) computePrimals() {
	for _, j := range s.head {
		s.x[j] = 0
	}
	s.correctPrimals()
	s.hasPrimals = true
}

// correctPrimals moves the basic variables so as to cancel the residual of
// [A I]·x = 0, and returns the largest move.
func (s *Solver) correctPrimals() (largest float64) {
	residual := s.byPos
	for j, x := range s.x {
		if x != 0 {
			col := s.cols.line(j)
			for _, e := range col {
				residual[e.index] -= x * e.value
			}
			s.lu.work += int64(len(col))
		}
	}
	for i, r := range residual {
		if r != 0 {
			s.lu.addToRow(int32(i), r)
			residual[i] = 0
		}
	}
	s.other = s.lu.solve(s.other, false)
	for _, e := range s.other {
		s.x[s.head[e.index]] += e.value
		if size := math.Abs(e.value); !(size <= largest) {
			largest = size
		}
	}
	s.lu.work += int64(len(s.x))
	return largest
}

// reducedCosts sets d to cost − [A I]ᵀy, where Bᵀy is the basic part of cost.
// The basic entries of d are the error of that solve.
func (s *Solver) reducedCosts(d, cost []float64) {
	for pos, j := range s.head {
		if cost[j] != 0 {
			s.lu.addToPos(int32(pos), cost[j])
		}
	}
	s.other = s.lu.solveTransposed(s.other)
	copy(d, cost)
	for _, y := range s.other {
		row := s.rows.line(int(y.index))
		for _, e := range row {
			d[e.index] -= y.value * e.value
		}
		d[s.n+int(y.index)] -= y.value
		s.lu.work += int64(len(row))
	}
}

// computeDuals computes the reduced costs afresh, and returns the largest error of a basic one.
func (s *Solver) computeDuals() (largest float64) {
	s.reducedCosts(s.reduced, s.workCost)
	for _, j := range s.head {
		if size := math.Abs(s.reduced[j]); size > largest {
			largest = size
		}
		s.reduced[j] = 0
	}
	s.hasDuals = true
	return largest
}

// placeNonbasics puts each nonbasic variable at a bound that it has: if it has
// two, the one that its reduced cost asks for. It returns the largest dual
// infeasibility that remains.
func (s *Solver) placeNonbasics() (worst float64) {
	live, movable, needed := &s.live, 0, 0
	for j, at := range s.place {
		lower, upper, d := s.lower[j], s.upper[j], s.reduced[j]
		if lower < upper && j < s.n {
			size := int(s.cols.end[j] - s.cols.start[j])
			needed, movable = needed+size, movable+(size+2)*one(at != basic)
			if live.isValid && !live.isLive[j] {
				live.isValid, live.wasted = false, 0
			}
		}
		x, wrong := lower, 0.0
		switch {
		case at == basic:
			continue
		case lower >= upper:
			at = fixed
		case lower > -inf && upper < inf:
			if d < -dualTolerance || d <= dualTolerance && (at == atUpper || at == fixed && s.x[j] == upper) {
				at, x = atUpper, upper
			} else {
				at = atLower
			}
		case lower > -inf:
			at, wrong = atLower, -d
		case upper < inf:
			at, x, wrong = atUpper, upper, d
		default:
			at, x, wrong = atZero, 0, math.Abs(d)
		}
		if wrong > worst {
			worst = wrong
		}
		if x != s.x[j] {
			s.x[j], s.hasPrimals = x, false
		}
		s.place[j] = at
	}
	s.movableEntries, live.needed = movable+s.n/2, needed
	s.lu.work += int64(2 * len(s.place))
	return worst
}

// dualInfeasibility returns how far the reduced cost of j has the wrong sign.
func (s *Solver) dualInfeasibility(j int) float64 {
	switch s.place[j] {
	case atLower:
		return -s.reduced[j]
	case atUpper:
		return s.reduced[j]
	case atZero:
		return math.Abs(s.reduced[j])
	}
	return 0
}

func (s *Solver) computeRho(pos int32) {
	s.lu.addToPos(pos, 1)
	s.rho = s.lu.solveTransposed(s.rho)
}

// computeColumn solves for the column of the entering variable q.
func (s *Solver) computeColumn(q int32) {
	for _, e := range s.cols.line(int(q)) {
		s.lu.addToRow(e.index, e.value)
	}
	s.column = s.lu.solve(s.column, true)
}

// updateDuals takes the dual step that makes the reduced cost of q zero as p leaves.
func (s *Solver) updateDuals(p, q int32, alpha float64) {
	step := s.reduced[q] / alpha
	if step != 0 {
		for _, e := range s.pivotRow {
			s.reduced[e.index] -= step * e.value
		}
	}
	s.reduced[p], s.reduced[q] = -step, 0
}

// valueAt returns the entry of a sparse vector with the given index.
func valueAt(v []entry, index int32) float64 {
	for _, e := range v {
		if e.index == index {
			return e.value
		}
	}
	return 0
}

// pivotsAgree compares the pivot as computed from its row and from its column.
func pivotsAgree(byRow, byColumn, tolerance float64) bool {
	return math.Abs(byRow-byColumn) < tolerance*math.Abs(byColumn)
}
