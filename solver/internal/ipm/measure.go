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
	if m.px != nil {
		clear(m.px)
		p.P.AddSymmetricProduct(m.px, m.X)
	}
	progress := Progress{PrimalInfeasResidual: math.Inf(1), DualInfeasResidual: math.Inf(1), NearRay: m.nearRay}
	progress.IsRunningOff = m.tauFalls >= runningOffSteps
	if mayBeRay := m.nearRay || m.Kappa > m.Tau; mayBeRay || m.residualAge == 0 {
		m.product.Multiply(r.z, r.x, m.X, m.Z)
		if m.AddScaled(r.z, 1, m.S); mayBeRay {
			m.measureAsCertificate(&progress)
		}
		m.AddScaled(r.z, -m.Tau, p.B)
		m.AddScaled(r.x, m.Tau, p.Q)
		m.AddScaled(r.x[:len(m.px)], 1, m.px)
	}

	x, z := m.Summarize(m.X, m.px, r.x, p.Q), m.Summarize(m.Z, m.S, r.z, p.B)
	sz, quadratic := z.Partner, x.Partner*byTau/2
	m.gap, m.residualNorm = sz+m.Tau*m.Kappa, max(z.ResidualSize, x.ResidualSize)
	progress.LesserTerms = (quadratic + 2*min(x.CostTerms, z.CostTerms)) * byTau
	progress.Objective, progress.ObjectiveTerms = (quadratic+x.Cost)*byTau, (quadratic+(x.CostTerms+z.CostTerms))*byTau
	progress.Gap = (sz + math.Abs(x.Residual) + math.Abs(z.Residual)) * byTau * byTau
	progress.DualityGap = math.Abs(sz+x.Residual-z.Residual) * byTau * byTau
	progress.Primal, progress.Dual, progress.Mu = z.ResidualSize*byTau, x.ResidualSize*byTau, m.mu()
	progress.SizeX, progress.SizeZ = x.Size*byTau, z.Size*byTau
	return progress
}

// measureAsCertificate needs Aᵀz and Ax + s in the residual.
func (m *Method) measureAsCertificate(progress *Progress) {
	if bz := m.Dot(m.program.B, m.Z); bz < 0 {
		progress.PrimalInfeasResidual = m.MaxAbs(m.residual.x) / max(-bz, m.MaxAbs(m.Z))
	}
	if qx := m.Dot(m.program.Q, m.X); qx < 0 {
		progress.DualInfeasResidual = max(m.MaxAbs(m.px), m.MaxAbs(m.residual.z)) / max(-qx, m.MaxAbs(m.X))
	}
}
