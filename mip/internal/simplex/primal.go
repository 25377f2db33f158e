package simplex

import "math"

// primal runs the primal simplex method with Devex pricing (Harris, 1973) from a
// feasible basis. It removes the dual infeasibilities that shifted costs have
// hidden, and finds the ray of an unbounded problem. After Optimal the caller
// must still verify the point.
func (s *Solver) primal() Status {
	s.devex = resized(s.devex, len(s.place))
	for j := range s.devex {
		s.devex[j] = 1
	}
	for {
		if !s.isFactored {
			if !s.factor() {
				return Optimal
			}
			s.computeDuals()
			s.computePrimals()
		}
		q := s.priceDevex()
		if q < 0 {
			return Optimal
		}
		if status, stop := s.mustStop(); stop {
			return status
		}
		direction := math.Copysign(1, -s.reduced[q])
		s.computeColumn(q)
		pos, step := s.primalRatioTest(direction, 1e-9)
		span := s.upper[q] - s.lower[q]
		if pos < 0 && span == inf {
			if s.lu.updates() > 0 || !s.hasDuals || !s.hasPrimals {
				s.isFactored = false
				continue
			}
			if s.provesUnbounded(q, direction) {
				return Unbounded
			}
			if pos, step = s.primalRatioTest(direction, dropTolerance); pos < 0 {
				return Failed
			}
		}
		if span <= step {
			s.flip([]breakpoint{{variable: q}})
			s.hasPrimals = false
			s.iterations++
		} else if !s.primalPivot(pos, q, direction, step) {
			return Failed
		}
	}
}

func (s *Solver) priceDevex() int32 {
	q, best := -1, 0.0
	for j := range s.place {
		if d := s.dualInfeasibility(j); d > dualTolerance && d*d > best*s.devex[j] {
			q, best = j, d*d/s.devex[j]
		}
	}
	s.lu.work += int64(2 * len(s.place))
	return int32(q)
}

// primalRatioTest returns the largest pivot among the positions that block
// first within the tolerance, and the step to it. It is -1 if none blocks.
func (s *Solver) primalRatioTest(direction, leastPivot float64) (pos int32, step float64) {
	room := func(e entry) float64 {
		j := s.head[e.index]
		if direction*e.value > 0 {
			return s.x[j] - s.lower[j]
		}
		return s.upper[j] - s.x[j]
	}
	limit := inf
	for _, e := range s.column {
		if rate := math.Abs(e.value); rate > leastPivot {
			limit = min(limit, max(room(e)+s.tolerance[s.head[e.index]]/2, 0)/rate)
		}
	}
	pos, step = -1, inf
	largest := leastPivot
	for _, e := range s.column {
		if rate := math.Abs(e.value); rate > largest && limit < inf && room(e)/rate <= limit {
			pos, step, largest = e.index, max(room(e), 0)/rate, rate
		}
	}
	return pos, step
}

// primalPivot brings q into the basis, or asks for new factors. It reports false
// if even those give no pivot.
func (s *Solver) primalPivot(pos, q int32, direction, step float64) bool {
	s.computeRho(pos)
	s.computePivotRow()
	p, byRow, alpha := s.head[pos], valueAt(s.pivotRow, q), valueAt(s.column, pos)
	if !pivotsAgree(byRow, alpha, 1e-7) && s.lu.updates() > 0 {
		s.isFactored = false
		return true
	}
	if !pivotsAgree(byRow, alpha, 1e-2) {
		return false
	}
	reference := min(s.devex[q]/(alpha*alpha), 1e12)
	for _, e := range s.pivotRow {
		s.devex[e.index] = max(s.devex[e.index], e.value*e.value*reference)
	}
	s.devex[p] = max(reference, 1) * (1 + s.nextRandom()/10) // the random part ends cycles
	s.weight[q] = 1
	s.updateDuals(p, q, byRow)
	s.moveBasics(direction*step, s.column)
	s.x[q] += direction * step
	s.exchange(pos, q, alpha, direction*alpha < 0)
	return true
}
