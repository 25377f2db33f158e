package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/substitute"
)

// A small program whose sums cancel is solved with the slacks of some rows as its variables.
// That removes every offset and near dependence at once, but makes the program dense.
const (
	// The elimination may make so many updates, which take under a tenth of a second,
	mostTableauWork = 1e7
	// or so many if there is no sign that anything cancels.
	routineTableauWork = 1e5
	// Unless the answer is known to be poor, the tableau is solved only if terms cancel this much in it.
	leastTableauGain = 1e3
	// The last bits of the data may make up this share of a certificate's cost. Data that were computed have lost more than one.
	mostNoise = 0.02
)

// tableauCheck says when the tableau is worth its cost.
type tableauCheck struct {
	work, leastGain float64
	// hasCertificate means that the program as it is has one.
	hasCertificate bool
}

// checkInTableau returns the claim that replaces an answer, or nil.
func (r *run) checkInTableau(answer *Result) *Result {
	p, objective, tolerance := answer.precision, math.Abs(answer.Objective), r.settings.Tolerance
	isFar, check := p.isFar || p.cancelling > scaleRange, tableauCheck{mostTableauWork, leastTableauGain, answer.Status != Optimal}
	switch {
	case answer.Status == Unbounded:
	case answer.Status == Infeasible && isFar:
		check.work = 10 * routineTableauWork
	case answer.Status == Infeasible:
		check.work = routineTableauWork
	case isFar || r.mayHaveSlope || !p.isPrecise(r.verifier.leeway*tolerance):
		check.leastGain = 0
	case r.hasObjective && (p.effect > preciseMultiple*tolerance*objective || p.resolution > epsilon*scaleRange*objective):
	case !r.hasObjective || p.size == 0: // no objective shows what the residuals are worth
		check.work = routineTableauWork
	default:
		return nil
	}
	return r.solveTableau(check)
}

func (r *run) asTableau() *Result {
	if r.dependence.isFound() {
		return r.solveTableau(tableauCheck{work: mostTableauWork})
	}
	return r.solveTableau(tableauCheck{work: mostTableauWork, leastGain: leastTableauGain})
}

// solveTableau returns a claim, or nil. It tries once in a run.
func (r *run) solveTableau(check tableauCheck) *Result {
	m, n := float64(len(r.program.B)), float64(len(r.program.Q))
	if r.triedTableau || r.depth > 0 || n == 0 || (m+n)*n*n > check.work || r.limitReached() != 0 {
		return nil
	}
	const bytesPerEntry = 160 // with the new program and the rounding
	if r.triedTableau = true; memory.Check("restating", int64(bytesPerEntry*(m+2*n)*(n+1))) != nil {
		return nil
	}
	first := &r.verifier.first
	first.complete(&r.program.A)
	tableau := substitute.NewTableau(r.program.Plain(nil), first.row, first.objective)
	if tableau == nil {
		return nil
	}
	// A certificate holds to rounding, so in exact arithmetic there may be a point or an optimum 1e16 away.
	gain, restsOnNoise := tableau.Gain()
	if gain < check.leastGain || restsOnNoise && check.hasCertificate {
		return nil
	}
	program := tableau.Program()
	if program.Validate() != nil {
		return nil
	}
	r.note("taking slacks as the variables")
	sub := r.subRun(blocked.Of(program), minRestatedIterations)
	result := cmp.Or(r.await(sub), &Result{})
	result.NearlyDependent = nil // those are slacks
	switch {
	case result.Status == Optimal:
		return r.fromTableau(tableau, sub, result)
	case restsOnNoise:
	case result.Status == Infeasible && tableau.ProofNoise(result.Z) < mostNoise:
		return result
	case result.Status == Unbounded && tableau.RayNoise(result.X) < mostNoise:
		result.X = tableau.Ray(result.X)
		return result
	}
	r.inLastBits = result.Status
	return nil
}

// fromTableau returns the tableau's optimum in the given variables, if it survives their rounding.
func (r *run) fromTableau(tableau *substitute.Tableau, sub *run, result *Result) *Result {
	if near, relaxed := sub.withoutFarBounds(result); near != nil {
		result, sub, near.NearlyDependent = near, relaxed, nil
	}
	sizes, p := sub.verifier.rowSizes(result), &result.precision
	for i, size := range sizes {
		if size == math.SmallestNonzeroFloat64 { // all its variables are fixed
			sizes[i] = r.verifier.first.row[i]
		}
	}
	p.isUnderdetermined, p.size = sub.verifier.isUnderdetermined(result, sizes), max(math.Abs(result.Objective), cancelledShare*p.terms)
	result.X = tableau.Point(result.X, result.S, sizes, p.terms)
	// A variable that is tiny beside the slacks may have lost its digits.
	given := r.verifier.measure(presolve.Point{X: result.X, S: slices.Clone(result.S), Z: result.Z}, &r.verifier.first, floors{1, 1, zeroShare})
	if given.PrimalResidual > preciseMultiple*r.settings.Tolerance || r.hasObjective && given.DualResidual > nearTolerance {
		return nil
	}
	r.chargeRounding(result, sizes)
	r.isBeyondFloat64 = result.Status != Optimal
	return r.adopt(result)
}
