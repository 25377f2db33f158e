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
// away. So a certificate is taken at once only if it is exact up to cancellation,
// or beyond doubt; one that merely meets the tolerance waits in reserve.
const (
	beyondDoubt = 1e-16
	// Exponential and power cones can put an optimum almost anywhere.
	beyondDoubtNonsymmetric = 1e-120
	// promising is the error from which the iterate is put to the judge.
	promising = 1e-5
)

// certify returns the proof or the ray that the iterate has become, or nil.
func (a *attempt) certify(p *ipm.Progress) *Result {
	if p.NoPoint <= promising || a.reserve != nil && a.reserve.Status == Infeasible {
		if result := a.certifyInfeasible(); result != nil {
			return result
		}
	}
	if p.NoBound <= promising || a.reserve != nil && a.reserve.Status == Unbounded {
		return a.certifyUnbounded()
	}
	return nil
}

func (a *attempt) certifyInfeasible() *Result {
	limit, tolerance := beyondDoubt, a.settings.Tolerance
	if !a.isSymmetric() {
		limit = beyondDoubtNonsymmetric
	}
	a.scaler.Unscale(a.unscaled, a.method.Point, 1)
	for _, negligible := range [...]float64{0, 1e-13, 1e-10, 1e-7} {
		a.purify(a.unscaled.Z, negligible)
		proof := a.restore(a.unscaled, true)
		e := a.judge.noPoint(proof, tolerance)
		result := &Result{
			Status: Infeasible, X: notNumbers(len(proof.X)), S: notNumbers(len(proof.S)), Z: proof.Z,
			Objective: math.Inf(1), PrimalResidual: math.NaN(), DualResidual: e.plain, Gap: math.NaN(),
		}
		if e.plain <= tolerance && e.uncancelled <= limit {
			return result
		}
		a.hold(result, e)
	}
	return nil
}

func (a *attempt) certifyUnbounded() *Result {
	a.scaler.Unscale(a.unscaled, a.method.Point, 1)
	ray := a.restore(a.unscaled, true)
	e := a.judge.noBound(ray, a.settings.Tolerance)
	result := &Result{
		Status: Unbounded, X: ray.X, S: ray.S, Z: notNumbers(len(ray.Z)),
		Objective: math.Inf(-1), PrimalResidual: e.plain, DualResidual: math.NaN(), Gap: math.NaN(),
	}
	if e.plain <= a.settings.Tolerance && e.uncancelled <= beyondDoubt {
		return result
	}
	a.hold(result, e)
	return nil
}

// hold keeps the best certificate that meets the tolerance in reserve.
func (a *attempt) hold(result *Result, e certificateError) {
	if e.plain <= a.settings.Tolerance && (a.reserve == nil || e.uncancelled < a.reserveError) {
		if a.reserve == nil || e.uncancelled < a.reserveError/2 {
			a.idle = 0
		}
		a.reserve, a.reserveError = result, e.uncancelled
	}
}

// trustedReserve returns the certificate to claim when the method can get no further, or nil.
func (a *attempt) trustedReserve() *Result {
	if a.reserve != nil && a.reserve.Status == Infeasible && !a.isSymmetric() && a.reserveError > 0 {
		return nil
	}
	return a.reserve
}

func (r *run) isSymmetric() bool {
	return !slices.ContainsFunc(r.reduced.Cones, func(c cone.Cone) bool { return !cones.IsSymmetric(c.Kind) })
}

// purify zeroes the entries of z that are a negligible share of the largest, where
// that leaves z in the dual cone. The rows that play no part in a proof only tend to zero.
func (r *run) purify(z []float64, negligible float64) {
	size := func(i int) float64 { return math.Abs(z[i]) * r.judge.first.row[r.reduced.RowOrigin[i]] }
	largest := 0.0
	for i := range z {
		largest = max(largest, size(i))
	}
	var pure []float64
	from := 0
	for _, c := range r.reduced.Cones {
		pure = append(pure[:0], z[from:from+c.Dim]...)
		for i := range pure {
			if size(from+i) < negligible*largest {
				pure[i] = 0
			}
		}
		if cones.DualContains(c, pure, 0) {
			copy(z[from:], pure)
		}
		from += c.Dim
	}
}

// restore returns a point of the reduced program as a new one of the original.
func (r *run) restore(reduced presolve.Point, isRay bool) presolve.Point {
	point := ipm.NewIterate(len(r.program.Q), len(r.program.B)).Point
	r.reduced.Restore(point, reduced, isRay)
	return point
}

func notNumbers(n int) []float64 { return sparse.Filled(n, math.NaN()) }
