package solver

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// A certificate with error ε only shows that there is no feasible point, or no
// optimum, within 1/ε units. But min exp(x), x ≥ 50, has its optimum 1e20 units
// away. So a certificate is claimed at once only if each of its equations also
// holds relative to its own terms, which no choice of units can fake. One that
// merely meets the tolerance waits in reserve.

const (
	// promising is the error from which the iterate is put to the judge as a certificate.
	promising = 1e-5
	// A certificate is exact up to this relative error, and nearly so up to the next.
	exactError, nearlyExactError = 1e-11, 1e-4
	// probationSteps is how long a nearly exact one waits for the iterate to turn back.
	probationSteps = 4
)

// negligibleShares are tried in turn as the share of the largest entry below which
// an entry counts as zero. What plays no part in a certificate only tends to zero.
var negligibleShares = [...]float64{0, 1e-13, 1e-10, 1e-7}

// holding is an attempt's history with the reserve.
type holding struct {
	hasHeld       bool    // the reserve is this attempt's
	probation     int     // steps since it became nearly exact
	ratioHeld     float64 // κ/τ then
	hasTurnedBack bool    // one has been given up, so only an exact one will do
}

// certify returns the proof or ray that the iterate has become, or nil.
func (a *attempt) certify(p *ipm.Progress) *Result {
	if p.NoPoint <= promising || a.holds(Infeasible) {
		if proof := a.firstExact((*attempt).asProof); proof != nil {
			return proof
		}
	}
	if p.NoBound <= promising || a.holds(Unbounded) {
		if ray := a.firstExact((*attempt).asRay); ray != nil {
			return ray
		}
	}
	return a.afterProbation()
}

// afterProbation returns a nearly exact certificate once κ/τ has stayed up for some
// steps. If the optimum is only far away, κ/τ collapses as the iterate reaches it.
func (a *attempt) afterProbation() *Result {
	const collapse = 1e-2
	if !a.hasHeld || a.hasTurnedBack || a.reserveError.relative > nearlyExactError {
		return nil
	}
	ratio := a.method.Kappa / a.method.Tau
	if a.probation == 0 {
		a.ratioHeld = ratio
	}
	if a.probation++; ratio < collapse*a.ratioHeld {
		a.reserve, a.hasHeld, a.hasTurnedBack, a.probation = nil, false, true, 0
	}
	if a.probation <= probationSteps {
		return nil
	}
	return a.reserve
}

func (a *attempt) holds(status Status) bool { return a.hasHeld && a.reserve.Status == status }

func (a *attempt) firstExact(read func(*attempt, float64) (*Result, certificateError)) *Result {
	a.scaler.Unscale(a.unscaled, a.method.Point, 1)
	for _, negligible := range negligibleShares {
		result, e := read(a, negligible)
		switch {
		case !(e.plain <= a.settings.Tolerance):
		case e.relative <= exactError:
			return result
		case a.reserve == nil || e.relative < a.reserveError.relative/2 || e.relative <= a.reserveError.relative && e.plain < a.reserveError.plain/2:
			a.reserve, a.reserveError, a.hasHeld, a.idle = result, e, true, 0
		}
	}
	return nil
}

func (a *attempt) asProof(negligible float64) (*Result, certificateError) {
	units, origin := a.judge.first.row, a.reduced.RowOrigin
	size := func(i int) float64 { return math.Abs(a.unscaled.Z[i]) * units[origin[i]] }
	a.purify(a.unscaled.Z, size, negligible*largest(len(origin), size), cones.DualContains)
	proof := a.restore(a.unscaled, true)
	e := a.judge.noPoint(proof)
	return &Result{
		Status: Infeasible, X: notNumbers(len(proof.X)), S: notNumbers(len(proof.S)), Z: proof.Z,
		Objective: math.Inf(1), PrimalResidual: math.NaN(), DualResidual: e.plain, Gap: math.NaN(),
	}, e
}

func (a *attempt) asRay(negligible float64) (*Result, certificateError) {
	units, x, s := &a.judge.first, a.unscaled.X, a.unscaled.S
	sizeX := func(j int) float64 { return math.Abs(x[j]) / units.column[a.reduced.ColumnOrigin[j]] }
	sizeS := func(i int) float64 { return math.Abs(s[i]) / units.row[a.reduced.RowOrigin[i]] }
	least := negligible * largest(len(x), sizeX)
	for j := range x {
		if sizeX(j) < least {
			x[j] = 0
		}
	}
	a.purify(s, sizeS, least, cones.Contains)
	ray := a.restore(a.unscaled, true)
	e := a.judge.noBound(ray)
	return &Result{
		Status: Unbounded, X: ray.X, S: ray.S, Z: notNumbers(len(ray.Z)),
		Objective: math.Inf(-1), PrimalResidual: e.plain, DualResidual: math.NaN(), Gap: math.NaN(),
	}, e
}

func largest(n int, size func(int) float64) float64 {
	most := 0.0
	for i := range n {
		most = max(most, size(i))
	}
	return most
}

// purify zeroes the entries of v whose size is below least, in each cone that still contains it then.
func (r *run) purify(v []float64, size func(int) float64, least float64, contains func(cone.Cone, []float64, float64) bool) {
	var pure []float64
	from := 0
	for _, c := range r.reduced.Cones {
		pure = append(pure[:0], v[from:from+c.Dim]...)
		for i := range pure {
			if size(from+i) < least {
				pure[i] = 0
			}
		}
		if contains(c, pure, 0) {
			copy(v[from:], pure)
		}
		from += c.Dim
	}
}

// trustedReserve returns the certificate to claim when all attempts have failed, or
// nil. No point may be nearly optimal. Unless the certificate is nearly exact, there must be no exponential or power cone and no
// quadratic objective: those can put an optimum almost anywhere.
func (r *run) trustedReserve() *Result {
	isNonsymmetric := slices.ContainsFunc(r.reduced.Cones, func(c cone.Cone) bool { return !cones.IsSymmetric(c.Kind) })
	if r.reserve == nil || r.best.worstError() <= nearTolerance ||
		r.reserveError.relative > nearlyExactError &&
			(isNonsymmetric || r.reserve.Status == Unbounded && len(r.reduced.P.Values) > 0) {
		return nil
	}
	return r.reserve
}

// restore returns a point of the reduced program as a new one of the original.
func (r *run) restore(reduced presolve.Point, isRay bool) presolve.Point {
	point := ipm.NewIterate(len(r.program.Q), len(r.program.B)).Point
	r.reduced.Restore(point, reduced, isRay)
	return point
}

func notNumbers(n int) []float64 { return sparse.Filled(n, math.NaN()) }
