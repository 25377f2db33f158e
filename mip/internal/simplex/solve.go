package simplex

import (
	"context"
	"math"
)

// Status tells how a solve ended.
type Status int

const (
	// Optimal comes with a point and duals.
	Optimal Status = iota
	// Infeasible rests on crossed bounds, or on a Farkas ray that was checked against the problem.
	Infeasible
	// Unbounded comes with a feasible point and a ray that was checked.
	Unbounded
	// Cutoff says that the objective cannot be below Limits.Cutoff.
	Cutoff
	// IterationLimit says that Limits.Iterations were used.
	IterationLimit
	// Canceled says that the context ended.
	Canceled
	// Failed is a numerical failure, after which nothing is known.
	Failed
)

func (s Status) String() string {
	return [...]string{"optimal", "infeasible", "unbounded", "cutoff", "iteration limit", "canceled", "failed"}[s]
}

// Limits end a solve early. The zero value sets none.
type Limits struct {
	Iterations int
	Cutoff     float64
	HasCutoff  bool
}

const (
	// maxRounds limits the alternation between the dual and the primal method.
	maxRounds = 12
	// phaseOneThreshold is the dual infeasibility above which it is removed by
	// pivoting rather than by shifting costs.
	phaseOneThreshold = 1e-4
)

// run is the state of one solve.
type run struct {
	ctx            context.Context
	lastIteration  int // by the caller's limit
	stepsLeft      int // before the method is taken to cycle
	isProbing      bool
	hasPrimals     bool // x was computed, not updated
	movableEntries int  // about the work of pricing by columns
	cutoff         float64
	dualObjective  float64 // of the working costs, as updated
	bound          float64
}

// solution is the result of the last solve, in the caller's units.
type solution struct {
	objective                                 float64
	point, activities, reducedByColumn, duals []float64
	farkas, ray                               []float64
	spare, sizes                              []float64 // for the certificates
}

// Solve solves the problem from the present basis.
func (s *Solver) Solve(ctx context.Context, l Limits) Status {
	s.checkpoint.isCurrent = false
	s.begin(ctx, l, false)
	status := s.optimize()
	if status == Failed {
		s.useLogicalBasis()
		s.stepsLeft = s.stepBudget()
		status = s.optimize()
	}
	s.objective = s.provedBound(status)
	s.unscale()
	return status
}

func (s *Solver) begin(ctx context.Context, l Limits, isProbing bool) {
	s.run = run{ctx: ctx, lastIteration: math.MaxInt, stepsLeft: s.stepBudget(), isProbing: isProbing, cutoff: inf}
	if l.Iterations > 0 {
		s.lastIteration = s.iterations + min(l.Iterations, math.MaxInt-s.iterations)
	}
	s.prepare()
	if l.HasCutoff {
		s.cutoff = l.Cutoff / s.costUnit
	}
}

func (s *Solver) stepBudget() int { return 2000 + 30*(s.m+s.n) }

func (s *Solver) mustStop() (status Status, stop bool) {
	s.stepsLeft--
	switch {
	case s.iterations >= s.lastIteration:
		return IterationLimit, true
	case s.stepsLeft < 0:
		return Failed, true
	}
	return Canceled, s.stepsLeft%16 == 0 && s.ctx.Err() != nil
}

// optimize runs the dual method until the basis is feasible, and the primal one
// for any dual infeasibility that the true costs then show.
func (s *Solver) optimize() Status {
	if s.ctx.Err() != nil {
		return Canceled
	}
	for j, lower := range s.lower {
		if lower > s.upper[j]+s.tolerance[j] || lower == inf || s.upper[j] == -inf {
			s.farkas = nil
			return Infeasible
		}
	}
	s.hasPrimals = false
	if s.useTrueCosts() > phaseOneThreshold {
		if status := s.dualPhaseOne(); status == IterationLimit || status == Canceled {
			return status
		}
	}
	for range maxRounds {
		if !s.hasDuals || !s.isFactored {
			s.useTrueCosts()
		}
		s.shiftToDualFeasible()
		if status := s.dual(); status != Optimal || s.isProbing {
			return status
		}
		s.removeShifts()
		s.refreshDuals()
		if s.isDualFeasible() && s.isFactored && s.hasPrimals {
			return s.finiteOrFailed()
		}
		if status := s.primal(); status != Optimal {
			return status
		}
		s.hasDuals, s.hasPrimals = false, false
	}
	return Failed
}

// useTrueCosts places the nonbasic variables by their true reduced costs, and
// returns the largest dual infeasibility.
func (s *Solver) useTrueCosts() float64 {
	s.prepare()
	if !s.hasDuals {
		s.computeDuals()
	}
	return s.placeNonbasics()
}

// refreshDuals makes the reduced costs exact, and asks for new factors if these are too inaccurate.
func (s *Solver) refreshDuals() {
	if !s.hasDuals && s.computeDuals() > dualTolerance && s.lu.updates() > 0 {
		s.isFactored = false
	}
}

// isDualFeasible leaves room for the rounding of a reduced cost that the ratio test took to its tolerance.
func (s *Solver) isDualFeasible() bool {
	for j := range s.place {
		if s.dualInfeasibility(j) > 2*dualTolerance {
			return false
		}
	}
	return true
}

func (s *Solver) finiteOrFailed() Status {
	sum := 0.0
	for j, x := range s.x {
		sum += x + s.reduced[j]
	}
	if math.IsNaN(sum - sum) {
		return Failed
	}
	return Optimal
}

// provedBound returns the lower bound on the objective that a solve has proved.
func (s *Solver) provedBound(status Status) float64 {
	switch {
	case status == Infeasible:
		return inf
	case status == Cutoff:
		return s.bound * s.costUnit
	case status == IterationLimit || status == Optimal && s.isProbing:
		s.prepare()
		return s.dualBound() * s.costUnit
	case status == Optimal:
		total := 0.0
		for j, c := range s.cost[:s.n] {
			total += c * s.x[j]
		}
		return total * s.costUnit
	}
	return -inf
}

func (s *Solver) unscale() {
	s.point, s.reducedByColumn = resized(s.point, s.n), resized(s.reducedByColumn, s.n)
	s.activities, s.duals = resized(s.activities, s.m), resized(s.duals, s.m)
	for j, unit := range s.unit[:s.n] {
		s.point[j], s.reducedByColumn[j] = s.x[j]*unit, s.reduced[j]*s.costUnit/unit
	}
	for i, unit := range s.unit[s.n:] {
		s.activities[i], s.duals[i] = -s.x[s.n+i]*unit, -s.reduced[s.n+i]*s.costUnit/unit
	}
}

// Objective returns the optimal value of the last solve, or else the lower bound
// that it proved, which may be infinite.
func (s *Solver) Objective() float64 { return s.objective }

// X returns the point. Like the other vectors, it is overwritten by the next Solve.
func (s *Solver) X() []float64 { return s.point }

// Activities returns the value of each row at X.
func (s *Solver) Activities() []float64 { return s.activities }

// ReducedCosts returns Cost − Aᵀy at an optimum.
func (s *Solver) ReducedCosts() []float64 { return s.reducedByColumn }

// Duals returns y at an optimum. It is positive for a row held at its lower bound.
func (s *Solver) Duals() []float64 { return s.duals }

// Farkas returns, after Infeasible, multipliers y of the rows such that yᵀAx
// within the bounds on x is less than the rows' bounds demand: the lower one
// where y is positive, and the upper one elsewhere. It is nil if bounds cross.
func (s *Solver) Farkas() []float64 {
	return s.farkas
}

// Ray returns, after Unbounded, a feasible direction along which the objective falls.
func (s *Solver) Ray() []float64 { return s.ray }
