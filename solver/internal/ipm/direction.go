package ipm

import (
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// direction is a Newton step that shrinks the residuals by the share η.
//
// It is written as Δ = Δ′ + θ·(the iterate), with θ = Δτ/τ, so that Δ′ is what
// changes in the point over τ. The equations are then
//
//	P·x′ + Aᵀz′ = −(η + θ)·rx,
//	A·x′ − H·z′ = −(η + θ)·rz + d + 2θ·s,
//	rxᵀx′ − rzᵀz′ − θ·gap = zᵀd + dκ − η·gap.
//
// Every term vanishes at the solution, so nothing cancels near it, and the
// regularization pulls towards the present point rather than towards zero.
type direction struct {
	eta    float64
	d      []float64
	dKappa float64 // the target for τκ

	change vector // x′ and z′
	theta  float64

	cones.Pair // Δs and Δz
	tau, kappa float64
	alpha      float64 // how far it can go, up to longestStep
}

// longestStep is a little over 1, so that a full step can keep off the boundary.
const longestStep = 1.12

func (m *Method) newDirection(within *phase.Phase) direction {
	rows := len(m.Z)
	return direction{
		d: phase.Make[float64](within, rows), change: m.newVector(within),
		Pair: cones.Pair{S: phase.Make[float64](within, rows), Z: phase.Make[float64](within, rows)},
	}
}

// solveAffine factors the Newton system and reports whether it could. It finds the direction that aims straight at a solution, and with it
// the τ direction that all directions from this point share. Near a ray it is Δ
// that is small, not Δ′, so that part is found in terms of Δ.
func (m *Method) solveAffine(dir *direction) bool {
	r, a, b := m.residual, dir.change, m.tauDirection
	dir.eta, dir.dKappa = 1, m.Tau*m.Kappa
	copy(dir.d, m.S)
	m.setRightSide(a, dir)
	clear(b.all[len(b.x)+len(b.z):])
	if m.nearRay {
		m.Scale(b.x, -m.Tau, m.program.Q)
		m.Scale(b.z, m.Tau, m.program.B)
	} else {
		m.Scale(b.x, -1, r.x)
		m.Combine(b.z, -1, r.z, 2, m.S)
	}
	if !m.factorizeAffine(dir, b) {
		return false
	}
	if m.nearRay {
		m.AddScaled(b.x, -1, m.X)
		m.AddScaled(b.z, -1, m.Z)
		for _, block := range m.system.Direct() {
			m.AddScaled(block.Scaled(b.all), -1, m.S[block.From:])
		}
	}
	m.tauPivot = max(m.gap-m.residualDot(b), m.Tau*m.Kappa)
	m.completeDirection(dir, 0)
	return true
}

// factorize factors the Newton system at the iterate, and solves for a and b in place.
func (m *Method) factorize(a, b vector) (ok bool) {
	if m.system.Update(m.pair()) {
		m.replacedPivots, ok = m.system.Factorize(&[2][]float64{a.all, b.all})
	}
	return ok
}

// solveDirection finds the direction for dir's η and targets.
func (m *Method) solveDirection(dir *direction) {
	m.solveWithGapRHS(dir, m.targetGap(dir.d)+dir.dKappa-dir.eta*m.gap)
}

// solveWithGapRHS is find with any right-hand side for the last equation.
func (m *Method) solveWithGapRHS(dir *direction, last float64) {
	m.setRightSide(dir.change, dir)
	m.shiftRightSide(dir.change, target{dir.eta, 1, dir.d})
	m.system.Solve(dir.change.all, dir.change.all)
	m.shiftSolution(dir.change, target{dir.eta, 1, dir.d})
	m.completeDirection(dir, last)
}

func (m *Method) setRightSide(v vector, dir *direction) {
	m.Scale(v.x, -dir.eta, m.residual.x)
	m.Combine(v.z, -dir.eta, m.residual.z, 1, dir.d)
	clear(v.all[len(v.x)+len(v.z):])
}

// residualDot returns rxᵀx′ − rzᵀz′.
func (m *Method) residualDot(v vector) float64 {
	return m.Dot(m.residual.x, v.x) - m.Dot(m.residual.z, v.z)
}

// addTauDirection turns a solution for θ = 0 into one that meets the last equation, with
// the given right-hand side, and returns its θ.
func (m *Method) addTauDirection(v vector, rhs float64) float64 {
	theta := (m.residualDot(v) - rhs) / m.tauPivot
	m.AddScaled(v.all, theta, m.tauDirection.all)
	return theta
}

// completeDirection does the work of addTauDirection, recoverDirection and computeMaxStep.
func (m *Method) completeDirection(dir *direction, rhs float64) {
	if m.system.IsImplicit() {
		dir.theta = m.addTauDirection(dir.change, rhs)
		m.recoverDirection(dir)
		m.computeMaxStep(dir)
		return
	}
	// Each batch of cones goes through all of it while its rows are in the cache.
	dir.theta = (m.residualDot(dir.change) - rhs) / m.tauPivot
	m.AddScaled(dir.change.x, dir.theta, m.tauDirection.x)
	m.recoverTau(dir)
	m.completing, dir.alpha = dir, m.scalarMaxStep(dir)
	m.loop.Run(m.Pool, m, len(m.cones.Parts), func(m *Method, k, _ int) {
		dir, part := m.completing, &m.cones.Parts[k]
		change, point, step := part.Rows(dir.change.z), part.Of(m.pair()), part.Of(dir.Pair)
		kernel.AddScaled(change, dir.theta, part.Rows(m.tauDirection.z))
		part.Apply(step.S, change)
		kernel.Combine(step.S, -1, step.S, -1, part.Rows(dir.d))
		kernel.AddScaled(step.S, -dir.theta, point.S)
		kernel.Combine(step.Z, 1, change, dir.theta, point.Z)
		m.maxSteps[k] = part.MaxStep(point, step, dir.alpha)
	})
	for _, alpha := range m.maxSteps {
		dir.alpha = min(dir.alpha, alpha)
	}
}

// recoverDirection works out the rest of a direction from x′, z′ and θ.
func (m *Method) recoverDirection(dir *direction) {
	m.applyScaling(dir.S, dir.change)
	m.Combine(dir.S, -1, dir.S, -1, dir.d)
	m.AddScaled(dir.S, -dir.theta, m.S)
	m.recoverInverted(dir)
	m.Combine(dir.Z, 1, dir.change.z, dir.theta, m.Z)
	m.recoverTau(dir)
}

func (m *Method) recoverTau(dir *direction) {
	dir.tau, dir.kappa = dir.theta*m.Tau, -dir.dKappa/m.Tau-dir.theta*m.Kappa
}

func (m *Method) computeMaxStep(dir *direction) {
	dir.alpha = m.cones.MaxStep(m.pair(), dir.Pair, m.scalarMaxStep(dir))
}

// scalarMaxStep is the longest step that τ and κ allow.
func (m *Method) scalarMaxStep(dir *direction) float64 {
	const room = 2.002 // a step of 1 must be able to leave the share 1 − η of the way, and a thousandth
	return cones.StepToZero(m.Tau, dir.tau, cones.StepToZero(m.Kappa, dir.kappa, min(longestStep, room-dir.eta)))
}

// move goes α along the step.
func (m *Method) move(alpha float64) {
	m.Combine(m.X, 1+alpha*m.step.theta, m.X, alpha, m.step.change.x)
	m.moveCones(alpha)
	m.lastAlpha = alpha
}

func (m *Method) moveCones(alpha float64) {
	m.AddScaled(m.S, alpha, m.step.S)
	m.AddScaled(m.Z, alpha, m.step.Z)
	m.Tau, m.Kappa = m.Tau+alpha*m.step.tau, m.Kappa+alpha*m.step.kappa
}

// backtrack takes back half of the last move.
func (m *Method) backtrack() {
	alpha := m.lastAlpha
	grown := 1 + alpha*m.step.theta
	m.Combine(m.X, 1/grown, m.X, -alpha/grown, m.step.change.x)
	m.moveCones(-alpha)
	m.move(alpha / 2)
	m.residualAge = 0
}
