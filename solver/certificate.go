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

// promising is the error from which the iterate is put to the judge as a certificate.
const promising = 1e-5

// negligibleShares are tried in turn as the share of the largest entry below which
// an entry counts as zero. What plays no part in a certificate only tends to zero.
var negligibleShares = [...]float64{0, 1e-13, 1e-10, 1e-7}

// certify returns the exact proof or ray that the iterate has become, or nil.
func (a *attempt) certify(p *ipm.Progress) *Result {
	if p.NoPoint <= promising || a.holds(Infeasible) {
		if proof := a.firstExact((*attempt).asProof); proof != nil {
			return proof
		}
	}
	if p.NoBound <= promising || a.holds(Unbounded) {
		return a.firstExact((*attempt).asRay)
	}
	return nil
}

func (a *attempt) holds(status Status) bool { return a.hasHeld && a.reserve.Status == status }

func (a *attempt) firstExact(read func(*attempt, float64) (*Result, certificateError)) *Result {
	a.scaler.Unscale(a.unscaled, a.method.Point, 1)
	for _, negligible := range negligibleShares {
		result, e := read(a, negligible)
		switch {
		case !(e.plain <= a.settings.Tolerance):
		case e.uncancelled == 0:
			return result
		case a.reserve == nil || e.uncancelled < a.reserveError/2:
			a.reserve, a.reserveError, a.hasHeld, a.idle = result, e.uncancelled, true, 0
		}
	}
	return nil
}

func (a *attempt) asProof(negligible float64) (*Result, certificateError) {
	units, origin := a.judge.first.row, a.reduced.RowOrigin
	size := func(i int) float64 { return math.Abs(a.unscaled.Z[i]) * units[origin[i]] }
	a.purify(a.unscaled.Z, size, negligible*largest(len(origin), size), cones.DualContains)
	proof := a.restore(a.unscaled, true)
	e := a.judge.noPoint(proof, a.settings.Tolerance)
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
	e := a.judge.noBound(ray, a.settings.Tolerance)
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

// trustedReserve returns the certificate to claim when all attempts have failed,
// or nil. Exponential and power cones can put an optimum almost anywhere.
func (r *run) trustedReserve() *Result {
	if slices.ContainsFunc(r.reduced.Cones, func(c cone.Cone) bool { return !cones.IsSymmetric(c.Kind) }) {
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
