package ipm

import "math"

// Progress describes the iterate on the scaled program.
type Progress struct {
	// Of the point over τ:
	Objective      float64 // without the offset
	ObjectiveTerms float64 // the sum of the sizes of its terms and the dual objective's
	LesserTerms    float64 // the same if both had those of the one with less, which does not run off
	Gap            float64 // bounds the duality gap, residuals' share included
	DualityGap     float64 // the difference of the two objectives
	Primal, Dual   float64 // the largest residuals
	SizeX, SizeZ   float64
	Mu             float64

	// NearRay says that τ is falling as fast as the residuals.
	NearRay bool
	// IsRunningOff says that the point over τ keeps growing, as on the way to an optimum that is not attained.
	IsRunningOff bool
	// PrimalInfeasResidual is the relative size of Aᵀz, and DualInfeasResidual that of (Px, Ax + s): the errors
	// of the iterate as a certificate. They are +Inf if it does not point that way.
	PrimalInfeasResidual, DualInfeasResidual float64
}

// mostResidualAge bounds the steps over which rounding may gather in the residual.
const mostResidualAge = 5

// updateResidual updates the residual for a move, from the step's KKT residual, which
// refine has left in rhs. That saves a product with A.
func (m *Method) updateResidual(alpha float64) {
	m.Combine(m.residual.all, 1-alpha*m.step.eta, m.residual.all, alpha, m.rhs.all)
	m.residualAge = (m.residualAge + 1) % mostResidualAge
}

// Measure works out the residuals, which the next step needs, and reports on them.
func (m *Method) Measure() Progress {
	p, r, byTau := m.program, m.residual, 1/m.Tau
	quadratic, linear := 0.0, m.Dot(p.Q, m.X)
	if len(p.P.Index) > 0 {
		clear(m.px)
		p.P.AddSymmetricProduct(m.px, m.X)
		quadratic = m.Dot(m.px, m.X) * byTau
	}
	progress := Progress{PrimalInfeasResidual: math.Inf(1), DualInfeasResidual: math.Inf(1), NearRay: m.nearRay}
	progress.IsRunningOff = m.tauFalls >= runningOffSteps
	sizeX, sizeZ := m.MaxAbs(m.X), m.MaxAbs(m.Z)
	if mayBeRay := m.nearRay || m.Kappa > m.Tau; mayBeRay || m.residualAge == 0 {
		m.product.Multiply(r.z, r.x, m.X, m.Z)
		m.AddScaled(r.z, 1, m.S)
		if bz := m.Dot(p.B, m.Z); mayBeRay && bz < 0 {
			progress.PrimalInfeasResidual = m.MaxAbs(r.x) / max(-bz, sizeZ)
		}
		if mayBeRay && linear < 0 {
			progress.DualInfeasResidual = max(m.MaxAbs(m.px), m.MaxAbs(r.z)) / max(-linear, sizeX)
		}
		m.AddScaled(r.z, -m.Tau, p.B)
		m.AddScaled(r.x, m.Tau, p.Q)
		m.AddScaled(r.x[:len(m.px)], 1, m.px)
	}

	sz, primal, dual, terms := m.Dot(m.S, m.Z), m.MaxAbs(r.z), m.MaxAbs(r.x), quadratic/2
	m.gap, m.residualNorm = sz+m.Tau*m.Kappa, max(primal, dual)
	ofPrimal, ofDual := absoluteDot(p.Q, m.X), absoluteDot(p.B, m.Z)
	progress.LesserTerms = (terms + 2*min(ofPrimal, ofDual)) * byTau
	terms += ofPrimal + ofDual
	progress.Objective, progress.ObjectiveTerms = (quadratic/2+linear)*byTau, terms*byTau
	dualShare, primalShare := m.Dot(m.X, r.x), m.Dot(m.Z, r.z)
	progress.Gap = (sz + math.Abs(dualShare) + math.Abs(primalShare)) * byTau * byTau
	progress.DualityGap = math.Abs(sz+dualShare-primalShare) * byTau * byTau
	progress.Primal, progress.Dual, progress.Mu = primal*byTau, dual*byTau, m.mu()
	progress.SizeX, progress.SizeZ = sizeX*byTau, sizeZ*byTau
	return progress
}

func absoluteDot(x, y []float64) float64 {
	sum := 0.0
	for i, v := range y[:len(x)] {
		sum += math.Abs(x[i] * v)
	}
	return sum
}
