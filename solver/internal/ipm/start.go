package ipm

import (
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/knob"
)

var (
	regX      = knob.F("REGX", 1e-8)
	regZ      = knob.F("REGZ", 1e-8)
	startKind = knob.F("START", 0)
	startPush = knob.F("PUSH", 1.5)
)

// Start loads the program's present numbers and picks the first iterate, as
// Mehrotra does: the least-squares solutions of the primal and of the dual
// equations, each moved along the cones' central direction until it is well inside.
func (m *Method) Start() {
	m.Reload()
	m.cautious, m.nearRay = false, false
	clear(m.X)
	m.cones.Center(m.pair())
	m.Tau, m.Kappa = 1, 1
	if startKind == 0 || !m.system.Update(m.pair(), false) {
		return
	}
	if _, ok := m.system.Factorize(m.Stop); !ok {
		return
	}
	primal, dual, guess := m.step.change, m.radial, m.step.Pair
	clear(primal.all)
	clear(dual.all)
	copy(primal.z, m.program.B)
	m.Scale(dual.x, -1, m.program.Q)
	m.system.SolvePair(primal.all, primal.all, dual.all, dual.all)
	if len(m.program.P.Index) > 0 {
		m.AddScaled(primal.all, 1, dual.all)
		copy(dual.all, primal.all)
	}
	m.cones.Apply(guess.S, primal.z)
	m.Scale(guess.S, -1, guess.S)
	copy(guess.Z, dual.z)

	// s + t·e is inside from t = 1/α on, where α is the step from e along s.
	zero := m.trial.S
	clear(zero)
	const least = 1e-3
	shiftS := startPush / m.cones.MaxStep(m.pair(), cones.Pair{S: guess.S, Z: zero}, 1/least)
	shiftZ := startPush / m.cones.MaxStep(m.pair(), cones.Pair{S: zero, Z: guess.Z}, 1/least)
	degree := float64(m.cones.Degree)
	if degree > 0 {
		sumS, sumZ := m.Dot(guess.S, m.Z), m.Dot(guess.Z, m.S)
		gap := m.Dot(guess.S, guess.Z) + shiftS*sumZ + shiftZ*sumS + shiftS*shiftZ*degree
		shiftS, shiftZ = shiftS+gap/(2*(sumZ+shiftZ*degree)), shiftZ+gap/(2*(sumS+shiftS*degree))
	}
	if !(shiftS+shiftZ < 1e12) {
		return
	}
	copy(m.X, primal.x)
	m.Combine(m.S, shiftS, m.S, 1, guess.S)
	m.Combine(m.Z, shiftZ, m.Z, 1, guess.Z)
	if degree > 0 {
		m.Kappa = m.Dot(m.S, m.Z) / degree
	}
}
