package ipm

import "github.com/cvxgo/cvxgo/solver/internal/cones"

// muFloorShare is the MuFloor of such a step: some hundred times the rounding of sᵀz.
const muFloorShare = 1e-13

// ReduceMu steps, after FactorAndPredict, from the central point μ towards σμ in all cones
// that can get there, and keeps the others at their floor. The gap then hardly moves, so the last
// equation cannot ask for it to fall with the residuals.
func (m *Method) ReduceMu(mu, sigma float64) Report {
	dir, affine := &m.step, &m.trial
	for _, weight := range [...]float64{1, 0} {
		m.cones.Target(dir.d, m.pair(), affine.Pair, cones.Centering{Mu: sigma * mu, Weight: weight, MuFloor: muFloorShare})
		dir.eta, dir.dKappa = 1-sigma/2, m.Tau*m.Kappa-sigma*mu
		if m.solveWithGapRHS(dir, 0); dir.alpha > 0.5 {
			break
		}
	}
	return m.applyStep(sigma, true)
}

// IsInterior reports whether the iterate is inside the cones.
func (m *Method) IsInterior() bool { return m.system.Update(m.pair()) }
