package simplex

import "math"

// perturbation is the relative size of the random changes to the costs.
const perturbation = 5e-7

// shiftCost changes the working cost of a nonbasic variable, and so its reduced cost.
func (s *Solver) shiftCost(j int, by float64) {
	s.workCost[j] += by
	s.reduced[j] += by
	s.isShifted = true
}

// margin returns a small random reduced cost of the sign that is feasible for j.
func (s *Solver) margin(j int) float64 {
	size := perturbation * (1 + math.Abs(s.cost[j])) * (1 + s.nextRandom())
	switch s.place[j] {
	case atLower:
		return size
	case atUpper:
		return -size
	}
	return 0
}

// perturb breaks the ties among the reduced costs, on which the dual method stalls.
func (s *Solver) perturb() {
	for j, at := range s.place {
		if at == atLower || at == atUpper {
			s.shiftCost(j, s.margin(j))
		}
	}
}

// shiftToDualFeasible changes the costs of the variables that are dual infeasible.
func (s *Solver) shiftToDualFeasible() {
	for j := range s.place {
		if s.dualInfeasibility(j) > dualTolerance {
			s.shiftCost(j, s.margin(j)/10-s.reduced[j])
		}
	}
}

func (s *Solver) removeShifts() {
	if s.isShifted {
		copy(s.workCost, s.cost)
		s.isShifted, s.hasDuals = false, false
	}
}
