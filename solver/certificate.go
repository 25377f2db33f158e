package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
)

// A certificate with error ε only shows that there is no feasible point, or no optimum,
// within 1/ε of the scale of the data. But min exp(x), x ≥ 50, has its optimum 1e20 times
// as far. So each of its equations must also hold relative to its own terms, which no
// scaling can fake.
const (
	// candidateResidual is the residual from which the iterate is verified as a certificate.
	candidateResidual = 1e-5
	// One is claimed at once up to the first relative error, and up to the second once it is confirmed.
	exactError, nearlyExactError = 1e-11, 1e-4
	// It is confirmed if κ/τ stays above collapseShare of its value for confirmationSteps.
	// If the optimum is only far away, κ/τ collapses as the iterate reaches it.
	confirmationSteps, collapseShare = 4, 1e-2
)

// negligibleShares are tried in turn as the share of the largest entry below which
// an entry counts as zero. What plays no part in a certificate only tends to zero.
var negligibleShares = [...]float64{0, 1e-13, 1e-10, 1e-7}

// candidateCertificate is the best certificate that meets the tolerance but is not exact.
type candidateCertificate struct {
	result *Result
	error  certificateError
	steps  int     // since it became nearly exact
	ratio  float64 // κ/τ then
	// wasRefuted means that one has collapsed, so only an exact one will do.
	wasRefuted bool
}

func (c *candidateCertificate) is(status Status) bool {
	return c.result != nil && c.result.Status == status
}

func (c *candidateCertificate) isWorseThan(e certificateError) bool {
	return c.result == nil || e.relative < c.error.relative/2 || e.relative <= c.error.relative && e.plain < c.error.plain/2
}

// confirm counts a step, and returns the certificate once it is confirmed.
func (c *candidateCertificate) confirm(ratio float64) *Result {
	if c.result == nil || c.wasRefuted || c.error.relative > nearlyExactError {
		return nil
	}
	if c.steps == 0 {
		c.ratio = ratio
	}
	if c.steps++; ratio < collapseShare*c.ratio {
		*c = candidateCertificate{wasRefuted: true}
	}
	if c.steps <= confirmationSteps {
		return nil
	}
	return c.result
}

// trackCertificate returns the proof of infeasibility or the ray that the iterate has become, or nil.
func (a *attempt) trackCertificate() (found *Result) {
	if a.progress.PrimalInfeasResidual <= candidateResidual || a.certificate.is(Infeasible) {
		found = a.tryCertificate((*attempt).asProof)
	}
	if found == nil && (a.progress.DualInfeasResidual <= candidateResidual || a.certificate.is(Unbounded)) {
		found = a.tryCertificate((*attempt).asRay)
	}
	return cmp.Or(found, a.certificate.confirm(a.method.Kappa/a.method.Tau))
}

// tryCertificate returns an exact certificate, or else improves the candidate.
func (a *attempt) tryCertificate(read func(*attempt, float64) (*Result, certificateError)) *Result {
	a.scaler.Unscale(a.unscaled, a.method.Point, 1)
	for _, negligible := range negligibleShares {
		result, e := read(a, negligible)
		switch {
		case !(e.plain <= a.settings.Tolerance):
		case e.relative <= exactError:
			return result
		case a.certificate.isWorseThan(e):
			a.certificate.result, a.certificate.error, a.stall.idle = result, e, 0
		}
	}
	return nil
}

func (a *attempt) asProof(negligible float64) (*Result, certificateError) {
	units, origin := a.verifier.first.row, a.reduced.RowOrigin
	size := func(i int) float64 { return math.Abs(a.unscaled.Z[i]) * units[origin[i]] }
	a.dropNegligible(a.unscaled.Z, size, negligible*largest(len(origin), size), cones.DualContains)
	proof := a.restore(a.unscaled, true)
	e := a.verifier.infeasibilityError(proof)
	return &Result{
		Status: Infeasible, X: notNumbers(len(proof.X)), S: notNumbers(len(proof.S)), Z: proof.Z,
		Objective: math.Inf(1), PrimalResidual: math.NaN(), DualResidual: e.plain, Gap: math.NaN(), precision: precision{cancelling: e.cancelling},
	}, e
}

func (a *attempt) asRay(negligible float64) (*Result, certificateError) {
	units, x, s := &a.verifier.first, a.unscaled.X, a.unscaled.S
	sizeX := func(j int) float64 { return math.Abs(x[j]) / units.column[a.reduced.ColumnOrigin[j]] }
	sizeS := func(i int) float64 { return math.Abs(s[i]) / units.row[a.reduced.RowOrigin[i]] }
	least := negligible * largest(len(x), sizeX)
	for j := range x {
		if sizeX(j) < least {
			x[j] = 0
		}
	}
	a.dropNegligible(s, sizeS, least, cones.Contains)
	ray := a.restore(a.unscaled, true)
	e := a.verifier.unboundednessError(ray)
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

// dropNegligible zeroes the entries of v whose size is below least, in each cone that still contains it then.
func (r *run) dropNegligible(v []float64, size func(int) float64, least float64, contains func(cone.Cone, []float64, float64) bool) {
	var cleaned []float64
	from := 0
	for _, c := range r.reduced.Cones {
		cleaned = append(cleaned[:0], v[from:from+c.Dim]...)
		for i := range cleaned {
			if size(from+i) < least {
				cleaned[i] = 0
			}
		}
		if contains(c, cleaned, 0) {
			copy(v[from:], cleaned)
		}
		from += c.Dim
	}
}

// restore returns a point of the reduced program as a new one of the original.
func (r *run) restore(reduced presolve.Point, isRay bool) presolve.Point {
	point := ipm.NewIterate(len(r.program.Q), len(r.program.B), nil).Point
	r.reduced.Restore(point, reduced, isRay)
	return point
}

func notNumbers(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
