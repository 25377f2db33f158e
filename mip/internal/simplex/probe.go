package simplex

import "context"

// checkpoint is the state to which Probe returns.
type checkpoint struct {
	iterate   iterate
	factors   factors
	isCurrent bool
}

// Probe solves the problem with other bounds on column j, for strong branching,
// and returns the status and a lower bound on that problem's objective. It
// leaves the bounds, the basis, its factors and the last solution as they were.
func (s *Solver) Probe(ctx context.Context, j int, lower, upper float64, l Limits) (Status, float64) {
	c := &s.checkpoint
	if !c.isCurrent {
		if s.lu.updates() > s.lu.maxUpdates()/2 || s.lu.overhead > s.lu.factorWork/8 {
			s.isFactored = false // or else every probe would have to factor
		}
		s.useTrueCosts()
		c.iterate.copyFrom(&s.iterate)
		c.factors.copyFrom(&s.lu.factors)
		c.isCurrent = true
	}
	oldLower, oldUpper := s.lower[j], s.upper[j]
	s.SetBounds(j, lower, upper)
	s.begin(ctx, l, true)
	status := s.optimize()
	bound := s.provedBound(status)

	s.lower[j], s.upper[j] = oldLower, oldUpper
	s.copyFrom(&c.iterate)
	s.lu.copyFrom(&c.factors)
	s.lu.work += int64(len(s.place) + len(s.lu.upperCols.entries))
	return status, bound
}
