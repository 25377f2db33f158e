package solver

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/scale"
	"github.com/cvxgo/cvxgo/solver/internal/substitute"
)

// leastSharedSize is the size of factorization below which threads cost more than they gain.
const leastSharedSize = 200_000

// run is one call of Solve.
type run struct {
	*workspace
	ctx         context.Context
	cancel      context.CancelFunc
	times       phaseTimes
	iterating   *phase.Phase
	program     *blocked.Program
	settings    Settings
	iterations  int
	warmStarted bool

	hasObjective bool
	goal         polishGoal
	isCurved     bool // some cone is not a polyhedron

	// best is the point with the least error that the verifier has seen.
	best     *Result
	isScaled bool
	// feasibility is the outcome without the objective, once that has been tried.
	feasibility *Result
	soughtRay   bool

	// depth counts the restatements that led to this program.
	depth int
	// isCorrection marks a correction to a point. The run that asked for it judges its precision.
	isCorrection bool
	// The gains are by how much orthogonalizing has magnified the rounding errors of some lines.
	columnGain, rowGain map[int]float64
	seeksDependence     bool
	dependence          dependence
	// orthogonal is the run on the orthogonalized program, or nil.
	orthogonal *run
	// orthogonalOptimum is the value that it found, and rounded its point if that did not survive the way back.
	orthogonalOptimum, rounded *Result
	wasRefined, triedTableau   bool
	// inLastBits is the tableau's status if it gave no claim. A certificate then rests on the rounding of the data.
	inLastBits Status
	// mayHaveSlope means that Newton steps left a small dual residual, as a slight slope along a direction of no curvature does.
	mayHaveSlope bool
	// ranOff means that an iterate has. A correction to such a point has no sizes to be judged by.
	ranOff bool
	// isBeyondFloat64 means that the optimum was found, but is lost when x is rounded.
	isBeyondFloat64 bool
}

// solve tries one way after another, until an answer stands or a limit is reached.
func (r *run) solve() (result *Result, err error) {
	if err := r.prepare(); err != nil {
		return nil, err
	}
	err = r.timed(iterating, func(within *phase.Phase) {
		r.iterating = within
		if r.system.Size() >= leastSharedSize {
			r.pool.Start(r.settings.Threads)
			defer r.pool.Stop()
		}
		r.logFactor()
		result = r.attemptAll()
		result.NearlyDependent = r.nearlyDependent(result)
	})
	return result, err
}

// attemptAll returns a claim, or the best point with the reason that it is no better.
func (r *run) attemptAll() *Result {
	for _, try := range [...]func(*run) *Result{
		(*run).fromGivenStart, (*run).fromCenter, (*run).asTableau, (*run).orthogonalized, (*run).despiteDependence,
		(*run).unlessNearlyOptimal, (*run).fromBestPoint, (*run).fromLeastSquares,
	} {
		if claim := try(r); claim != nil {
			return claim
		}
		if r.best != nil && r.limitReached() != 0 || r.isBeyondFloat64 {
			break
		}
	}
	r.best = cmp.Or(r.rounded, r.best)
	switch r.best.Status = r.limitReached(); {
	case r.best.Status != 0:
	case r.best.worstError() <= nearTolerance || r.isBeyondFloat64 || r.rounded != nil:
		r.best.Status = Inaccurate
	default:
		r.best.Status = NumericalError
	}
	return r.best
}

func (r *run) prepare() error {
	if err := r.analyze(); err != nil {
		return err
	}
	stop := func() bool { return r.ctx.Err() != nil }
	r.system.Stop, r.scaler.Stop, r.system.Time = stop, stop, 0
	r.goal = newPolishGoal(r.system.Size(), r.settings.Tolerance)
	r.hasObjective = len(r.reduced.P.Values) > 0 || kernel.MaxAbs(r.reduced.Q) > 0
	r.isCurved = slices.ContainsFunc(r.reduced.Cones, func(c cone.Cone) bool { return !cones.IsLinear(c.Kind) })
	return checkConvex(r.ctx, &r.reduced.P)
}

func (r *run) scaleAfresh(effort scale.Effort) {
	if r.isScaled {
		r.reduced.Reduce(r.program, nil)
	}
	r.isScaled = true
	start := time.Now()
	r.scaler.Balance(effort)
	r.times[scaling] += time.Since(start)
	r.verifier.begin(r)
}

// fromGivenStart passes over the optimum of a program with nearly dependent lines, since only a central start finds those.
func (r *run) fromGivenStart() *Result {
	start := r.settings.Start
	if start == nil || start.Status != Optimal || start.NearlyDependent != nil || len(start.X) != len(r.program.Q) ||
		len(start.S) != len(r.program.B) || len(start.Z) != len(r.program.B) {
		return nil
	}
	r.scaleAfresh(scale.Quick)
	if !r.isHarmless(r.denseDependence()) {
		return nil
	}
	r.warmStarted = true
	r.reduced.Project(r.unscaled, r.withSlacks(start))
	r.scaler.Scale(r.unscaled)
	if optimum := r.fromNearbyOptimum(); optimum != nil {
		return r.confirm(optimum)
	}
	r.note("following the central path from the start")
	r.method.StartNear(r.unscaled)
	return r.confirm(r.followPath())
}

// withSlacks returns a start in which each cone or inequality that has neither s nor z, as a new one has, gets b − Ax if it holds.
func (r *run) withSlacks(start *Result) presolve.Point {
	point, from := presolve.Point{X: start.X, S: start.S, Z: start.Z}, 0
	var slacks []float64
	for _, c := range r.program.Cones {
		end := from + c.Dim
		if c.Kind == cone.Nonnegative {
			c.Dim = 1
		}
		for ; from < end; from += c.Dim {
			to := from + c.Dim
			if c.Kind == cone.Zero || point.S[from] != 0 || point.Z[from] != 0 || kernel.MaxAbs(point.S[from:to])+kernel.MaxAbs(point.Z[from:to]) != 0 {
				continue
			}
			if slacks == nil {
				slacks, point.S = substitute.Shift(r.program, point.X).B, slices.Clone(point.S)
			}
			if cones.Contains(c, slacks[from:to], 0) {
				copy(point.S[from:to], slacks[from:to])
			}
		}
	}
	return point
}

func (r *run) fromCenter() *Result {
	r.scaleAfresh(scale.Quick)
	r.method.StartAtCenter()
	r.seeksDependence = !r.dependence.isFound()
	return r.confirm(r.followPath())
}

func (r *run) despiteDependence() *Result {
	if !r.dependence.isFound() {
		return nil
	}
	r.note("trying the program as it is")
	return r.fromCenter()
}

func (r *run) unlessNearlyOptimal() *Result {
	if r.best.worstError() <= max(r.settings.Tolerance, defaultTolerance) {
		return nil
	}
	if proof := r.withoutObjective(); proof != nil {
		return proof
	}
	return r.confirm(r.findRay())
}

func (r *run) fromBestPoint() *Result {
	if e := r.best.worstError(); r.wasRefined || e > nearTolerance || e < exactError || r.dependence.isFound() {
		return nil
	}
	return r.refined(r.best)
}

func (r *run) fromLeastSquares() *Result {
	r.note("trying another scaling and starting point")
	r.scaleAfresh(scale.Thorough)
	r.method.StartAtLeastSquares()
	return r.confirm(r.followPath())
}

// feasibilityIterations are enough for most programs without an objective.
const feasibilityIterations = 100

// findFeasible solves the program without its objective, once in a run.
func (r *run) findFeasible() *Result {
	if r.feasibility == nil {
		r.note("trying without the objective")
		r.feasibility = r.solveFeasibility(*r.program)
	}
	return r.feasibility
}

// withoutObjective returns a proof of infeasibility, which an objective can blur, or nil.
func (r *run) withoutObjective() *Result {
	if !r.hasObjective {
		return nil
	}
	if r.feasibility == nil {
		r.feasibility = r.withoutEpigraphs()
	}
	if r.findFeasible().Status == Infeasible {
		return r.feasibility
	}
	return nil
}

// confirm returns what stands of the answer of an attempt. A ray needs a feasible point,
// since an infeasible program can have one too, and an optimum needs precision.
func (r *run) confirm(answer *Result) *Result {
	if answer == nil || answer == r.feasibility {
		return answer
	}
	if !r.hasObjective {
		answer.precision.effect = 0
	}
	if claim := r.checkInTableau(answer); claim != nil || r.isBeyondFloat64 {
		return claim
	}
	switch {
	case !r.holdsOrthogonalized(answer):
		return nil
	case answer.Status == Unbounded && r.findFeasible().Status != Optimal:
		return r.withoutObjective()
	case answer.Status != Optimal || r.isCorrection:
		return answer
	}
	p, tolerance := &answer.precision, r.settings.Tolerance
	isFar, isPrecise := p.isFar || p.cancelling > scaleRange && p.resolution > harmlessShare*tolerance*p.terms, p.isPrecise(r.verifier.leeway*tolerance)
	if isFar {
		if claim, _ := r.withoutFarBounds(answer); claim != nil {
			return claim
		}
	}
	// A small residual in an equality may be a large one in a tight inequality that nearly repeats it.
	mayHide := (p.isVisible || p.hasTightConstant) && r.reduced.Equalities() > 0 && !p.isExact
	if (isFar || !isPrecise || mayHide) && !r.dependence.isFound() {
		r.dependence = r.dependenceAt(answer)
		if claim := r.orthogonalized(); claim != nil || r.isBeyondFloat64 {
			return claim
		}
	}
	if !isPrecise {
		if claim := r.refined(answer); claim != nil || r.isBeyondFloat64 {
			return claim
		}
	}
	if p.isWithin(preciseMultiple*preciseMultiple*tolerance, 0) && (!p.isLoose || !r.wasRefined) && r.holdsOrthogonalized(answer) {
		answer.Status = Optimal
		return answer
	}
	answer.Gap = min(max(answer.Gap, p.effect/max(p.size, p.effect, math.SmallestNonzeroFloat64)), nearTolerance)
	return nil
}

// limitReached returns the status with which to stop before another step, or 0.
func (r *run) limitReached() Status {
	if status := statusOf(r.ctx.Err()); status != 0 || r.iterations < r.settings.MaxIterations {
		return status
	}
	return IterationLimit
}
