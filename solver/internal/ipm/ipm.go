// Package ipm takes interior-point steps on the homogeneous embedding of a cone
// program (Goulart and Chen, 2024). It looks for x, (s, z) ∈ K × K* and τ, κ ≥ 0 with
//
//	rx = Px + Aᵀz + qτ = 0,
//	rz = Ax + s − bτ = 0,
//	sᵀz + τκ = 0.
//
// If τ > 0 at the end, the point over τ is optimal; if κ > 0, it is a certificate.
// When to stop, and what to claim, is for the caller to say.
package ipm

import (
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kkt"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/schur"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// Iterate is a point of the embedding.
type Iterate struct {
	presolve.Point
	Tau, Kappa float64
}

// NewIterate returns a point with n variables and m rows.
func NewIterate(n, m int, within *phase.Phase) Iterate {
	return Iterate{Point: presolve.Point{X: phase.Make[float64](within, n), S: phase.Make[float64](within, m), Z: phase.Make[float64](within, m)}}
}

// Set copies src into it.
func (it *Iterate) Set(src *Iterate) {
	copy(it.X, src.X)
	copy(it.S, src.S)
	copy(it.Z, src.Z)
	it.Tau, it.Kappa = src.Tau, src.Kappa
}

func (it *Iterate) pair() cones.Pair { return cones.Pair{S: it.S, Z: it.Z} }

// vector is a vector of the KKT system, and its two halves.
type vector struct{ all, x, z []float64 }

// Method holds the iterate, and all the memory that steps need.
type Method struct {
	Iterate
	// ResidualFloor is a residual so far within the caller's tolerance that it needs no shrinking.
	ResidualFloor float64

	program *presolve.Program
	product *sparse.Product
	cones   *cones.Product
	system  *kkt.System
	parallel.Vectors

	regularization kkt.Regularization
	correctors     int
	lastAlpha      float64
	replacedPivots int
	nearRay        bool
	// With implicit cones, tauFell tells of the last step near the optimum, and tauFalls counts such steps.
	tauFell   bool
	tauFalls  int
	precision schur.Precision

	residual       vector
	px             []float64
	scaledResidual []float64 // H⁻¹·rz, in the inverted cones
	gap            float64   // sᵀz + τκ
	residualNorm   float64
	residualAge    int // steps for which the residual has been updated, not worked out anew

	// tauDirection is the part of a step that grows with Δτ, and tauPivot its pivot.
	tauDirection vector
	tauPivot     float64

	step, trial direction
	rhs         vector
	refiner     refiner

	// The loop of completeDirection, its argument, and its result for each batch.
	loop       parallel.Loop[*Method]
	completing *direction
	maxSteps   []float64
}

// New sets aside the memory.
func New(p *presolve.Program, parts []cones.Part, product *sparse.Product, system *kkt.System, pool *parallel.Pool, within *phase.Phase) *Method {
	m := &Method{
		Iterate: NewIterate(len(p.Q), len(p.B), within), Vectors: parallel.Vectors{Pool: pool},
		program: p, product: product, cones: cones.NewProduct(parts, pool), system: system,
		correctors: affordableCorrectors(system.Cost()), maxSteps: phase.Make[float64](within, len(parts)),
	}
	m.residual, m.tauDirection, m.rhs = m.newVector(within), m.newVector(within), m.newVector(within)
	m.step, m.trial = m.newDirection(within), m.newDirection(within)
	if len(p.P.Index) > 0 {
		m.px = phase.Make[float64](within, len(p.Q))
	}
	if system.Inverted() != nil {
		m.scaledResidual = phase.Make[float64](within, len(p.B))
	}
	if system.IsImplicit() && system.Cost() < 1 {
		m.correctors = 0
	}
	return m
}

func (m *Method) newVector(within *phase.Phase) vector {
	all, n := phase.Make[float64](within, m.system.Nodes), len(m.X)
	return vector{all: all, x: all[:n], z: all[n : n+len(m.Z)]}
}

// Idle returns vectors whose entries mean nothing from a call of Reload to the next step.
func (m *Method) Idle() [][]float64 {
	size := len(m.X) + len(m.Z) // The extra nodes of a residual stay zero.
	return [][]float64{
		m.step.d, m.step.S, m.step.Z, m.trial.d, m.trial.S, m.trial.Z,
		m.step.change.all, m.trial.change.all, m.tauDirection.all, m.rhs.all[:size], m.residual.all[:size],
	}
}

// Spare returns room for a point, which FactorAndPredict overwrites. To write to it spoils the step that would follow that call.
func (m *Method) Spare() presolve.Point {
	return presolve.Point{X: m.tauDirection.x, S: m.trial.d, Z: m.tauDirection.z}
}

func (m *Method) mu() float64 { return m.gap / float64(m.cones.Degree+1) }

// Normalize scales the iterate to τ = 1, which leaves its meaning as it is.
func (m *Method) Normalize() {
	for _, v := range [...][]float64{m.X, m.S, m.Z} {
		m.Scale(v, 1/m.Tau, v)
	}
	m.Tau, m.Kappa = 1, m.Kappa/m.Tau
}

// Reload takes the program's present numbers, and resets what was tuned to the old ones.
func (m *Method) Reload() {
	m.system.Load()
	m.regularization.Variables, m.regularization.Rows = firstRegularization, firstRegularization
	m.refiner.used, m.lastAlpha, m.residualAge = 0, 0, 0
	m.system.Regularize(m.regularization)
}
