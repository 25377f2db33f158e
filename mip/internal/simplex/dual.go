package simplex

import "math"

const (
	// pivotTolerance is the least size of a pivot, unless a fresh factorization
	// offers none and proves nothing. Then it is lastPivotTolerance.
	pivotTolerance     = 1e-7
	lastPivotTolerance = 1e-11
	// stallLength is the number of degenerate steps after which the costs are perturbed.
	stallLength = 30
	// mostPriced is the number of infeasible positions among which one is chosen.
	mostPriced  = 2000
	leastWeight = 1e-4
	// A violation that can be neither mended nor proved is accepted up to this
	// many times the tolerance.
	acceptedViolation = 10
)

// dual runs the dual simplex method, shifting costs to stay dual feasible. It
// returns Optimal when the basis is primal feasible.
func (s *Solver) dual() Status {
	s.restartDual()
	stalled, skipped, nextCutoffTest := 0, 0.0, 0
	for {
		if !s.isFactored {
			s.factor()
			s.hasDuals, s.hasPrimals, skipped = false, false, 0
			s.restartDual()
		}
		if s.dualObjective >= s.cutoff && s.iterations >= nextCutoffTest {
			if s.bound = s.dualBound(); s.bound >= s.cutoff {
				return Cutoff
			}
			nextCutoffTest = s.iterations + 10
		}
		pos, violation := s.chooseLeaving()
		if pos < 0 {
			if !s.hasPrimals && !s.isProbing {
				s.verifyPrimals()
				skipped = 0
				continue
			}
			if skipped > acceptedViolation {
				return Failed
			}
			return Optimal
		}
		if status, stop := s.mustStop(); stop {
			return status
		}
		before := s.dualObjective
		switch s.dualPivot(pos, violation) {
		case pivoted:
			if s.dualObjective-before > 1e-9*math.Abs(violation) {
				continue
			}
			if stalled++; stalled == stallLength && !s.isProbing || stalled%(50*stallLength) == 0 {
				s.perturb()
			}
		case provedInfeasible:
			return Infeasible
		case noPivot:
			if s.lu.updates() > 0 {
				s.isFactored = false
				continue
			}
			skipped = max(skipped, math.Abs(violation)/primalTolerance)
			s.skip(pos)
		}
	}
}

// restartDual computes whatever is not exact, and lists the infeasible positions.
func (s *Solver) restartDual() {
	if !s.hasDuals {
		s.computeDuals()
		if s.placeNonbasics() > dualTolerance {
			s.shiftToDualFeasible()
		}
	}
	if !s.hasPrimals {
		s.computePrimals()
	}
	s.dualObjective = 0
	for j, c := range s.workCost {
		s.dualObjective += c * s.x[j]
	}
	s.listInfeasible()
}

// verifyPrimals takes out the error that updates have left in x, and asks for
// new factors if it was large.
func (s *Solver) verifyPrimals() {
	if !(s.correctPrimals() < 10*primalTolerance) && s.lu.updates() > 0 {
		s.isFactored = false
	}
	s.hasPrimals = true
	s.listInfeasible()
}

// violation returns how far j is above its upper bound, or, negative, below its
// lower one. It is zero within the tolerance.
func (s *Solver) violation(j int32) float64 {
	if v := s.x[j] - s.lower[j]; v < -s.tolerance[j] {
		return v
	}
	if v := s.x[j] - s.upper[j]; v > s.tolerance[j] {
		return v
	}
	return 0
}

func (s *Solver) listInfeasible() {
	s.infeasible, s.isListed = s.infeasible[:0], zeroed(s.isListed, s.m)
	for pos, j := range s.head {
		if s.violation(j) != 0 {
			s.infeasible, s.isListed[pos] = append(s.infeasible, int32(pos)), true
		}
	}
}

// skip takes pos off the list, and keeps it off until the list is made again.
func (s *Solver) skip(pos int32) {
	for k, listed := range s.infeasible {
		if listed == pos {
			s.infeasible = append(s.infeasible[:k], s.infeasible[k+1:]...)
			return
		}
	}
}

// moveBasics subtracts step times a solution from the basic variables.
func (s *Solver) moveBasics(step float64, column []entry) {
	for _, e := range column {
		j := s.head[e.index]
		s.x[j] -= step * e.value
		if !s.isListed[e.index] && s.violation(j) != 0 {
			s.infeasible, s.isListed[e.index] = append(s.infeasible, e.index), true
		}
	}
	s.lu.work += int64(3 * len(column))
}

// chooseLeaving picks the position by dual steepest edge (Forrest and Goldfarb,
// 1992), and computes its ρ. That gives the exact weight, and the choice is made
// again if the stored one was far too low.
func (s *Solver) chooseLeaving() (pos int32, violation float64) {
	for {
		if pos, violation = s.priceInfeasible(); pos < 0 {
			return pos, 0
		}
		s.computeRho(pos)
		exact, stored := 0.0, s.weight[s.head[pos]]
		for _, e := range s.rho {
			exact += e.value * e.value
		}
		s.weight[s.head[pos]] = max(exact, leastWeight)
		if !(stored < exact/4) || len(s.infeasible) == 1 {
			return pos, violation
		}
	}
}

// priceInfeasible returns the best of the listed positions, or of a random stretch of a
// long list. It takes those that have become feasible off the list.
func (s *Solver) priceInfeasible() (pos int32, violation float64) {
	pos = -1
	for list := s.infeasible; pos < 0 && len(list) > 0; s.infeasible = list {
		first, best := 0, 0.0
		if len(list) > mostPriced {
			first = int(s.nextRandom() * float64(len(list)-mostPriced+1))
		}
		s.lu.work += int64(3 * min(len(list), mostPriced))
		for k := min(first+mostPriced, len(list)) - 1; k >= first; k-- {
			at := list[k]
			j := s.head[at]
			if v := s.violation(j); v == 0 {
				list[k], s.isListed[at] = list[len(list)-1], false
				list = list[:len(list)-1]
			} else if v*v >= best*s.weight[j] || pos < 0 {
				pos, violation, best = at, v, v*v/s.weight[j]
			}
		}
	}
	return pos, violation
}

type pivotOutcome int

const (
	pivoted pivotOutcome = iota
	provedInfeasible
	noPivot
)

// dualPivot takes the variable at pos out of the basis.
func (s *Solver) dualPivot(pos int32, violation float64) pivotOutcome {
	p, isFresh := s.head[pos], s.lu.updates() == 0
	s.computePivotRow()
	q, flips := s.chooseEntering(violation, s.tolerance[p], pivotTolerance)
	if q < 0 {
		if s.provesInfeasible(violation, s.tolerance[p]) {
			return provedInfeasible
		}
		if isFresh {
			q, flips = s.chooseEntering(violation, s.tolerance[p], lastPivotTolerance)
		}
		if q < 0 {
			return noPivot
		}
	}
	s.computeColumn(q)
	byRow, alpha := valueAt(s.pivotRow, q), valueAt(s.column, pos)
	isAccurate := pivotsAgree(byRow, alpha, 1e-7)
	if !isAccurate && (!isFresh || !pivotsAgree(byRow, alpha, 1e-2)) {
		return noPivot
	}

	if s.reduced[q]*byRow*violation < 0 {
		s.shiftCost(int(q), -s.reduced[q]) // the tolerance would otherwise allow a step backward
	}
	s.flip(flips)
	target := s.lower[p]
	if violation > 0 {
		target = s.upper[p]
	}
	step := (s.x[p] - target) / alpha
	s.dualObjective += step * s.reduced[q]
	s.updateDuals(p, q, byRow)
	s.updateWeights(p, q, alpha)
	s.moveBasics(step, s.column)
	s.x[q] += step
	s.exchange(pos, q, alpha, violation > 0)
	s.isFactored = s.isFactored && isAccurate
	return pivoted
}

// flip moves nonbasic variables to their other bounds.
func (s *Solver) flip(flips []breakpoint) {
	if len(flips) == 0 {
		return
	}
	for _, b := range flips {
		j := b.variable
		old := s.x[j]
		if s.place[j] == atLower {
			s.place[j], s.x[j] = atUpper, s.upper[j]
		} else {
			s.place[j], s.x[j] = atLower, s.lower[j]
		}
		change := s.x[j] - old
		s.dualObjective += change * s.reduced[j]
		for _, e := range s.cols.line(int(j)) {
			s.lu.addToRow(e.index, change*e.value)
		}
	}
	s.other = s.lu.solve(s.other, false)
	s.moveBasics(1, s.other)
}

// updateWeights applies wᵢ ← wᵢ − 2(αᵢ/α)τᵢ + (αᵢ/α)²wₚ, where τ = B⁻¹ρ.
func (s *Solver) updateWeights(p, q int32, alpha float64) {
	for _, e := range s.rho {
		s.lu.addToRow(e.index, e.value)
	}
	s.other = s.lu.solve(s.other, false)
	tau, leaving := s.byPos, s.weight[p]
	for _, e := range s.other {
		tau[e.index] = e.value
	}
	for _, e := range s.column {
		j, ratio := s.head[e.index], e.value/alpha
		w := s.weight[j] + ratio*(ratio*leaving-2*tau[e.index])
		if !(w > leastWeight) {
			w = leastWeight
		}
		s.weight[j] = w
	}
	for _, e := range s.other {
		tau[e.index] = 0
	}
	s.weight[q] = max(leaving/(alpha*alpha), leastWeight)
}

// dualPhaseOne minimizes the sum of the dual infeasibilities, by solving the
// problem with each finite bound moved to 0 and each infinite one to ±1.
func (s *Solver) dualPhaseOne() Status {
	lower, upper, cutoff := s.lower, s.upper, s.cutoff
	s.lower, s.upper, s.cutoff = make([]float64, len(lower)), make([]float64, len(upper)), inf
	for j := range lower {
		if lower[j] == -inf {
			s.lower[j] = -1
		}
		if upper[j] == inf {
			s.upper[j] = 1
		}
	}
	s.placeNonbasics()
	s.hasPrimals = false
	status := s.dual()
	s.lower, s.upper, s.cutoff = lower, upper, cutoff
	s.hasDuals, s.hasPrimals = false, false
	return status
}
